"""Figures as plain data, so that screen, export and report draw the same thing.

Each analysis has a module `multifit_gui.<package>.plots` with

    pages(result) -> list[Page]              for a finished result, or a live preview of one
    setup(inputs, settings) -> list[Page]    optional: what to show while settings are chosen

Both run on the window's thread and must be quick. All text is plain: the renderer escapes it.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from engine.data.numeric import Floats, Ints

# A layer's `series` picks colour and marker; layers of one series and label share a legend entry.
NEUTRAL = -1


@dataclass(frozen=True, eq=False)
class Points:
    """Markers, thinned for display when there are very many.

    `rows` numbers each point among the rows of the analysis's data sets laid end to end (or the
    samples of its arrays); a click then selects that row. `names` show when a point is hovered.
    `x_bars` and `y_bars` are the lower and upper ends of error bars.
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
    """An endless dashed line: upright at `x`, level at `y`, or y = x when neither is given."""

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
    """A shaded range of x. With `setting`, dragging it sets that setting to (low, high)."""

    low: float
    high: float
    setting: str = ""


Layer = Points | Line | Stems | Band | Rule | HeatMap | Span


@dataclass(frozen=True, eq=False)
class Figure:
    """`x_ticks` and `y_ticks` put words in place of numbers; `whole_x` keeps ticks whole.

    A figure `beneath` sits low under the one before it and shares its x axis, as residuals do.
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


@dataclass(frozen=True, eq=False)
class Page:
    """Figures seen together, filling rows of `columns`; with `lead`, the first has a row alone.

    `frames` captions the stops of a slider (iterations, samples), which starts at `start`, and
    `figures` gets the stop's number. Reports show each page at `start`.
    """

    title: str
    figures: Callable[[int], Sequence[Figure]]
    columns: int = 1
    lead: bool = False
    frames: Sequence[str] = ()
    start: int = -1
