"""The controls that only curve fits have."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QToolButton, QWidget

from engine.curves import setting_kinds
from engine.curves.peak_settings import PeakCount
from engine.curves.setup.guess import survey_of
from engine.curves.setup.readings import marking, wide
from engine.curves.setup.readings.headings import HEADING, READING, amounts_in
from engine.curves.setup.readings.pool import TABLE, pool_of
from engine.curves.setup.suggest import suggest
from engine.curves.wells import are_wells, summary
from engine.data import TextColumn
from engine.data.names import find_name
from engine.errors import InputError
from engine.prose import counted, listed, rounded
from engine.session.plan import Plan
from engine.setting_kinds import ColumnName
from engine.settings import Setting
from multifit_gui.controls import theme
from multifit_gui.controls.number_box import typed_number
from multifit_gui.controls.widgets import ComboBox, button, column, label, row, tip
from multifit_gui.curves.panel.model_editor import ModelEditor
from multifit_gui.curves.panel.parameter_table import ParameterTable
from multifit_gui.curves.panel.peak_editor import PeaksEditor
from multifit_gui.panel.chosen import ChoiceEditor, TickList
from multifit_gui.panel.editor import Editor, sets_in, tables_in
from multifit_gui.panel.typed import NumbersEditor

_SEVERAL = {
    "x": "Use further x columns: an inhibitor, or the variables of your own formula.",
    "y": "Use several y columns: replicates, sets or wells that stand side by side.",
    "set_column": "Use several columns, so that each combination is a set.",
}
_MOST_LABELS = 40


class ColumnsEditor(Editor):
    """One column from a list; several from ticks that the button beside it shows."""

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self._none = setting.kind.none if isinstance(setting.kind, ColumnName) else ""
        self._options: list[tuple[str, Any]] = []
        self._plan: Plan | None = None
        self.box = ComboBox()
        self.box.setPlaceholderText("Choose…")
        self.box.setAccessibleName(setting.label)
        self.box.activated.connect(lambda at: self._choose(self._options[at][1]))
        self.more = QToolButton(autoRaise=True)
        self.more.setCheckable(True)
        self.more.setIcon(theme.icon("mdi6.playlist-check"))
        self.more.setToolTip(tip(_SEVERAL[setting.name]))
        self.more.setAccessibleName(f"Several for {setting.label}")
        self.list = TickList(most=6)
        self.list.setAccessibleName(f"Ticks for {setting.label}")
        self.list.ticked.connect(self._choose)
        every = button("All", "Tick every column.", lambda: self._choose(self.list.names), "link")
        none = button("None", "Untick every column.", lambda: self._choose(()), "link")
        ticks = QWidget()
        ticks.setLayout(column(self.list, row(every, none, None), spacing=0))
        self.more.toggled.connect(ticks.setVisible)
        self.setLayout(column(row(self.box, self.more, spacing=2), ticks, spacing=2))
        ticks.hide()
        self.setFocusProxy(self.box)

    def show_value(self, value: Any, plan: Plan | None) -> None:
        self._plan = plan
        names = self._offered(plan) if plan and tables_in(plan) else []
        given = value if isinstance(value, tuple) else (value,) if value else ()
        chosen = tuple(find_name(name, names) or name for name in given)
        options: list[tuple[str, Any]] = [(self._none, ())] if self._none else []
        if options and plan is not None and len(plan.settings.y_columns) > 1:
            options = [("As the y columns are", ())]
        if len(chosen) > 1:
            many = f"{counted(len(chosen), 'column')}: {chosen[0]} to {chosen[-1]}"
            options.append((listed(chosen) if len(chosen) < 3 else many, chosen))
        options += [(name, (name,)) for name in dict.fromkeys([*names, *chosen])]
        if options != self._options:
            self._options = options
            self.box.clear()
            self.box.addItems([text for text, _ in options])
        self.box.setCurrentIndex(next((n for n, o in enumerate(options) if o[1] == chosen), -1))
        self.box.setToolTip(tip(f"{listed(chosen, 12)}\n{self.setting.help}".strip()))
        if plan is not None:
            taken = {*(plan.settings.x or ()), *plan.settings.y_columns} - set(chosen)
            self.list.show_names([name for name in names if name not in taken], chosen)

    def change(self, value: Any) -> None:
        """A y that is left to MultiFit again gets its fellows, as it did at first."""
        if value is None and self.setting.name == "y" and self._plan is not None:
            value = suggest(self._plan.inputs, replace(self._plan.settings, y=None)).get("y")
        super().change(value)

    def _offered(self, plan: Plan) -> list[str]:
        survey = survey_of(plan.inputs, plan.settings)
        ys = plan.settings.y_columns
        if self.setting.name == "y":
            return survey.numbers
        if self.setting.name == "x":
            headed = len(ys) > 1 and amounts_in(ys) is not None
            return survey.in_order(survey.numbers + survey.quantities) + [HEADING] * headed
        names = survey.table.names
        if are_wells(ys):  # their layout joins the table only once it is stacked
            with suppress(InputError):
                names = pool_of(plan.inputs, replace(plan.settings, set_column="")).tables[0].names
        names = (TABLE, *names) if len(plan.inputs.data) > 1 else names
        return [name for name in names if name not in (*ys, READING, wide.SET, wide.WELL)]

    def _choose(self, names: Sequence[str]) -> None:
        if self.setting.name == "x" and names:
            self.edited.emit({"x": tuple(names), "time_unit": None, "zero_label": ""})
        else:
            self.change(tuple(names))


class RangeEditor(NumbersEditor):
    """Either end may stay empty."""

    def show_value(self, value: Any, plan: Plan | None) -> None:
        self._show_texts(["" if end is None else rounded(end, 7) for end in value or (None, None)])

    def _value(self, texts: list[str]) -> Any:
        return [typed_number(text) for text in texts]


class ReferenceEditor(Editor):
    """A blank or a control: picked from what the table has, or typed."""

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self._value = ""
        self.box = ComboBox()
        self.box.setEditable(True)
        self.box.setInsertPolicy(ComboBox.InsertPolicy.NoInsert)
        self.box.setAccessibleName(setting.label)
        typed = self.box.lineEdit()
        assert typed is not None
        typed.setPlaceholderText(setting.empty)
        typed.editingFinished.connect(self._hand_over)
        self.box.activated.connect(self._hand_over)
        self.setLayout(row(self.box))
        self.setFocusProxy(self.box)

    def show_value(self, value: Any, plan: Plan | None) -> None:
        options = ["", *(_references(plan) if plan and tables_in(plan) else ())]
        if options != [self.box.itemText(at) for at in range(self.box.count())]:
            self.box.clear()
            self.box.addItems(options)
        self._value = value
        self.box.setEditText(value)

    def _hand_over(self) -> None:
        if self.box.currentText().strip() != self._value:
            self.change(self.box.currentText())


def _references(plan: Plan) -> list[str]:
    """The rows at the lowest x, the labels of the rows, and the columns that are not fitted."""
    survey, x = survey_of(plan.inputs, plan.settings), plan.settings.x or ()
    lowest = [f"x={rounded(v.min(), 10)}" for n in x[:1] if len(v := survey.values(n))]
    table = survey.table
    with suppress(InputError):
        table = pool_of(plan.inputs, plan.settings).tables[0]
    texts = (each for each in table.columns if isinstance(each, TextColumn))
    labels = [n for each in texts if len(each.labels) <= _MOST_LABELS for n in each.labels if n]
    columns = survey.measured(x, plan.settings.y_columns)[:_MOST_LABELS]
    return list(dict.fromkeys([*lowest, *labels, *columns]))


class ReferenceSetEditor(ChoiceEditor):
    def options(self, plan: Plan | None) -> Mapping[str, str]:
        return {"": "The control, or the first"} | {name: name for name in sets_in(plan)}


class PlateEditor(Editor):
    """In view only where the data are wells."""

    wide = labelled = True

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self._plan: Plan | None = None
        self._summary = label(role="muted", wrap=True)
        self.open = button("Mark the wells…", setting.help, self._open)
        self.open.setIcon(theme.icon("mdi6.dots-grid"))
        self.setLayout(column(self.open, self._summary, spacing=2))

    def show_value(self, value: Any, plan: Plan | None) -> None:
        self._plan = plan
        plate = marking.plate_of(plan.inputs, plan.settings) if plan else None
        self.setVisible(plate is not None)
        done = ""
        if plan is not None and (plan.settings.blank or plan.settings.control):
            done = (
                " y is in % of the control."
                if plan.settings.control
                else " The blank is subtracted."
            )
        self._summary.setText((summary(plate.labels.values()) + done).strip() if plate else "")
        self._summary.setVisible(bool(self._summary.text()))

    def _open(self) -> None:
        # Here, since its colours would load pyqtgraph along with the panel.
        from multifit_gui.curves.panel.plate_dialog import PlateDialog

        plan = self._plan
        if plan is None or (plate := marking.plate_of(plan.inputs, plan.settings)) is None:
            return
        dialog = PlateDialog(self.window(), plate, marking.layouts_at_hand(plan.inputs))
        dialog.marked.connect(
            lambda labels: self.edited.emit(
                marking.settings_for_layout(labels, plan.settings, len(plan.inputs.data))
            )
        )
        dialog.open()


EDITORS: dict[type, type[Editor] | None] = {
    setting_kinds.XColumns: ColumnsEditor,
    setting_kinds.Columns: ColumnsEditor,
    setting_kinds.XRange: RangeEditor,
    setting_kinds.Reference: ReferenceEditor,
    setting_kinds.ReferenceSet: ReferenceSetEditor,
    setting_kinds.WellLabels: PlateEditor,
    PeakCount: PeaksEditor,
    setting_kinds.ModelText: ModelEditor,
    setting_kinds.StartValues: ParameterTable,
    setting_kinds.ParameterValues: None,
    setting_kinds.ParameterNames: None,
}
