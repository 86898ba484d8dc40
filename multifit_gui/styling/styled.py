"""A style laid on one figure.

An axis's options go by the quantity that it shows, and a series's by its name. So they hold on
every page and through every refit, and a typed title never lands on another quantity.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from engine.session.style import Style, Value, series_part
from multifit_gui.plots.figure import (
    NEUTRAL,
    Appearance,
    Figure,
    HeatMap,
    Labels,
    Layer,
    Line,
    Points,
    Rule,
    Series,
    Stems,
)
from multifit_gui.styling import points
from multifit_gui.styling.options import (
    POINTS,
    Apart,
    AxisStyle,
    Look,
    MapStyle,
    PlotStyle,
    PointsStyle,
    SeriesStyle,
    Shown,
    TitleStyle,
    read,
)
from multifit_gui.styling.rich_text import RichText

_INHERITED = ("colour", "hidden", "order")  # by a band or a marker, from its series


class Edit(NamedTuple):
    """New values for a part of a style; None is automatic. `panel` is that of a composed figure."""

    panel: int | None
    part: str
    values: Mapping[str, Value | None]


class Parts(NamedTuple):
    """The names under which a style holds a figure's options."""

    title: str
    plot: str
    x: str
    y: str
    map: str
    apart: Mapping[str, str]  # where x and y are kept if they are this plot's alone

    def extra(self, name: str) -> str:
        return f"{self.plot}/{name}"


class Member(NamedTuple):
    """A series of a figure: its name before any styling, and its layers."""

    name: str
    layers: list[Series]


@dataclass(frozen=True, eq=False)
class Styled:
    """`figure` is `plain` in `style`. It is the `place`th of its page. `series` are by part."""

    plain: Figure
    figure: Figure
    style: Style
    parts: Parts
    series: Mapping[str, Member]
    place: int
    panel: int | None = None

    @property
    def hidden(self) -> bool:
        return read(Shown, self.style.get(self.parts.plot)).shown is False

    @property
    def name(self) -> str:
        return str(self.figure.title or self.plain.title or self.plain.y_label)

    def part_of(self, layer: Layer) -> str:
        return next((part for part, each in self.series.items() if layer in each.layers), "")


def styled(
    figures: Sequence[Figure], at: int, page: str, stop: str, style: Style, look: Look
) -> Styled:
    """The `at`th of a page's `figures`. A typed title holds only at the slider's `stop`."""
    plain = figures[at]
    top = next(each for each in figures[at::-1] if not each.beneath or each is figures[0])
    parts = _parts(plain, top, f"{page}/{at}", f"{page}/{figures.index(top)}", stop, style)
    x, y = read(AxisStyle, style.get(parts.x)), read(AxisStyle, style.get(parts.y))
    plot, heat = read(PlotStyle, style.get(parts.plot)), read(MapStyle, style.get(parts.map))
    wanted = (name for name in plain.extras if read(Shown, style.get(parts.extra(name))).shown)
    layers = [*plain.layers, *(layer for name in wanted for layer in plain.extras[name]())]
    series, inks = _series(
        layers, top if plain.beneath else plain, figures[0], plain.beneath, style
    )
    drawn: list[Layer] = [
        replace(each, label=_words(heat.title, each.label))
        if isinstance(each, HeatMap) and heat.title is not None
        else each
        for each in layers
        if not isinstance(each, Series)
    ]
    drawn += (each for each, ink in inks.items() if not ink.hidden)
    if plot.names != "none" and not plain.y_ticks and not any(isinstance(e, Labels) for e in drawn):
        with_names = [each for each in drawn if isinstance(each, Points) and len(each.names)]
        drawn += (points.named(each, plot.names == "all") for each in with_names)
    zoom = plain.appearance.zoom
    moved = any(replace(each, title=None) != AxisStyle() for each in (x, y))
    figure = replace(
        plain,
        title=_words(read(TitleStyle, style.get(parts.title)).title, plain.title),
        x_label=_words(x.title, top.x_label or plain.x_label),
        y_label=_words(y.title, plain.y_label),
        layers=drawn,
        appearance=Appearance(look, plot, x, y, heat, inks, zoom=None if moved else zoom),
    )
    if x.log not in (None, top.log_x):
        figure = replace(figure, log_x=bool(x.log), x_range=None)
    if y.log not in (None, plain.log_y):
        figure = replace(figure, log_y=bool(y.log), y_range=None)
    return Styled(plain, figure, style, parts, series, at)


def _parts(figure: Figure, top: Figure, plot: str, stack: str, stop: str, style: Style) -> Parts:
    maps = (each.label for each in figure.layers if isinstance(each, HeatMap))
    x, y = f"x:{top.x_label or figure.x_label or stack}", f"y:{figure.y_label or plot}"
    apart = {"x": f"{x}@{stack}", "y": f"{y}@{plot}"}
    x, y = (
        apart[k] if read(Apart, style.get(apart[k])).apart else v for k, v in (("x", x), ("y", y))
    )
    return Parts(
        f"title:{plot}/{stop}", f"plot:{plot}", x, y, f"map:{next(maps, '') or plot}", apart
    )


def _words(typed: str | None, automatic: str) -> str:
    return automatic if typed is None else RichText.of(typed)


def _series(
    layers: Sequence[Layer], top: Figure, first: Figure, beneath: bool, style: Style
) -> tuple[dict[str, Member], dict[Layer, SeriesStyle]]:
    """The series by part, and the style of each of their layers, both in the user's order."""
    every = [each for each in layers if isinstance(each, Series)]
    owners = _owners(every)
    # Unlabelled, as residuals or a course by set are, they follow the plot that names them.
    naming = _owners(top.layers if beneath else first.layers)
    if not any(owners.values()) and (beneath or 1 < len(owners) == len(naming)):
        owners |= naming
    replicates = read(PointsStyle, style.get(POINTS)).replicates
    found = []
    for layer in every:
        owner = owners.get(layer.series, "")
        unnamed = "Grey series" if layer.series == NEUTRAL else f"Series {layer.series + 1}"
        main = part = series_part(owner or f"{top.y_label}/{unnamed}")
        name = layer.label or owner or unnamed
        if layer.label:
            part = series_part(layer.label)
        elif isinstance(layer, Rule):
            name, part = "Guide lines", series_part(f"{top.y_label}/Guide lines")
        inherited = {k: v for k, v in style.get(main, {}).items() if k in _INHERITED}
        ink = read(SeriesStyle, {**inherited, **style.get(part, {})})
        if ink.name is not None and (layer.label or not (owner or beneath)):
            layer = replace(layer, label=RichText.of(ink.name))
        if isinstance(layer, Points) and layer.measured and replicates != "points":
            layer = points.means(layer, replicates)
        if isinstance(layer, Points) and layer.joined and ink.symbol != "auto":
            layer = replace(layer, joined=False)
        found.append((part, name, layer, ink))
    found.sort(key=lambda each: float("inf") if each[3].order is None else each[3].order)
    series: dict[str, Member] = {}
    for part, name, layer, _ in found:
        series.setdefault(part, Member(name, [])).layers.append(layer)
    return series, {layer: ink for _, _, layer, ink in found}


def _owners(layers: Sequence[Layer]) -> dict[int, str]:
    """The label that stands for each series number: that of its points, or else of its curve."""
    own = [e for e in layers if isinstance(e, Points | Line | Stems) and e.series != NEUTRAL]
    ranked = sorted(own, key=lambda each: not isinstance(each, Points))
    return {each.series: each.label for each in reversed(ranked)}
