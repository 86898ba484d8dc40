"""Choose a plot's words, size and format, beside a preview of the file."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from engine.errors import InputError
from multifit_gui.exporting.picture import UNITS_AN_INCH, Drawing, check_pixels
from multifit_gui.exporting.picture_size import FORMATS, LIMITS, PictureSize
from multifit_gui.number_box import NumberBox
from multifit_gui.plots.figure import Figure, HeatMap
from multifit_gui.widgets import ComboBox, column, label, row, tip

_PREVIEW = QSize(600, 440)
_ROLE = QDialogButtonBox.ButtonRole
_NUMBERS = {
    "width": ("&Width", " mm", "A journal's column is about 85 mm wide, and its page 175 mm."),
    "height": ("&Height", " mm", "The height of the whole picture."),
    "lettering": ("&Lettering", " %", "At 100%, text is 8 to 9 points. Raise it for slides."),
    "dpi": ("&Resolution", " dpi", "Dots to the inch. Journals ask for 300 to 600."),
}


class PictureDialog(QDialog):
    """`plots` are figures with those beneath them. `to_clipboard` tells that Copy was pressed."""

    def __init__(self, parent: QWidget, plots: Sequence[Sequence[Figure]], caution: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Save a plot")
        self._plots, self._caution = plots, caution
        self.to_clipboard = False
        # Not at each key: a crowded plot takes a moment to draw.
        self._timer = QTimer(self, singleShot=True, interval=120)
        self._timer.timeout.connect(self._draw)
        self._form = QFormLayout()
        self.plot = ComboBox()
        self.plot.addItems([each[0].title or each[0].y_label for each in plots])
        self._add("Pl&ot", "Which of the plots in view to save.", self.plot)
        self._form.setRowVisible(self.plot, len(plots) > 1)
        self.title = self._text_box("&Title", "Leave it empty if the caption will say it.")
        self.x_label = self._text_box("&X axis", "The label of the horizontal axis.")
        self.y_label = self._text_box("&Y axis", "The label of the vertical axis.")
        self.lower_label = self._text_box("Low&er y axis", "The label of the plot beneath.")
        self.bar_label = self._text_box("Colour &bar", "What the colours stand for.")
        last = PictureSize.recalled()
        self.format = ComboBox()
        self.format.addItems(FORMATS)
        self.format.setCurrentText(last.format)
        self._add("&Format", "SVG and PDF stay sharp at any size; PNG opens anywhere.", self.format)
        self.numbers = {name: self._number(name, getattr(last, name)) for name in _NUMBERS}
        self.note = label(role="muted", wrap=True)
        crowded = "The legend is cut short. Make the picture larger, or the lettering smaller."
        self.crowded = label(crowded, "problem", wrap=True)
        self.preview = label()
        self.preview.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.preview.setFixedSize(_PREVIEW)
        self.preview.setAccessibleName("Preview")
        self._lay_out()
        self.plot.currentIndexChanged.connect(self._show_words)
        self.format.currentIndexChanged.connect(self._changed)
        self._show_words()
        self._draw()

    def chosen(self) -> PictureSize:
        numbers = {name: int(box.value()) for name, box in self.numbers.items()}
        return PictureSize(format=self.format.currentText(), **numbers)

    def drawing(self) -> Drawing:
        first, *beneath = self._plots[self.plot.currentIndex()]
        bar = self.bar_label.text()
        layers = [replace(e, label=bar) if isinstance(e, HeatMap) else e for e in first.layers]
        figures = [
            replace(first, title=self.title.text(), y_label=self.y_label.text(), layers=layers),
            *(replace(each, y_label=self.lower_label.text()) for each in beneath[:1]),
            *beneath[1:],
        ]
        figures = [replace(each, x_label=self.x_label.text()) for each in figures]
        return self.chosen().drawing(figures, self._caution)

    def _lay_out(self) -> None:
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self._save = buttons.addButton("Save…", _ROLE.AcceptRole)
        self._save.setProperty("role", "primary")
        self._copy = buttons.addButton("Copy", _ROLE.ActionRole)
        self._copy.setToolTip(tip("Put the picture on the clipboard, to paste into a document."))
        self._copy.clicked.connect(self._copied)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        sides = row(column(self._form, self.note, self.crowded, None), self.preview, spacing=16)
        layout = column(sides, buttons, spacing=12)
        layout.setContentsMargins(16, 16, 16, 16)
        self.setLayout(layout)
        self._save.setDefault(True)

    def _copied(self) -> None:
        self.to_clipboard = True
        self.accept()

    def _show_words(self) -> None:
        stack = self._plots[self.plot.currentIndex()]
        bars = [layer.label for layer in stack[0].layers if isinstance(layer, HeatMap)]
        for box, texts in (
            (self.title, [stack[0].title]),
            (self.x_label, [stack[-1].x_label or stack[0].x_label]),
            (self.y_label, [stack[0].y_label]),
            (self.lower_label, [each.y_label for each in stack[1:]]),
            (self.bar_label, bars),
        ):
            self._form.setRowVisible(box, bool(texts))
            box.setText(texts[0] if texts else "")
            box.setCursorPosition(0)
        self._changed()

    def _changed(self) -> None:
        chosen = self.chosen()
        pixels, is_png = self.drawing().pixels(chosen.dpi), chosen.format == "PNG"
        self.numbers["dpi"].setEnabled(is_png)
        note, fits = f"{pixels.width():,} × {pixels.height():,} pixels", True
        try:
            check_pixels(pixels)
        except InputError as error:
            note, fits = str(error), False
        self.note.setText(note if is_png else "Lines, markers and text are vectors.")
        self._save.setEnabled(fits or not is_png)
        self._copy.setEnabled(fits)
        self._timer.start()

    def _draw(self) -> None:
        drawing, ratio = self.drawing(), self.devicePixelRatioF()
        zoom = min(_PREVIEW.width() / drawing.width, _PREVIEW.height() / drawing.height)
        shown = QPixmap.fromImage(drawing.image(UNITS_AN_INCH * zoom * ratio))
        shown.setDevicePixelRatio(ratio)
        self.preview.setPixmap(shown)
        self.crowded.setVisible(drawing.cuts_legend())

    def _add(self, caption: str, help: str, control: QWidget) -> None:
        control.setToolTip(tip(help))
        self._form.addRow(caption, control)

    def _text_box(self, caption: str, help: str) -> QLineEdit:
        box = QLineEdit()
        box.setMinimumWidth(230)
        box.textEdited.connect(self._changed)
        self._add(caption, help, box)
        return box

    def _number(self, name: str, value: int) -> NumberBox:
        caption, unit, help = _NUMBERS[name]
        box = NumberBox(*LIMITS[name], decimals=0, suffix=unit)
        box.setValue(value)
        box.valueChanged.connect(self._changed)
        self._add(caption, help, box)
        return box
