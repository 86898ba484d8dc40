"""Starts Qt and opens the window."""

import gc
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from engine.version import VERSION
from multifit_gui import preferences
from multifit_gui.bundled import RESOURCES
from multifit_gui.controls import theme
from multifit_gui.controls.messages import show_error
from multifit_gui.window.main_window import MainWindow

_SIZE = (1360, 860)


class Application(QApplication):
    """macOS hands over files as events, one each: those that come together are opened together."""

    files_opened = Signal(object)

    def __init__(self) -> None:
        self._arrived: list[Path] = []
        # It sends the command's own words that way too, and Qt drops only those it was told of.
        super().__init__(sys.argv if sys.platform == "darwin" else ["multifit"])

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self._arrived.append(Path(event.file()))
            QTimer.singleShot(100, self, self._hand_over)
        return super().event(event)

    def _hand_over(self) -> None:
        paths, self._arrived = self._arrived, []
        if paths:
            self.files_opened.emit(paths)


def prepare() -> QApplication:
    """The application, made if there is none, with the program's look and habits."""
    application = QApplication.instance() or Application()
    assert isinstance(application, QApplication)
    if application.applicationName() != "MultiFit":
        application.setApplicationName("MultiFit")
        application.setApplicationVersion(VERSION)
        application.setDesktopFileName("multifit")
        application.setStyle("Fusion")
        application.setWindowIcon(QIcon(str(RESOURCES / "icons" / "multifit.svg")))
        application.styleHints().colorSchemeChanged.connect(_apply_theme)
        _apply_theme()
        _share_threads(application)
    return application


def run_window(files: Sequence[Path], example: str | None) -> int:
    application = prepare()
    window = MainWindow()
    sys.excepthook = lambda _, error, __: show_error(window, error)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if isinstance(application, Application):
        application.files_opened.connect(window.open_paths)
    room = application.primaryScreen().availableSize()
    window.resize(min(_SIZE[0], room.width()), min(_SIZE[1], room.height()))
    if room.width() < _SIZE[0] + 40 or room.height() < _SIZE[1] + 40:
        window.showMaximized()
    else:
        window.show()

    def go_on() -> None:
        window.open_paths(files)
        if example:
            window.analyses.start_example(example)

    def begin() -> None:
        window.recovery.offer(go_on)

    QTimer.singleShot(0, window, begin)
    return application.exec()


def _apply_theme() -> None:
    theme.apply_theme(preferences.recall("theme", "system"))


def _share_threads(application: QApplication) -> None:
    # The window's thread gives up Python's lock at many calls into Qt and numpy. By default it
    # would wait 5 ms each time for a busy worker to hand it back.
    # Windows waits in whole milliseconds, and would spin on less.
    sys.setswitchinterval(0.001 if sys.platform == "win32" else 0.0002)
    # Left to itself, the collector may run on a worker and destroy a widget there.
    gc.disable()
    timer = QTimer(application)
    timer.timeout.connect(_collect)
    timer.start(500)


def _collect() -> None:
    """As Python would: each generation is collected when it passes its threshold."""
    due = [count > most for count, most in zip(gc.get_count(), gc.get_threshold(), strict=True)]
    if due[0]:
        gc.collect(2 if all(due) else 1 if due[1] else 0)
