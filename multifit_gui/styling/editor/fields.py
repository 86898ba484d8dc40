"""Which options apply to each part of a sheet, with their present values.

In a composed figure, series, maps and replicates are styled for all panels at once.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from engine.session.style import Style, Value
from multifit_gui.controls.theme import LIGHT
from multifit_gui.plots.figure import Line, Points, Rule, Series, Stems
from multifit_gui.plots.painting.legend import has_markers
from multifit_gui.plots.painting.pens import Pens
from multifit_gui.styling import options
from multifit_gui.styling.options import Option, declared, read
from multifit_gui.styling.points import replicate_counts
from multifit_gui.styling.sheet import Sheet
from multifit_gui.styling.styled import Styled

_MOST_LISTED = 16


class Field(NamedTuple):
    """`automatic` is what a `value` of None comes to."""

    panel: int | None
    part: str
    name: str
    option: Option
    value: Value | None
    automatic: Value | None


def sheet_fields(sheet: Sheet) -> list[Field]:
    width, height = sheet.size()
    sizes = {"width": width, "height": height, "columns": sheet.columns}
    lone = ("columns", "letters") if len(sheet.stacks()) == 1 else ()
    paper = _fields(options.Paper, None, sheet.paper_part, sheet.style, sizes, lone)
    found = paper + _fields(options.Look, None, options.LOOK, sheet.style, {"size": 9})
    found += next(filter(None, map(_replicates, sheet.plots)), [])
    if 1 < len(sheet.plots) <= _MOST_LISTED:
        for plot in sheet.plots:
            if len(sheet.shown) > 1 or plot not in sheet.shown:  # one must stay
                found.append(_switch(plot, plot.parts.plot, f"Show: {plot.name}", True))
    return found


def plot_fields(plot: Styled) -> list[Field]:
    panel, parts, style = plot.panel, plot.parts, plot.style
    points = [each for each in plot.plain.layers if isinstance(each, Points)]
    found = _fields(options.TitleStyle, panel, parts.title, style, {"title": plot.plain.title})
    idle = () if any(len(each.names) for each in points) else ("names",)
    found += _fields(
        options.PlotStyle, panel, parts.plot, style, {}, idle + ("legend",) * (not plot.series)
    )
    found += _replicates(plot)
    return found + [_switch(plot, parts.extra(name), name, False) for name in plot.plain.extras]


def axis_fields(plot: Styled, axis: str) -> list[Field]:
    plain = plot.plain
    part, title, log, words = (
        (plot.parts.x, plain.x_label, plain.log_x, plain.x_ticks)
        if axis == "x"
        else (plot.parts.y, plain.y_label, plain.log_y, plain.y_ticks)
    )
    idle = ("log", "step", "numbers", "decimals") if words else ()
    automatic: dict[str, Value] = {"title": title, "log": log}
    found = _fields(options.AxisStyle, plot.panel, part, plot.style, automatic, idle)
    if plot.panel is None:  # a composed figure's panels are apart in any case
        found += _fields(options.Apart, None, plot.parts.apart[axis], plot.style, {})
    return found


def map_fields(plot: Styled, label: str) -> list[Field]:
    idle = ("levels",) * (plot.figure.appearance.map.drawn == "cells")
    return _fields(options.MapStyle, None, plot.parts.map, plot.style, {"title": label}, idle)


def series_fields(plot: Styled, part: str) -> list[Field]:
    name, layers = plot.series[part]
    # As it would be drawn with nothing set for it.
    ink = Pens(LIGHT, replace(plot.figure.appearance, series={})).ink(layers[0])
    automatic: dict[str, Value] = {"name": name, "colour": ink.colour.name(), "hollow": ink.hollow}
    idle = ["order"]
    idle += () if any(map(has_markers, layers)) else ("symbol", "hollow", "size")
    idle += () if any(map(_has_line, layers)) else ("line", "width")
    return _fields(options.SeriesStyle, None, part, plot.style, automatic, tuple(idle))


def _replicates(plot: Styled) -> list[Field]:
    measured = (each for each in plot.plain.layers if isinstance(each, Points) and each.measured)
    if all(replicate_counts(each) == [1] for each in measured):
        return []
    return _fields(options.PointsStyle, None, options.POINTS, plot.style, {})


def _has_line(layer: Series) -> bool:
    return isinstance(layer, Line | Stems | Rule)


def _switch(plot: Styled, part: str, words: str, automatic: bool) -> Field:
    (field,) = _fields(options.Shown, plot.panel, part, plot.style, {"shown": automatic})
    return field._replace(option=replace(field.option, label=words))


def _fields(
    kind: type[Any],
    panel: int | None,
    part: str,
    style: Style,
    automatic: Mapping[str, Value],
    idle: tuple[str, ...] = (),
) -> list[Field]:
    values = read(kind, style.get(part))
    return [
        Field(panel, part, name, option, getattr(values, name), automatic.get(name))
        for name, option in declared(kind).items()
        if name not in idle
    ]
