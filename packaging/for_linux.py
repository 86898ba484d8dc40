"""Linux: a tarball, with a desktop entry and the script that adds it to the user's menu."""

import filecmp
import re
import shutil
import tarfile
from pathlib import Path

import notices
from project import DIST, FROZEN, HERE, PACKAGE_NAME, run

NEEDED = ("strip", "objdump")


def wrap() -> list[Path]:
    for path in (*(HERE / "linux").iterdir(), FROZEN / "_internal" / notices.NAME):
        shutil.copy(path, FROZEN)
    package = DIST / f"{PACKAGE_NAME}.tar.gz"
    with tarfile.open(package, "w:gz", compresslevel=6) as archive:
        archive.add(FROZEN, FROZEN.name, filter=_without_owner)
    return [package]


def strip_symbols(folder: Path) -> None:
    """PyInstaller's own option would strip every library.

    That breaks those patched by auditwheel, which lie in a ".libs" folder or refer to one.
    """
    libraries = (path for path in folder.rglob("*.so*") if not path.is_symlink())
    plain = (path for path in libraries if not path.parent.name.endswith(".libs"))
    run("strip", *(path for path in plain if not re.search(rb"/\w+\.libs", path.read_bytes())))


def link_twins(folder: Path) -> None:
    """NumPy and SciPy each bring a copy of the same Fortran libraries."""
    for path in folder.glob("_internal/scipy.libs/*"):
        twin = Path("..", "numpy.libs", path.name)
        if (path.parent / twin).exists() and filecmp.cmp(path, path.parent / twin, shallow=False):
            path.unlink()
            path.symlink_to(twin)


def _without_owner(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member
