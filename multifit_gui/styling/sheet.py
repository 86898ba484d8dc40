"""A page of figures in its style: what the window, a file and the report all draw."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from string import ascii_uppercase

from engine.prose import counted, listed, rounded
from engine.session.style import Style
from multifit_gui.plots.figure import Figure, HeatMap, Page, Points, Series
from multifit_gui.plots.painting.layout import (
    BENEATH_SHARE,
    LEAD_SHARE,
    Ranges,
    rows_of,
    whole_ranges,
)
from multifit_gui.plots.painting.scale import Range
from multifit_gui.styling.options import LOOK, POINTS, Look, Paper, PointsStyle, declared, read
from multifit_gui.styling.points import replicate_counts
from multifit_gui.styling.styled import Styled, styled

PAGE_WIDTH, _PAGE_HEIGHT = 175, 215  # mm, within the margins of both A4 and US Letter
_NARROW = 60  # mm for a plot
UNITS_A_MM = 96 / 25.4


@dataclass(frozen=True, eq=False)
class Sheet:
    """`plots` include those switched off. `columns`, `lead` and `note` are those of a `Page`.

    `caution` is written across the top. A `composed` one is a composition, by that title.
    """

    title: str
    plots: Sequence[Styled]
    style: Style = field(default_factory=dict)
    columns: int = 1
    lead: bool = False
    note: str = ""
    caution: str = ""
    composed: bool = False
    alone: str = ""  # which plot of the page this is, if it is one taken out

    @property
    def look(self) -> Look:
        return read(Look, self.style.get(LOOK))

    @property
    def paper_part(self) -> str:
        return "paper" if self.composed and not self.alone else f"paper:{self.title}{self.alone}"

    @property
    def paper(self) -> Paper:
        return read(Paper, self.style.get(self.paper_part))

    @cached_property
    def shown(self) -> list[Styled]:
        return [each for each in self.plots if not each.hidden] or list(self.plots)

    @cached_property
    def figures(self) -> list[Figure]:
        """One for each of those `shown`, with its panel letter and its legend's place."""
        found, letters = [], iter(range(len(self.plots)))
        legends: list[object] = []
        for stack in self.stacks():
            for at, figure in enumerate(each.figure for each in stack if each in self.shown):
                letter = "" if at else _letter(next(letters), self.paper.letters)
                appearance = replace(figure.appearance, letter=letter)
                if appearance.plot.legend == "auto":
                    place = "free" if self.paper.width else "above"
                    place = "none" if _keys(figure) in legends else place
                    appearance = replace(appearance, plot=replace(appearance.plot, legend=place))
                if appearance.plot.legend != "none":
                    legends.append(_keys(figure))
                found.append(replace(figure, beneath=at > 0, appearance=appearance))
        columns, lead = self.grid
        if (self.paper.width or math.inf) / columns < _NARROW:
            return [f for row in rows_of(found, columns, lead) for f in _titled_once(row)]
        return found

    @property
    def grid(self) -> tuple[int, bool]:
        """Its columns, and whether the first plot has a row alone."""
        lead = self.lead and not self.paper.columns and not any(e.hidden for e in self.plots[:1])
        return self.paper.columns or self.columns, lead

    def stacks(self) -> list[list[Styled]]:
        """Each plot with those that sit beneath it."""
        found: list[list[Styled]] = []
        for each in self.plots:
            if not (each.plain.beneath and found and found[-1][0].panel == each.panel):
                found.append([])
            found[-1].append(each)
        return found

    def only(self, at: int) -> Sheet:
        """The `at`th stack, as a figure with a size of its own."""
        stacks = self.stacks()
        if len(stacks) == 1:
            return self
        return replace(self, plots=stacks[at], columns=1, lead=False, note="", alone=f"/{at}")

    def size(self) -> tuple[float, float]:
        """In millimetres. Left open, the width is a page's, and the height suits the plots."""
        width, (columns, lead) = self.paper.width or PAGE_WIDTH, self.grid
        rows = rows_of(self.figures, columns, lead) or [[]]
        cell = width / max([1, *map(len, rows)])
        shares = len(rows) + (LEAD_SHARE - 1) * lead
        each = max(min(0.8 * cell, 0.5 * max(width, PAGE_WIDTH) / math.sqrt(shares)), 40)
        each += 12 * (len(rows) == 1 and cell < _NARROW)  # for a title and a legend
        if self.figures and self.figures[0].small:
            each = max(min(0.85 * cell, 30), 17)
        height = each * shares + 9 * bool(self.note)
        height *= 1 + BENEATH_SHARE * 0.7 * any(figure.beneath for figure in self.figures)
        return width, self.paper.height or min(round(height), _PAGE_HEIGHT * max(width / 175, 1))

    def remark(self) -> str:
        """What a caption must say about the error bars."""
        found: dict[str, set[int]] = {}
        for plot in self.shown:
            way = read(PointsStyle, plot.style.get(POINTS)).replicates
            for layer in plot.plain.layers if way != "points" else ():
                if isinstance(layer, Points) and layer.measured:
                    counts = replicate_counts(layer)
                    found.setdefault(way, set()).update(counts if counts != [1] else ())
        words = declared(PointsStyle)["replicates"].choices
        return "; ".join(
            f"{words[way]}, n = {' to '.join(map(str, sorted({min(counts), max(counts)})))}"
            for way, counts in found.items()
            if counts
        )


def sheet_of(page: Page, stop: int, style: Style) -> Sheet:
    figures, look = page.figures(stop), read(Look, style.get(LOOK))
    caption = page.frames[stop] if page.frames and page.start >= 0 else ""
    plots = [styled(figures, at, page.title, caption, style, look) for at in range(len(figures))]
    return Sheet(page.title, plots, style, page.columns, page.lead, page.note)


def described(figures: Sequence[Figure], ranges: Ranges | None = None) -> str:
    """In words, for those who cannot see them."""
    if figures and figures[0].small:
        return f"A gallery of {counted(len(figures), 'plot')}, one for each set."
    ranges = ranges or whole_ranges(figures)
    return " ".join(_described(each, *ranges[each]) for each in figures)


def _described(figure: Figure, x: Range, y: Range) -> str:
    def axis(label: str, ends: Range, log: bool) -> str:
        low, high = (rounded(10 ** min(each, 300) if log else each, 3) for each in ends)
        return f"{label or 'an untitled axis'} ({low} to {high}{', logarithmic' * log})"

    labels = (getattr(each, "label", "") for each in figure.layers)
    names = list(dict.fromkeys(filter(None, labels)))
    kind = "Map" if any(isinstance(each, HeatMap) for each in figure.layers) else "Plot"
    heading = " ".join(filter(None, [figure.appearance.letter, figure.title]))
    axes = (
        f"{axis(figure.y_label, y, figure.log_y)} against {axis(figure.x_label, x, figure.log_x)}"
    )
    showing = f", showing {listed(names, 12)}" if names else ""
    return f"{heading}{': ' * bool(heading)}{kind} of {axes}{showing}."


def _titled_once(row: list[list[Figure]]) -> Iterator[Figure]:
    """Of neighbours with the same titles, the first names its y axis, and the last its colours."""
    for before, stack, after in zip([[], *row], row, [*row[1:], []], strict=False):
        for at, each in enumerate(stack):
            if any(each.y_label == other.y_label for other in before[at : at + 1]):
                each = replace(each, y_label="")
            later = {e.label for other in after for e in other.layers if isinstance(e, HeatMap)}
            layers = [
                replace(e, label="") if isinstance(e, HeatMap) and e.label in later else e
                for e in each.layers
            ]
            yield replace(each, layers=layers)


def _keys(figure: Figure) -> set[object]:
    """What its legend tells."""
    return {
        (type(each), each.label, each.series, figure.appearance.series.get(each))
        for each in figure.layers
        if isinstance(each, Series) and each.label
    }


def _letter(at: int, way: str) -> str:
    letter = ascii_uppercase[at % 26] * (1 + at // 26)
    return {"A": letter, "a": letter.lower(), "p": f"({letter.lower()})"}.get(way, "")
