"""Controls for fields. Each change is handed on at once, as an edit."""

import html
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtGui import QColor, QFontDatabase, QIcon, QKeyEvent, QKeySequence, QPixmap
from PySide6.QtWidgets import QCheckBox, QColorDialog, QFormLayout, QLineEdit, QSizePolicy, QWidget

from engine.session.style import Value
from multifit_gui.controls.number_box import typed_number
from multifit_gui.controls.theme import LIGHT
from multifit_gui.controls.widgets import ComboBox, clear, column, label, literal, tip
from multifit_gui.styling.editor.fields import Field
from multifit_gui.styling.editor.text_box import TextBox
from multifit_gui.styling.styled import Edit

_NAMES = ("Blue", "Orange", "Green", "Pink", "Sky blue", "Vermilion", "Dark grey", "Olive")
_COLOURS = dict(zip(LIGHT.series, _NAMES, strict=True)) | {"#000000": "Black", "#808080": "Grey"}
_OTHER = "Other…"
_USUAL_FONTS = ("Arial", "Helvetica", "Times New Roman")


class Form(QWidget):
    edited = Signal(str, object)  # the step's name for Undo, and edits

    def __init__(self) -> None:
        super().__init__()
        self.fields: Sequence[Field] = ()
        self.controls: list[QWidget] = []
        self.problem = label(role="problem", wrap=True)
        self._place = column()
        self.setLayout(column(self._place, self.problem))

    def control(self, words: str) -> QWidget:
        """By its label."""
        return self.controls[[each.option.label for each in self.fields].index(words)]

    def show_fields(self, fields: Sequence[Field]) -> None:
        """The controls stay, with the focus and the cursor, for as long as their fields do."""
        if [each[:4] for each in fields] != [each[:4] for each in self.fields]:
            for each in self.controls:
                each.blockSignals(True)
            clear(self._place)
            rows = QFormLayout(
                fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow
            )
            rows.setVerticalSpacing(4)
            rows.setContentsMargins(0, 0, 0, 0)
            holder = QWidget()
            holder.setLayout(rows)
            self.controls = [self._add(rows, at, each) for at, each in enumerate(fields)]
            self._place.addWidget(holder)
            holder.show()
        self.fields = fields
        self.problem.hide()
        for field, control in zip(fields, self.controls, strict=True):
            _show(field, control)

    def eventFilter(self, box: QObject, event: QEvent) -> bool:
        """Once its text is handed over, a box leaves Undo and Redo to the window."""
        if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
            return False
        words = box.parent()
        typing = words.is_modified() if isinstance(words, TextBox) else box.property("modified")
        keys = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)
        return not typing and any(map(event.matches, keys))

    def _add(self, rows: QFormLayout, at: int, field: Field) -> QWidget:
        option = field.option
        made: QWidget
        if option.kind == "flag":
            made = box = QCheckBox(literal(option.label))
            box.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            box.clicked.connect(lambda: self._set(at, box.isChecked()))
        elif option.kind == "text":
            made = words = TextBox()
            words.line.setAccessibleName(option.label)
            words.line.installEventFilter(self)
            words.typed.connect(partial(self._set, at))
        elif option.kind in ("number", "whole"):
            made = line = QLineEdit()
            line.installEventFilter(self)
            line.editingFinished.connect(partial(self._typed, at, line))
        else:
            made = choices = ComboBox()
            choices.activated.connect(lambda _: self._chosen(at, choices))
        made.setToolTip(tip(option.help))
        made.setAccessibleName(option.label)
        if option.kind == "flag":
            rows.addRow(made)
        else:
            rows.addRow(option.label, made)
        return made

    def _set(self, at: int, value: Value | None) -> None:
        field = self.fields[at]
        step = f"Style: {field.option.label.split(' (')[0]}"
        self.edited.emit(step, [Edit(field.panel, field.part, {field.name: value})])

    def _chosen(self, at: int, box: ComboBox) -> None:
        value, field = box.currentData(), self.fields[at]
        if value == _OTHER:
            colour = QColorDialog.getColor(QColor(str(field.value or field.automatic)), self)
            value = colour.name() if colour.isValid() else field.value
            _show(field, box)
        self._set(at, value)

    def _typed(self, at: int, line: QLineEdit) -> None:
        if not line.isModified():
            return
        field, text = self.fields[at], line.text().strip().replace("−", "-")
        try:
            value = float(typed_number(text)) if text else None
            problem = "" if value is None else self._objection(field, value)
        except ValueError:
            problem = "must be a number, such as 2.5 or 1e-9. Empty is automatic"
        if problem:
            self.problem.setText(f"{field.option.label} {problem}.")
            self.problem.show()
        else:
            line.setModified(False)
            self.problem.hide()
            self._set(at, value)

    def _objection(self, field: Field, value: float) -> str:
        others = {
            each.name: each.automatic if each.value is None else each.value
            for each in self.fields
            if each.part == field.part
        } | {field.name: value}
        low, high = others.get("low"), others.get("high")
        if not field.option.accepts(value):
            least, most = field.option.limits
            kind = "a whole number" if field.option.kind == "whole" else "a number"
            return f"must be {kind} from {least:g} to {most:g}" if most < 1e9 else "is out of range"
        if field.name in ("low", "high") and others.get("log") and value <= 0:
            return "must be above 0 on a logarithmic axis"
        if isinstance(low, int | float) and isinstance(high, int | float) and low >= high:
            return f"must be {'below To' if field.name == 'low' else 'above From'}"
        return ""


def _show(field: Field, control: QWidget) -> None:
    value, automatic = field.value, field.automatic
    if isinstance(control, QCheckBox):
        control.setChecked(bool(automatic if value is None else value))
    elif isinstance(control, TextBox):
        control.show_markup(html.escape(str(automatic), False) if value is None else str(value))
    elif isinstance(control, QLineEdit):
        control.setPlaceholderText("Automatic" + (f" ({automatic:g})" if automatic else ""))
        control.setText("" if value is None else f"{value:.12g}")
    elif isinstance(control, ComboBox):
        control.clear()
        if field.option.kind == "colour":
            control.addItem(_swatch(str(automatic)), "Automatic", None)
            for colour in dict.fromkeys([*_COLOURS, *[str(value)] * bool(value)]):
                control.addItem(_swatch(colour), _COLOURS.get(colour, colour), colour)
            control.addItem(_OTHER, _OTHER)
        elif field.option.kind == "font":
            for family in dict.fromkeys([*_USUAL_FONTS, str(value), *QFontDatabase.families()]):
                control.addItem(family, family)
        for key, words in field.option.choices.items():
            control.addItem(words, key)
        control.setCurrentIndex(max(control.findData(value), 0))


def _swatch(colour: str) -> QIcon:
    made = QPixmap(14, 14)
    made.fill(QColor(colour))
    return QIcon(made)
