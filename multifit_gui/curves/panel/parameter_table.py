"""The table of parameters, which edits four settings: start, fixed, bounds and share."""

import math
from collections.abc import Mapping
from functools import partial
from itertools import pairwise
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from engine.curves.report.preview import start_curves
from engine.curves.setting_kinds import parameter_key, split_key
from engine.curves.setup.model_change import NO_PARAMETER_SETTINGS, model_with_x, parameter_settings
from engine.errors import InputError
from engine.prose import exact, listed
from engine.session.plan import Plan
from engine.settings import Setting
from multifit_gui.controls.widgets import ComboBox, button, clear, column, label, row, tip
from multifit_gui.curves.panel.parameter_row import HEADINGS, ParameterRow, short
from multifit_gui.panel.editor import Editor, sets_in

_SCOPE = "Give start or fixed values to all sets at once, or to one set alone."
_FROM_FIT = "Take the values of the last fit as start values."
_RESET = "Clear all start values, fixed values, bounds and sharing."


class ParameterTable(Editor):
    wide = labelled = True

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.setToolTip("")
        self.rows: dict[str, ParameterRow] = {}
        self._plan: Plan | None = None
        self._set: dict[str, Any] = NO_PARAMETER_SETTINGS
        self._sets: list[str] = []
        self._headings: dict[str, QLabel] = {}
        self.scope = ComboBox()
        self.scope.setAccessibleName("Values for")
        self.scope.setToolTip(tip(_SCOPE))
        self.scope.activated.connect(lambda: self.show_value(None, self._plan))
        self._from_fit = button("From fit", _FROM_FIT, self._take_fitted, "link")
        self._reset = button(
            "Reset", _RESET, lambda: self.edited.emit(NO_PARAMETER_SETTINGS), "link"
        )
        self._body = QWidget()
        self._grid = QGridLayout(self._body)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(4)
        self._grid.setVerticalSpacing(2)
        for place, stretch in ((1, 8), (4, 5), (5, 5)):
            self._grid.setColumnStretch(place, stretch)
        self._singles, self._problem = label("", "muted", True), label("", "problem", True)
        top = row(label("Parameters"), self.scope, None, self._from_fit, self._reset, spacing=4)
        top.setStretch(1, 100)
        self.setLayout(column(top, self._body, self._singles, self._problem, spacing=3))

    def show_value(self, value: Any, plan: Plan | None) -> None:
        assert plan is not None
        self._plan, settings = plan, plan.settings
        self._list_sets(list(sets_in(plan)))
        problems = [str(e) for e in plan.problems if e.setting in ("fixed", "bounds", "share")]
        self._problem.setText(" ".join(problems))
        self._problem.setVisible(bool(problems))
        self._reset.setVisible(any(getattr(settings, name) for name in NO_PARAMETER_SETTINGS))
        try:
            model = model_with_x(settings.model or "", settings, ())[0]
        except InputError:  # while a formula is half typed, the last table stays, greyed
            self._body.setEnabled(False)
            self._from_fit.hide()
            return
        self._body.setEnabled(True)
        if model.parameters != tuple(self.rows):
            self._build(model.parameters)
        self._set = parameter_settings(model.parameters, settings)
        first = start_curves(plan.inputs, settings) if plan.inputs.data else None
        starts = first.starts if first else {}
        guesses = starts.get(self._scope or next(iter(starts), ""), {})
        for name in self.rows:
            limits = model.entry.bounds.get(name) if model.entry else None
            self._show_row(name, guesses.get(name, math.nan), limits or (None, None))
        self._headings["Share"].setVisible(self._can_share)
        self._from_fit.setVisible(bool(self._fitted()))
        self._show_singles()

    @property
    def _scope(self) -> str:
        return str(self.scope.currentData() or "")

    @property
    def _can_share(self) -> bool:
        return len(self._sets) > 1 or bool(self._set["share"])

    def _key(self, name: str) -> str:
        """A shared parameter has one value, whichever set is in view."""
        return name if name in self._set["share"] else parameter_key(name, self._scope)

    def _list_sets(self, sets: list[str]) -> None:
        if sets != self._sets:
            self._sets = sets
            self.scope.clear()
            self.scope.addItem("of all sets", "")
            for name in sets:
                self.scope.addItem(f"of {name}", name)
        self.scope.setVisible(len(sets) > 1)

    def _build(self, names: tuple[str, ...]) -> None:
        clear(self._grid)
        self._headings = {text: label(text, "caption") for text in HEADINGS}
        for place, (text, heading) in enumerate(self._headings.items(), 1):
            heading.setToolTip(tip(HEADINGS[text]))
            self._grid.addWidget(heading, 0, place, Qt.AlignmentFlag.AlignHCenter)
        self.rows = {name: ParameterRow(name) for name in names}
        for line, (name, each) in enumerate(self.rows.items(), 1):
            for place, part in enumerate([each.title, *each.controls]):
                self._grid.addWidget(part, line, place)
            for tick in (each.fix, each.share):
                self._grid.setAlignment(tick, Qt.AlignmentFlag.AlignHCenter)
            each.value.entered.connect(partial(self._enter, name))
            each.fix.clicked.connect(partial(self._fix, name))
            each.share.clicked.connect(partial(self._share, name))
            each.low.entered.connect(partial(self._bound, name, 0))
            each.high.entered.connect(partial(self._bound, name, 1))
            for box in (each.value, each.low, each.high):
                box.refused.connect(self.refused)
        # Controls made later would otherwise come after the Fit button.
        controls = (control for each in self.rows.values() for control in each.controls)
        for before, after in pairwise([self._reset, *controls]):
            QWidget.setTabOrder(before, after)

    def _show_row(self, name: str, guess: float, limits: tuple[float | None, ...]) -> None:
        each, key = self.rows[name], self._key(name)
        start, fixed = self._set["start"], self._set["fixed"]
        held = fixed.get(key, fixed.get(name))
        shown = start.get(key) if held is None else held
        each.value.show_number(shown, start.get(name, guess if math.isfinite(guess) else None))
        each.fix.setChecked(held is not None)
        each.fix.setEnabled(key == name or name not in fixed)
        each.share.setChecked(name in self._set["share"])
        each.share.setVisible(self._can_share)
        bounds = self._set["bounds"].get(name, (None, None))
        for box, bound, limit in zip((each.low, each.high), bounds, limits, strict=True):
            box.show_number(bound, limit)

    def _show_singles(self) -> None:
        """Values for one set alone must not hide behind the view of all sets."""
        singles = [
            f"{key} {verb} {exact(short(number))}"
            for setting, verb in (("fixed", "is fixed at"), ("start", "starts at"))
            for key, number in self._set[setting].items()
            if split_key(key)[1]
        ]
        self._singles.setText(f"{listed(singles, 3)}.")
        self._singles.setVisible(bool(singles) and not self._scope)

    def _put(self, **changes: Any) -> None:
        """A guessed model is kept from now on, since these values belong to it."""
        assert self._plan is not None
        self.edited.emit(
            self._set | changes | {"model": self._plan.settings.model, "check_model": False}
        )

    def _enter(self, name: str, number: float | None) -> None:
        setting = "fixed" if self.rows[name].fix.isChecked() else "start"
        self._put(**{setting: _with(self._set[setting], self._key(name), number)})

    def _fix(self, name: str) -> None:
        """The value in view moves between start and fixed."""
        key, box = self._key(name), self.rows[name].value
        start, fixed = self._set["start"], self._set["fixed"]
        if self.rows[name].fix.isChecked():
            number = start.get(key, box.guess or 0.0)
            self._put(start=_with(start, key, None), fixed=_with(fixed, key, number))
            box.setFocus()
            box.selectAll()
        else:
            self._put(start=_with(start, key, fixed.get(key)), fixed=_with(fixed, key, None))

    def _share(self, name: str) -> None:
        on = self.rows[name].share.isChecked()
        shared = {*self._set["share"], name} if on else set(self._set["share"]) - {name}
        own = {parameter_key(name, each) for each in self._sets} if on else set()
        start = {key: number for key, number in self._set["start"].items() if key not in own}
        self._put(share=tuple(each for each in self.rows if each in shared), start=start)

    def _bound(self, name: str, side: int, number: float | None) -> None:
        ends = list(self._set["bounds"].get(name, (None, None)))
        ends[side] = number
        self._put(
            bounds=_with(self._set["bounds"], name, tuple(ends) if ends != [None] * 2 else None)
        )

    def _fitted(self) -> dict[str, float]:
        """The last fit's values for those of these parameters and sets that are free."""
        fitted = self._plan.analysis.fitted if self._plan else None
        if fitted is None:
            return {}
        table, sets = fitted.result.table("estimates"), {"", *self._sets}
        lines = zip(table["name"], table["data_set"], table["value"].tolist(), strict=True)
        return {
            parameter_key(name, "" if name in self._set["share"] else of): number
            for name, of, number in lines
            if name in self.rows and of in sets and math.isfinite(number)
            if self._set["fixed"].keys().isdisjoint((name, parameter_key(name, of)))
        }

    def _take_fitted(self) -> None:
        self._put(start=self._fitted())


def _with(values: Mapping[str, Any], key: str, item: Any) -> dict[str, Any]:
    """`values` with `item` under `key`, or without that key if it is None."""
    return {name: each for name, each in {**values, key: item}.items() if each is not None}
