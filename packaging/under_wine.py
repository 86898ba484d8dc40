"""On Linux: build, install and try the Windows packages (`package`), or run the tests (`test`)."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import for_windows
from checks.frozen import try_out
from project import BUILD, ROOT, VERSION, expect, require, run
from wine.prefix import Wine
from wine.python import environment, with_python

_MOST_MEGABYTES = 120
_REFERENCE_DATA = "MULTIFIT_REFERENCE_DATA"


def package(wine: Wine, words: list[str]) -> int:
    python, source = environment(wine, "requirements-package.txt"), _copy_checkout(wine, "source")
    print("Freezing. This takes several minutes.", flush=True)
    code = wine.show(python, "-c", "import build; build.freeze()", folder=source / "packaging")
    expect(code == 0, "it freezes")
    name = f"MultiFit-{VERSION}-windows-amd64"
    installer, portable = for_windows.wrap(source / "dist" / "MultiFit", name)
    for each in (installer, portable):
        print(f"{each}: {each.stat().st_size / 1e6:.0f} MB", flush=True)
    small = installer.stat().st_size < _MOST_MEGABYTES * 1e6
    expect(small, f"the installer is under {_MOST_MEGABYTES} MB")

    del wine.env["WINEPATH"]  # a user has no Python to supply a library that the package lacks
    expect(wine.show(installer, "/S") == 0, "it installs")
    (folder,) = wine.users_copies()
    expect(wine.show(folder / "multifit.exe", "--self-test") == 0, "it passes its self-test")
    _try_out(wine, folder, source / "dist" / "scratch")
    unpacked = source / "dist" / "unpacked"
    shutil.unpack_archive(portable, unpacked)
    installed = _sizes(folder)
    expect(
        _sizes(unpacked / "MultiFit").items() < installed.items(), "the zip holds the same files"
    )
    expect(wine.show(folder / "Uninstall.exe", "/S") == 0, "it uninstalls")
    deadline = time.monotonic() + 60
    while folder.exists() and time.monotonic() < deadline:  # Uninstall.exe itself goes last
        time.sleep(0.5)
    expect(not folder.exists(), "nothing is left")
    return 0


def test(wine: Wine, words: list[str]) -> int:
    python, source = environment(wine, "requirements-dev.txt"), _copy_checkout(wine, "tested")
    if data := os.environ.get(_REFERENCE_DATA):
        wine.env[_REFERENCE_DATA] = wine.path(Path(data))
    return wine.show(python, "-m", "pytest", *(words or ["-q", "-n", "auto"]), folder=source)


def _try_out(wine: Wine, folder: Path, scratch: Path) -> None:
    def multifit(*words: str) -> str:
        chunks: list[bytes] = []
        code = wine.follow(chunks.append, folder / "multifit.exe", *words, folder=scratch)
        said = b"".join(chunks).decode().replace("\r\n", "\n")
        if code:
            sys.exit(f"multifit {words[0]} failed with code {code}.\n{said}")
        return said

    scratch.mkdir()
    try_out(multifit, folder, scratch)


def _copy_checkout(wine: Wine, name: str) -> Path:
    """As it stands, less what git ignores."""
    copy = wine.drive / name
    shutil.rmtree(copy, ignore_errors=True)
    listing = ("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")
    for file in run(*listing, cwd=ROOT, capture_output=True, text=True).stdout.split("\0"):
        if (ROOT / file).is_file():
            (copy / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / file, copy / file)
    return copy


def _sizes(folder: Path) -> dict[Path, int]:
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder): path.stat().st_size for path in files}


def main(task: str, *words: str) -> int:
    if task == "package":
        require(*for_windows.NEEDED)
    if not os.environ.get("DISPLAY"):
        require("xvfb-run")
        screen = ("xvfb-run", "-a", "-s", "-screen 0 1366x768x24")
        return subprocess.call([*screen, sys.executable, *sys.argv])
    wine = with_python(BUILD / f"wine-{task}")  # one each, so that both can run at once
    with wine.running():
        return {"package": package, "test": test}[task](wine, list(words))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
