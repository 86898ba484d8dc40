"""The licences of everything in the frozen program, gathered from what was really frozen."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator, Sequence
from importlib import metadata
from pathlib import Path

from project import HERE, ROOT, VERSION

NAME = "LICENCES.txt"
_LICENCE_FILE = re.compile(r"(LICEN[CS]E|COPYING|NOTICE)[^/]*(?<!\.py)(?<!\.pyc)$", re.IGNORECASE)
_PREFACE = """\
MultiFit is built on the software below, each part under its own licence.

Qt and Qt for Python (PySide6, Shiboken6) are copyright The Qt Company Ltd and others, and are used
unchanged under the GNU Lesser General Public License, version 3. Their source, with the notices of
the code that Qt itself contains, is at https://download.qt.io/official_releases/. libsndfile is
used unchanged under version 2.1 of that licence; its source is at https://libsndfile.github.io/.
These libraries are separate files in MultiFit's folder, and you may replace them with your own.

The icons are the Material Design Icons by Pictogrammers, under the Apache License 2.0.
"""


def text(sources: Sequence[str]) -> str:
    """`sources` are the files that were frozen."""
    paths = {Path(source).resolve() for source in sources}
    parts = [
        (f"MultiFit {VERSION}", _read(ROOT / "LICENSE")),
        ("Other people's software", _PREFACE),
        (f"Python {sys.version.split()[0]}", _python_licence()),
        *_distributions(paths),
        *_system_libraries(paths),
        *((path.stem, _read(path)) for path in sorted((HERE / "licences").iterdir())),
    ]
    return "\n\n".join(
        f"{'=' * 79}\n{title}\n{'=' * 79}\n\n{body.strip()}" for title, body in parts
    )


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")


def _python_licence() -> str:
    folders = (sysconfig.get_path("stdlib"), sys.base_prefix)
    return _read(next(p for folder in folders if (p := Path(folder, "LICENSE.txt")).exists()))


def _distributions(paths: set[Path]) -> Iterator[tuple[str, str]]:
    for each in sorted(metadata.distributions(), key=lambda each: each.name.lower()):
        files = {str(file): Path(str(file.locate())).resolve() for file in each.files or ()}
        # PyInstaller's launcher is in every frozen program.
        if each.name.lower() != "pyinstaller" and paths.isdisjoint(files.values()):
            continue
        texts = [_read(path) for name, path in files.items() if _LICENCE_FILE.search(name)]
        stated = each.metadata.get("License-Expression") or each.metadata.get("License")
        if not (texts or stated):
            sys.exit(f"{each.name} states no licence, so it cannot be shipped.")
        yield f"{each.name} {each.version}", "\n\n".join(dict.fromkeys(texts)) or stated


def _system_libraries(paths: set[Path]) -> Iterator[tuple[str, str]]:
    """Those copied from a Debian or Ubuntu build machine."""
    names = [f"*/{path.name}" for path in paths if re.match(r"(/usr)?/lib.*/lib[^/]*$", str(path))]
    if not names:
        return
    if not shutil.which("dpkg"):
        print("Without dpkg, the licences of system libraries are not gathered.", file=sys.stderr)
        return
    owners = subprocess.run(["dpkg", "--search", *names], capture_output=True, text=True).stdout
    for package in sorted({line.split(":")[0] for line in owners.splitlines()}):
        if (path := Path("/usr/share/doc", package, "copyright")).exists():
            yield package, _read(path)
