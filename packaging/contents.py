"""What goes into the frozen program beyond what PyInstaller finds, and what stays out."""

import posixpath
import re
from collections.abc import Sequence
from pathlib import PurePath

from project import ROOT

# One of PyInstaller's: its place in the program, its source (a link's target), and its kind.
Entry = tuple[str, str, str]

# Libraries import these only for features that MultiFit does not use.
UNUSED_MODULES = [
    *("_ssl", "ssl", "_uuid", "curses", "lib2to3", "readline", "sqlite3", "tkinter", "xmlrpc"),
    "pydoc_data",
    *("_pytest", "pytest", "hypothesis", "mypy", "setuptools", "pkg_resources", "pygments", "rich"),
    *("PIL", "IPython", "jinja2", "lmfit", "matplotlib", "numba", "tensorly", "yaml"),
    *(f"PySide6.Qt{name}" for name in ("DBus", "Network", "Qml", "Quick", "Sql", "Designer")),
    *(f"pyqtgraph.{name}" for name in ("examples", "opengl", "jupyter")),
    "scipy.io._fast_matrix_market._fmm_core",
]
# Of the build machine's own libraries, only those that a Linux desktop may lack. Copies of the
# others (fontconfig, glib, libstdc++) clash with the newer ones of the user's system.
LINUX_LIBRARIES = [
    *("libxcb-*", "libxkbcommon*", "libpython*"),
    *("libbz2*", "libcrypto*", "libffi*", "liblzma*"),
]
_QT_PLUGINS = re.compile(
    r"platforms/(lib)?q(windows|cocoa|xcb|offscreen)\b|styles/|platforminputcontexts/libcompose"
    r"|platforminputcontexts/libibus|platformthemes/libqxdg|iconengines/|imageformats/(lib)?qsvg"
)
_UNUSED_FILES = re.compile(
    r"PySide6/(Qt/)?translations/|opengl32sw"
    r"|(^|/)(lib)?Qt6?(Network|Qml|Quick|Pdf|VirtualKeyboard|Wayland|WlShell|EglF)"
    r"|qtawesome/fonts/(?!materialdesignicons6)|pyqtgraph/(examples|icons/peegee)/"
)


def own_modules() -> list[str]:
    """All of them, as analyses, commands, plots and editors are imported by name."""
    files = (path for top in ("engine", "multifit_gui") for path in (ROOT / top).rglob("*.py"))
    names = (".".join(path.relative_to(ROOT).with_suffix("").parts) for path in files)
    return sorted(name.removesuffix(".__init__") for name in names)


def is_used(place: str) -> bool:
    path = PurePath(place).as_posix()
    if plugin := re.search(r"PySide6/(?:Qt/)?plugins/(.*)", path):
        return bool(_QT_PLUGINS.match(plugin[1]))
    return not _UNUSED_FILES.search(path)


def pruned(entries: Sequence[Entry]) -> list[Entry]:
    """Less what is unused, and the links that then lead nowhere, which codesign rejects."""
    used = [entry for entry in entries if is_used(entry[0])]
    places = {PurePath(place).as_posix(): (source, kind) for place, source, kind in used}
    links = {place: source for place, (source, kind) in places.items() if kind == "SYMLINK"}
    files = places.keys() - links.keys()
    present = files | {folder.as_posix() for file in files for folder in PurePath(file).parents}
    return [entry for entry in used if _followed(PurePath(entry[0]).as_posix(), links) in present]


def _followed(path: str, links: dict[str, str]) -> str:
    """Any folder on the way may be a link too, as Versions/Current is in a framework."""
    reached = ""
    for part in path.split("/"):
        folder, reached = reached, posixpath.normpath(posixpath.join(reached, part))
        if reached in links:
            reached = _followed(posixpath.join(folder, links[reached]), links)
    return reached
