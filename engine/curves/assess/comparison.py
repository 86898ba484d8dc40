"""Two fits of the same points: their AICc and, if they are nested, the F test."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, fdtrc

from engine.curves.setup.model import model_of
from engine.curves.solve.criteria import criteria
from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.search.starts import Search
from engine.data.numeric import Ints
from engine.result import Result

_MOST_SEARCHED_SETS = 12


class NestedTest(NamedTuple):
    """`gain` is the fall in the sum of squares for `extra` parameters."""

    gain: float
    extra: int
    freedom: int
    f: float
    p_value: float


class Comparison(NamedTuple):
    """Each list has the simpler fit first. `absolute` error bars make the test one of χ²."""

    parameters: list[int]
    sums: list[float]
    aicc: list[float]
    bic: list[float]
    absolute: bool
    test: NestedTest | None


def comparison_of(simple: Result, rich: Result) -> Comparison:
    absolute = all("absolute" in fit.labels["traits"] for fit in (simple, rich))
    points = int(simple.value("points"))
    counts = [int(fit.value("parameters")) for fit in (simple, rich)]
    # Weights that differ by a factor are the same weights: put both sums on one scale.
    factor = np.abs(simple.arrays["root_weights"]).max() / np.abs(rich.arrays["root_weights"]).max()
    sums = [simple.value("weighted_rss"), rich.value("weighted_rss") * float(factor) ** 2]
    scores = [criteria(*each, absolute) for each in zip(sums, [points] * 2, counts, strict=True)]
    extra, freedom, test = counts[1] - counts[0], points - counts[1], None
    if extra and freedom and sums[1] > 0 and _is_nested(simple, rich):
        gain = max(sums[0] - sums[1], 0)
        f = gain / extra / (sums[1] / freedom)
        chance = float(chdtrc(extra, gain) if absolute else fdtrc(extra, freedom, f))
        test = NestedTest(gain, extra, freedom, f, chance)
    return Comparison(counts, sums, [s[0] for s in scores], [s[1] for s in scores], absolute, test)


def table_order(result: Result) -> Ints:
    """The points as the tables have them."""
    return np.argsort(result.arrays["rows"])


def system_of(result: Result) -> LeastSquares:
    text, y, *x = result.labels["model"]
    model, arrays = model_of(text, x, y), result.arrays
    return LeastSquares(
        model.formula,
        model.parameters,
        dict(zip(model.columns, arrays["x"], strict=True)),
        arrays["y"],
        arrays["root_weights"],
        arrays["set_edges"],
        arrays["shared"],
        arrays["held"],
        *arrays["bounds"],
    )


def _is_nested(simple: Result, rich: Result) -> bool:
    """Whether the richer model can draw the simpler one's curve exactly, however it is written."""
    if any("peaks" in fit.labels["traits"] for fit in (simple, rich)):
        return False  # a peak of no height has no place or width, which the test cannot allow for
    same_point = np.empty(len(rich.arrays["y"]), dtype=int)
    same_point[table_order(rich)] = table_order(simple)
    with np.errstate(all="ignore"):
        known = system_of(simple)
        system = replace(system_of(rich), y=simple.arrays["fitted"][same_point])
        start = rich.arrays["values"].copy()
        theirs = simple.arrays["values"][known.sets[same_point[system.edges[:-1]]]]
        for at, name in enumerate(system.names):
            if name in known.names:
                start[:, at] = theirs[:, known.names.index(name)]
        start = np.where(system.held, rich.arrays["values"], start)
        nothing = np.full(len(system.names), np.nan)
        search = Search(np.random.default_rng(0), lambda _: nothing, nothing, 200)
        best = search.solved(system, start)
        exact = 1e-12 * rich.value("weighted_rss") + (1e3 * system.rounding) ** 2
        if best.rss > exact and system.set_count <= _MOST_SEARCHED_SETS:
            best = search.together(system, np.where(system.held, start, np.nan))[0]
    return best.rss <= exact
