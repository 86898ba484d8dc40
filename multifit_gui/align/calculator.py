"""Predictions and conversions from a fitted alignment, worked out as the user types."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QFormLayout,
    QLabel,
    QLineEdit,
    QScrollArea,
    QTabWidget,
    QWidget,
)

from engine.align.report.predictions import Alignment
from engine.data.numeric import Floats
from engine.prose import listed, rounded
from engine.setting_kinds import Number
from multifit_gui.controls.number_box import typed_number
from multifit_gui.controls.widgets import ComboBox, button, column, label, row, scrolling, tip

_UNTESTED = "Outside the fitted range, where the model is untested: {}."


class Calculator(QDialog):
    def __init__(self, parent: QWidget, alignment: Alignment, caution: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Predict and convert")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.predicting, self.converting = _Predicting(alignment), _Converting(alignment)
        tabs = QTabWidget(documentMode=True)
        if alignment.parameters:
            tabs.addTab(self.predicting, "Predict a score")
        tabs.addTab(self.converting, "Convert a score")
        close = button("Close", "Back to the main window.", self.reject)
        close.setAutoDefault(False)  # Enter after typing a number must not close the dialog
        layout = column(tabs, row(label(caution, "problem"), None, close))
        layout.setContentsMargins(10, 10, 10, 10)
        self.setLayout(layout)
        self.resize(680, 320)
        [*self.predicting.boxes, self.converting.box][0].setFocus()


class _Sheet(QWidget):
    """What is given on the left, and a score for each set on the right."""

    def __init__(
        self, alignment: Alignment, heading: str, given: Sequence[tuple[str, QWidget]]
    ) -> None:
        super().__init__()
        self.alignment = alignment
        self.answers: dict[str, QLabel] = {name: label(role="heading") for name in alignment.sets}
        for answer in self.answers.values():
            answer.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.warning = label(role="problem", wrap=True)
        left = column(label(heading, "heading"), _form(given))
        right = column(label("Score on each scale", "heading"), _form(list(self.answers.items())))
        layout = column(row(left, right, spacing=20), self.warning)
        layout.setContentsMargins(10, 10, 10, 10)
        self.setLayout(layout)

    def show_answer(self, name: str, scores: Floats) -> None:
        off = " (beyond the scale)" if self.alignment.off_scale(scores, name)[0] else ""
        self.answers[name].setText(rounded(scores[0], 4) + off)

    def numbers_in(self, boxes: Sequence[QLineEdit]) -> list[float] | None:
        """None, with the answers cleared, until every box holds a number."""
        for each in (*self.answers.values(), self.warning):
            each.clear()
        numbers = []
        for box in (each for each in boxes if each.text().strip()):
            try:
                numbers.append(Number().clean(typed_number(box.text())))
            except ValueError as error:
                self.warning.setText(f"{box.accessibleName()} {error}.")
        return numbers if len(numbers) == len(boxes) else None


class _Predicting(_Sheet):
    def __init__(self, alignment: Alignment) -> None:
        boxes = [
            _box(name, alignment.parameter_span(at)) for at, name in enumerate(alignment.parameters)
        ]
        super().__init__(
            alignment, "Parameters", list(zip(alignment.parameters, boxes, strict=True))
        )
        self.boxes = boxes
        for box in boxes:
            box.textChanged.connect(self._work_out)

    def _work_out(self) -> None:
        if (numbers := self.numbers_in(self.boxes)) is None:
            return
        for name in self.answers:
            scores, outside = self.alignment.predict(np.array([numbers]), name)
            self.show_answer(name, scores)
        if outside.any():
            self.warning.setText(
                _UNTESTED.format(listed(self.alignment.parameter_spans(outside[0])))
            )


class _Converting(_Sheet):
    def __init__(self, alignment: Alignment) -> None:
        source, box = ComboBox(), _box("Score", alignment.score_span(alignment.sets[0]))
        super().__init__(alignment, "Score to convert", [("Test", source), ("Score", box)])
        self.source, self.box = source, box
        source.addItems(alignment.sets)
        source.setAccessibleName("Test")
        source.setToolTip(tip("The test on whose scale your score is given."))
        source.currentIndexChanged.connect(self._work_out)
        box.textChanged.connect(self._work_out)

    def _work_out(self) -> None:
        source = self.source.currentText()
        self.box.setPlaceholderText(self.alignment.score_span(source))
        if (numbers := self.numbers_in([self.box])) is None:
            return
        beyond = []
        for name in self.answers:
            scores, _ = self.alignment.convert(np.array(numbers), source, name)
            self.show_answer(name, scores)
            if self.alignment.beyond(scores, name)[0]:
                beyond.append(f'"{name}" {self.alignment.score_span(name)}')
        if beyond:
            self.warning.setText(_UNTESTED.format(listed(beyond, 4)))


def _box(name: str, span: str) -> QLineEdit:
    box = QLineEdit(placeholderText=span)
    box.setAccessibleName(name)
    box.setToolTip(tip("Type a number. The empty box shows the range that was fitted."))
    return box


def _form(lines: Sequence[tuple[str, QWidget]]) -> QScrollArea:
    content = QWidget()
    form = QFormLayout(content)
    form.setContentsMargins(0, 0, 4, 0)
    form.setHorizontalSpacing(16)
    form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
    for name, widget in lines:
        form.addRow(label(name), widget)
    return scrolling(content)
