"""The figures of an alignment: those of the INLS paper, then what is known of its worth."""

from functools import partial

import numpy as np

from engine.align.replay import frame
from engine.data.numeric import Floats
from engine.result import Result
from multifit_gui.plots.figure import NEUTRAL, Figure, Layer, Line, Page, Points, Rule

_MOST_NAMED_LINES = 8


def pages(result: Result) -> list[Page]:
    numbers = result.arrays["iterations"].tolist()
    frames = ["Before", *(f"Iteration {number}" for number in numbers[1:])]
    if result.converged:
        frames[-1] = f"After (iteration {numbers[-1]})"
    return [
        Page("Alignment", partial(_alignment, result), columns=3, lead=True, frames=frames),
        Page("Iterations", partial(_iterations, result), columns=2, frames=frames),
    ]


def _alignment(result: Result, at: int) -> list[Figure]:
    fitted, corrected, _ = frame(result, at)
    layers = [Rule(), *_by_set(result, fitted, corrected)]
    scatter = Figure("Corrected score against prediction", "Prediction", "Corrected score", layers)
    gains, offsets, _, rmse = _iterations(result, at, named=False)
    return [scatter, gains, offsets, rmse]


def _by_set(result: Result, x: Floats, y: Floats) -> list[Layer]:
    layers: list[Layer] = []
    for series, name in enumerate(result.labels["sets"]):
        own = result.arrays["sets"] == series
        layers.append(Points(x[own], y[own], name, series, result.arrays["rows"][own]))
    return layers


def _iterations(result: Result, at: int, named: bool = True) -> list[Figure]:
    arrays, sets = result.arrays, result.labels["sets"]
    numbers = arrays["iterations"].astype(float)

    def course(title: str, y_label: str, values: Floats, names: tuple[str, ...]) -> Figure:
        shown = named and len(names) <= _MOST_NAMED_LINES
        layers: list[Layer] = [
            Line(
                numbers,
                line,
                names[i] if shown and names else "",
                i if names else NEUTRAL,
                markers=len(numbers) < 30,
            )
            for i, line in enumerate(values.T)
        ]
        return Figure(title, "Iteration", y_label, [*layers, Rule(x=numbers[at])], whole_x=True)

    return [
        course("Gains", "Gain", arrays["gains"], sets),
        course("Offsets", "Offset", arrays["offsets"], sets),
        course("Weights", "Weight", arrays["weights"], result.labels["parameters"]),
        course("Error", "RMSE", arrays["rmse"][:, np.newaxis], ()),
    ]
