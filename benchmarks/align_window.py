"""How the window answers while a million rows are aligned, with the plots live."""

import os
import sys
import tempfile
import time
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import QEventLoop, Qt, QTimer

from benchmarks.align import LAYOUTS, ROWS, simulated
from benchmarks.measure import report
from multifit_gui.application import prepare
from multifit_gui.window.main_window import MainWindow

# Stop is pressed at these shares of the fit's duration.
STOPS = (0.02, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
# Hundreds of iterations and several previews; INLS is over after one.
LONG = {"anchored": True, "tolerance": 1e-13}


def wait(until):
    """Run the event loop until a condition holds, and give the longest gap between its turns.

    That is in time on the clock and in this thread's CPU time, which other programs do not add to.
    """
    loop, ticks = QEventLoop(), [(time.perf_counter(), time.thread_time())]

    def tick():
        ticks.append((time.perf_counter(), time.thread_time()))
        if until():
            loop.quit()

    timer = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer, timeout=tick)
    timer.start()
    loop.exec()
    timer.stop()
    return np.diff(ticks, axis=0).max(axis=0)


def pause(seconds):
    end = time.perf_counter() + seconds
    return wait(lambda: time.perf_counter() > end)


def fit(window):
    """The longest stall from the press on Fit until the result is drawn, and the fit's duration."""
    start = time.perf_counter()
    QTimer.singleShot(0, window.panel.fit_button.click)
    stalls = [wait(lambda: window.fitter.running), wait(lambda: not window.fitter.running)]
    duration = time.perf_counter() - start
    return np.max([*stalls, pause(0.15)], axis=0), duration


def stop(window, after):
    """From the moment that Stop is due, stalls included, until the fit has ended.

    Second, the whole program's CPU time from the press on Stop.
    """
    window.panel.fit_button.click()
    due = time.perf_counter() + after
    wait(lambda: time.perf_counter() > due)
    if not window.fitter.running:
        return 0, 0
    pressed = time.process_time()
    window.panel.stop_button.click()
    wait(lambda: not window.fitter.running)
    return time.perf_counter() - due, time.process_time() - pressed


def measure(layout):
    window = MainWindow()
    window.resize(1366, 740)
    window.show()
    window.document.add_data("Import", simulated(ROWS, layout)[0])
    window.analyses.start("align")
    previews = []
    window.worker.previewed.connect(previews.append)
    for name, settings in (("INLS", {}), ("AINLS", LONG)):
        window.document.change_settings("Benchmark", settings)
        pause(0.5)
        previews.clear()
        (stall, busy), duration = fit(window)
        detail = f"{1e3 * busy:.0f} ms of CPU; fit {duration:.2f} s, {len(previews)} live previews"
        report(f"Align, {layout}, {name}: longest stall in ms", 1e3 * stall, "100 at most", detail)
        slowest, busy = 1e3 * np.max([stop(window, share * min(duration, 1)) for share in STOPS], 0)
        detail = f"{busy:.0f} ms of CPU"
        report(f"Align, {layout}, {name}: slowest Stop in ms", slowest, "200 at most", detail)
    window.document.undo_stack.setClean()
    window.close()


def give_up(*error):
    """Qt would carry on after an error in a slot, and the times would mean nothing."""
    sys.__excepthook__(*error)
    os._exit(1)


@contextmanager
def application():
    """With a home of its own, and off screen where there is none."""
    if not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as home:
        os.environ["MULTIFIT_HOME"] = home
        prepare()
        sys.excepthook = give_up
        yield


def main():
    with application():
        for layout in LAYOUTS:
            measure(layout)


if __name__ == "__main__":
    main()
