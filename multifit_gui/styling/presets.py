"""Styles to start from: those for journals, and the lab's own default."""

from __future__ import annotations

import json
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from engine.atomic import replacing
from engine.errors import InputError
from engine.session import Session
from engine.session.style import Style, checked_style
from multifit_gui import preferences
from multifit_gui.styling.options import LOOK
from multifit_gui.styling.styled import Edit

if TYPE_CHECKING:  # it would load the plotting library before the first window
    from multifit_gui.styling.sheet import Sheet

_DEFAULT = "figure-style"
# These belong to one experiment, and would mislabel or hide another's data.
_NOT_FOR_OTHERS = ("title", "name", "low", "high", "step", "log", "hidden", "order")


class Preset(NamedTuple):
    """The width in millimetres, and the other sizes in points."""

    width: float | None
    size: float | None
    marker: float | None
    line: float | None
    palette: str = "colour"


PRESETS = {
    "As wide as the window": Preset(None, None, None, None),
    "85 mm, colour": Preset(85, 8, 4, 1),
    "85 mm, black and white": Preset(85, 8, 4, 1, "black"),
    "175 mm, colour": Preset(175, 9, 5, 1.25),
    "175 mm, black and white": Preset(175, 9, 5, 1.25, "black"),
    "Slide, 250 mm": Preset(250, 16, 9, 2.25),
}


def preset_of(sheet: Sheet) -> str:
    """The title of the preset that the sheet has, if any."""
    look = sheet.look
    own = Preset(sheet.paper.width, look.size, look.marker, look.line, look.palette)
    return next((title for title, each in PRESETS.items() if _suited(each, sheet) == own), "")


def preset_edits(title: str, sheet: Sheet) -> list[Edit]:
    """In print a lone plot has a caption, and needs no title."""
    width, size, marker, line, palette = _suited(PRESETS[title], sheet)
    look = {"size": size, "marker": marker, "line": line, "palette": palette}
    edits = [Edit(None, LOOK, look), Edit(None, sheet.paper_part, {"width": width, "height": None})]
    for plot in sheet.shown if width else ():
        if len(sheet.stacks()) == 1 and plot.plain.title and plot.parts.title not in plot.style:
            edits.append(Edit(plot.panel, plot.parts.title, {"title": ""}))
    return edits


def _suited(preset: Preset, sheet: Sheet) -> Preset:
    """Plots side by side in one column of a journal have half the room."""
    if preset.width == 85 and min(sheet.grid[0], sum(not e.beneath for e in sheet.figures)) > 1:
        return preset._replace(size=7, marker=3, line=0.75)
    return preset


def shareable(style: Style) -> Style:
    """What is worth carrying over to other experiments."""
    parts = {
        part: {name: value for name, value in options.items() if name not in _NOT_FOR_OTHERS}
        for part, options in style.items()
    }
    return {part: options for part, options in parts.items() if options}


def default_style() -> Style:
    try:
        return checked_style(json.loads(preferences.recall(_DEFAULT, "{}")))
    except ValueError:
        return {}


def keep_as_default(style: Style) -> None:
    preferences.remember(_DEFAULT, json.dumps(shareable(style)))


def in_default_style(session: Session) -> Session:
    """With the lab's style for its newest analysis."""
    return session.put_analysis(replace(session.analyses[-1], style=default_style()))


def write_style(style: Style, path: Path) -> None:
    with replacing(path) as file:
        file.write(json.dumps({"multifit_style": shareable(style)}, indent=1).encode())


def read_style(path: Path) -> Style:
    try:
        return checked_style(json.loads(path.read_bytes())["multifit_style"])
    except (OSError, ValueError, LookupError, TypeError, RecursionError) as error:
        raise InputError(
            f'"{path.name}" could not be read as a style. Choose one that MultiFit saved.'
        ) from error
