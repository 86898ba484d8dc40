"""What goes into the frozen program beyond what PyInstaller finds, and what stays out."""

import ast
import re
import sys
from pathlib import PurePath

from project import ROOT, run

# Libraries import these only for features that MultiFit does not use.
_UNUSED_MODULES = [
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


def unused_modules() -> list[str]:
    """Those listed above, and the parts of SciPy that the program's imports do not reach.

    PyInstaller would take nearly all of SciPy, whose parts mention one another in passing.
    """
    import scipy

    files = (ROOT / f"{name.replace('.', '/')}.py" for name in own_modules())
    nodes = (n for f in files if f.exists() for n in ast.walk(ast.parse(f.read_bytes())))
    imports = {ast.unparse(n) for n in nodes if isinstance(n, ast.Import | ast.ImportFrom)}
    lines = sorted(line for line in imports if re.match(r"(from|import) scipy", line))
    code = "\n".join([*lines, "import sys", "print(*sys.modules)"])
    reached = run(sys.executable, "-c", code, capture_output=True, text=True).stdout.split()
    parts = (f"scipy.{name}" for name in scipy.submodules)
    return [*_UNUSED_MODULES, *(part for part in parts if part not in reached)]


def is_used(place: str, source: str, kind: str) -> bool:
    """Whether to keep one of PyInstaller's entries. A link goes with the file it points to."""
    path = PurePath(source if kind == "SYMLINK" else place).as_posix()
    if plugin := re.search(r"PySide6/(?:Qt/)?plugins/(.*)", path):
        return bool(_QT_PLUGINS.match(plugin[1]))
    return not _UNUSED_FILES.search(path)
