"""The one owner of the session. Widgets change it through here, and watch its signals."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from engine.data import DataSet, Table
from engine.data.numeric import Ints
from engine.session import Analysis, Fitted, Session
from engine.session.plan import Plan
from engine.session.repeat import plan_for_present_sets
from multifit_gui.controls.widgets import literal

Edit = Callable[[Session], Session]


class Document(QObject):
    """One data set and one analysis are current at a time, so data can be edited beside a panel."""

    changed = Signal()  # the session, or which data set or analysis is current
    data_chosen = Signal()  # the user wants to see the current data set
    analysis_chosen = Signal()  # the user wants to see the current analysis
    rows_selected = Signal(object)  # rows (or samples) of the current data set, from 0
    said = Signal(str)  # a sentence for the status bar

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.session = Session()
        self.path: Path | None = None
        self._data_name = self._analysis_name = ""
        self.last_added: list[str] = []
        self._plans: dict[str, tuple[Analysis, tuple[DataSet, ...], Plan]] = {}
        self._fitted_cells: WeakKeyDictionary[Fitted, list[object]] = WeakKeyDictionary()

    @property
    def data(self) -> DataSet | None:
        found = self.session.data_set(self._data_name)  # an empty table is false, yet found
        return next(iter(self.session.data), None) if found is None else found

    @property
    def analysis(self) -> Analysis | None:
        found = self.session.analysis(self._analysis_name)
        return found or next(reversed(self.session.analyses), None)

    @property
    def modified(self) -> bool:
        return not self.undo_stack.isClean()

    def plan(self, analysis: Analysis) -> Plan:
        """The analysis's guesses, problems and staleness, worked out once for each change."""
        known = self._plans.get(analysis.name)
        if known is None or known[0] is not analysis or known[1] is not self.session.data:
            known = (analysis, self.session.data, plan_for_present_sets(self.session, analysis))
            self._plans[analysis.name] = known
            if analysis.fitted is not None and not known[2].stale:
                self._fitted_cells[analysis.fitted] = _cells(known[2])
        return known[2]

    def rows_unmoved(self, analysis: Analysis) -> bool:
        """Whether the result's row numbers still hold: excluding rows moves none, sorting does."""
        cells = _cells(self.plan(analysis))
        return analysis.fitted is not None and self._fitted_cells.get(analysis.fitted) == cells

    def reset(self, session: Session, path: Path | None) -> None:
        """Start afresh on `session`, with nothing to undo."""
        self.path = path
        self._data_name = self._analysis_name = ""
        self._plans.clear()
        self.session = session
        self.undo_stack.clear()
        self.changed.emit()
        self.said.emit("")
        (self.analysis_chosen if session.analyses else self.data_chosen).emit()

    def change(self, text: str, session: Session) -> None:
        """Go to `session`, as a step that the Edit menu calls "Undo <text>"."""
        before = self.session
        self.apply(text, lambda _: session, lambda _: before)

    def apply(self, text: str, forward: Edit, backward: Edit) -> None:
        """As `change`, for steps that should keep only their difference, such as a cell's edit."""
        self.undo_stack.push(_Step(text, self, forward, backward))

    def add_data(self, text: str, data: list[DataSet]) -> list[str]:
        """Add data sets and show the first; their names, numbered where they were taken."""
        self.change(text, self.session.add_data(data))
        self.last_added = [each.name for each in self.session.data[-len(data) :]]
        self.choose_data(self.last_added[0])
        return self.last_added

    def change_settings(self, text: str, values: Mapping[str, Any]) -> None:
        """Change some settings of the current analysis."""
        if self.analysis is not None:
            analysis = self.plan(self.analysis).analysis
            settings = replace(analysis.settings, **values)
            if settings != analysis.settings:
                self.change(text, self.session.put_analysis(replace(analysis, settings=settings)))

    def choose_data(self, name: str) -> None:
        self._data_name = name
        self.changed.emit()
        self.data_chosen.emit()

    def choose_analysis(self, name: str) -> None:
        self._analysis_name = name
        self.changed.emit()
        self.analysis_chosen.emit()

    def select_rows(self, name: str, rows: Ints) -> None:
        """Select rows of a data set, without turning to it."""
        self._data_name = name
        self.changed.emit()
        self.rows_selected.emit(rows)

    def show_rows(self, name: str, rows: Ints) -> None:
        self.choose_data(name)
        self.rows_selected.emit(rows)

    def _edit(self, edit: Edit) -> None:
        self.session = edit(self.session)
        self.changed.emit()


def _cells(plan: Plan) -> list[object]:
    """Equal for two plans whose data differ at most in which rows are excluded."""
    return [
        [column.checksum for column in each.columns] if isinstance(each, Table) else len(each)
        for each in plan.inputs.data
    ]


class _Step(QUndoCommand):
    def __init__(self, text: str, document: Document, forward: Edit, backward: Edit) -> None:
        super().__init__(literal(text))
        self._document, self._forward, self._backward = document, forward, backward

    def redo(self) -> None:
        self._document._edit(self._forward)

    def undo(self) -> None:
        self._document._edit(self._backward)
