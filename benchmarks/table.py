"""The table editor in the real window, on a million rows of 15 columns."""

import gc
import os
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from benchmarks.measure import report
from engine.data import NumberColumn, Table, TextColumn
from multifit_gui.application import prepare
from multifit_gui.table.editor import TableEditor
from multifit_gui.window.main_window import MainWindow

ROWS = 1_000_000
KEY, CONTROL = Qt.Key, Qt.KeyboardModifier.ControlModifier


def simulated() -> Table:
    random = np.random.default_rng(0)
    clips = TextColumn("clip", np.arange(ROWS, dtype=np.int32), tuple(map(hex, range(ROWS))))
    numbers = [NumberColumn(f"p{at}", random.normal(size=ROWS)) for at in range(14)]
    return Table("million", (clips, *numbers))


def stall(act: Callable[[], object]) -> float:
    """Milliseconds of the window's thread, until the act is drawn."""
    start = time.thread_time()
    act()
    QApplication.processEvents()
    return 1000 * (time.thread_time() - start)


def longest_stall(window: MainWindow, start: Callable[[], object]) -> float:
    """The longest turn of the window's thread while the work that `start` begins goes on."""
    longest = stall(start)
    while window.worker.busy or window.files.saver.busy:
        time.sleep(0.005)
        longest = max(longest, stall(lambda: None))
    return longest


def import_and_save(window: MainWindow, folder: Path) -> None:
    """Only the size matters here, so the file repeats a thousand rows."""
    numbers = np.random.default_rng(2).normal(size=(1000, 15)).round(5)
    heading, rows = pd.DataFrame(numbers).add_prefix("p").to_csv(index=False).split("\n", 1)
    for name, repeats in (("small", 1), ("large", ROWS // 1000)):  # the first loads the readers
        path = folder / f"{name}.csv"
        path.write_text(f"{heading}\n{rows * repeats}", newline="")
        reading = longest_stall(window, partial(window.open_paths, [path]))
        taking = longest_stall(window, QApplication.activeModalWidget().accept)
    assert len(window.document.data) == ROWS
    report("Longest stall in importing, ms", max(reading, taking), "none set")
    window.document.path = folder / "large.multifit"
    report("Longest stall in saving, ms", longest_stall(window, window.files.save), "none set")
    assert not window.document.modified


def main(folder: Path) -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = prepare()
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    window.activateWindow()
    table = simulated()
    window.document.add_data("Import", [table])
    application.processEvents()
    grid = window.findChild(TableEditor).grid
    assert grid.isVisible()
    grid.setFocus()
    places = np.random.default_rng(1).integers(0, ROWS, 40).tolist()

    def scroll(how: str) -> None:
        acts = [partial(grid.verticalScrollBar().setValue, row) for row in places]
        times = [stall(act) for act in acts]
        detail = f"median {np.median(times):.0f} ms of {len(times)} jumps"
        report(f"Longest stall in scrolling{how}, ms", max(times), "under 100", detail)

    def edit(place: int) -> None:
        grid.go_to(ROWS // 2, place)
        QTest.keyClick(grid, KEY.Key_7)
        QTest.keyClick(QApplication.focusWidget(), KEY.Key_Return)

    scroll("")
    report("Selecting a column, ms", stall(lambda: grid.selectColumn(3)), "under 100")
    scroll(" with a column selected")
    report(
        "Selecting all, ms", stall(lambda: QTest.keyClick(grid, KEY.Key_A, CONTROL)), "under 100"
    )
    scroll(" with all selected")
    window.document.show_rows(table.name, np.arange(0, ROWS, 7))
    scroll(" with scattered rows selected")
    grid.go_to(0, 0)
    application.processEvents()

    report("Editing a number, ms", stall(lambda: edit(1)), "under 100")
    report("Editing one of a million different labels, ms", stall(lambda: edit(0)), "none set")
    report("Undoing that, ms", stall(window.document.undo_stack.undo), "none set")
    size = 14 * 8 * ROWS + 4 * ROWS
    tracemalloc.start()
    edit(2)
    report(
        "Peak memory of an edit / the table's",
        tracemalloc.get_traced_memory()[1] / size,
        "under 0.2",
    )
    before = tracemalloc.get_traced_memory()[0]
    for row in range(20):
        window.findChild(TableEditor).cells.type_in(row, 2, "1.5")
    gc.collect()
    kept = (tracemalloc.get_traced_memory()[0] - before) / 20
    report("Kept for undo by each edit, kB", kept / 1000, "far below a column's 8,000")
    tracemalloc.stop()
    import_and_save(window, folder)
    window.document.undo_stack.setClean()
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["MULTIFIT_HOME"] = home
        main(Path(home))
