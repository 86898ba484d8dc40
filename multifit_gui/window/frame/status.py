"""The bottom of the window: the last thing said, and the progress of long work."""

from functools import partial

from PySide6.QtWidgets import QProgressBar, QStatusBar

from multifit_gui.controls.widgets import OneLine, button
from multifit_gui.document import Document
from multifit_gui.worker import Worker

_STEPS = 1000


class StatusBar(QStatusBar):
    def __init__(self, document: Document, *workers: Worker) -> None:
        super().__init__()
        self._workers = workers
        self._said = ""
        self.message = OneLine()
        self.message.setMinimumHeight(22)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedWidth(160)
        self.stop_button = button("Stop", "Stop what is going on.", self._stop, "link")
        self.setContentsMargins(6, 0, 0, 0)
        self.addWidget(self.message, 1)
        self.addPermanentWidget(self.progress)
        self.addPermanentWidget(self.stop_button)
        document.said.connect(self._say)
        # What was said held for the state before; a step that has news says it afterwards.
        document.undo_stack.indexChanged.connect(partial(self._say, ""))
        for worker in workers:
            worker.progressed.connect(self._progressed)
            worker.busy_changed.connect(self._busy_changed)
        self._busy_changed()

    def _say(self, text: str, *_: object) -> None:
        self._said = text
        self.message.setText(text)

    def _progressed(self, text: str, fraction: float | None) -> None:
        self.message.setText(text)
        self.progress.setRange(0, 0 if fraction is None else _STEPS)
        self.progress.setValue(int(_STEPS * (fraction or 0)))

    def _busy_changed(self) -> None:
        busy = any(worker.busy for worker in self._workers)
        self.progress.setVisible(busy)
        self.stop_button.setVisible(busy)
        if not busy:
            self.message.setText(self._said)

    def _stop(self) -> None:
        for worker in self._workers:
            worker.stop()
