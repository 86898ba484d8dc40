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
from matio import save_to_mat
from project import DIST, PACKAGE_NAME, VERSION, expect, run
from scipy.io import savemat

Multifit = Callable[..., str]


def check(scratch: Path) -> None:
    package = DIST / f"{PACKAGE_NAME}.tar.gz"
    if sys.platform != "linux" or not package.exists():
        sys.exit("This needs the Linux package. Make it with `python tasks.py package`.")
    with tarfile.open(package) as archive:
        archive.extractall(scratch / "Größe 1", filter="data")
    folder = scratch / "Größe 1" / "MultiFit"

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
    try_out(multifit, folder, scratch)
    _menu(folder, scratch)


def try_out(multifit: Multifit, folder: Path, scratch: Path) -> None:
    """What the self-test leaves out. `multifit` runs the program in `folder`, from `scratch`."""
    _reading(multifit, scratch)
    _writing(multifit, scratch)
    _licences(folder)


def _reading(multifit: Multifit, scratch: Path) -> None:
    """These need libraries that are loaded only on demand, and that pruning could have lost."""
    column = [0.25, 0.5, -0.125]
    savemat(scratch / "a.mat", {"x": column}, do_compression=True)
    save_to_mat(str(scratch / "a.v73.mat"), {"x": np.array(column)}, version="v7.3")
    np.savez_compressed(scratch / "a.npz", x=column)
    for ending in ("flac", "wav"):
        soundfile.write(scratch / f"a.{ending}", column, 8000)
    with xlsxwriter.Workbook(scratch / "a.xlsx") as book:
        book.add_worksheet().write_column(0, 0, ["x", *column])
    for path in sorted(scratch.glob("a.*")):
        expect("-0.125" in multifit("read", path.name), f"it reads {path.name}")
    # The second is left to charset-normalizer.
    for name, encoding in (("試料の濃度", "cp932"), ("Συγκέντρωση του διαλύματος", "cp1253")):
        (scratch / "b.csv").write_text(f"{name},y\n0.25,1\n0.5,2\n", encoding=encoding)
        expect(name in multifit("read", "b.csv"), f"it reads {encoding}, and prints it")
    rows = "".join(f"s{row % 7},{row}.5\n" for row in range(100_000))
    (scratch / "long.csv").write_text(f"name,x\n{rows}", encoding="utf-8")
    expect(rows in multifit("read", "long.csv"), "it reads a long file, which takes pandas")


def _writing(multifit: Multifit, scratch: Path) -> None:
    multifit("example", "curve", "--out", "out", "--report", "--workbook")
    out = scratch / "out"
    expect(b"/FontFile" in (out / "report.pdf").read_bytes(), "it writes a PDF, with its fonts")
    expect(b"image/svg+xml" in (out / "report.html").read_bytes(), "it writes HTML, with figures")
    said = multifit("read", "out/results.xlsx", "--sheet", "Parameters")
    expect("Standard error" in said, "it writes a workbook")
    multifit("run", "out/session.multifit", "--out", "again")
    first, again = ((scratch / name / "estimates.csv").read_bytes() for name in ("out", "again"))
    expect(first == again, "its command line fits, saves and refits")


def _licences(folder: Path) -> None:
    text = (folder / "LICENCES.txt").read_text(encoding="utf-8")
    titles = (
        "numpy",
        "scipy",
        "pyqtgraph",
        "Python",
        "Qt",
        "ICU",
        "FreeType",
        "libffi",
        "LGPL-3.0",
    )
    names = [f"=\n{title}" for title in titles]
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
