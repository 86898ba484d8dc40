"""A Windows of its own in a folder."""

import os
import select
import subprocess
import sys
from collections.abc import Callable, Iterator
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
        """Keeps Wine started between programs."""
        self._stop()  # an interrupted run leaves it started
        run("wineserver", "--persistent", env=self.env, **_NOTHING)
        try:
            yield
        finally:
            self._stop()

    def _stop(self) -> None:
        subprocess.run(["wineserver", "--kill"], env=self.env)
        run("wineserver", "--wait", env=self.env, timeout=600)

    def show(self, *words: str | Path, folder: Path | None = None) -> int:
        """Runs it with its output shown, and gives its exit code."""

        def echo(output: bytes) -> None:
            os.write(sys.stdout.fileno(), output)

        return self.follow(echo, *words, folder=folder)

    def follow(
        self, take: Callable[[bytes], None], *words: str | Path, folder: Path | None = None
    ) -> int:
        """Python under Wine needs a pipe to write to, which Wine's services may keep open."""
        streams = _NOTHING | {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        command = ["wine", *map(str, words)]
        with subprocess.Popen(command, env=self.env, cwd=folder, bufsize=0, **streams) as process:
            while True:
                ended = process.poll() is not None
                ready, _, _ = select.select([process.stdout], [], [], 0.2)
                if ready and (output := process.stdout.read(65536)):
                    take(output)
                elif ready or ended:
                    return process.wait()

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
