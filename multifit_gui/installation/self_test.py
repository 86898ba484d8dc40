"""`multifit --self-test`: qualify an installation by using it."""

import os
import sys
import tempfile
import traceback
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

import engine
from engine.catalog import CATALOG
from engine.data import NumberColumn, Table
from engine.export.folder import WORKBOOK
from engine.prose import listed
from engine.session.file import SUFFIX
from engine.version import VERSION
from multifit_gui.application import prepare
from multifit_gui.cli.commands import has_display
from multifit_gui.exporting.everything import every_name, write_everything
from multifit_gui.window.frame.manual import missing_parts
from multifit_gui.window.main_window import MainWindow

Check = tuple[bool, str]


def self_test() -> int:
    """Prints a line for each check; 0 if all of them pass."""
    if not has_display():
        print("There is no display, so the window is drawn off screen.")
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        os.environ["QT_LOGGING_RULES"] = "default.warning=false"  # of what only a screen can do
    errors: list[BaseException] = []
    sys.excepthook = lambda _, error, __: errors.append(error)
    failures = 0
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        os.environ["MULTIFIT_HOME"] = scratch  # leave the user's recent files and recovery alone
        try:
            for passed, what in _checks(Path(scratch), errors):
                failures += not passed
                print(f"{'ok  ' if passed else 'FAIL'}  {what}", flush=True)
        except Exception as error:
            errors.append(error)
    for each in errors:
        print(f"FAIL  {''.join(traceback.format_exception(each))}")
    print(f"MultiFit {VERSION} {'FAILED' if failures or errors else 'passed'} its self-test.")
    return 1 if failures or errors else 0


def _checks(folder: Path, errors: list[BaseException]) -> Iterator[Check]:
    application = prepare()
    window = MainWindow()
    for worker in (window.worker, window.files.saver):
        worker.failed.connect(errors.append)
    window.resize(1280, 700)
    window.show()
    try:
        yield not application.windowIcon().pixmap(32).isNull(), "the icon loads"
        window.show_manual()
        missing = missing_parts()
        yield not missing, f"the manual lacks {listed(missing)}" if missing else "the manual loads"
        assert window.manual is not None
        window.manual.close()
        for kind in CATALOG:
            for check in (_fit, _export):
                for passed, what in check(window, kind, folder / kind):
                    yield passed, f"{CATALOG[kind].title}: {what}"
        yield from _reopen(window, folder / f"all{SUFFIX}")
    finally:
        window.document.undo_stack.setClean()
        window.close()


def _fit(window: MainWindow, kind: str, folder: Path) -> Iterator[Check]:
    window.analyses.start_example(kind)
    _wait(window)
    result = _result(window)
    yield result.converged, "the example converges"
    for (name, data_set), (truth, within) in CATALOG[kind].method.examples[0].expected.items():
        value, of = result.value(name, data_set), f" of {data_set}" if data_set else ""
        words = f"{name}{of} is {value:.5g}; the simulation's is {truth:.5g} ± {within:.2g}"
        yield abs(value - truth) <= within, words
    pager = window.plots_tab.pager
    for tab in (window.data_tab, window.results_tab, window.plots_tab):
        window.tabs.setCurrentWidget(tab)
        window.grab()
    for at, page in enumerate(pager.pages):
        pager.tabs.setCurrentIndex(at)
        window.grab()
        yield bool(pager.canvas.plots), f'the plots of "{page.title}" draw'


def _export(window: MainWindow, kind: str, folder: Path) -> Iterator[Check]:
    session, analysis = window.document.session, window.document.analysis
    assert analysis is not None
    window.worker.run("Exporting", partial(write_everything, session, analysis, folder, False))
    _wait(window)
    files = [folder / name for name in every_name(session, analysis)]
    written = all(each.is_file() and each.stat().st_size for each in files)
    yield written, f"tables, workbook, reports and figures export ({len(files)} files)"
    sheets = engine.read(folder / WORKBOOK, sheet="Statistics")
    yield len(sheets[0]) == len(_result(window).table("statistics")), "the workbook reads back"
    (read_back,) = engine.read(folder / "statistics.csv")
    same = isinstance(read_back, Table) and _agree(_result(window).table("statistics"), read_back)
    yield same, "the exported numbers read back the same"


def _reopen(window: MainWindow, path: Path) -> Iterator[Check]:
    before = window.document.session
    window.document.path = path
    window.files.save()
    _wait(window)
    yield not window.document.modified, "the session saves"
    window.document.undo_stack.setClean()
    window.files.start_afresh()
    window.files.open(path)
    _wait(window)
    data = [[each.checksum for each in s.data] for s in (before, window.document.session)]
    yield data[0] == data[1], "it opens again with the same data"
    for analysis in before.analyses:
        assert analysis.fitted is not None
        window.document.choose_analysis(analysis.name)
        reopened = _result(window)
        window.fitter.fit()
        _wait(window)
        first, *again = (
            r.table("statistics") for r in (analysis.fitted.result, reopened, _result(window))
        )
        same = _result(window) is not reopened and all(_agree(first, each) for each in again)
        yield same, f"{analysis.name} reopens and refits to the same numbers"


def _result(window: MainWindow) -> engine.Result:
    analysis = window.document.analysis
    if analysis is None or analysis.fitted is None:
        raise RuntimeError(f"There is no result. {window.status.message.text()}")
    return analysis.fitted.result


def _agree(one: Table, other: Table) -> bool:
    ours, theirs = one.column("value"), other.column("value")
    assert isinstance(ours, NumberColumn) and isinstance(theirs, NumberColumn)
    return len(ours) == len(theirs) and np.allclose(ours.values, theirs.values, 1e-9, 0, True)


def _wait(window: MainWindow) -> None:
    while window.worker.busy or window.files.saver.busy:
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
