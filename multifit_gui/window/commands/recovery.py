"""Keeps a copy of unsaved work, and offers it again after a crash.

Each window has a folder of its own with a lock file beside it. A folder whose lock can be taken
belongs to a program that is gone.
"""

import shutil
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QTimer
from PySide6.QtWidgets import QMenu, QWidget

from engine.atomic import make_folder, replacing
from engine.errors import InputError, Stopped
from engine.progress import Progress
from engine.session import Session
from engine.session.file import SUFFIX, open_session, save_session
from multifit_gui import preferences
from multifit_gui.controls.messages import ask
from multifit_gui.controls.widgets import action
from multifit_gui.document import Document
from multifit_gui.feature import Feature
from multifit_gui.window.commands.files import SessionFiles
from multifit_gui.worker import Worker

_COPY, _ORIGIN = f"unsaved{SUFFIX}", "origin.txt"
_LEAST_SECONDS = 2.0
_TIME_SHARE = 0.1  # of the time, at most, goes into writing copies


class Recovery(Feature):
    def __init__(
        self, window: QWidget, document: Document, worker: Worker, files: SessionFiles
    ) -> None:
        super().__init__(window, document, worker)
        self._files = files
        self._root = preferences.home() / "recovery"
        self._folder = self._root / uuid.uuid4().hex
        self._lock = _lock_of(self._folder)
        self._kept: Session | None = None
        self._pause = _LEAST_SECONDS
        self.writer = Worker(self)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._keep)
        document.changed.connect(self._schedule)
        document.undo_stack.cleanChanged.connect(self._schedule)

    def add_to(self, menu: QMenu) -> None:
        help = "Look for work that was left unsaved when MultiFit or the computer stopped."
        menu.addAction(action(self, "Recover &unsaved work…", help, self._look))

    def offer(self, then: Callable[[], object] = lambda: None) -> bool:
        """Ask about each copy that was left behind; whether one is being recovered.

        `then` is called once that is settled, either way.
        """
        for folder in self._left_behind():
            lock = _lock_of(folder)
            if not lock.tryLock(0):
                continue
            answer = self._ask_about(folder) if (folder / _COPY).exists() else "Discard"
            if answer == "Recover" and self._files.put_away():
                self.worker.run(
                    "Recovering",
                    partial(open_session, folder / _COPY),
                    partial(self._recovered, folder, lock, then),
                    partial(self._not_recovered, lock, then),
                )
                return True
            if answer == "Discard":
                shutil.rmtree(folder, ignore_errors=True)
            lock.unlock()
        then()
        return False

    def forget(self) -> None:
        """The work is saved, or the user has let it go."""
        self._timer.stop()
        self.writer.stop()
        self.writer.finish()
        self._kept = None
        if self._lock.isLocked():
            shutil.rmtree(self._folder, ignore_errors=True)
            self._lock.unlock()

    def _look(self) -> None:
        self.document.said.emit("There is no other unsaved work to recover.")
        self.offer()

    def _left_behind(self) -> list[Path]:
        """The newest first."""
        try:
            folders = [each for each in self._root.iterdir() if each.is_dir()]
            folders.sort(key=lambda each: -each.stat().st_mtime)
        except OSError:  # there is none yet, or another window is tidying up
            return []
        return [each for each in folders if each != self._folder]

    def _ask_about(self, folder: Path) -> str:
        origin = _origin(folder)
        when = datetime.fromtimestamp((folder / _COPY).stat().st_mtime)
        what = f'changes to "{origin.name}"' if origin else "a new session"
        text = (
            f"MultiFit stopped before it could save {what}. It kept a copy at "
            f"{when:%H:%M} on {when.day} {when:%B %Y}. Recover that work?"
        )
        return ask(self.window, "Recover unsaved work", text, ["Recover", "Discard", "Not now"])

    def _recovered(
        self, folder: Path, lock: QLockFile, then: Callable[[], object], session: Session
    ) -> None:
        self.document.reset(session, _origin(folder))
        self.forget()
        # The old copy becomes this window's, so there is no moment without one.
        self._folder, self._lock, self._kept = folder, lock, session
        self.document.undo_stack.resetClean()
        self.document.said.emit("Your work is recovered. Save it to keep it.")
        QTimer.singleShot(0, self, then)

    def _not_recovered(self, lock: QLockFile, then: Callable[[], object], error: Exception) -> None:
        lock.unlock()
        if not isinstance(error, Stopped):
            self.worker.failed.emit(error)
        QTimer.singleShot(0, self, then)

    def _schedule(self) -> None:
        if not self.document.modified and (self._kept is not None or self.writer.busy):
            self.forget()
        elif not self._timer.isActive():
            self._timer.start(int(1000 * self._pause))

    def _keep(self) -> None:
        session, origin = self.document.session, self.document.path
        if not self.document.modified or session is self._kept or self.writer.busy:
            return
        with suppress(InputError):  # writing the copy says what is wrong
            make_folder(self._root)
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        self.writer.run(
            "Keeping a copy",
            partial(_write_copy, session, origin, self._folder),
            partial(self._written, session),
            self._not_written,
        )

    def _written(self, session: Session, seconds: float) -> None:
        self._kept, self._pause = session, max(_LEAST_SECONDS, seconds / _TIME_SHARE)
        self._timer.start(int(1000 * self._pause))

    def _not_written(self, error: Exception) -> None:
        if not isinstance(error, Stopped):
            self._pause = 60
            self.document.said.emit(f"Autosave failed, so save your work yourself. {error}")


def _write_copy(session: Session, origin: Path | None, folder: Path, progress: Progress) -> float:
    """The seconds that it took."""
    start = time.monotonic()
    make_folder(folder)
    with replacing(folder / _ORIGIN) as file:
        file.write(str(origin or "").encode(errors="surrogateescape"))
    save_session(session, folder / _COPY, progress)
    return time.monotonic() - start


def _origin(folder: Path) -> Path | None:
    with suppress(OSError):
        if name := (folder / _ORIGIN).read_bytes().decode(errors="surrogateescape"):
            return Path(name)
    return None


def _lock_of(folder: Path) -> QLockFile:
    lock = QLockFile(f"{folder}.lock")
    lock.setStaleLockTime(0)  # stale only once its process is gone, however old it is
    return lock
