"""The commands that open, save and put away a session."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QEventLoop
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from engine.session import Session
from engine.session.file import SUFFIX, open_session, save_session
from multifit_gui import preferences
from multifit_gui.controls.messages import ask, file_to_save, files_to_open
from multifit_gui.controls.widgets import action, finish_typing, literal
from multifit_gui.document import Document
from multifit_gui.feature import Feature
from multifit_gui.fitter import Fitter
from multifit_gui.worker import Worker

_KEY = QKeySequence.StandardKey
_KIND = "MultiFit sessions"


class SessionFiles(Feature):
    def __init__(self, window: QWidget, document: Document, worker: Worker, fitter: Fitter) -> None:
        super().__init__(window, document, worker)
        self._fitter = fitter
        # Its own worker, so that a save need not wait for a long fit.
        self.saver = Worker(self)
        help = "Keep data, settings and results in one file."
        self.save_action = action(
            self, "&Save", help, self.save, _KEY.Save, "mdi6.content-save-outline"
        )
        help = "Open data, settings and results that you saved before."
        self.open_action = action(
            self, "&Open…", help, self.choose, _KEY.Open, "mdi6.folder-open-outline"
        )

    def add_to(self, menu: QMenu) -> None:
        help = "Put this session away and go back to the start page."
        menu.addAction(action(self, "&New session", help, self.start_afresh, _KEY.New))
        menu.addAction(self.open_action)
        recent = menu.addMenu("Open &recent")
        recent.aboutToShow.connect(partial(self._list_recent, recent))
        menu.addAction(self.save_action)
        help = "Save under another name."
        menu.addAction(action(self, "Save &as…", help, self.save_as, "Ctrl+Shift+S"))

    def start_afresh(self) -> None:
        if self.put_away():
            self.document.reset(Session(), None)

    def choose(self) -> None:
        if paths := files_to_open(self.window, "Open a session", f"{_KIND} (*{SUFFIX})"):
            self.open(paths[0])

    def open(self, path: Path) -> None:
        if self.put_away():
            self.worker.run(
                f"Opening {path.name}",
                partial(open_session, path),
                partial(self._opened, path, self.document.session),
            )

    def save(self) -> None:
        finish_typing()
        if self.document.path is None:
            self.save_as()
        else:
            self._save_to(self.document.path)

    def save_as(self) -> None:
        finish_typing()
        name = self.document.path.name if self.document.path else f"Untitled{SUFFIX}"
        if path := file_to_save(self.window, "Save the session", name, _KIND):
            self._save_to(path)

    def put_away(self) -> bool:
        """Whether the session may be left, once the user has had a say on what would be lost."""
        finish_typing()
        self._wait_for_saves()
        if self._fitter.running:
            text = f"{self._fitter.running} is still being fitted."
            if ask(self.window, "MultiFit", text, ["Stop the fit", "Cancel"]) == "Cancel":
                return False
            self._fitter.stop()
        self.worker.finish()
        session = self.document.session
        if not self.document.modified or not (session.data or session.analyses):
            return True
        text = "This session has changes that are not saved. Save them?"
        answer = ask(self.window, "MultiFit", text, ["Save", "Don't save", "Cancel"])
        if answer == "Save":
            self.save()
            self._wait_for_saves()
        return answer == "Don't save" or not self.document.modified

    def _wait_for_saves(self) -> None:
        loop = QEventLoop()
        self.saver.busy_changed.connect(loop.quit)
        while self.saver.busy:
            loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)

    def _save_to(self, path: Path) -> None:
        session = self.document.session
        self.saver.run(
            f"Saving {path.name}",
            partial(save_session, session, path),
            lambda _: self._saved(path, session),
        )

    def _saved(self, path: Path, session: Session) -> None:
        document = self.document
        document.path = path
        preferences.remember_file(path)
        if document.session is session:
            document.undo_stack.setClean()
        else:  # edited while it was being written
            document.undo_stack.resetClean()
        document.changed.emit()
        document.said.emit(f"Saved as {path}")

    def _opened(self, path: Path, left: Session, session: Session) -> None:
        if self.document.session is left or self.put_away():
            preferences.remember_file(path)
            self.document.reset(session, path)

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in preferences.recent_files():
            menu.addAction(action(menu, literal(path.name), str(path), partial(self.open, path)))
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)
