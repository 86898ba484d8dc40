"""A result's pages of plots as a paper's figures: each as wide as a page, with a caption."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from engine.export.summary import Summary
from multifit_gui.displays import result_pages
from multifit_gui.exporting.picture import Drawing
from multifit_gui.plots.figure import Page
from multifit_gui.plots.painting.layout import stacks

# In 96ths of an inch: 175 mm, which is within the margins of both A4 and US Letter.
WIDTH = 660
# By the rows of plots. Figures of two rows go two to a page.
_HEIGHTS = (330, 425, 620, 800)
_LETTERING = 0.9
_MOST_STOPS = 3


class Captioned(NamedTuple):
    caption: str
    drawing: Drawing


def result_figures(kind: str, summary: Summary) -> list[Captioned]:
    caution = " ".join(summary.cautions)
    drawn = (
        Captioned(caption, _drawing(page, stop, caution))
        for page in result_pages(kind, summary.result)
        for stop, caption in _stops(page)
    )
    return [each for each in drawn if each.drawing.figures]


def _stops(page: Page) -> Iterator[tuple[int, str]]:
    """The stops of the page's slider that are worth printing, with their captions."""
    count = len(page.frames)
    if page.start < 0 or not count:  # a replay of the iterations, of which the last is the result
        yield max(count - 1, 0), page.title
    elif count <= _MOST_STOPS:
        yield from ((stop, f"{page.title}: {name}") for stop, name in enumerate(page.frames))
    else:
        yield page.start, f"{page.title}: {page.frames[page.start]} ({page.start + 1} of {count})"


def _drawing(page: Page, stop: int, caution: str) -> Drawing:
    figures = page.figures(stop)
    rows = math.ceil((len(stacks(figures)) - page.lead) / page.columns) + page.lead
    height = _HEIGHTS[min(max(rows, 1), len(_HEIGHTS)) - 1]
    if any(each.beneath for each in figures):
        height = min(round(height * 1.25), _HEIGHTS[-1])
    return Drawing(figures, WIDTH, height, caution, _LETTERING, page.columns, page.lead)
