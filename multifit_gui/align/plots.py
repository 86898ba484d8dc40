"""The figures of an alignment: those of the INLS paper, then those of its validation."""

from functools import partial

import numpy as np

from engine.align.report.plot_data import frame
from engine.data.numeric import Floats
from engine.result import Result
from multifit_gui.align import evidence
from multifit_gui.plots.figure import NEUTRAL, Figure, Layer, Line, Page, Points, Rule

_MOST_NAMED_LINES = 8
_MOST_MARKED_ITERATIONS = 30


def pages(result: Result) -> list[Page]:
    numbers = result.arrays["iterations"].tolist()
    frames = ["Before", *(f"Iteration {number}" for number in numbers[1:])]
    if result.converged:
        frames[-1] = f"After (iteration {numbers[-1]})"
    return [
        Page("Alignment", partial(_alignment, result), columns=3, lead=True, frames=frames),
        Page("Iterations", partial(_iterations, result), columns=2, frames=frames),
        *evidence.pages(result),
    ]


def _alignment(result: Result, at: int) -> list[Figure]:
    fitted, corrected = frame(result, at)
    layers: list[Layer] = []
    for series, name in enumerate(result.labels["sets"]):
        own = result.arrays["sets"] == series
        layers.append(Points(fitted[own], corrected[own], name, series, result.arrays["rows"][own]))
    title = "Corrected score against prediction"
    if len(fitted) < (total := int(result.arrays["counts"].sum())):
        title += f" ({len(fitted):,} of {total:,} rows)"
    scatter = Figure(title, "Prediction", "Corrected score", [*layers, Rule()])
    gains, offsets, _, rmse = _iterations(result, at, named=False)
    return [scatter, gains, offsets, rmse]


def _iterations(result: Result, at: int, named: bool = True) -> list[Figure]:
    arrays, sets = result.arrays, result.labels["sets"]
    numbers = arrays["iterations"].astype(float)

    def course(title: str, y_label: str, values: Floats, names: tuple[str, ...]) -> Figure:
        markers = len(numbers) < _MOST_MARKED_ITERATIONS and len(names) <= _MOST_NAMED_LINES
        shown = named and 0 < len(names) <= _MOST_NAMED_LINES
        layers: list[Layer] = [
            Line(numbers, line, names[i] if shown else "", i if names else NEUTRAL, markers=markers)
            for i, line in enumerate(values.T)
        ]
        return Figure(title, "Iteration", y_label, [*layers, Rule(x=numbers[at])], whole_x=True)

    factors, weight_label = evidence.weight_units(result)
    return [
        course("Gains", "Gain", arrays["gains"], sets),
        course("Offsets", "Offset", arrays["offsets"], sets),
        course("Weights", weight_label, arrays["weights"] * factors, result.labels["parameters"]),
        course("Error", "RMSE", arrays["rmse"][:, np.newaxis], ()),
    ]
