"""A composed figure, drawn from the present results of the analyses that it takes plots from."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.export.summary import cautions
from engine.session import Analysis, Session
from engine.session.repeat import plan_for_present_sets
from engine.session.style import Composition, Panel, merged
from multifit_gui.displays import result_pages
from multifit_gui.plots.figure import NEUTRAL, Figure, Layer, Line, Page, Points, Stems
from multifit_gui.styling.options import LOOK, Look, read
from multifit_gui.styling.sheet import Sheet
from multifit_gui.styling.styled import Styled, styled


def composed_sheet(session: Session, owner: Analysis, composition: Composition) -> Sheet:
    """What is missing or not to be trusted is said in its caution."""
    look = read(Look, composition.style.get(LOOK))
    plots: list[Styled] = []
    doubts: list[str] = []
    for number, panel in enumerate(composition.panels):
        source = session.analysis(panel.analysis) if panel.analysis else owner
        found = _figures(session, source, panel, doubts)
        if source is None or found is None:
            gone = f'"{panel.page}" of "{panel.analysis or owner.name}"'
            doubts.append(f"The plot {gone} is not there to be drawn.")
            blank = styled([Figure(gone, "", "", ())], 0, "", "", {}, look)
            plots.append(replace(blank, panel=number))
            continue
        figures, caption = found
        figures[panel.plot] = _overlaid(session, owner, panel, figures[panel.plot], doubts)
        style = merged(merged(source.style, composition.style), panel.style)
        for at in range(panel.plot, len(figures)):
            if at > panel.plot and not figures[at].beneath:
                break
            plots.append(
                replace(styled(figures, at, panel.page, caption, style, look), panel=number)
            )
    columns = 3 if len(composition.panels) > 4 else min(max(len(composition.panels), 1), 2)
    caution = " ".join(dict.fromkeys(doubts))
    return Sheet(
        composition.name, plots, composition.style, columns, caution=caution, composed=True
    )


def stop_name(page: Page, stop: int) -> str:
    """How a panel remembers where the slider was."""
    return "" if not page.frames or stop == page.start % len(page.frames) else page.frames[stop]


def _figures(
    session: Session, source: Analysis | None, panel: Panel, doubts: list[str]
) -> tuple[list[Figure], str] | None:
    """Those of the panel's page, and the caption that their titles are kept under."""
    if source is None or source.fitted is None:
        return None
    result = source.fitted.result
    page = next((p for p in result_pages(source.kind, result) if p.title == panel.page), None)
    if page is None or (panel.stop and panel.stop not in page.frames):
        return None
    stop = page.frames.index(panel.stop) if panel.stop else page.start % max(len(page.frames), 1)
    figures = list(page.figures(stop))
    if not 0 <= panel.plot < len(figures):
        return None
    stale = plan_for_present_sets(session, source).stale
    doubts += (f"{source.name}: {each}" for each in cautions(result, stale))
    return figures, page.frames[stop] if page.frames and page.start >= 0 else ""


def _overlaid(
    session: Session, owner: Analysis, panel: Panel, figure: Figure, doubts: list[str]
) -> Figure:
    for name in panel.overlays:
        source = session.analysis(name) if name else owner
        found = _figures(session, source, panel, doubts)
        if source is None or found is None:
            doubts.append(f'"{name}" has no such plot to lay over this one.')
            continue
        other = found[0][panel.plot]
        if (other.x_label, other.y_label) != (figure.x_label, figure.y_label):
            doubts.append(f'"{name}" has other axes: {other.y_label} against {other.x_label}.')
        layers = [*figure.layers, *_laid_over(figure.layers, other.layers, source.name)]
        figure = replace(figure, layers=layers, x_range=None, y_range=None)
    return figure


def _laid_over(own: Sequence[Layer], others: Sequence[Layer], name: str) -> list[Layer]:
    """The other fit's curves: dashed through the same points, or solid with points of its own."""
    points = [each for each in own if isinstance(each, Points)]
    free = 1 + max((getattr(each, "series", 0) for each in own), default=0)
    same = {
        other.series: mine.series
        for other in others
        for mine in points
        if isinstance(other, Points)
        and np.array_equal(other.x, mine.x)
        and np.array_equal(other.y, mine.y)
    }
    lone = sum(isinstance(each, Line) for each in others) == 1
    found: list[Layer] = []
    for each in others:
        if not isinstance(each, Points | Line | Stems) or each.series == NEUTRAL:
            continue
        label = f"{each.label}, {name}" if each.label and not lone else name
        if isinstance(each, Line) and each.series in same:
            series = free if lone else same[each.series]
            found.append(replace(each, label=label, series=series, dashed=True))
        elif each.series not in same:
            moved = replace(each, label=label, series=free + each.series)
            found.append(replace(moved, rows=None) if isinstance(moved, Points) else moved)
    return found
