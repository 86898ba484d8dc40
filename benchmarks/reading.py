"""Importing long tables beside pandas, and wide beside tall. Run: python -m benchmarks.reading"""

import argparse
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter

from benchmarks.measure import peak_bytes, report, seconds
from engine.data.limits import MAX_ROWS
from engine.data.readers.base import ReadOptions
from engine.data.reading import read_paths
from engine.errors import InputError

ROWS = 1_000_000
_PIECE = 50_000
_TIMED = "import engine, sys, time; engine.read(sys.argv[1], auto=True); print(time.process_time())"


def write_table(path: Path, labels: int, rows: int = ROWS, separator: str = ",") -> None:
    """15 columns: a count, measurements, and up to two of labels, the second all distinct."""
    random = np.random.default_rng(1)
    values = random.normal(3, 1, (_PIECE, 14 - labels)).round(6).tolist()
    votes = random.integers(10, 500, _PIECE).tolist()
    tails = [separator.join(map(str, [n, *row])) for n, row in zip(votes, values, strict=True)]
    if separator == ";":
        tails = [tail.replace(".", ",") for tail in tails]
    names = [*("test", "stimulus")[:labels], "votes", *(f"p{at}" for at in range(14 - labels))]
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(separator.join(names) + "\n")
        for row in range(rows):
            front = (f"lab_{row % 20}", f"clip_{row}")[:labels]
            file.write(separator.join((*front, tails[row % _PIECE])) + "\n")


def longest_wait(work: Callable[[], object]) -> float:
    """The longest that another thread, such as the window's, is kept from running."""
    thread = threading.Thread(target=work)
    longest, last = 0.0, time.perf_counter()
    thread.start()
    while thread.is_alive():
        time.sleep(0.001)
        longest, last = max(longest, time.perf_counter() - last), time.perf_counter()
    return longest


def beside_pandas(what: str, path: Path, **dialect: str) -> None:
    """pandas reads a file on all cores, as we do, unless it is told otherwise."""

    def on_one_thread() -> None:
        with pd.option_context("mode.max_threads", 1):
            pd.read_csv(path, **dialect)

    times = [
        (
            seconds(lambda: read_paths([path], ReadOptions()), 1),
            seconds(lambda: pd.read_csv(path, **dialect), 1),
            seconds(on_one_thread, 1),
        )
        for _ in range(5)
    ]
    ours, theirs, single = np.min(times, axis=0)
    detail = f"{ours:.2f} s, {theirs:.2f} s; against pandas on one thread {ours / single:.2f}"
    report(f"{what}, time / pandas", ours / theirs, "<= 1.5", detail)


def wide_and_tall(folder: Path) -> None:
    """The same cells both ways round, each read by a fresh process, as `multifit read` would."""
    values = np.random.default_rng(1).normal(3, 1, (30, 60_000))
    costs = []
    for name, cells in (("wide.csv", values), ("tall.csv", values.T)):
        names = ",".join(f"g{at}" for at in range(cells.shape[1]))
        np.savetxt(path := folder / name, cells, "%.6f", ",", header=names, comments="")
        took = min(map(float, (_output(_TIMED, path) for _ in range(3))))
        costs.append((took, peak_bytes(partial(read_paths, [path], ReadOptions(auto=True))) / 1e6))
    for (wide, tall), what in zip(zip(*costs, strict=True), ("CPU s", "peak MB"), strict=True):
        report(f"30 x 60,000 / 60,000 x 30, {what}", wide / tall, "<= 3", f"{wide:.3g}, {tall:.3g}")


def _output(code: str, path: Path) -> str:
    return subprocess.check_output([sys.executable, "-c", code, path], text=True)


def stray_cell(folder: Path) -> None:
    took = []
    for stray in (False, True):
        with xlsxwriter.Workbook(path := folder / "plate.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, [f"w{at}" for at in range(97)])
            for row in range(1, 101):
                sheet.write_row(row, 0, np.arange(97) / row)
            if stray:
                sheet.write("Z1048576", " ")
        took.append(seconds(partial(read_paths, [path], ReadOptions(auto=True))))
    detail = f"{took[1]:.3f} s, {took[0]:.3f} s"
    report("A sheet with a stray cell in its last row / without", took[1] / took[0], "~ 1", detail)


def at_the_limits(path: Path) -> None:
    write_table(path, 1, 7_000_000)
    took = seconds(lambda: read_paths([path], ReadOptions()), 1)
    report("7 million rows (105 million cells), seconds", took, "is read")
    path.write_bytes(b"x,y\n" + b"1.5,2\n" * (MAX_ROWS * 2))
    start = time.perf_counter()
    try:
        read_paths([path], ReadOptions())
    except InputError:
        report("Refusing twice the most rows, seconds", time.perf_counter() - start, "quickly")
    else:
        raise SystemExit("A table past the limit was read.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limits", action="store_true", help="also read 105 million cells")
    limits = parser.parse_args().limits
    with tempfile.TemporaryDirectory() as folder:
        wide_and_tall(Path(folder))
        stray_cell(Path(folder))
        path = Path(folder) / "million.csv"
        write_table(path, 1, separator=";")
        beside_pandas("Semicolons and decimal commas", path, sep=";", decimal=",")
        write_table(path, 0)
        beside_pandas("Numbers only", path)
        write_table(path, 2)
        beside_pandas("With a million distinct labels", path)
        ours = peak_bytes(lambda: read_paths([path], ReadOptions()))
        theirs = peak_bytes(lambda: pd.read_csv(path))
        report("Peak memory / pandas", ours / theirs, "none", f"{ours / 1e6:.0f} MB")
        wait = longest_wait(lambda: read_paths([path], ReadOptions())[0].data.checksum)
        report("Longest wait of another thread, ms", 1000 * wait, "<= 100")
        if limits:
            at_the_limits(path)


if __name__ == "__main__":
    main()
