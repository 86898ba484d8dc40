"""A Windows of its own in a folder."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from project import run

_NOTHING = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)


class Wine:
    def __init__(self, folder: Path, screen: bool = False) -> None:
        self.drive = folder / "wine" / "drive_c"
        unset = ("PYTHONPATH", *(() if screen else ("DISPLAY", "WAYLAND_DISPLAY")))
        self.env = {name: value for name, value in os.environ.items() if name not in unset} | {
            "WINEPREFIX": str(self.drive.parent),
            "WINEARCH": "win64",
            "WINEDEBUG": "-all",
            # No downloads, no entries in this machine's menus, and no debugger waiting for a click.
            "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=",
            "HOME": str(folder),
            "LC_ALL": "C.UTF-8",
        }

    def run(self, *words: str | Path) -> int:
        """Its exit code, once all that it started has ended and the registry is saved."""
        process = self.start(*words)
        process.communicate(timeout=900)
        run("wineserver", "--wait", env=self.env, timeout=600)
        return process.returncode

    def start(self, *words: str | Path) -> subprocess.Popen[bytes]:
        streams = dict.fromkeys(_NOTHING, subprocess.PIPE)
        return subprocess.Popen(["wine", *map(str, words)], env=self.env, **streams)

    @contextmanager
    def running(self) -> Iterator[None]:
        """Starts Wine's services, which would otherwise hold the first program's output open."""
        run("wineserver", "--persistent", env=self.env, **_NOTHING)
        try:
            run("wine", "wineboot", env=self.env, **_NOTHING)
            yield
        finally:
            subprocess.run(["wineserver", "--kill"], env=self.env)
            run("wineserver", "--wait", env=self.env, timeout=600)

    def show(self, *words: str | Path, folder: Path | None = None) -> int:
        """Runs it with its output shown. Python under Wine starts only if that is a pipe."""
        streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE}
        command = ["wine", *map(str, words)]
        with subprocess.Popen(
            command, env=self.env, cwd=folder, stderr=subprocess.STDOUT, bufsize=0, **streams
        ) as process:
            sys.stdout.flush()
            with open(sys.stdout.fileno(), "wb", buffering=0, closefd=False) as out:
                shutil.copyfileobj(process.stdout, out)
        return process.returncode

    def key(self, hive: str, name: str) -> str:
        """A key's values as Wine saves them, less the escapes; empty if there is no such key."""
        saved = (self.drive.parent / f"{hive}.reg").read_text(encoding="utf-8")
        blocks = saved.replace("\\\\", "\\").replace('\\"', '"').split("\n\n")
        return next((block for block in blocks if block.startswith(f"[{name}]")), "")

    def path(self, path: Path) -> str:
        if not path.is_relative_to(self.drive):
            return "Z:" + str(path.resolve()).replace("/", "\\")
        return "C:\\" + "\\".join(path.relative_to(self.drive).parts)

    def users_copies(self) -> list[Path]:
        """Where MultiFit is installed for one user. Older Wines name the folders otherwise."""
        return list(self.drive.glob("users/*/*/*/Programs/MultiFit"))
