"""Unpack the Linux package somewhere else and use it, with no Python and no tools on the path."""

import shlex
import subprocess
import sys
import tarfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import soundfile
import xlsxwriter
from project import DIST, PACKAGE_NAME, VERSION, expect, megabytes, run
from scipy.io import savemat

Multifit = Callable[..., str]


def check(scratch: Path) -> None:
    package = DIST / f"{PACKAGE_NAME}.tar.gz"
    if sys.platform != "linux" or not package.exists():
        sys.exit("This needs the Linux package. Make it with `python tasks.py package`.")
    with tarfile.open(package) as archive:
        archive.extractall(scratch / "Größe 1", filter="data")
    folder = scratch / "Größe 1" / "MultiFit"
    print(f"  It unpacks to {megabytes(folder):.0f} MB.")

    def multifit(*words: str | Path, screen: bool = False) -> str:
        """What it printed. Only the display's variables are passed on."""
        bare = f"exec env -i PATH=/nonexistent HOME={shlex.quote(str(scratch))} "
        display = 'DISPLAY="$DISPLAY" XAUTHORITY="$XAUTHORITY" ' if screen else ""
        start = ["xvfb-run", "-a", "-s", "-screen 0 1366x768x24"] if screen else []
        command = [*start, "sh", "-c", f'{bare}{display}"$@"', "sh", folder / "multifit", *words]
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        return str(run(*command, **streams, cwd=scratch, encoding="utf-8", timeout=900).stdout)

    expect(multifit("--version").strip() == f"MultiFit {VERSION}", "it knows its version")
    for screen, where in ((True, "in a window"), (False, "without a display")):
        said = multifit("--self-test", screen=screen)
        clean = "passed its self-test" in said and "Traceback" not in said
        expect(clean, f"it passes its self-test {where}" + ("" if clean else f"\n{said}"))
    _formats(multifit, scratch)
    _licences(folder)
    _menu(folder, scratch)


def _formats(multifit: Multifit, scratch: Path) -> None:
    """These need libraries that are loaded only on demand, and that pruning could have lost."""
    column = [0.25, 0.5, -0.125]
    savemat(scratch / "a.mat", {"x": column}, do_compression=True)
    np.savez_compressed(scratch / "a.npz", x=column)
    soundfile.write(scratch / "a.flac", column, 8000)
    with xlsxwriter.Workbook(scratch / "a.xlsx") as book:
        book.add_worksheet().write_column(0, 0, ["x", *column])
    (scratch / "a.csv").write_text("濃度\n0.25\n0.5\n-0.125\n", encoding="cp932")
    for path in sorted(scratch.glob("a.*")):
        expect("-0.125" in multifit("read", path.name), f"it reads {path.suffix}")
    expect("濃度" in multifit("read", "a.csv"), "it reads and prints Japanese")
    multifit("example", "curve", "--out", "out")
    multifit("run", "out/session.multifit", "--out", "again")
    first, again = ((scratch / name / "estimates.csv").read_bytes() for name in ("out", "again"))
    expect(first == again, "its command line fits, saves and refits")


def _licences(folder: Path) -> None:
    text = (folder / "LICENCES.txt").read_text(encoding="utf-8")
    names = (
        "GNU LESSER GENERAL PUBLIC LICENSE",
        "\nnumpy ",
        "\nscipy ",
        "\npyqtgraph ",
        "\nPython ",
    )
    expect(all(name in text for name in names), "it carries the licences of what it holds")


def _menu(folder: Path, scratch: Path) -> None:
    share = scratch / "share"
    env = {"XDG_DATA_HOME": str(share), "PATH": "/usr/bin:/bin"}
    run(folder / "add-to-menu.sh", env=env, capture_output=True)
    entry = share / "applications" / "multifit.desktop"
    command = entry.read_text(encoding="utf-8").split("Exec=")[1]
    expect(shlex.split(command) == [str(folder / "multifit"), "%F"], "its desktop entry starts it")
    run(folder / "add-to-menu.sh", "--remove", env=env, capture_output=True)
    expect(not entry.exists(), "the entry can be removed")
