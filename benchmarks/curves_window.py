"""How the window answers with a screen of 10,000 dose-response curves."""

import numpy as np
from PySide6.QtCore import QTimer

from benchmarks.align_window import application, fit, pause, stop
from benchmarks.curves_screen import screen
from benchmarks.measure import report
from multifit_gui.window.main_window import MainWindow


def stall(what, times):
    clock, busy = 1e3 * times
    report(f"10,000 sets, {what}: longest stall in ms", clock, "none", f"{busy:.0f} ms of CPU")


def after(action):
    QTimer.singleShot(0, action)
    return np.maximum(pause(0.1), pause(0.5))


def measure():
    window = MainWindow()
    window.resize(1366, 740)
    window.show()
    window.document.add_data("Import", [screen(10_000, flat=0.3)[0]])
    window.analyses.start("curve")
    pause(1)
    times, duration = fit(window)
    stall(f"fitting, for {duration:.1f} s", times)
    pager = window.plots_tab.pager
    stall("the gallery's next sheet", after(lambda: pager.slider.setValue(1)))
    stall("opening a set", after(lambda: pager.open_set("C5000")))
    stall("opening Results", after(window.plots_tab.results_wanted.emit))
    slowest, busy = 1e3 * np.max([stop(window, share * duration) for share in (0.1, 0.4, 0.7)], 0)
    report("10,000 sets: slowest Stop in ms", slowest, "200 at most", f"{busy:.0f} ms of CPU")
    window.document.undo_stack.setClean()
    window.close()


def main():
    with application():
        measure()


if __name__ == "__main__":
    main()
