"""Style a figure and choose its format, beside a preview of the file."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPushButton, QWidget

from engine.errors import InputError
from multifit_gui.controls.number_box import NumberBox
from multifit_gui.controls.widgets import ComboBox, column, finish_typing, label, row, tip
from multifit_gui.exporting.picture import Drawing, check_pixels
from multifit_gui.exporting.picture_format import DPI_LIMITS, FORMATS, PictureFormat
from multifit_gui.plots.canvas import Canvas
from multifit_gui.styling.editor.panel import StylePanel
from multifit_gui.styling.styled import Edit
from multifit_gui.styling.styler import Editable

_ROLE = QDialogButtonBox.ButtonRole
_CROWDED = "The legend is cut short. Move it, or make the picture larger."


class PictureDialog(QDialog):
    """It opens on a `stack` of the sheet, or on all. `to_clipboard` tells that Copy was pressed."""

    def __init__(self, parent: QWidget, source: Editable, stack: int | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Save a figure")
        self._source = source
        self.to_clipboard = False
        self.canvas, self.panel = Canvas(), StylePanel()
        self.canvas.always_paper = True
        self.panel.header.hide()
        self.plot, self.format, last = ComboBox(), ComboBox(), PictureFormat.recalled()
        sheet = source.sheet()
        self.plot.addItem("All plots of the page")
        if len(sheet.stacks()) > 1 and not sheet.figures[0].small:
            self.plot.addItems([each[0].name for each in sheet.stacks()])
            self.plot.setCurrentIndex(0 if stack is None else stack + 1)
        self.format.addItems(FORMATS)
        self.format.setCurrentText(last.format)
        self.dpi = NumberBox(*DPI_LIMITS, decimals=0, suffix=" dpi")
        self.dpi.setValue(last.dpi)
        self.note = label(role="muted", wrap=True)
        self.problem = label(role="problem", wrap=True)
        self._lay_out()
        self.plot.currentIndexChanged.connect(self._draw)
        self.format.currentIndexChanged.connect(self._tell)
        self.dpi.valueChanged.connect(self._tell)
        self.canvas.part_clicked.connect(self.panel.select)
        self.panel.edited.connect(self._restyle)
        self.panel.said.connect(self.note.setText)
        self._draw()

    def chosen(self) -> PictureFormat:
        return PictureFormat(self.format.currentText(), int(self.dpi.value()))

    def drawing(self) -> Drawing:
        return Drawing(self.canvas.as_zoomed())

    def accept(self) -> None:
        finish_typing()
        super().accept()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter ends the typing of a value, and must not also press Save."""
        typing = not isinstance(self.focusWidget(), QPushButton)
        if not (typing and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)):
            super().keyPressEvent(event)

    def _lay_out(self) -> None:
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self._save = buttons.addButton("Save…", _ROLE.AcceptRole)
        self._save.setProperty("role", "primary")
        self._copy = buttons.addButton("Copy", _ROLE.ActionRole)
        self._copy.setToolTip(tip("Put the picture on the clipboard, to paste into a document."))
        self._copy.clicked.connect(self._copied)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        footer = row()
        for control, name, help in (
            (self.plot, "Save", "The whole page, or one of its plots."),
            (self.format, "Format", "SVG and PDF stay sharp at any size. PNG opens anywhere."),
            (self.dpi, "Resolution", "Dots to the inch. Journals ask for 300 to 1200."),
        ):
            control.setAccessibleName(name)
            control.setToolTip(tip(help))
            if control is not self.plot or self.plot.count() > 1:
                footer.addWidget(label(name))
                footer.addWidget(control)
        self.plot.setMinimumContentsLength(18)
        footer.addWidget(self.note, 1)
        footer.addWidget(buttons)
        self.panel.setFixedWidth(340)
        sides = row(column(self.canvas, self.problem), self.panel)
        sides.setStretch(0, 1)
        layout = column(sides, footer, spacing=10)
        layout.setContentsMargins(12, 12, 12, 12)
        self.setLayout(layout)
        self.resize(1080, 620)
        self._save.setFocus()

    def _copied(self) -> None:
        self.to_clipboard = True
        self.accept()

    def _restyle(self, step: str, edits: Sequence[Edit]) -> None:
        self._source.change(step, edits)
        self._draw()

    def _draw(self) -> None:
        sheet, at = self._source.sheet(), self.plot.currentIndex()
        self.canvas.show_sheet(sheet.only(at - 1) if at else sheet)
        self.panel.show_sheet(self.canvas.sheet)
        self._tell()

    def _tell(self) -> None:
        chosen, (width, height) = self.chosen(), self.canvas.sheet.size()
        pixels, refusal = self.drawing().pixels(chosen.dpi), ""
        try:
            check_pixels(pixels)
        except InputError as error:
            refusal = str(error)
        dots = f", {pixels.width():,} × {pixels.height():,} pixels" * chosen.has_pixels
        self.note.setText(f"{width:g} × {height:g} mm{dots}")
        self.dpi.setEnabled(chosen.has_pixels)
        self._save.setEnabled(not (refusal and chosen.has_pixels))
        self._copy.setEnabled(not refusal)
        cut = any(each.legend.is_cut for each in self.canvas.plots)
        self.problem.setText(refusal * chosen.has_pixels or _CROWDED * cut)
        self.problem.setVisible(bool(self.problem.text()))
