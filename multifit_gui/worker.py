"""Runs fits, imports and saves off the window's thread, one at a time and in order."""

from __future__ import annotations

import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QThread, QTimer, Signal

from engine.errors import Stopped
from engine.progress import Progress, Step

T = TypeVar("T")
_STEP_SECONDS = 1 / 30
_PREVIEW_SECONDS = 1 / 4
_LONGEST_DRAWING = 0.1


@dataclass(eq=False)
class Task:
    text: str
    work: Callable[[Progress], Any]
    done: Callable[[Any], object]
    failed: Callable[[Exception], object]
    stopping: bool = False


class Worker(QObject):
    """`work` must touch no widget and no document: give it snapshots, which are immutable."""

    busy_changed = Signal()
    progressed = Signal(str, object)  # what is going on, and the fraction done or None
    previewed = Signal(object)  # a Result of the fit so far
    failed = Signal(object)  # an exception that no `failed` callback was given for

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._waiting: deque[Task] = deque()
        self._thread: _Thread | None = None

    @property
    def busy(self) -> bool:
        return self._thread is not None

    def run(
        self,
        text: str,
        work: Callable[[Progress], T],
        done: Callable[[T], object] = lambda _: None,
        failed: Callable[[Exception], object] | None = None,
    ) -> Task:
        """Queue `work`. One of the callbacks is called later, on the window's thread.

        `failed` also gets `Stopped`. Without it, errors are shown to the user.
        """
        task = Task(text, work, done, failed or self._report)
        self._waiting.append(task)
        self._start_next()
        return task

    def stop(self) -> None:
        """Stop what is running now."""
        if self._thread is not None:
            self._thread.task.stopping = True

    def finish(self) -> None:
        """Block until all that is queued has run and been answered."""
        while self._thread is not None:
            self._thread.wait()
            self._ended()

    def _report(self, error: Exception) -> None:
        if not isinstance(error, Stopped):
            self.failed.emit(error)

    def _start_next(self) -> None:
        if self._thread is None and self._waiting:
            self._thread = _Thread(self._waiting.popleft(), self)
            self._thread.reported.connect(self._reported)
            self._thread.finished.connect(self._ended)
            self._thread.start()
            self.progressed.emit(self._thread.task.text, None)
        self.busy_changed.emit()

    def _reported(self, thread: _Thread, step: Step, preview: object) -> None:
        if thread is self._thread and not thread.task.stopping:
            self.progressed.emit(step.text, step.fraction)
            if preview is not None:
                self.previewed.emit(preview)
                thread.preview_due = time.monotonic() + _PREVIEW_SECONDS
        if preview is not None:
            QTimer.singleShot(2, thread, thread.drawn.set)  # after the painting that is now due

    def _ended(self) -> None:
        thread = self._thread
        if thread is None or not thread.isFinished():  # `finish` has already answered it
            return
        thread.wait()
        self._thread = None
        thread.deleteLater()
        try:
            if thread.error is None:
                thread.task.done(thread.value)
            else:
                thread.task.failed(thread.error)
        finally:
            self._start_next()


class _Thread(QThread):
    reported = Signal(object, object, object)

    def __init__(self, task: Task, parent: QObject) -> None:
        super().__init__(parent)
        self.task = task
        self.drawn = threading.Event()
        self.value: Any = None
        self.error: Exception | None = None
        self.preview_due = self._step_due = time.monotonic() + _STEP_SECONDS
        # macOS gives a thread 512 KB, too little for LAPACK and for deep formulas.
        self.setStackSize(16 * 2**20)

    def run(self) -> None:
        try:
            self._progress(Step(self.task.text))
            self.value = self.task.work(self._progress)
        except Exception as error:
            self.error = error

    def _progress(self, step: Step) -> None:
        if self.task.stopping:
            raise Stopped
        now = time.monotonic()
        if step.preview is not None and now >= self.preview_due:
            # None follows until this one is drawn, so slow plots cannot pile up.
            self.preview_due = float("inf")
            self.drawn.clear()
            self.reported.emit(self, step, step.preview())
            # Drawing takes twice as long while it competes with the work for lock and cores.
            self.drawn.wait(_LONGEST_DRAWING)
        elif now >= self._step_due:
            self._step_due = now + _STEP_SECONDS
            self.reported.emit(self, step, None)
