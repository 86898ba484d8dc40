"""An analysis's pages of plots as a paper's figures: each in its style, with a caption."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from engine.export.summary import Summary
from engine.session import Analysis, Session
from multifit_gui.displays import result_pages
from multifit_gui.exporting.picture import Drawing
from multifit_gui.plots.figure import Page
from multifit_gui.styling.composing import composed_sheet
from multifit_gui.styling.sheet import sheet_of

_MOST_STOPS, _MOST_GALLERY_STOPS = 3, 16


class Captioned(NamedTuple):
    caption: str
    drawing: Drawing


def result_figures(session: Session, analysis: Analysis, summary: Summary) -> list[Captioned]:
    """Composed figures come last, so that the others keep their numbers."""
    pages, caution = result_pages(analysis.kind, summary.result), " ".join(summary.cautions)
    if any(page.opens for page in pages):  # the gallery has every set, so none is singled out
        pages = [p for p in pages if p.opens or len(p.frames) <= _MOST_STOPS * (p.start >= 0)]
    sheets = [
        (caption, replace(sheet_of(page, stop, analysis.style), caution=caution))
        for page in pages
        for stop, caption in _stops(page)
    ]
    sheets += [
        (f'Composed figure "{each.name}"', composed_sheet(session, analysis, each))
        for each in analysis.compositions
    ]
    return [
        Captioned(". ".join(filter(None, [caption, sheet.remark()])), Drawing(sheet))
        for caption, sheet in sheets
        if sheet.plots
    ]


def _stops(page: Page) -> Iterator[tuple[int, str]]:
    """The stops of the page's slider that are worth printing, with their captions."""
    count = len(page.frames)
    if page.start < 0 or not count:  # a replay of the iterations, of which the last is the result
        yield max(count - 1, 0), page.title
    elif count <= (_MOST_GALLERY_STOPS if page.opens else _MOST_STOPS):
        yield from ((stop, f"{page.title}: {name}") for stop, name in enumerate(page.frames))
    else:
        for stop in range(_MOST_GALLERY_STOPS) if page.opens else [page.start]:
            yield stop, f"{page.title}: {page.frames[stop]} ({stop + 1} of {count})"
