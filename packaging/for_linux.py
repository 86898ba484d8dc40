"""Linux: a tarball, with a desktop entry and the script that adds it to the user's menu."""

import shutil
import tarfile
from pathlib import Path

import notices
from project import DIST, FROZEN, HERE, PACKAGE_NAME


def wrap() -> list[Path]:
    for path in (*(HERE / "linux").iterdir(), FROZEN / "_internal" / notices.NAME):
        shutil.copy(path, FROZEN)
    package = DIST / f"{PACKAGE_NAME}.tar.gz"
    with tarfile.open(package, "w:gz", compresslevel=6) as archive:
        archive.add(FROZEN, FROZEN.name, filter=_without_owner)
    return [package]


def _without_owner(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member
