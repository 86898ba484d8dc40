"""Install, upgrade and uninstall a stand-in for the Windows program, under Wine.

Wine's exit codes say little, so each step is judged by the files and the registry.
"""

import os
import shutil
import subprocess
from pathlib import Path

from for_windows import make_installer
from project import WINDOWED_NAME, expect, run

_LISTING = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\MultiFit"
_CLASSES = r"Software\Classes"
_PROGRAM = f"{WINDOWED_NAME}.exe"
_COMMON = [_PROGRAM, "multifit.exe", "_internal/docs/größe $TEMP.md"]
_FILES = {"1.0.0": [*_COMMON, "_internal/old/gone.dll"], "1.1.0": [*_COMMON, "_internal/new.dll"]}


class Wine:
    """A Windows of its own in `folder`."""

    def __init__(self, folder: Path) -> None:
        self.drive = folder / "wine" / "drive_c"
        screens = ("DISPLAY", "WAYLAND_DISPLAY")
        self._env = {name: value for name, value in os.environ.items() if name not in screens} | {
            "WINEPREFIX": str(self.drive.parent),
            "WINEARCH": "win64",
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=",  # no downloads or menus
            "HOME": str(folder),
            "LC_ALL": "C.UTF-8",
        }

    def run(self, *words: str | Path) -> None:
        """Returns when all that it started has ended: an uninstaller hands over to its copy."""
        self.start(*words).communicate(timeout=600)
        run("wineserver", "--wait", env=self._env, timeout=600)

    def start(self, *words: str | Path) -> subprocess.Popen[bytes]:
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        return subprocess.Popen(["wine", *map(str, words)], env=self._env, **streams)

    def key(self, hive: str, name: str) -> str:
        """A key's values as Wine saves them, less the escapes; empty if there is no such key."""
        saved = (self.drive.parent / f"{hive}.reg").read_text(encoding="utf-8")
        blocks = saved.replace("\\\\", "\\").replace('\\"', '"').split("\n\n")
        return next((block for block in blocks if block.startswith(f"[{name}]")), "")

    def path(self, path: Path) -> str:
        return "C:\\" + "\\".join(path.relative_to(self.drive).parts)

    def shortcuts(self) -> list[str]:
        return [path.relative_to(self.drive).parts[0] for path in self.drive.rglob("MultiFit.lnk")]


def check(scratch: Path) -> None:
    old, new = (_installer(scratch, version, "amd64-unicode") for version in _FILES)
    _installer(scratch, "1.0.0", "x86-unicode")  # what NSIS for Windows builds; only compiled here
    wine = Wine(scratch)
    wine.run("wineboot", "--init")
    _per_user(wine, old, new)
    _chosen_folder(wine, old, new)
    _all_users(wine, new)
    _refusals(wine, old, new)


def _per_user(wine: Wine, old: Path, new: Path) -> None:
    wine.run(old, "/S")
    folders = list(wine.drive.glob("users/*/AppData/Local/Programs/MultiFit"))
    expect(len(folders) == 1, "it installs into the user's own folder")
    folder = folders[0]
    _expect_installed(wine, folder, "1.0.0", "user")
    expect(not wine.key("system", _LISTING), "nothing is registered for other users")

    own = {"my results.csv": "kept", "_internal/docs/my notes.txt": "kept"}
    _write(folder, own)
    wine.run(new, "/S")
    _expect_installed(wine, folder, "1.1.0", "user", own)
    expect(not (folder / "_internal/old").exists(), "an upgrade removes folders that are unused")

    wine.run(folder / "Uninstall.exe", "/S")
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
        code = wine.start(new, "/S").wait(600)
        running.communicate(b"exit\n", timeout=600)
    expect(code == 2, "it refuses to replace a program that is open")
    _write(folder, {_PROGRAM: "1.0.0"})
    wine.run("reg", "query", "HKCU")  # the registry is saved once all has ended
    _expect_installed(wine, folder, "1.0.0", "user")


def _expect_installed(
    wine: Wine, folder: Path, version: str, hive: str, own: dict[str, str] | None = None
) -> None:
    place = wine.path(folder)
    wanted = dict.fromkeys(_FILES[version], version) | {"Uninstall.exe": ""} | (own or {})
    expect(_files(folder) == wanted, f"{place} holds just the files of {version}")
    listing = wine.key(hive, _LISTING)
    listed = f'"DisplayVersion"="{version}"' in listing and rf"{place}\Uninstall.exe" in listing
    expect(listed, "it is listed among the installed programs")
    command = wine.key(hive, rf"{_CLASSES}\MultiFit.Session\shell\open\command")
    claimed = "MultiFit.Session" in wine.key(hive, rf"{_CLASSES}\.multifit")
    expect(claimed and rf'"{place}\{_PROGRAM}" "%1"' in command, "sessions open with it")
    menu = "users" if hive == "user" else "ProgramData"
    expect(wine.shortcuts() == [menu], "it is in the Start menu")


def _expect_unregistered(wine: Wine, hive: str) -> None:
    left = wine.key(hive, _LISTING) or wine.key(hive, rf"{_CLASSES}\MultiFit.Session")
    expect(not left and not wine.shortcuts(), "its registry keys and its shortcut are gone")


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
    return {
        path.relative_to(folder).as_posix(): (
            "" if path.name == "Uninstall.exe" else path.read_text(encoding="utf-8")
        )
        for path in folder.rglob("*")
        if path.is_file()
    }
