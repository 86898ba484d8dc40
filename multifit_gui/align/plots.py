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
_CROWD = 200  # points


def pages(result: Result) -> list[Page]:
    if not result.labels["parameters"]:
        return list(evidence.linked_pages(result))
    numbers = result.arrays["iterations"].tolist()
    frames = ["Before", *(f"Iteration {number}" for number in numbers[1:])]
    if result.converged:
        frames[-1] = f"After (iteration {numbers[-1]})"
    drawn, total = len(result.arrays["sets"]), int(result.arrays["counts"].sum())
    note = f"{drawn:,} of the {total:,} rows are drawn." if drawn < total else ""
    return [
        Page("Alignment", partial(_alignment, result), columns=2, frames=frames, note=note),
        Page("Iterations", partial(_iterations, result), columns=2, frames=frames),
        *evidence.pages(result),
    ]


def _alignment(result: Result, at: int) -> list[Figure]:
    fitted, corrected = frame(result, at)
    arrays, sets = result.arrays, result.labels["sets"]

    def scatter(scores: Floats) -> list[Layer]:
        members = [arrays["sets"] == at for at in range(len(sets))]
        # A crowd goes beneath, where it hides no small test.
        order = sorted(range(len(sets)), key=lambda at: -(members[at].sum() // _CROWD))
        return [
            Points(fitted[own], scores[own], sets[at], at, arrays["rows"][own])
            for at, own in ((at, members[at]) for at in order)
        ]

    return [
        Figure("As rated", "Prediction", "Original score", scatter(arrays["scores"])),
        Figure("On one scale", "Prediction", "Corrected score", [*scatter(corrected), Rule()]),
    ]


def _iterations(result: Result, at: int) -> list[Figure]:
    arrays, sets = result.arrays, result.labels["sets"]
    numbers = arrays["iterations"].astype(float)

    def course(title: str, y_label: str, values: Floats, names: tuple[str, ...]) -> Figure:
        markers = len(numbers) < _MOST_MARKED_ITERATIONS and len(names) <= _MOST_NAMED_LINES
        shown = 0 < len(names) <= _MOST_NAMED_LINES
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
