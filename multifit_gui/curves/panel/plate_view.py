"""The wells of a plate as a heat map, in which a drag or the keys select some."""

import math
from collections.abc import Mapping

import pyqtgraph as pg
from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
)

from engine.curves.setup.readings.marking import Place, Plate
from engine.curves.wells import meaning, well_name
from engine.prose import roughly
from multifit_gui.controls.widgets import tip

_SELECTED = "#ff7b00"  # unlike any colour of the map


class PlateView(QTableWidget):
    def __init__(self, plate: Plate) -> None:
        super().__init__(plate.rows, plate.columns)
        self._values = plate.values
        self.setAccessibleName("Wells")
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setItemDelegate(_WellPainter(self))
        self.setVerticalHeaderLabels([well_name(row, 0)[0] for row in range(plate.rows)])
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setMinimumSectionSize(12)
            header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
            header.setDefaultAlignment(Qt.AlignmentFlag.AlignCenter)
        known = [value for value in plate.values.values() if math.isfinite(value)]
        low, high = min(known, default=0), max(known, default=1)
        colours = pg.colormap.get("viridis")
        for row in range(plate.rows):
            for column in range(plate.columns):
                item, value = QTableWidgetItem(), plate.values.get(well_name(row, column), math.nan)
                share = (value - low) / (high - low or 1)
                item.setBackground(
                    colours.mapToQColor(share) if math.isfinite(value) else QColor("#8c939c")
                )
                self.setItem(row, column, item)

    @property
    def chosen(self) -> list[Place]:
        return [(index.row(), index.column()) for index in self.selectedIndexes()]

    def show_labels(self, labels: Mapping[str, str]) -> None:
        for row in range(self.rowCount()):
            for column in range(self.columnCount()):
                well, item = well_name(row, column), self.item(row, column)
                assert item is not None
                label, value = labels.get(well, ""), roughly(self._values.get(well, math.nan))
                item.setText(f"{_short(label)}\n{value}")
                item.setToolTip(tip(f"{well}: {label or 'not marked'}\n{value}"))


def _short(label: str) -> str:
    """What tells a well from its neighbours comes first, as a well has little room."""
    found = meaning(label)
    if found.role == "standard" and found.amount is not None and "@" in label:
        return f"{found.name[:3].replace('Sta', 'Std')} {roughly(found.amount)}"
    return label.replace("Control", "Ctl") if found.role == "control" else found.name and label


class _WellPainter(QStyledItemDelegate):
    """A selected well keeps its colour, and gets a frame."""

    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        colour = index.data(Qt.ItemDataRole.BackgroundRole).color()
        box = option.rect.adjusted(2, 2, -2, -2)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        selected = option.state & QStyle.StateFlag.State_Selected
        painter.setPen(QPen(QColor(_SELECTED), 3) if selected else QPen(Qt.PenStyle.NoPen))
        painter.setBrush(colour)
        painter.drawRoundedRect(box, 6, 6)
        painter.setPen(QColor("black" if colour.greenF() > 0.6 else "white"))
        lines = str(index.data() or "\n").rsplit("\n", 1)
        if box.height() < 2 * option.fontMetrics.height():
            lines = lines[:1]
        font, step = painter.font(), box.height() // (len(lines) + 1)
        font.setPointSizeF(font.pointSizeF() * 0.85)
        for at, text in enumerate(lines):
            font.setBold(at == 0)
            painter.setFont(font)
            short = painter.fontMetrics().elidedText(
                text, Qt.TextElideMode.ElideMiddle, box.width()
            )
            place = box.translated(0, (2 * at + 1 - len(lines)) * step // 2)
            painter.drawText(place, Qt.AlignmentFlag.AlignCenter, short)
        painter.restore()
