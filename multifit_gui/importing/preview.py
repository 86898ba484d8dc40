"""How one file or sheet was understood, or the question that it raises."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QTabWidget, QWidget

from engine.data import Table
from engine.data.flat import as_table
from multifit_gui.controls.widgets import button, column, label, row, scrolling, tip
from multifit_gui.importing.batch import Entry
from multifit_gui.importing.cells import FIRST_ROWS, LAST_ROWS, Grid, UnderstoodCells
from multifit_gui.importing.saved import Saved

_NOTES_HEIGHT = 130
_ANSWERS = (
    ("decimal", "point", "Decimal point: 1,234.5", "Commas only group the thousands."),
    ("decimal", "comma", "Decimal comma: 1.234,5", "Points only group the thousands."),
    ("clock", "h:mm", "Hours and minutes", "1:30 is an hour and a half."),
    ("clock", "m:ss", "Minutes and seconds", "1:30 is a minute and a half."),
    ("dates", "day-first", "Day, then month", "01/02 is the first of February."),
    ("dates", "month-first", "Month, then day", "01/02 is the second of January."),
)


class Preview(QWidget):
    answered = Signal(object)  # new values, by the option's name

    def __init__(self) -> None:
        super().__init__()
        self.title = label(role="heading")
        self.title.setMinimumWidth(1)  # a long name must not widen the dialog
        self.summary = label(wrap=True)
        self.question = label(wrap=True)
        self.answers = {
            (name, value): button(text, help, partial(self.answered.emit, {name: value}))
            for name, value, text, help in _ANSWERS
        }
        for each in self.answers.values():
            each.setAutoDefault(False)
        self._banner = QFrame()
        self._banner.setProperty("role", "warning")
        inside = column(self.question, row(*self.answers.values(), None))
        inside.setContentsMargins(10, 8, 10, 8)
        self._banner.setLayout(inside)
        self.understood, self.saved = Grid("As understood"), Saved()
        self.tabs = QTabWidget()
        self.tabs.addTab(self.understood, "As &understood")
        self.tabs.addTab(self.saved, "As &saved")
        shown = f"the first {FIRST_ROWS} rows and the last {LAST_ROWS}"
        self.tabs.setTabToolTip(0, tip(f"What will be imported. Of a long table, {shown}."))
        self.tabs.setTabToolTip(1, tip("The file as it is. Drag over a table to choose it."))
        self.notes = label(wrap=True)
        holder = QWidget()
        holder.setLayout(column(self.notes, None))
        self._notes_area = scrolling(holder)
        layout = column(self.title, self.summary, self._banner, self.tabs, self._notes_area)
        layout.setStretchFactor(self.tabs, 1)
        self.setLayout(layout)
        self._was_read = True

    def show_entry(self, entry: Entry) -> None:
        part, reading = entry.part, entry.reading
        file = part.path.name if part.path else part.name
        place = (file, f"sheet {part.sheet}" if part.sheet else "", part.title)
        self.title.setText(", ".join(filter(None, place)))
        error = entry.question
        notes = [note for note in reading.notes if note != str(error)] if reading else []
        self.summary.setText(" ".join(notes[:1]))
        self.summary.setVisible(bool(notes))
        if reading and part.aside and not entry.ticked:
            notes.append(f"It is not ticked, as {part.aside}.")
        self._show_notes(notes[1:])
        self._banner.setVisible(error is not None)
        self.question.setText(str(error or ""))
        for (name, _), each in self.answers.items():
            each.setVisible(error is not None and error.setting == name)
        table = as_table(reading.data, FIRST_ROWS) if reading else Table("", ())
        self.understood.show_cells(UnderstoodCells(table, bool(reading and reading.data is table)))
        self.saved.show_part(part, entry.options)
        self.tabs.setTabEnabled(0, reading is not None)
        self.tabs.setTabVisible(1, bool(part.top) or reading is None)
        if reading is None or not self._was_read or not part.top:
            self.tabs.setCurrentIndex(0 if reading else 1)
        self._was_read = reading is not None

    def _show_notes(self, notes: list[str]) -> None:
        self.notes.setText("\n".join(f"•  {note}" for note in notes))
        self._notes_area.setVisible(bool(notes))
        self._fit_notes()

    def _fit_notes(self) -> None:
        needed = self.notes.heightForWidth(max(200, self.width() - 20))
        self._notes_area.setFixedHeight(min(_NOTES_HEIGHT, max(0, needed) + 4))

    def resizeEvent(self, event: object) -> None:
        self._fit_notes()
