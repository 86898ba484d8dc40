"""Run, test, check or package MultiFit, first making its environment if that is missing.

    python tasks.py run [ARGUMENTS]    the program; with no arguments, on its example
    python tasks.py test [ARGUMENTS]   the tests; arguments go to pytest
    python tasks.py check              ruff, mypy and import-linter
    python tasks.py benchmark [NAMES]  the benchmarks, or those named
    python tasks.py screenshots        the manual's pictures
    python tasks.py package            the package for this system
    python tasks.py check-package      the slow checks of the packages
    python tasks.py windows            on Linux: build, install and try the Windows packages
    python tasks.py windows-test [ARGUMENTS]   on Linux: the tests under Wine
    python tasks.py pin                the requirements files, from pyproject.toml

This file needs only the standard library, and must parse on an old Python to say that it is old.
"""

from __future__ import annotations

import hashlib
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)
RUN, DEVELOP, PACKAGE = "requirements.txt", "requirements-dev.txt", "requirements-package.txt"
GROUPS = {RUN: [], DEVELOP: ["test", "check", "benchmark"], PACKAGE: ["package"]}

INSTALLERS = ("apt-get install -y", "dnf install -y", "pacman -S --needed --noconfirm")
FONTS = ("fonts-dejavu-core", "dejavu-sans-fonts", "ttf-dejavu")


def call(*command: object, cwd: Path | None = ROOT) -> int:
    return subprocess.call([str(word) for word in command], cwd=cwd)


def install_system_packages(packages: list[tuple[str, str, str]]) -> None:
    """Install them if no password is needed; otherwise stop and print the command."""
    at = next((n for n, each in enumerate(INSTALLERS) if shutil.which(each.split()[0])), None)
    names = " ".join(dict.fromkeys(each[at or 0] for each in packages))
    if at is None:
        sys.exit(f"Install what Debian calls {names}, then run this again.")
    steps = ["apt-get update"] * (at == 0) + [f"{INSTALLERS[at]} {names}"]
    sudo = [] if os.geteuid() == 0 else ["sudo", "-n"]
    print(f"Installing system packages: {names}", flush=True)
    if not sudo or shutil.which("sudo"):
        codes = [call(*sudo, "env", "DEBIAN_FRONTEND=noninteractive", *s.split()) for s in steps]
        if codes[-1] == 0:
            return
    command = " && ".join(f"sudo {step}" if sudo else step for step in steps)
    sys.exit(f"Some system packages are missing. Run this, then try again:\n\n    {command}\n")


def need_qt_libraries(window: bool) -> None:
    if sys.platform == "linux":
        qt = runpy.run_path(str(ROOT / "multifit_gui" / "installation" / "qt_libraries.py"))
        missing = list(qt["missing_libraries"](window).values())
        if not any(Path("/usr/share/fonts").rglob("*.[ot]tf")):
            missing.append(FONTS)
        if missing:
            install_system_packages(missing)


def make_environment() -> None:
    print(f"Making the environment in {ENVIRONMENT}", flush=True)
    if call(sys.executable, "-m", "venv", "--clear", ENVIRONMENT) == 0:
        return
    if sys.platform == "linux":  # Debian and Ubuntu ship Python without venv's pip
        venv = f"python3.{sys.version_info.minor}-venv"
        install_system_packages([(venv, "python3-pip", "python-pip")])
    if call(sys.executable, "-m", "venv", "--clear", ENVIRONMENT):
        sys.exit("The environment could not be made. Python's message is above.")


def need(requirements: str) -> None:
    """Have the environment hold what that file pins; a stamp says when it already does."""
    stamp = ENVIRONMENT / f"{requirements}.installed"
    digest = hashlib.sha256((ROOT / requirements).read_bytes()).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text(encoding="ascii") == digest:
        return
    if not PYTHON.exists() or call(PYTHON, "-c", "import pip"):
        make_environment()
    print("Installing the libraries. The first time, this takes a few minutes.", flush=True)
    # PySide6 6.10 names no Python after 3.14, though its wheels are built for the stable ABI.
    flags = ["--quiet", "--disable-pip-version-check", "--ignore-requires-python"]
    if call(PYTHON, "-m", "pip", "install", *flags, "--prefer-binary", "-r", requirements):
        sys.exit("The libraries could not be installed. This needs the internet; see above.")
    stamp.write_text(digest, encoding="ascii")


def run(words: list[str]) -> int:
    if os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        need_qt_libraries(window=True)
    need(RUN)
    return call(PYTHON, ROOT / "main.py", *(words or ["--example"]), cwd=None)


def test(words: list[str]) -> int:
    need_qt_libraries(window=False)
    need(DEVELOP)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests already use every core
    return call(PYTHON, "-m", "pytest", *(words or ["-q", "-n", "auto", "--maxprocesses", "4"]))


def check(words: list[str]) -> int:
    need(DEVELOP)
    tools = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
    return max([call(PYTHON.with_name(name), *flags) for name, *flags in tools])


def benchmark(words: list[str]) -> int:
    need_qt_libraries(window=False)
    need(DEVELOP)
    scripts = sorted((ROOT / "benchmarks").glob("*.py"))
    runnable = [each.stem for each in scripts if "__main__" in each.read_text(encoding="utf-8")]
    return max([call(PYTHON, "-m", f"benchmarks.{name}") for name in words or runnable])


def screenshots(words: list[str]) -> int:
    need_qt_libraries(window=False)
    need(RUN)
    return call(PYTHON, "-m", "scripts.screenshots", *words)


def package(words: list[str], script: str = "build.py") -> int:
    need_qt_libraries(window=True)
    need(PACKAGE)
    return call(PYTHON, ROOT / "packaging" / script, *words)


def check_package(words: list[str]) -> int:
    return package(words, "check.py")


def windows(words: list[str]) -> int:
    return package(["package"], "under_wine.py")


def windows_test(words: list[str]) -> int:
    return package(["test", *words], "under_wine.py")


def pin(words: list[str]) -> int:
    """Each file holds all of requirements.txt, alike. Pass --upgrade for newer versions."""
    need(PACKAGE)
    flags = ["--quiet", "--universal", "--python-version", "3.11", "--no-annotate", "--no-header"]
    for name, groups in GROUPS.items():
        chosen = [f"--group={group}" for group in groups] + [f"--constraints={RUN}"] * bool(groups)
        command = ["pip", "compile", "pyproject.toml", *flags, *chosen, *words, "-o", name]
        if code := call(PYTHON.with_name("uv"), *command):
            return code
    return 0


def main() -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"MultiFit needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    every = (
        run,
        test,
        check,
        benchmark,
        screenshots,
        package,
        check_package,
        windows,
        windows_test,
        pin,
    )
    tasks = {task.__name__.replace("_", "-"): task for task in every}
    if len(sys.argv) < 2 or sys.argv[1] not in tasks:
        sys.exit(__doc__.rsplit("\n\n", 1)[0])
    return tasks[sys.argv[1]](sys.argv[2:])


if __name__ == "__main__":
    sys.exit(main())
