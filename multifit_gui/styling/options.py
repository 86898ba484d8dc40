"""All that the user can choose about a figure, declared once.

A style holds options by part. The editor's controls and the checking of saved values both come
from the declarations here. None stands for automatic.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Literal, TypeVar

from engine.session.style import Value

Kind = Literal["choice", "number", "whole", "flag", "text", "colour", "font"]
Part = TypeVar("Part")
LOOK, POINTS = "look", "points"  # the parts that hold for a whole analysis
POINT = 96 / 72  # in the page's units, which are 96ths of an inch


@dataclass(frozen=True)
class Option:
    kind: Kind
    label: str
    help: str
    choices: Mapping[str, str] = field(default_factory=dict)
    limits: tuple[float, float] = (-1e150, 1e150)

    def accepts(self, value: object) -> bool:
        if self.kind in ("number", "whole"):
            if not isinstance(value, int | float) or not math.isfinite(value):
                return False
            whole = self.kind == "number" or value == int(value)
            return whole and self.limits[0] <= value <= self.limits[1]
        if self.kind == "colour":
            return bool(re.fullmatch("#[0-9a-fA-F]{6}", str(value)))
        if self.kind == "choice":
            return value in self.choices
        return isinstance(value, bool if self.kind == "flag" else str)


def _option(kind: Kind, label: str, help: str, default: Value | None = None, **more: Any) -> Any:
    return field(default=default, metadata={"option": Option(kind, label, help, **more)})


def _choice(label: str, help: str, **choices: str) -> Any:
    return _option("choice", label, help, next(iter(choices)), choices=choices)


def _number(label: str, help: str, low: float = -1e150, high: float = 1e150) -> Any:
    return _option("number", label, help, limits=(low, high))


@dataclass(frozen=True)
class Look:
    font: str = _option("font", "Font", "Most journals ask for Arial or Helvetica.", "Arial")
    size: float | None = _number("Text (pt)", "Journals ask for 7 to 9 points.", 4, 40)
    marker: float | None = _number("Symbols (pt)", "The size of all symbols.", 0.5, 40)
    line: float | None = _number("Lines (pt)", "The width of all curves.", 0.1, 10)
    palette: str = _choice(
        "Palette",
        "In black and white, series differ in symbols and dashes, and maps are grey.",
        colour="Colour",
        black="Black and white",
    )
    box: bool = _option("flag", "Frame on all four sides", "Or only the two axes.", False)

    @property
    def lettering(self) -> float:
        """By how much a page that is laid out for text of 9 points is magnified."""
        return (self.size or 9) / 9


@dataclass(frozen=True)
class Paper:
    width: float | None = _number(
        "Width (mm)", "With a width, the window shows the figure as it will be saved.", 30, 1000
    )
    height: float | None = _number("Height (mm)", "Of the whole figure.", 25, 1000)
    columns: int | None = _option("whole", "Columns", "Plots side by side.", limits=(1, 24))
    letters: str = _choice(
        "Panel letters",
        "At each plot's corner.",
        none="None",
        A="A, B, C",
        a="a, b, c",
        p="(a), (b)",
    )


@dataclass(frozen=True)
class PointsStyle:
    replicates: str = _choice(
        "Replicates",
        "Points of a set at the same x. This changes the picture, never the fit.",
        points="Every point",
        sd="Mean ± SD",
        sem="Mean ± SEM",
        interval="Mean with 95% interval",
    )


@dataclass(frozen=True)
class TitleStyle:
    title: str | None = _option("text", "Title", "Empty it if the caption will say it.")


@dataclass(frozen=True)
class PlotStyle:
    legend: str = _choice(
        "Legend",
        "Automatic leaves out one that repeats another. A free corner has no data in it.",
        auto="Automatic",
        above="Above",
        free="In a free corner",
        right="On the right",
        top_left="Top left",
        top_right="Top right",
        bottom_left="Bottom left",
        bottom_right="Bottom right",
        none="None",
    )
    names: str = _choice(
        "Name points",
        "A name that has no room is left out.",
        outlying="Outlying ones",
        all="All",
        none="None",
    )


@dataclass(frozen=True)
class Shown:
    """A plot of a page, or an extra of a plot."""

    shown: bool | None = _option("flag", "", "Whether it is drawn.")


@dataclass(frozen=True)
class AxisStyle:
    title: str | None = _option("text", "Title", "The words along the axis.")
    low: float | None = _number("From", "The lowest value shown.")
    high: float | None = _number("To", "The highest value shown.")
    log: bool | None = _option("flag", "Logarithmic", "Negative values are then not shown.")
    reverse: bool = _option("flag", "Reversed", "From high to low, as for wavenumbers.", False)
    step: float | None = _number("Tick spacing", "On a logarithmic axis, in decades.", 1e-150)
    numbers: str = _choice(
        "Numbers",
        "How the ticks are written.",
        auto="Automatic",
        plain="Plain: 1000",
        power="Powers of ten: 10³",
        exponent="Logarithms: 3",
    )
    decimals: int | None = _option("whole", "Decimals", "At least this many.", limits=(0, 12))


@dataclass(frozen=True)
class Apart:
    apart: bool = _option(
        "flag", "For this plot only", "Otherwise all plots of this quantity share the axis.", False
    )


@dataclass(frozen=True)
class MapStyle:
    title: str | None = _option("text", "Title", "What the colours stand for.")
    drawn: str = _choice(
        "Draw as",
        "Contours stay sharp at any size in SVG and PDF.",
        cells="Cells",
        both="Cells with contours",
        filled="Filled contours",
        lines="Contour lines",
    )
    colours: str = _choice(
        "Colour map",
        "Viridis, cividis, magma and greys also read well in black and white.",
        auto="Automatic",
        viridis="Viridis",
        cividis="Cividis",
        magma="Magma",
        turbo="Rainbow (turbo)",
        blues="White to blue",
        greys="White to black",
        diverging="Blue, white, red",
    )
    levels: int = _option("whole", "Contours", "About this many.", 8, limits=(2, 50))
    low: float | None = _number("From", "The value of the first colour.")
    high: float | None = _number("To", "The value of the last colour.")
    bar: bool = _option("flag", "Colour bar", "The key to the colours.", True)


@dataclass(frozen=True)
class SeriesStyle:
    name: str | None = _option("text", "Name", "In the legend. The data keep their own name.")
    colour: str | None = _option("colour", "Colour", "Of its symbols, bars and curves.")
    symbol: str = _choice(
        "Symbol",
        "Choosing one also draws dense data as points.",
        auto="Automatic",
        o="● Circle",
        s="■ Square",
        t1="▲ Triangle",
        d="◆ Diamond",
        t="▼ Triangle, down",
        p="Pentagon",
        star="★ Star",
        plus="+ Plus",
        x="× Cross",
        none="None",
    )
    hollow: bool | None = _option("flag", "Open symbols", "Outlines only.")
    size: float | None = _number("Symbol (pt)", "The size of its symbols.", 0.5, 40)
    line: str = _choice(
        "Line",
        "Of its curves.",
        auto="Automatic",
        solid="Solid",
        dashed="Dashed",
        dotted="Dotted",
        dash_dot="Dash and dot",
        none="None",
    )
    width: float | None = _number("Line (pt)", "The width of its curves.", 0.1, 10)
    hidden: bool = _option("flag", "Hidden", "It stays in the fit.", False)
    order: float | None = _number("", "Its place in the legend.")


def declared(part: type[Any]) -> dict[str, Option]:
    return {each.name: each.metadata["option"] for each in fields(part)}


def read(part: type[Part], values: Mapping[str, Value] | None) -> Part:
    """An option that this version does not know, or could not draw, is left automatic."""
    options = declared(part) if values else {}
    usable = {
        name: int(value) if options[name].kind == "whole" else value
        for name, value in (values or {}).items()
        if name in options and options[name].accepts(value)
    }
    return part(**usable)
