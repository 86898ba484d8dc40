"""Install, upgrade and uninstall a stand-in for the Windows program, under Wine."""

import os
import shlex
import shutil
from pathlib import Path
from unittest.mock import patch

from for_windows import make_installer
from project import WINDOWED_NAME, expect
from wine.prefix import Wine

_LISTING = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\MultiFit"
_CLASSES = r"Software\Classes"
_PROGRAM = f"{WINDOWED_NAME}.exe"
_COMMON = [_PROGRAM, "multifit.exe", "_internal/docs/größe $TEMP.md"]
_UNINSTALLERS = ("Uninstall.exe", "_internal/remove.exe")
_FILES = {"1.0.0": [*_COMMON, "_internal/old/gone.dll"], "1.1.0": [*_COMMON, "_internal/new.dll"]}


def check(scratch: Path) -> None:
    old, new = (_installer(scratch, version, "amd64-unicode") for version in _FILES)
    _signing(scratch)
    wine = Wine(scratch)
    wine.run("wineboot", "--init")
    _per_user(wine, old, new)
    _chosen_folder(wine, old, new)
    _all_users(wine, new)
    _refusals(wine, old, new)


def _signing(scratch: Path) -> None:
    """For the 32-bit target, which NSIS for Windows builds, and which is only compiled here."""
    log = scratch / "signed.txt"
    command = f"head -c 2 {{file}} >>{shlex.quote(str(log))}"
    with patch.dict(os.environ, MULTIFIT_WINDOWS_SIGN_COMMAND=command):
        _installer(scratch, "1.0.0", "x86-unicode")
    expect(log.read_bytes() == b"MZ" * 3, "a signing command gets the installer and uninstallers")


def _per_user(wine: Wine, old: Path, new: Path) -> None:
    wine.run(old, "/S")
    folders = wine.users_copies()
    expect(len(folders) == 1, "it installs into the user's own folder")
    folder = folders[0]
    _expect_installed(wine, folder, "1.0.0", "user")
    expect(not wine.key("system", _LISTING), "nothing is registered for other users")

    own = {"my results.csv": "kept", "_internal/docs/my notes.txt": "kept"}
    _write(folder, own)
    wine.run(new, "/S")
    _expect_installed(wine, folder, "1.1.0", "user", own)
    expect(not (folder / "_internal/old").exists(), "an upgrade removes folders that are unused")

    expect(wine.run(folder / "Uninstall.exe", "/S") == 0, "the uninstaller exits with 0")
    expect(_files(folder) == own, "uninstalling leaves the user's files, and no others")
    _expect_unregistered(wine, "user")
    expect(not wine.key("user", rf"{_CLASSES}\.multifit"), "the file ending is released")


def _chosen_folder(wine: Wine, old: Path, new: Path) -> None:
    folder = wine.drive / "Lab" / "MultiFit"
    wine.run(old, "/S", f"/D={wine.path(folder)}")
    wine.run(new, "/S")
    _expect_installed(wine, folder, "1.1.0", "user")
    wine.run("reg", "add", rf"HKCU\{_CLASSES}\.multifit", "/ve", "/d", "Another.Program", "/f")
    wine.run(folder / "Uninstall.exe", "/S")
    expect(not folder.exists(), "a folder that is left empty is removed")
    kept = "Another.Program" in wine.key("user", rf"{_CLASSES}\.multifit")
    expect(kept, "a file ending that another program has taken stays with it")


def _all_users(wine: Wine, installer: Path) -> None:
    folder = wine.drive / "Program Files" / "MultiFit"
    wine.run(installer, "/S", "/AllUsers")
    _expect_installed(wine, folder, "1.1.0", "system")
    wine.run(folder / "Uninstall.exe", "/S")
    expect(not folder.exists(), "it is removed for all users")
    _expect_unregistered(wine, "system")


def _refusals(wine: Wine, old: Path, new: Path) -> None:
    folder = wine.drive / "Busy"
    wine.run(old, "/S", f"/D={wine.path(folder)}")
    blocked = wine.start(new, "/S", rf"/D={wine.path(folder)}\multifit.exe\inside")
    expect(blocked.wait(600) == 2, "it refuses a folder that cannot be written")

    # A real program, which runs until its input is closed.
    shutil.copy(wine.drive / "windows" / "system32" / "cmd.exe", folder / _PROGRAM)
    with wine.start(folder / _PROGRAM) as running:
        running.stdout.read(1)
        codes = [wine.start(each, "/S").wait(600) for each in (new, folder / "Uninstall.exe")]
        running.communicate(b"exit\n", timeout=600)
    expect(codes == [2, 2], "it refuses to replace or remove a program that is open")
    _write(folder, {_PROGRAM: "1.0.0"})
    wine.run("reg", "query", "HKCU")  # the registry is saved once all has ended
    _expect_installed(wine, folder, "1.0.0", "user")


def _expect_installed(
    wine: Wine, folder: Path, version: str, hive: str, own: dict[str, str] | None = None
) -> None:
    place = wine.path(folder)
    wanted = (
        dict.fromkeys(_FILES[version], version) | dict.fromkeys(_UNINSTALLERS, "") | (own or {})
    )
    expect(_files(folder) == wanted, f"{place} holds just the files of {version}")
    listing = wine.key(hive, _LISTING)
    listed = f'"DisplayVersion"="{version}"' in listing and rf"{place}\Uninstall.exe" in listing
    expect(listed, "it is listed among the installed programs")
    command = wine.key(hive, rf"{_CLASSES}\MultiFit.Session\shell\open\command")
    claimed = "MultiFit.Session" in wine.key(hive, rf"{_CLASSES}\.multifit")
    expect(claimed and rf'"{place}\{_PROGRAM}" "%1"' in command, "sessions open with it")
    menu = "users" if hive == "user" else "ProgramData"
    expect(_shortcuts(wine) == [menu], "it is in the Start menu")


def _expect_unregistered(wine: Wine, hive: str) -> None:
    left = wine.key(hive, _LISTING) or wine.key(hive, rf"{_CLASSES}\MultiFit.Session")
    expect(not left and not _shortcuts(wine), "its registry keys and its shortcut are gone")


def _shortcuts(wine: Wine) -> list[str]:
    return [path.relative_to(wine.drive).parts[0] for path in wine.drive.rglob("MultiFit.lnk")]


def _installer(scratch: Path, version: str, target: str) -> Path:
    folder, installer = scratch / "stand-in", scratch / f"{version}-{target}.exe"
    shutil.rmtree(folder, ignore_errors=True)
    _write(folder, dict.fromkeys(_FILES[version], version))
    make_installer(folder, installer, scratch, version, target)
    return installer


def _write(folder: Path, files: dict[str, str]) -> None:
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


def _files(folder: Path) -> dict[str, str]:
    files = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*")}
    return {
        name: "" if name in _UNINSTALLERS else path.read_text(encoding="utf-8")
        for name, path in files.items()
        if path.is_file()
    }
