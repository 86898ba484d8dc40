"""The controls that change each guess about a file."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QWidget

from engine.data import Array, NumberColumn, Table
from engine.data.quantities import kind_of, question_about
from engine.data.readers.base import ReadOptions
from engine.errors import InputError
from engine.setting_kinds import ColumnNames, Toggle
from multifit_gui.controls.widgets import column, label, tip
from multifit_gui.importing.batch import Entry
from multifit_gui.panel.chosen import TickList
from multifit_gui.panel.form import SettingsForm

_MOST_COLUMNS = 500


class Choices(QWidget):
    edited = Signal(object)  # new values, by the option's name

    def __init__(self) -> None:
        super().__init__()
        # Sheets are chosen in the list of files, and columns' types in the list below.
        self.form = SettingsForm(ReadOptions, {ColumnNames: None, Toggle: None})
        self.form.edited.connect(lambda _, values: self.edited.emit(values))
        self.numbers = TickList(most=7)
        self.numbers.setAccessibleName("Number columns")
        self.numbers.setToolTip(
            tip(
                "Ticked columns are read as numbers. Untick one to keep its cells as labels, "
                "exactly as written; tick one to read 007 as 7."
            )
        )
        self.numbers.ticked.connect(self._ticked)
        self._types = QWidget()
        self._types.setLayout(column(label("Number columns"), self.numbers, spacing=3))
        self._nothing = label("There is nothing to choose for this one.", "muted")
        self.setLayout(column(self._nothing, self.form, self._types, None, spacing=10))
        self.has_any = False
        self._chosen = ReadOptions()
        self._number_names: list[str] = []

    def show_entry(self, entry: Entry) -> None:
        self._chosen = entry.chosen
        self.form.show_settings(entry.chosen, entry.options, ())
        applying = _applying(entry)
        self.has_any = bool(applying)
        self._nothing.setVisible(not applying)
        asked = entry.question.setting if entry.question else ""
        for name, field in self.form.fields.items():
            for box in field.findChildren(QComboBox):
                box.setPlaceholderText("Choose…" if name == asked else "automatic")
            field.setVisible(name in applying or getattr(entry.chosen, name) is not None)
        data = entry.reading.data if entry.reading else None
        columns = data.columns[:_MOST_COLUMNS] if isinstance(data, Table) else ()
        self._number_names = [each.name for each in columns if isinstance(each, NumberColumn)]
        self.numbers.show_names([each.name for each in columns], self._number_names)
        self._types.setVisible(bool(columns))

    def _ticked(self, names: list[str]) -> None:
        changed = set(names) ^ set(self._number_names)
        chosen = self._chosen
        text = [name for name in chosen.text_columns if name not in changed]
        numbers = [name for name in chosen.number_columns if name not in changed]
        for name in changed:
            (numbers if name in names else text).append(name)
        self.edited.emit({"text_columns": tuple(text), "number_columns": tuple(numbers)})


def _applying(entry: Entry) -> set[str]:
    """The options that can change how this file is read."""
    part = entry.part
    data = entry.reading.data if entry.reading else None
    names = {part.outcome.setting} if isinstance(part.outcome, InputError) else set()
    if isinstance(data, Array) and data.is_eem:
        names |= {"layout", *(axis.name for axis in data.axes[1:] if not axis.values)}
    elif isinstance(data, Array) and data.values.ndim == 3:
        names.add("layout")
    for each in data.columns if isinstance(data, Table) else ():
        if kind_of(each) == "time":
            question = question_about(each)
            names.add(question.setting if question else "time_unit")
    if any(map(any, part.top)):
        names |= {"layout", "encoding"}
        if not isinstance(data, Array):
            names |= {"separator", "decimal", "cells"}
        if not isinstance(data, Array) and entry.options.layout not in ("plate", "transposed"):
            names |= {"names_row", "units_row", "first_row", "last_row"}
    names |= {name for name in ("hidden_rows", "brackets") if getattr(entry.options, name)}
    if part.sheet or part.path is None:
        names -= {"encoding", "separator"} if part.sheet else {"encoding"}
    return names
