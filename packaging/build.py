"""Freeze MultiFit and wrap it for the system this runs on. The results are in dist/."""

import os
import sys
from importlib import import_module

from project import BUILD, DIST, FROZEN, HERE, SYSTEM, dangling_links, megabytes, require, run

# Without these, PyInstaller only warns of a Mac application that codesign rejects.
_STRICT = ("PYINSTALLER_STRICT_BUNDLE_CODESIGN_ERROR", "PYINSTALLER_VERIFY_BUNDLE_SIGNATURE")


def freeze() -> None:
    places = ("--workpath", BUILD, "--distpath", DIST)
    quietly = ("--noconfirm", "--clean", "--log-level", "WARN")
    strict = os.environ | dict.fromkeys(_STRICT, "1")
    run(sys.executable, "-m", "PyInstaller", *places, *quietly, HERE / "multifit.spec", env=strict)
    if dangling := dangling_links(DIST):
        sys.exit(f"These links lead nowhere: {', '.join(dangling)}. See contents.py.")


def main() -> None:
    system = import_module(f"for_{SYSTEM}")
    require(*system.NEEDED)
    print("Freezing. This takes a few minutes.", flush=True)
    freeze()
    print(f"{FROZEN}: {megabytes(FROZEN):.0f} MB", flush=True)
    for package in system.wrap():
        print(f"{package}: {package.stat().st_size / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
