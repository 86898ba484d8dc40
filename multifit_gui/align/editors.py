"""The controls that only alignment has."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout

from engine.align.report.predictions import Alignment
from engine.align.setting_kinds import Matches, NewRows
from engine.align.setup.columns.matching import OPTIONAL, chosen_columns, offered_parameters
from engine.result import Result
from engine.session.plan import Plan
from engine.setting_kinds import ColumnNames
from engine.settings import Setting
from multifit_gui.align.calculator import Calculator
from multifit_gui.controls.widgets import ComboBox, button, clear, column, label, row, tip
from multifit_gui.panel.chosen import ChoiceEditor, TickList, column_names
from multifit_gui.panel.editor import Editor, tables_in

_NAME_WIDTH = 110
_MOST_ROWS = 60
_CALCULATOR = "Type parameters or a score, and read what they come to on every test's scale."

# A table, a chosen column, what to offer in its place, and the words for none of them.
_Row = tuple[str, str, tuple[str, ...], str]


class MatchesEditor(Editor):
    """Under each table's name, a list to choose from for every chosen column that it lacks."""

    wide = True

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(10, 0, 0, 0)
        self._grid.setVerticalSpacing(3)
        self._grid.setColumnStretch(1, 1)
        self._rows: list[_Row] = []
        self._chosen: Mapping[str, Mapping[str, str]] = {}
        self.boxes: dict[tuple[str, str], ComboBox] = {}

    def show_value(self, value: Any, plan: Plan | None) -> None:
        assert plan is not None
        self._chosen = plan.analysis.settings.match
        rows = [
            (
                table.name,
                name,
                tuple(column_names([table], numbers_only=role not in ("stimulus", "source"))),
                "not in this table" if role in OPTIONAL else "Choose…",
            )
            for table in tables_in(plan)
            for name, role in chosen_columns(plan.settings).items()
            if name in value.get(table.name, {})
        ]
        needed, fitted = plan.settings.parameters or (), plan.analysis.fitted
        if plan.settings.choose:
            needed = fitted.result.labels["parameters"] if fitted else ()
        rows += [
            (table.name, name, tuple(column_names([table], numbers_only=True)), "Choose…")
            for table in (tables_in(plan, "predict") if plan.settings.predict else ())
            for name in plan.settings.parameters or ()
            if name in value.get(table.name, {}) and name in needed
        ]
        if rows[:_MOST_ROWS] != self._rows:
            self._build(rows[:_MOST_ROWS])
        for (table, name), box in self.boxes.items():
            box.setCurrentIndex(box.findData(value[table][name]))

    def _build(self, rows: list[_Row]) -> None:
        clear(self._grid)
        self._rows, self.boxes = rows, {}
        line, heading = 0, None
        for table, name, columns, none in rows:
            if table != heading:
                heading = table
                self._grid.addWidget(label(f'In "{table}"', "muted", wrap=True), line, 0, 1, 2)
                line += 1
            box = self.boxes[table, name] = ComboBox()
            box.setAccessibleName(f'Column of "{table}" for "{name}"')
            box.setToolTip(tip(f'The column of "{table}" that holds what others call "{name}".'))
            for own in ("", *columns):
                box.addItem(own or none, own)
            box.activated.connect(partial(self._matched, table, name))
            short = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, _NAME_WIDTH)
            self._grid.addWidget(label(f"{short} is"), line, 0)
            self._grid.addWidget(box, line, 1)
            line += 1

    def _matched(self, table: str, name: str, _: int) -> None:
        """Only this match becomes a choice; the others stay guesses."""
        own = self.boxes[table, name].currentData()
        self.change({**self._chosen, table: {**self._chosen.get(table, {}), name: own}})


class ParametersEditor(Editor):
    """The columns that could be parameters, those that look like measurements first.

    While cross-validation chooses, the ticks are its last choice, and a click takes over from it.
    """

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.list = TickList(most=4)
        self.list.setAccessibleName(setting.label)
        self.list.ticked.connect(self._ticked)
        self._choosing = False
        self._likely: list[str] = []
        self._count = label(role="muted")
        every = "Tick every column that looks like a measurement."
        self._links = (
            button("All", every, lambda: self._ticked(self._likely), "link"),
            button("None", "Untick every column.", lambda: self._ticked(()), "link"),
        )
        self.setLayout(column(self.list, row(*self._links, None, self._count), spacing=0))
        self.setFocusProxy(self.list)

    def applies(self, plan: Plan | None) -> bool:
        assert plan is not None
        if plan.settings.link == "parameters" or plan.settings.parameters:
            return True
        names = column_names(tables_in(plan), numbers_only=True)
        return bool(offered_parameters(names, plan.settings)[0])

    def show_value(self, value: Any, plan: Plan | None) -> None:
        assert plan is not None
        names = column_names(tables_in(plan), numbers_only=True)
        self._likely, others = offered_parameters(names, plan.settings)
        offered, self._choosing = [*self._likely, *others], plan.settings.choose
        if self._choosing:
            fitted = None if plan.stale else plan.analysis.fitted
            used = fitted.result.labels["parameters"] if fitted else ()
            self.list.show_names(list(dict.fromkeys([*used, *offered])), used)
            chosen = f"{len(used)} chosen" if used else "Fit chooses"
            self._count.setText(f"{chosen} from {len(value or ())}")
        else:
            self.list.show_names(offered, value or ())
            self._count.setText(f"{len(value or ())} of {len(self.list.names)} ticked")
        for each in (*self._links, self._count):
            each.setVisible(len(self.list.names) > 5 or self._choosing)

    def _ticked(self, names: Sequence[str]) -> None:
        if self._choosing:
            self.edited.emit({"parameters": tuple(names), "choose": False})
        else:
            self.change(names)


class NewRowsEditor(ChoiceEditor):
    """A table to predict, and the way to the calculator for those with only a few values."""

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self._result: Result | None = None
        self._caution = ""
        self.calculator = button("Calculator…", _CALCULATOR, self._open)
        layout = self.layout()
        assert layout is not None
        layout.addWidget(self.calculator)

    def show_value(self, value: Any, plan: Plan | None) -> None:
        super().show_value(value, plan)
        fitted = plan.analysis.fitted if plan else None
        self._result = fitted.result if fitted and fitted.result.converged else None
        changed = "This uses the last fit. The data or settings have changed since."
        self._caution = changed if plan and plan.stale else ""
        self.calculator.setEnabled(self._result is not None)
        waiting = "" if self._result else " It needs a fit that converged."
        self.calculator.setToolTip(tip(_CALCULATOR + waiting))

    def _open(self) -> None:
        assert self._result is not None
        Calculator(self.window(), Alignment.of(self._result), self._caution).open()


EDITORS: dict[type, type[Editor]] = {
    ColumnNames: ParametersEditor,
    Matches: MatchesEditor,
    NewRows: NewRowsEditor,
}
