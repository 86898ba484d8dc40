"""Figures laid out on a page and painted, the same way for the screen and for files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from multifit_gui.controls.theme import Colours
from multifit_gui.plots.figure import Figure
from multifit_gui.plots.painting import axes
from multifit_gui.plots.painting.labels import paint_labels, placed_labels
from multifit_gui.plots.painting.layers import Painting
from multifit_gui.plots.painting.legend import CORNERS, Legend
from multifit_gui.plots.painting.pens import PRINT, Pens, font_of
from multifit_gui.plots.painting.scale import Range, Scale, extent, zero_break

_TITLE, _LETTER, _X_AXIS, _PADDING, _SMALL_TITLE = 20, 24, 34, 5, 13
BENEATH_SHARE, LEAD_SHARE = 0.33, 1.6
_MARKS = {"warning": "? ", "problem": "× ", "note": "– "}
_LEFT = Qt.AlignmentFlag.AlignLeft
Ranges = Mapping[Figure, tuple[Range, Range]]


class _Margins(NamedTuple):
    """Beside a stack's frames, and above the first."""

    left: float
    right: float
    top: float


@dataclass(frozen=True, eq=False)
class Plot:
    """A figure in its `box` on the page. One with another beneath it is not `numbered` in x."""

    figure: Figure
    box: QRectF
    across: Scale
    up: Scale
    legend: Legend
    numbered: bool = True

    @property
    def frame(self) -> QRectF:
        """The part that holds the data."""
        return QRectF(self.across.start, self.up.end, self.across.length, self.up.length)

    @property
    def title_box(self) -> QRectF:
        left = _heading_left(self.figure, self.box, self.across.start)
        return QRectF(left, self.box.top(), self.box.right() - left, _TITLE - 2)

    def paint(self, painter: QPainter, colours: Colours, printed: bool = False) -> None:
        figure, pens = self.figure, Pens(colours, self.figure.appearance, printed)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if figure.small:
            self._paint_card(painter, pens)
        painter.save()
        painter.setClipRect(self.frame, Qt.ClipOperation.IntersectClip)
        Painting(painter, pens, self.across, self.up, figure.small).paint(figure.layers)
        painter.restore()
        if not figure.small:
            self._paint_words(painter, pens)
        painter.restore()

    def _paint_words(self, painter: QPainter, pens: Pens) -> None:
        figure, style = self.figure, self.figure.appearance
        corner = QRectF(self.box.left(), self.box.top(), _LETTER + 6, _TITLE - 2)
        pens.write(painter, corner, style.letter, font_of(style, 15, True), _LEFT)
        title_font = font_of(style, 12, not style.letter)
        pens.write(painter, self.title_box, figure.title, title_font, _LEFT)
        axes.paint_axes(painter, pens, figure, (self.across, self.up), self.box, self.numbered)
        self.legend.paint(painter, pens, backed=style.plot.legend in CORNERS)
        labels = placed_labels(figure, self.across, self.up, self.frame, [self.legend.box])
        paint_labels(painter, pens, labels)

    def _paint_card(self, painter: QPainter, pens: Pens) -> None:
        figure, colours = self.figure, pens.colours
        tints = {"warning": colours.warning_tint, "problem": colours.problem_tint}
        painter.setBrush(QColor((tints | {"note": colours.window}).get(figure.level, colours.base)))
        painter.setPen(QPen(QColor(colours.line), 1))
        painter.drawRect(self.box)
        place = QRectF(self.box.left() + 3, self.box.top(), self.box.width() - 5, _SMALL_TITLE)
        title = _MARKS.get(figure.level, "") + figure.title
        pens.write(painter, place, title, font_of(figure.appearance, 10), _LEFT)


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


def rows_of(figures: Sequence[Figure], columns: int, lead: bool) -> list[list[list[Figure]]]:
    cells = stacks(figures)
    rest = cells[1:] if lead else cells
    first = [cells[:1]] if lead and cells else []
    return first + [rest[at : at + columns] for at in range(0, len(rest), columns)]


def lay_out(
    figures: Sequence[Figure], page: QRectF, columns: int, lead: bool, ranges: Ranges
) -> list[Plot]:
    """A plot for each figure, in order. `columns` and `lead` are those of a `Page`."""
    rows = rows_of(figures, columns, lead)
    if lead and rows:
        height = page.height() * LEAD_SHARE / (LEAD_SHARE + len(rows) - 1)
        first = QRectF(page.left(), page.top(), page.width(), height)
        return _grid(rows[:1], first, ranges) + _grid(
            rows[1:], page.adjusted(0, height, 0, 0), ranges
        )
    return _grid(rows, page, ranges)


def _grid(rows: list[list[list[Figure]]], page: QRectF, ranges: Ranges) -> list[Plot]:
    """Frames are equally wide, and line up down each column and along each row."""
    if not rows:
        return []
    count, height = len(rows[0]), page.height() / len(rows)
    widths = [page.width() / count] * count
    places = [(row, at) for row, line in enumerate(rows) for at in range(len(line))]

    def cell(row: int, at: int) -> QRectF:
        return QRectF(page.left() + sum(widths[:at]), page.top() + row * height, widths[at], height)

    def stacked(row: int, at: int, margins: _Margins) -> list[Plot]:
        """A legend may run on over the plots to its right, if they have none."""
        box, right = cell(row, at).adjusted(_PADDING, _PADDING, -2, -2), rows[row][at + 1 :]
        shared = right and all(each[0].appearance.plot.legend == "none" for each in right)
        return _stacked(
            rows[row][at], box, ranges, margins, page.right() - 2 if shared else box.right()
        )

    if rows[0][0][0].small:
        return [_small(rows[row][at][0], cell(row, at), ranges) for row, at in places]
    # The margins depend on the ticks, which depend on the room that a first try leaves.
    tried = {place: _margins(stacked(*place, _Margins(50, 14, 0))) for place in places}
    by_column = [[m for (_, at), m in tried.items() if at == n] for n in range(count)]
    sides = [(max(m.left for m in each), max(m.right for m in each)) for each in by_column]
    frame = (page.width() - sum(map(sum, sides))) / count
    widths = [frame + left + right for left, right in sides]
    tops = [max(m.top for (row, _), m in tried.items() if row == n) for n in range(len(rows))]
    return [
        plot for row, at in places for plot in stacked(row, at, _Margins(*sides[at], tops[row]))
    ]


def paint_figures(
    painter: QPainter, figures: Sequence[Figure], page: QRectF, columns: int = 1, lead: bool = False
) -> None:
    """Paint on white for a file. Lettering is sized for 96 of `page`'s units to the inch."""
    painter.fillRect(page, QColor(PRINT.base))
    for plot in lay_out(figures, page, columns, lead, whole_ranges(figures)):
        plot.paint(painter, PRINT, printed=True)


def _small(figure: Figure, cell: QRectF, ranges: Ranges) -> Plot:
    box, shown = cell.adjusted(1.5, 1.5, -1.5, -1.5), ranges[figure]
    zero, top = zero_break(figure), min(box.top() + _SMALL_TITLE, box.bottom() - 3)
    across = Scale(*shown[0], box.left() + 1, box.right() - 1, figure.log_x, zero)
    up = Scale(*shown[1], box.bottom() - 1, top, figure.log_y)
    return Plot(figure, box, across, up, Legend(replace(figure, layers=()), 0, 1, False))


def _margins(stack: list[Plot]) -> _Margins:
    first = stack[0]
    left = max(axes.left_margin(each.figure, each.up, each.box.width() * 0.4) for each in stack)
    right = max(axes.right_margin(each.figure, each.up) for each in stack)
    beside = [e.legend.width for e in stack if e.figure.appearance.plot.legend == "right"]
    return _Margins(left, right + max(beside, default=0), first.up.end - 0.5 - first.box.top())


def _stacked(
    stack: list[Figure], cell: QRectF, ranges: Ranges, margins: _Margins, reach: float
) -> list[Plot]:
    unit = (cell.height() - _X_AXIS) / (1 + BENEATH_SHARE * (len(stack) - 1))
    tops = [cell.top(), *(cell.top() + unit * (1 + BENEATH_SHARE * n) for n in range(len(stack)))]
    tops[-1] = cell.bottom()
    first, last = stack[0], stack[-1]
    # Half a pixel in, so that the axis lines come out sharp.
    left = round(cell.left() + margins.left) + 0.5
    right = max(round(cell.right() - margins.right) + 0.5, left + 10)
    across = Scale(*ranges[first][0], left, right, first.log_x, zero_break(first))
    plots = []
    for n, each in enumerate(stack):
        # The x axis is named once, at the bottom.
        label = (last.x_label or first.x_label) if each is last else ""
        figure = replace(each, x_label=label, log_x=first.log_x)
        box = QRectF(cell.left(), tops[n], cell.width(), tops[n + 1] - tops[n])
        head = 0 if n else margins.top
        plots.append(_plot(figure, box, across, ranges[each][1], head, reach, each is last))
    return plots


def _plot(
    figure: Figure, box: QRectF, across: Scale, y: Range, head: float, reach: float, numbered: bool
) -> Plot:
    """The frame begins at least `head` beneath the box's top. A legend may `reach` so far right."""
    heading = _TITLE if figure.title or figure.appearance.letter else 0
    foot = axes.bottom_margin(figure, across, box, numbered)

    def beneath(height: float, legend: Legend) -> Plot:
        top = round(box.top() + max(height + 4, head))
        up = Scale(*y, max(round(box.bottom() - foot), top + 10) + 0.5, top + 0.5, figure.log_y)
        return Plot(figure, box, across, up, legend, numbered)

    place = figure.appearance.plot.legend
    if place not in ("above", "auto"):
        width = box.width() * 0.4 if place == "right" else across.length - 12
        legend = Legend.upright(figure, width, box.height() - heading - foot - 10)
        plot = beneath(heading, legend)
        if place == "right":
            legend.corner = QPointF(across.end + axes.right_margin(figure, plot.up), plot.up.end)
        elif place in CORNERS:
            legend.put_in(place, plot.frame)
        if place != "free" or legend.put_clear(figure, across, plot.up, plot.frame):
            return plot
    left = _heading_left(figure, box, across.start)
    legend = Legend(figure, reach - left, max(1, min(5, int(box.height() / 55))), False)
    # With no title, the legend shares its line with the panel's letter.
    above = heading if figure.title or reach > box.right() else 0
    legend.corner = QPointF(left, box.top() + above)
    return beneath(max(heading, above + legend.height), legend)


def _heading_left(figure: Figure, box: QRectF, frame_left: float) -> float:
    """Title and legend line up with the frame, unless they need all of a narrow box."""
    narrow = _LETTER if figure.appearance.letter else 20
    return min(frame_left, box.left() + (70 if box.width() > 300 else narrow))
