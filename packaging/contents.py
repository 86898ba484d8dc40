"""What goes into the frozen program beyond what PyInstaller finds, and what stays out."""

import re
from pathlib import PurePath

from project import ROOT

# Libraries import these only for features that MultiFit does not use.
UNUSED_MODULES = [
    *("_ssl", "ssl", "_uuid", "curses", "lib2to3", "readline", "sqlite3", "tkinter", "xmlrpc"),
    *("_pytest", "pytest", "hypothesis", "mypy", "setuptools", "pkg_resources", "pygments", "rich"),
    *("PIL", "IPython", "jinja2", "lmfit", "matplotlib", "numba", "tensorly", "yaml"),
    *(f"PySide6.Qt{name}" for name in ("DBus", "Network", "Qml", "Quick", "Sql", "Designer")),
    *(f"pyqtgraph.{name}" for name in ("examples", "opengl", "jupyter")),
    *(f"scipy.{name}" for name in ("cluster", "datasets", "odr")),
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


def is_used(place: str, source: str, kind: str) -> bool:
    """Whether to keep one of PyInstaller's entries. A link goes with the file it points to."""
    path = PurePath(source if kind == "SYMLINK" else place).as_posix()
    if plugin := re.search(r"PySide6/(?:Qt/)?plugins/(.*)", path):
        return bool(_QT_PLUGINS.match(plugin[1]))
    return not _UNUSED_FILES.search(path)
