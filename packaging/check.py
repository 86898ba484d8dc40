"""The slow checks of the packages. Name some of them to run only those. It runs on Linux."""

import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from checks import frozen, installer, libraries, wheel
from project import ROOT, TOOLS, expect, run

# The packages are built with the oldest Python, and pip must manage with the newest too.
_TARGETS = [
    *((system, "3.11") for system in (libraries.WINDOWS, *libraries.MACS)),
    *((system, "3.14") for system in (libraries.WINDOWS, "x86_64-manylinux_2_34")),
]


def pins(scratch: Path) -> None:
    for platform, python in _TARGETS:
        for name in ("requirements-package.txt", "requirements-dev.txt"):
            flags = (
                "--python-platform",
                platform,
                "--python-version",
                python,
                "--only-binary=:all:",
            )
            bare = ("--quiet", "--no-header", "--no-annotate")
            command = (TOOLS / "uv", "pip", "compile", ROOT / name, *flags, *bare)
            needed = run(*command, capture_output=True, text=True, cwd=scratch).stdout.split()
            pinned = (ROOT / name).read_text(encoding="utf-8").split()
            unpinned = sorted(set(needed) - set(pinned))
            claim = f"{name} pins a wheel for all that Python {python} on {platform} needs"
            expect(needed and not unpinned, " ".join([claim, *unpinned]))


def workflows(scratch: Path) -> None:
    files = sorted((ROOT / ".github" / "workflows").glob("*.yml"))
    run(TOOLS / "check-jsonschema", "--builtin-schema", "vendor.github-workflows", *files)
    run("actionlint", *files)


CHECKS: dict[str, Callable[[Path], None]] = {
    "workflows": workflows,
    "pins": pins,
    "wheel": wheel.check,
    "installer": installer.check,
    "libraries": libraries.check,
    "frozen": frozen.check,
}


def main(names: list[str]) -> int:
    if not set(names) <= set(CHECKS):
        sys.exit(f"The checks are: {', '.join(CHECKS)}.")
    failed = []
    for name in names or CHECKS:
        print(name, flush=True)
        with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            try:
                CHECKS[name](Path(scratch))
            except SystemExit as stop:
                print(f"  FAILED: {stop}", flush=True)
                failed.append(name)
    print(f"Failed: {', '.join(failed)}." if failed else "All checks passed.")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
