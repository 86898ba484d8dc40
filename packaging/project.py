"""What the packaging scripts share: places, names, and how a tool is run."""

import os
import platform
import runpy
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BUILD, DIST = ROOT / "build", ROOT / "dist"
FROZEN = DIST / "MultiFit"
TOOLS = Path(sys.executable).parent
VERSION: str = runpy.run_path(str(ROOT / "engine" / "version.py"))["VERSION"]

SYSTEM = {"win32": "windows", "darwin": "macos"}.get(sys.platform, "linux")
PACKAGE_NAME = f"MultiFit-{VERSION}-{SYSTEM}-{platform.machine().lower()}"
# Not "MultiFit": to Windows that is the same file as the console's multifit.exe.
WINDOWED_NAME = "MultiFit Desktop"


def require(*tools: str | Path) -> None:
    if missing := [str(tool) for tool in tools if shutil.which(str(tool)) is None]:
        sys.exit(f"Needed and not found: {', '.join(missing)}. docs/packaging.md lists the tools.")


def run(*words: str | Path, **options: Any) -> subprocess.CompletedProcess[Any]:
    """Run a tool, and stop if it fails. Its arguments are not shown: some are passwords."""
    require(words[0])
    done = subprocess.run([str(word) for word in words], **options)
    if done.returncode:
        said = f"{done.stdout or ''}{done.stderr or ''}"
        sys.exit(f"{words[0]} failed with code {done.returncode}.\n{said}")
    return done


def megabytes(folder: Path) -> float:
    files = (path for path in folder.rglob("*") if not path.is_dir())
    return sum(path.lstat().st_size for path in files) / 1e6


def install_wheels(requirements: str, system: str, folder: Path) -> None:
    """The pinned libraries for another system, which uv names as Rust does."""
    other = ("--python-platform", system, "--python-version", "3.11", "--only-binary=:all:")
    command = (TOOLS / "uv", "--quiet", "pip", "install", *other, "--link-mode=copy")
    newest = os.environ | {"MACOSX_DEPLOYMENT_TARGET": "15.0"}  # as on the workflow's Macs
    run(*command, "--target", folder, "-r", ROOT / requirements, env=newest)


def dangling_links(folder: Path) -> list[str]:
    links = (path for path in folder.rglob("*") if path.is_symlink())
    return [path.relative_to(folder).as_posix() for path in links if not path.exists()]


def expect(holds: object, claim: str) -> None:
    """One finding of a check, which ends at the first that fails."""
    if not holds:
        sys.exit(f"it is not so that {claim}")
    print(f"  ok: {claim}", flush=True)
