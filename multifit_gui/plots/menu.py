"""The menu of a plot: save it, style it, or put it in a composed figure."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QInputDialog, QMenu

from engine.session.style import Composition, Panel
from multifit_gui.controls.widgets import action, literal
from multifit_gui.plots.picking import Target
from multifit_gui.styling.composing import stop_name
from multifit_gui.styling.rich_text import Run, markup_of
from multifit_gui.styling.styled import Edit, Styled

if TYPE_CHECKING:
    from multifit_gui.plots.pager import Pager


def fill_menu(menu: QMenu, pager: Pager, at: int | None) -> None:
    """For the `at`th stack of the page, or for the whole page."""
    sheet = pager.canvas.sheet
    stacks = sheet.stacks() if at is None else sheet.stacks()[at : at + 1]
    tops = [each for stack in stacks for each in [e for e in stack if e in sheet.shown][:1]]
    _add(menu, "&Save as a picture…", "PNG, TIFF, SVG or PDF.", partial(pager.save_wanted.emit, at))
    _add(menu, "&Copy", "To paste into a document.", partial(pager.copy_wanted.emit, at))
    target = Target(sheet.shown.index(tops[0]), "sheet" if at is None else "plot")
    _add(menu, "St&yle…", "Size, font, axes and series.", partial(pager.style_wanted.emit, target))
    if tops[0].plain.small:
        return
    menu.addSeparator()
    _add(menu, "Show &all", "Undo zooming. A double click does too.", pager.canvas.reset_zoom)
    if len(tops) == 1:
        _axes(menu, pager, tops[0])
    menu.addSeparator()
    if composition := pager.styler.composition(sheet.title):
        _arranging(menu, pager, composition, tops[0].panel if len(tops) == 1 else None)
    elif pager.page in pager.composable:
        _composing(menu, pager, [stack[0] for stack in stacks if set(stack) & set(tops)])


def _add(
    menu: QMenu, text: str, help: str, command: Callable[[], object], on: bool | None = None
) -> None:
    made = action(menu, text, help, command)
    made.setCheckable(on is not None)
    made.setChecked(bool(on))
    menu.addAction(made)


def _axes(menu: QMenu, pager: Pager, plot: Styled) -> None:
    figure, parts = plot.figure, plot.parts
    axes = (("x", parts.x, figure.log_x), ("y", parts.y, figure.log_y))
    if zoom := pager.canvas.zoom_of(pager.canvas.sheet.shown.index(plot)):
        edits = [
            Edit(plot.panel, part, _limits(ends, log))
            for (_, part, log), ends in zip(axes, zoom, strict=True)
        ]
        help = "Make it the axes' limits, for reports too."
        _add(menu, "&Keep this zoom", help, partial(pager.restyle, "Keep the zoom", edits))
    for name, part, log in axes:
        switch = partial(
            pager.restyle, "Style: Logarithmic", [Edit(plot.panel, part, {"log": not log})]
        )
        _add(menu, f"Logarithmic &{name} axis", "Negative values are then not shown.", switch, log)


def _limits(ends: tuple[float, float], log: bool) -> dict[str, float]:
    low, high = sorted(ends)
    if log:
        digits = 3 - min(math.floor(math.log10(high - low)), 0)
        low, high = (float(f"{10 ** min(each, 149):.{digits}g}") for each in (low, high))
    else:
        low, high = (round(each, 2 - math.floor(math.log10(high - low))) for each in (low, high))
    return {"low": low, "high": high}


def _composing(menu: QMenu, pager: Pager, plots: list[Styled]) -> None:
    page, stop, styler = pager.page, pager.slider.value(), pager.styler
    current = styler.document.analysis
    assert page is not None and current is not None
    panels = [Panel("", page.title, stop_name(page, stop), each.place) for each in plots]
    if page.start < 0 and page.frames and stop != len(page.frames) - 1 and len(plots) == 1:
        # Or two steps of one fit would stand side by side under the same title.
        title = {plots[0].parts.title: {"title": markup_of([Run(page.frames[stop])])}}
        panels = [replace(panels[0], style=title)]

    def begin(overlay: str = "") -> None:
        overlaid = [replace(each, overlays=(overlay,)) for each in panels]
        name = styler.compose(overlaid if overlay else panels)
        if overlay:
            pager.turn_to(name)
        else:
            styler.document.said.emit(
                f"Began {name}, the last tab. Add more plots in the same way."
            )

    def extend(at: int) -> None:
        owner, composition = styler.every_composition()[at]
        styler.add_to(owner, composition, panels)
        styler.document.said.emit(f"Added to {composition.name}, among the plots of {owner.name}.")

    figures = menu.addMenu("Add to a &figure")
    _add(figures, "&New figure", "Plots in a grid, with panel letters.", begin)
    for at, (owner, each) in enumerate(styler.every_composition()):
        name = each.name if owner is current else f"{each.name}, in {owner.name}"
        _add(figures, literal(name), "As its next panel.", partial(extend, at))
    others = [
        each.name
        for each in styler.document.session.analyses
        if each.kind == current.kind and each.fitted and each is not current
    ]
    if len(plots) == 1:
        overlays = menu.addMenu("&Overlay another fit")
        overlays.setEnabled(bool(others))
        for name in others:
            _add(overlays, literal(name), "Its curves, over these.", partial(begin, name))


def _arranging(menu: QMenu, pager: Pager, composition: Composition, at: int | None) -> None:
    styler, name, panels = pager.styler, composition.name, list(composition.panels)

    def arrange(step: str, order: list[Panel]) -> Callable[[], None]:
        return partial(styler.put, step, name, replace(composition, panels=tuple(order)))

    def rename() -> None:
        typed, accepted = QInputDialog.getText(pager, "Rename the figure", "Name", text=name)
        if accepted and typed.strip():
            pager.turn_to(styler.rename(composition, typed.strip(), pager.pages))

    if at is not None and len(panels) > 1:
        rest = panels[:at] + panels[at + 1 :]
        for text, to in (("Move &earlier", at - 1), ("Move &later", at + 1)):
            if 0 <= to < len(panels):
                moved = [*rest[:to], panels[at], *rest[to:]]
                _add(menu, text, "The letters follow.", arrange("Move a panel", moved))
        _add(menu, "Re&move this panel", "From the figure only.", arrange("Remove a panel", rest))
    _add(menu, "&Rename the figure…", "The name on its tab.", rename)
    _add(menu, "&Delete the figure", "Undo brings it back.", arrange(f"Delete {name}", []))
