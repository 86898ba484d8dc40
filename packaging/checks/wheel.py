"""Install MultiFit outside the checkout, from a wheel and from git, and run its self-test.

The self-test fails if the icon, an example or the manual is missing.
"""

import sys
import zipfile
from pathlib import Path

from project import ROOT, TOOLS, VERSION, expect, run


def check(scratch: Path) -> None:
    uv = (TOOLS / "uv", "--quiet")
    run(*uv, "build", "--out-dir", scratch, ROOT)  # through a source archive, which checks that too
    (wheel,) = scratch.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        tops = {name.split("/")[0] for name in archive.namelist()}
    ours = {"engine", "multifit_gui", f"multifit_gui-{VERSION}.dist-info"}
    expect(tops == ours, "the wheel holds only engine and multifit_gui")
    for name, source in (("a wheel", wheel), ("the last commit", f"git+{ROOT.as_uri()}")):
        folder = scratch / name
        run(*uv, "venv", "--python", sys.executable, folder)
        pins = ("--constraints", ROOT / "requirements.txt")
        run(*uv, "pip", "install", "--python", folder, *pins, source, cwd=scratch)
        bare = {"HOME": str(scratch), "PATH": "/usr/bin:/bin"}
        command = (folder / "bin" / "multifit", "--self-test")
        said = run(*command, cwd=scratch, env=bare, capture_output=True, encoding="utf-8").stdout
        expect("passed its self-test" in said, f"installed from {name}, it passes its self-test")
