"""How an analysis's figures look, and the figures composed from its plots, as plain data.

The engine only keeps these. What their parts and options mean is in `multifit_gui.styling`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

Value = str | float | bool
# The options that the user set, by the part of a figure that they are for.
Style = Mapping[str, Mapping[str, Value]]


@dataclass(frozen=True)
class Panel:
    """A plot of a composed figure: the `plot`th of a page, at the slider's `stop`, by its caption.

    An analysis named "" is the one that holds the figure. `overlays` are analyses whose curves
    are drawn over it. `style` is laid over that of its own analysis.
    """

    analysis: str
    page: str
    stop: str = ""
    plot: int = 0
    overlays: tuple[str, ...] = ()
    style: Style = field(default_factory=dict)


@dataclass(frozen=True)
class Composition:
    name: str
    panels: tuple[Panel, ...]
    style: Style = field(default_factory=dict)

    def following(self, old: str, new: str) -> "Composition":
        """After an analysis was renamed."""

        def now(name: str) -> str:
            return new if name == old else name

        panels = (
            replace(each, analysis=now(each.analysis), overlays=tuple(map(now, each.overlays)))
            for each in self.panels
        )
        return replace(self, panels=tuple(panels))


def series_part(name: str) -> str:
    return f"series:{name}"


def merged(below: Style, above: Style) -> Style:
    return {part: {**below.get(part, {}), **above.get(part, {})} for part in {**below, **above}}


def restyled(style: Style, part: str, values: Mapping[str, Value | None]) -> Style:
    """None puts an option back to automatic."""
    options = {**style.get(part, {}), **values}
    kept = {name: value for name, value in options.items() if value is not None}
    return {name: each for name, each in {**style, part: kept}.items() if each}


def series_renamed(style: Style, old: str, new: str) -> Style:
    """The old name keeps its style too, as a column's values may be named like a data set."""
    options = style.get(series_part(old))
    return {**style, series_part(new): options} if options else style


def checked_style(saved: object) -> Style:
    """Raises ValueError for JSON of any other shape."""
    if not isinstance(saved, dict) or not all(
        isinstance(options, dict) and all(isinstance(v, Value | int) for v in options.values())
        for options in saved.values()
    ):
        raise ValueError("not a style")
    return saved
