"""Changes to the style and the composed figures of the current analysis, as undoable steps."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from engine.data.names import unique_name
from engine.session import Analysis
from engine.session.style import Composition, Panel, Style, restyled
from multifit_gui.document import Document
from multifit_gui.plots.figure import Page
from multifit_gui.styling.composing import composed_sheet
from multifit_gui.styling.options import LOOK
from multifit_gui.styling.sheet import Sheet, sheet_of
from multifit_gui.styling.styled import Edit


class Editable(NamedTuple):
    """A sheet as it is now, and the way to change it: by a step's name for Undo, and edits."""

    sheet: Callable[[], Sheet]
    change: Callable[[str, Sequence[Edit]], None]


class Styler:
    def __init__(self, document: Document) -> None:
        self.document = document

    def sheet(self, page: Page, stop: int) -> Sheet:
        analysis = self.document.analysis
        if analysis and (composition := self.composition(page.title)):
            return composed_sheet(self.document.session, analysis, composition)
        return sheet_of(page, stop, analysis.style if analysis else {})

    def composition(self, title: str) -> Composition | None:
        analysis = self.document.analysis
        return (
            next((c for c in analysis.compositions if c.name == title), None) if analysis else None
        )

    def every_composition(self) -> list[tuple[Analysis, Composition]]:
        return [(a, each) for a in self.document.session.analyses for each in a.compositions]

    def change(self, title: str, step: str, edits: Sequence[Edit]) -> None:
        """Restyle the page with this title."""
        if (analysis := self.document.analysis) is None:
            return
        if composition := self.composition(title):
            panels = [
                replace(panel, style=edited(panel.style, edits, at))
                for at, panel in enumerate(composition.panels)
            ]
            style = edited(composition.style, edits)
            self.put(step, title, replace(composition, panels=tuple(panels), style=style))
        else:
            self._put(step, analysis, replace(analysis, style=edited(analysis.style, edits)))

    def put(self, step: str, title: str, composition: Composition | None) -> None:
        """In the place of the current analysis's figure with this title. With no panel, it goes."""
        if (analysis := self.document.analysis) is not None:
            every = (composition if c.name == title else c for c in analysis.compositions)
            kept = tuple(each for each in every if each and each.panels)
            self._put(step, analysis, replace(analysis, compositions=kept))

    def compose(self, panels: Sequence[Panel]) -> str:
        """Begin a figure in the current analysis; its name."""
        analysis = self.document.analysis
        assert analysis is not None
        taken = {each.name for _, each in self.every_composition()}
        name = next(f"Figure {n}" for n in range(1, len(taken) + 2) if f"Figure {n}" not in taken)
        style = {LOOK: analysis.style.get(LOOK, {}), "paper": {"letters": "A"}}
        every = (*analysis.compositions, Composition(name, tuple(panels), style))
        self._put(f"Compose {name}", analysis, replace(analysis, compositions=every))
        return name

    def add_to(self, owner: Analysis, composition: Composition, panels: Sequence[Panel]) -> None:
        """`panels` are of the current analysis."""
        current = self.document.analysis
        source = current.name if current and current.name != owner.name else ""
        added = (replace(each, analysis=source) for each in panels)
        longer = replace(composition, panels=(*composition.panels, *added))
        every = tuple(longer if each is composition else each for each in owner.compositions)
        self._put(f"Add to {composition.name}", owner, replace(owner, compositions=every))

    def rename(self, composition: Composition, name: str, pages: Sequence[Page]) -> str:
        """Its name, numbered if one of the `pages` has it."""
        name = unique_name(name, (each.title for each in pages if each.title != composition.name))
        self.put(f"Rename {composition.name}", composition.name, replace(composition, name=name))
        return name

    def _put(self, step: str, old: Analysis, new: Analysis) -> None:
        if (old.style, old.compositions) != (new.style, new.compositions):
            self.document.change(step, self.document.session.put_analysis(new))


def edited(style: Style, edits: Sequence[Edit], panel: int | None = None) -> Style:
    for each in edits:
        if each.panel == panel:
            style = restyled(style, each.part, each.values)
    return style
