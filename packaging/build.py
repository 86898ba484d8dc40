"""Freeze MultiFit and wrap it for the system this runs on. The results are in dist/."""

import sys
from importlib import import_module

from project import BUILD, DIST, FROZEN, HERE, SYSTEM, megabytes, run


def freeze() -> None:
    places = ("--workpath", BUILD, "--distpath", DIST)
    quietly = ("--noconfirm", "--clean", "--log-level", "WARN")
    run(sys.executable, "-m", "PyInstaller", *places, *quietly, HERE / "multifit.spec")


def main() -> None:
    print("Freezing. This takes a few minutes.", flush=True)
    freeze()
    print(f"{FROZEN}: {megabytes(FROZEN):.0f} MB", flush=True)
    for package in import_module(f"for_{SYSTEM}").wrap():
        print(f"{package}: {package.stat().st_size / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
