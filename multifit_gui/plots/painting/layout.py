"""Figures laid out on a page and painted, the same way for the screen and for files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from multifit_gui.plots.figure import Figure
from multifit_gui.plots.painting import axes
from multifit_gui.plots.painting.layers import Painting
from multifit_gui.plots.painting.legend import Legend
from multifit_gui.plots.painting.pens import Pens, font
from multifit_gui.plots.painting.scale import Range, Scale, extent
from multifit_gui.theme import LIGHT

_TITLE, _X_LABEL, _PADDING = 22, 20, 6
_BENEATH_SHARE, _LEAD_SHARE = 0.38, 1.6


@dataclass(frozen=True, eq=False)
class Plot:
    """A figure in its `box` on the page."""

    figure: Figure
    box: QRectF
    across: Scale
    up: Scale
    legend: Legend

    @property
    def frame(self) -> QRectF:
        """The part that holds the data."""
        return QRectF(self.across.start, self.up.end, self.across.length, self.up.length)

    def paint(self, painter: QPainter, pens: Pens) -> None:
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        left = _heading_left(self.box, self.across.start)
        top = self.box.top() + (_TITLE if self.figure.title else 0)
        title = QRectF(left, self.box.top(), self.box.right() - left, _TITLE - 2)
        pens.write(painter, title, self.figure.title, font(12, True), Qt.AlignmentFlag.AlignLeft)
        self.legend.paint(painter, pens, QPointF(left, top))
        axes.paint_axes(painter, pens, self.figure, self.across, self.up, self.box)
        painter.setClipRect(self.frame, Qt.ClipOperation.IntersectClip)
        Painting(painter, pens, self.across, self.up).paint(self.figure.layers)
        painter.restore()


def stacks(figures: Sequence[Figure]) -> list[list[Figure]]:
    """Each figure with those that sit beneath it."""
    found: list[list[Figure]] = []
    for figure in figures:
        if figure.beneath and found:
            found[-1].append(figure)
        else:
            found.append([figure])
    return found


def whole_ranges(figures: Sequence[Figure]) -> dict[Figure, tuple[Range, Range]]:
    """What each figure shows before any zooming; one beneath another has that one's x."""
    ranges = {figure: extent(figure) for figure in figures}
    return {each: (ranges[s[0]][0], ranges[each][1]) for s in stacks(figures) for each in s}


def lay_out(
    figures: Sequence[Figure],
    page: QRectF,
    columns: int,
    lead: bool,
    ranges: Mapping[Figure, tuple[Range, Range]],
) -> list[Plot]:
    """A plot for each figure, in order. `columns` and `lead` are those of a `Page`."""
    cells = stacks(figures)
    rest = cells[1:] if lead else cells
    grid = [cells[:1]] if lead and cells else []
    grid += [rest[at : at + columns] for at in range(0, len(rest), columns)]
    shares = [_LEAD_SHARE if lead and at == 0 else 1 for at in range(len(grid))]
    plots: list[Plot] = []
    top = page.top()
    for line, share in zip(grid, shares, strict=True):
        across = 1 if lead and line is grid[0] else min(columns, len(rest))
        width, height = page.width() / across, page.height() * share / sum(shares)
        for at, stack in enumerate(line):
            cell = QRectF(page.left() + at * width, top, width, height)
            plots += _stacked(stack, cell.adjusted(_PADDING, _PADDING, -2, -2), ranges)
        top += height
    return plots


def paint_figures(
    painter: QPainter, figures: Sequence[Figure], page: QRectF, columns: int = 1, lead: bool = False
) -> None:
    """Paint on white for a file. Lettering is sized for 96 of `page`'s units to the inch."""
    painter.fillRect(page, QColor(LIGHT.base))
    for plot in lay_out(figures, page, columns, lead, whole_ranges(figures)):
        plot.paint(painter, Pens(LIGHT, printed=True))


def _stacked(
    stack: list[Figure], cell: QRectF, ranges: Mapping[Figure, tuple[Range, Range]]
) -> list[Plot]:
    unit = (cell.height() - _X_LABEL) / (1 + _BENEATH_SHARE * (len(stack) - 1))
    # The x axis is named once, at the bottom.
    x_label = stack[-1].x_label or stack[0].x_label
    shown = [
        replace(each, x_label=x_label if each is stack[-1] else "", log_x=stack[0].log_x)
        for each in stack
    ]
    tops = [cell.top(), *(cell.top() + unit * (1 + _BENEATH_SHARE * n) for n in range(len(stack)))]
    tops[-1] = cell.bottom()
    boxes = [
        QRectF(cell.left(), tops[n], cell.width(), tops[n + 1] - tops[n]) for n in range(len(stack))
    ]

    def placed(left: float, right: float) -> list[Plot]:
        return [
            _plot(figure, box, ranges[original], left, right)
            for figure, box, original in zip(shown, boxes, stack, strict=True)
        ]

    # The margins depend on the ticks, which depend on the height that a first try leaves.
    first = placed(cell.left() + 50, cell.right())
    left = max(axes.left_margin(plot.figure, plot.up, cell.width() * 0.4) for plot in first)
    right = max(axes.right_margin(plot.figure, plot.up) for plot in first)
    return placed(cell.left() + left, cell.right() - right)


def _plot(
    figure: Figure, box: QRectF, shown: tuple[Range, Range], left: float, right: float
) -> Plot:
    width = box.right() - _heading_left(box, left)
    legend = Legend(figure.layers, width, most_lines=max(1, min(5, int(box.height() / 55))))
    top = round(box.top() + (_TITLE if figure.title else 0) + legend.height + 4)
    bottom = max(round(box.bottom() - axes.bottom_margin(figure)), top + 10)
    # Half a pixel in, so that the axis lines come out sharp.
    left = round(left) + 0.5
    across = Scale(*shown[0], left, max(round(right) + 0.5, left + 10), figure.log_x)
    return Plot(
        figure, box, across, Scale(*shown[1], bottom + 0.5, top + 0.5, figure.log_y), legend
    )


def _heading_left(box: QRectF, frame_left: float) -> float:
    """Title and legend line up with the frame, unless they need all of a narrow box."""
    return min(frame_left, box.left() + (70 if box.width() > 400 else 20))
