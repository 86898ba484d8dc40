"""Figures as plain data, so that screen, export and report draw the same thing.

Each analysis has a module `multifit_gui.<package>.plots` with

    pages(result) -> list[Page]              for a finished result, or a live preview of one
    setup(inputs, settings) -> list[Page]    optional: what to show while settings are chosen

Both run on the window's thread and must be quick. All text is plain: the renderer escapes it.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from engine.data.numeric import Floats, Ints
from engine.result import Level
from multifit_gui.styling.options import AxisStyle, Look, MapStyle, PlotStyle, SeriesStyle

# A layer's `series` picks colour and marker; layers of one series and label share a legend entry.
NEUTRAL = -1


@dataclass(frozen=True, eq=False)
class Points:
    """Markers, thinned for display when there are very many.

    `rows` numbers each point among the rows of the analysis's data sets laid end to end (or the
    samples of its arrays); a click then selects that row. `names` show when a point is hovered.
    `x_bars` and `y_bars` are the lower and upper ends of error bars. `measured` points may be
    shown as the means of their replicates. `joined` ones are a line until the view is close.
    """

    x: Floats
    y: Floats
    label: str = ""
    series: int = 0
    rows: Ints | None = None
    names: Sequence[str] = ()
    x_bars: tuple[Floats, Floats] | None = None
    y_bars: tuple[Floats, Floats] | None = None
    hollow: bool = False
    measured: bool = False
    joined: bool = False


@dataclass(frozen=True, eq=False)
class Line:
    """A curve, broken at NaN. A very long one must have ascending x."""

    x: Floats
    y: Floats
    label: str = ""
    series: int = 0
    dashed: bool = False
    markers: bool = False


@dataclass(frozen=True, eq=False)
class Stems:
    """Upright lines from zero."""

    x: Floats
    y: Floats
    label: str = ""
    series: int = 0


@dataclass(frozen=True, eq=False)
class Band:
    x: Floats
    low: Floats
    high: Floats
    label: str = ""
    series: int = 0


@dataclass(frozen=True, eq=False)
class Rule:
    """A dashed line: upright at `x`, level at `y`, down from both, or y = x with neither."""

    x: float | None = None
    y: float | None = None
    label: str = ""
    series: int = NEUTRAL


@dataclass(frozen=True, eq=False)
class HeatMap:
    """`values[i, j]` at (`x[i]`, `y[j]`), both ascending, with a colour bar captioned `label`.

    `diverging` centres the colours on zero. `veil`, from 0 to 1 and shaped like `values`, is
    painted over the cells: 1 all but hides one.
    """

    x: Floats
    y: Floats
    values: Floats
    label: str = ""
    levels: tuple[float, float] | None = None
    diverging: bool = False
    veil: Floats | None = None


@dataclass(frozen=True, eq=False)
class Span:
    """A shaded range of x. With `setting`, dragging it sets that to (low, high) times `scale`.

    One whose ends are NaN is drawn by a drag across the plot. With `outside`, what lies beyond
    the range is shaded, on screen only. `change` turns the new ends into any other settings.
    """

    low: float
    high: float
    setting: str = ""
    scale: float = 1.0
    outside: bool = False
    change: Callable[[tuple[float, float]], Mapping[str, Any]] | None = None


@dataclass(frozen=True, eq=False)
class Markers:
    """Handles, on screen only: a click adds one, a drag moves it, a right click removes it.

    Each of these sets `setting` to all their x, ascending, or else what `change` makes of those.
    """

    x: Floats
    y: Floats
    setting: str = ""
    noun: str = "marker"
    change: Callable[[tuple[float, ...]], Mapping[str, Any]] | None = None


@dataclass(frozen=True, eq=False)
class Labels:
    """Words beside places, set where they cover no others. One with no room is left out."""

    x: Floats
    y: Floats
    texts: Sequence[str]


Layer = Points | Line | Stems | Band | Rule | HeatMap | Span | Markers | Labels
Series = Points | Line | Stems | Band | Rule


@dataclass(frozen=True, eq=False)
class Appearance:
    """The user's style as it falls on one figure. `zoom` is in the axes' own counting."""

    look: Look = field(default_factory=Look)
    plot: PlotStyle = field(default_factory=PlotStyle)
    x: AxisStyle = field(default_factory=AxisStyle)
    y: AxisStyle = field(default_factory=AxisStyle)
    map: MapStyle = field(default_factory=MapStyle)
    series: Mapping[Layer, SeriesStyle] = field(default_factory=dict)
    letter: str = ""
    zoom: tuple[tuple[float, float], tuple[float, float]] | None = None


@dataclass(frozen=True, eq=False)
class Figure:
    """`x_ticks` and `y_ticks` put words in place of numbers; `whole_x` keeps ticks whole.

    A figure `beneath` sits low under the one before it and shares its x axis, as residuals do.
    `extras` give further layers if the user asks for them, by the words on their tick boxes.
    A `small` figure is one of a gallery: it has no axes, and is tinted by its `level`.
    On a logarithmic x axis, points at 0 stand behind a break.
    """

    title: str
    x_label: str
    y_label: str
    layers: Sequence[Layer]
    log_x: bool = False
    log_y: bool = False
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    x_ticks: Mapping[float, str] = field(default_factory=dict)
    y_ticks: Mapping[float, str] = field(default_factory=dict)
    whole_x: bool = False
    beneath: bool = False
    extras: Mapping[str, Callable[[], Sequence[Layer]]] = field(default_factory=dict)
    small: bool = False
    level: Level = "good"
    appearance: Appearance = Appearance()


@dataclass(frozen=True, eq=False)
class Page:
    """Figures seen together, filling rows of `columns`; with `lead`, the first has a row alone.

    `frames` captions the stops of a slider (iterations, samples), which starts at `start`, and
    `figures` gets the stop's number. Reports show each page at `start`.

    A gallery has small figures, and a click on one turns to the stop of that title on the page
    that it `opens`. A `note` stands beneath the figures.
    """

    title: str
    figures: Callable[[int], Sequence[Figure]]
    columns: int = 1
    lead: bool = False
    frames: Sequence[str] = ()
    start: int = -1
    opens: str = ""
    note: str = ""
