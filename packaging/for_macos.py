"""macOS: the application in a disk image, signed and notarised if credentials are given.

PyInstaller signs the application. Its one entitlement lets soundfile call back into Python.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import notices
from project import DIST, FROZEN, PACKAGE_NAME, VERSION, run

NEEDED = ("codesign", "ditto", "hdiutil", "xcrun")
IDENTIFIER = "org.multifit.MultiFit"
IDENTITY = "MULTIFIT_MACOS_IDENTITY"
_NOTARY = {
    "--apple-id": "MULTIFIT_APPLE_ID",
    "--team-id": "MULTIFIT_APPLE_TEAM",
    "--password": "MULTIFIT_APPLE_PASSWORD",
}
_SESSION = f"{IDENTIFIER}.session"


def info(oldest: str) -> dict[str, Any]:
    """What Finder needs to send double-clicked sessions, and files dropped on the icon."""
    return {
        "CFBundleVersion": VERSION,
        "LSMinimumSystemVersion": oldest,
        "LSApplicationCategoryType": "public.app-category.education",
        "NSHighResolutionCapable": True,
        "NSPrincipalClass": "NSApplication",
        "CFBundleDocumentTypes": [
            {
                "CFBundleTypeName": "MultiFit session",
                "CFBundleTypeRole": "Editor",
                "LSHandlerRank": "Owner",
                "LSItemContentTypes": [_SESSION],
            },
            {
                "CFBundleTypeName": "Data",
                "CFBundleTypeRole": "Viewer",
                "LSHandlerRank": "None",
                "LSItemContentTypes": ["public.data", "public.folder"],
            },
        ],
        "UTExportedTypeDeclarations": [
            {
                "UTTypeIdentifier": _SESSION,
                "UTTypeDescription": "MultiFit session",
                "UTTypeConformsTo": ["public.data"],
                "UTTypeTagSpecification": {"public.filename-extension": ["multifit"]},
            }
        ],
    }


def wrap() -> list[Path]:
    image = DIST / f"{PACKAGE_NAME}.dmg"
    with TemporaryDirectory() as name:
        folder = Path(name)
        run("ditto", DIST / "MultiFit.app", folder / "MultiFit.app")  # keeps links and signatures
        run("ditto", FROZEN / "_internal" / notices.NAME, folder / notices.NAME)
        (folder / "Applications").symlink_to("/Applications")
        folder.chmod(0o755)  # it becomes the image's root, which every user must be able to read
        _make_image(folder, image)
    if identity := os.environ.get(IDENTITY):
        run("codesign", "--sign", identity, "--timestamp", image)
        _notarise(image)
    else:
        print(f"Not signed: {IDENTITY} is not set.")
    return [image]


def _make_image(folder: Path, image: Path) -> None:
    """hdiutil fails now and then, while macOS's scanners hold the new volume."""
    options = ("-volname", "MultiFit", "-fs", "HFS+", "-format", "UDZO", "-ov")
    command = ["hdiutil", "create", *options, "-srcfolder", str(folder), str(image)]
    for pause in (0, 5, 10, 20, 40, 60):
        time.sleep(pause)
        done = subprocess.run(command, capture_output=True, text=True)
        if "Resource busy" not in done.stderr:
            break
    if done.returncode:
        sys.exit(f"hdiutil failed with code {done.returncode}.\n{done.stderr}")


def _notarise(image: Path) -> None:
    if lacking := [name for name in _NOTARY.values() if not os.environ.get(name)]:
        print(f"Not notarised: set {', '.join(lacking)}.")
        return
    account = [word for flag, name in _NOTARY.items() for word in (flag, os.environ[name])]
    submit = ("xcrun", "notarytool", "submit", image, "--wait", "--output-format", "json")
    answer = json.loads(run(*submit, *account, capture_output=True, text=True).stdout)
    if answer["status"] != "Accepted":  # notarytool exits with 0 all the same
        sys.exit(f"Apple refused the image. See `xcrun notarytool log {answer['id']}`.")
    run("xcrun", "stapler", "staple", image)


def oldest_macos(entries: Iterable[tuple[str, str, str]]) -> str:
    """The newest that any binary demands in its header. Wheels' tags promise older ones."""
    from PyInstaller.utils.osx import macosx_version_min

    binaries = (source for _, source, kind in entries if kind in ("BINARY", "EXTENSION"))
    major, minor, _ = max(map(macosx_version_min, binaries))
    return f"{major}.{minor}"
