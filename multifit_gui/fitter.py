"""Starts and stops fits, and knows which analysis is being fitted."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from engine.errors import InputError, Stopped
from engine.result import VERDICT_WORDS, Result
from engine.session import Analysis
from engine.session.plan import Plan
from multifit_gui.document import Document
from multifit_gui.worker import Task, Worker


class Fitter(QObject):
    began = Signal()
    changed = Signal()  # a fit began, gave a preview or ended

    def __init__(self, document: Document, worker: Worker) -> None:
        super().__init__(document)
        self._document, self._worker = document, worker
        self._task: Task | None = None
        self._refused: tuple[Plan, InputError] | None = None
        self.running = ""  # the name of the analysis being fitted
        self.preview: Result | None = None
        self._names: list[str] = []
        self._removed = False
        worker.previewed.connect(self._previewed)
        document.changed.connect(self._follow)

    def problems(self, plan: Plan) -> list[InputError]:
        """The plan's own problems, or the one that only fitting it brought to light."""
        if self._refused is not None and self._refused[0] is plan:
            return [self._refused[1]]
        return list(plan.problems)

    def fit(self) -> None:
        """Fit the current analysis, unless a fit is running or something stands in the way."""
        analysis = self._document.analysis
        if analysis is None or self.running or self.problems(plan := self._document.plan(analysis)):
            return
        self.running, self._removed = analysis.name, False
        self._task = self._worker.run(
            f"Fitting {analysis.name}",
            plan.fit,
            lambda done: self._fitted(analysis, done),
            lambda error: self._failed(plan, error),
        )
        self.began.emit()
        self.changed.emit()

    def stop(self) -> None:
        if self._task is not None:
            self._task.stopping = True

    def _follow(self) -> None:
        """Keep up with the analysis being fitted if it is renamed, and stop if it is removed."""
        before, self._names = self._names, [a.name for a in self._document.session.analyses]
        if self.running in before and self.running not in self._names:
            if len(self._names) == len(before):
                self.running = self._names[before.index(self.running)]
            else:
                self._removed = True
                self.stop()
            self.changed.emit()

    def _previewed(self, preview: Result) -> None:
        self.preview = preview
        self.changed.emit()

    def _fitted(self, started: Analysis, done: Analysis) -> None:
        assert done.fitted is not None
        name, self.running, self.preview, self._task = self.running, "", None, None
        session = self._document.session
        if not self._removed and (now := session.analysis(name)):
            # Settings changed meanwhile stay, and the result shows as stale.
            settings = done.settings if now.settings is started.settings else now.settings
            now = replace(now, settings=settings, fitted=done.fitted)
            self._document.change(f"Fit {name}", session.put_analysis(now))
            result = done.fitted.result
            verdict = VERDICT_WORDS[result.verdict].lower()
            self._document.said.emit(f"{name}, {verdict}: {result.findings[0].text}")
        self.changed.emit()

    def _failed(self, plan: Plan, error: Exception) -> None:
        self.running, self.preview, self._task = "", None, None
        if isinstance(error, Stopped):
            self._document.said.emit("The fit was stopped. Nothing was changed.")
        elif isinstance(error, InputError):
            self._refused = (plan, error)
            self._document.said.emit(f"{plan.analysis.name} could not be fitted. {error}")
        else:
            self._worker.failed.emit(error)
        self.changed.emit()
