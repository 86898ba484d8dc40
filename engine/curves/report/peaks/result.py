"""From fitted peaks to a result: its tables, and the paragraph for a paper."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from engine.curves.assess.counts import count_statistics
from engine.curves.assess.peaks.checks import SetPeaks
from engine.curves.peak_settings import SHAREABLE
from engine.curves.report.counts import count_errors, overdispersion_doubts
from engine.curves.report.methods import WEIGHTS
from engine.curves.report.peaks.drawing import drawn
from engine.curves.report.peaks.findings import answer, described, doubts, remarks
from engine.curves.report.statistics import WORDS
from engine.curves.setup.guessing.column_names import name_and_unit
from engine.curves.setup.problem import Problem
from engine.curves.solve.criteria import criteria
from engine.curves.solve.peaks.model import CENTRE, FORM, WIDTH
from engine.curves.solve.peaks.series import PeakFit
from engine.data import NumberColumn, Table
from engine.data.names import unique_name
from engine.prose import listed
from engine.result import (
    Estimate,
    Quantity,
    Result,
    ResultTable,
    Statistic,
    estimates_table,
    statistics_table,
)
from engine.version import VERSION

_MEASURES = {
    "centre": "Centre",
    "height": "Height",
    "fwhm": "FWHM",
    "area": "Area",
    "share": "Share of area",
    "eta": "Lorentzian share η",
    "gaussian_fwhm": "Gaussian FWHM",
    "lorentzian_fwhm": "Lorentzian FWHM",
    "sigma": "Gaussian σ",
    "tau": "Tail τ",
}
_COLUMNS = {"centre": CENTRE, "fwhm": WIDTH, "eta": FORM}
_WORDS = {"data_set": "Data set", "fitted": "Fitted", "residual": "Residual"}


def report(problem: Problem, fits: Sequence[PeakFit], sets: Sequence[SetPeaks]) -> Result:
    picture = drawn(problem, {at: (each.system, each.values) for at, each in enumerate(sets)})
    residuals = np.concatenate([each.weighted for each in sets])
    counts = count_statistics(problem.system, picture.arrays["fitted"], residuals, _freedom(sets))
    found = _statistics(problem, fits, sets) | {n: float(v) for n, v in counts.items()}
    findings = (
        answer(problem, sets, found["r_squared"]),
        *doubts(problem, sets),
        *(each.finding for each in overdispersion_doubts(problem, found, {})),
        *problem.errors.findings,
        *problem.points.findings,
    )
    rows = [Statistic(name, "", value) for name, value in found.items()]
    for at, each in enumerate(sets if len(sets) > 1 else ()):
        own = {"peaks": len(each.peaks), "weighted_rss": float(each.weighted @ each.weighted)}
        rows += [Statistic(name, problem.label(at), value) for name, value in own.items()]
    tables = (
        _peaks(problem, sets),
        _estimates(problem, sets),
        statistics_table(rows, WORDS | {"peaks": "Peaks"}),
        _points(problem, sets),
        _curve(problem, sets, picture.arrays["grid"]),
    )
    traits = ("peaks", "absolute") if problem.settings.absolute else ("peaks",)
    return Result(
        all(each.converged for each in sets),
        findings,
        tables,
        {**picture.arrays, "root_weights": problem.system.root_weights, "residuals": residuals},
        {**picture.labels, "traits": traits, "correlated": ("",)},
        _methods(problem, sets),
    )


def _freedom(sets: Sequence[SetPeaks]) -> float:
    return float(sum(each.spread.freedom[0] for each in sets if each.at == 0))


def _statistics(
    problem: Problem, fits: Sequence[PeakFit], sets: Sequence[SetPeaks]
) -> dict[str, float]:
    points, freedom = len(problem.system.y), _freedom(sets)
    rss = sum(float(each.weighted @ each.weighted) for each in sets)
    total = problem.system.variation.sum()
    aicc, bic = criteria(rss, points, points - freedom, problem.settings.absolute)
    found = {
        "iterations": max(max(len(solution.path) - 1 for _, solution in fits), 1),
        "points": points,
        "peaks": sum(len(each.peaks) for each in sets),
        "weighted_rss": rss,
        "rmse": np.sqrt(sum(each.misses @ each.misses for each in sets) / points),
        "r_squared": 1 - rss / total if total else np.nan,
        "parameters": points - freedom,
        "degrees_of_freedom": freedom,
        "reduced_chi_squared": rss / freedom,
        "residual_sd": np.sqrt(rss / freedom),
        "aicc": aicc,
        "bic": bic,
    }
    return {name: float(v) for name, v in found.items()}


def _peaks(problem: Problem, sets: Sequence[SetPeaks]) -> ResultTable:
    numbers = {n: np.hstack([each.measures[n] for each in sets]) for n in sets[0].measures}
    usual = list(numbers)[:5]
    columns: dict[str, Any] = {
        "data_set": [problem.label(at) for at, each in enumerate(sets) for _ in each.peaks]
    }
    for name, (values, errors, *_) in numbers.items():
        columns |= {name: values, f"{name}_error": errors}
    columns["peak"] = [number + 1 for each in sets for number in range(len(each.peaks))]
    columns["remark"] = [remark for each in sets for remark in remarks(each)]
    x, y = (name_and_unit(label)[1] for label in (problem.x_labels[0], problem.y_label))
    units = {"height": y, "area": f"{y}·{x}" if x and y else "", "share": "%"}
    leading = [Quantity("data_set")] * (len(sets) > 1) + [Quantity("peak")]
    leading += [Quantity(name, units.get(name, x), error=f"{name}_error") for name in usual]
    leading += [Quantity("remark")] * any(columns["remark"])
    words = _WORDS | _MEASURES | {"peak": "Peak", "remark": "Remark"}
    words |= {f"{name}_error": f"{each}, standard error" for name, each in _MEASURES.items()}
    return ResultTable(Table.of("peaks", columns), "Peaks", words, leading=tuple(leading))


def _estimates(problem: Problem, sets: Sequence[SetPeaks]) -> ResultTable:
    rows, words = [], {"name": "Parameter"}
    for at, each in enumerate(sets):
        for number in range(len(each.peaks)):
            for name, numbers in each.measures.items():
                shared = len(sets) > 1 and _COLUMNS.get(name) in each.system.model.across
                if not (shared and at):
                    key, owner = f"{name}{number + 1}", "" if shared else problem.label(at)
                    rows.append(Estimate(key, owner, *numbers[:, number].tolist()))
                    words[key] = f"{_MEASURES[name]} of peak {number + 1}"
        rows += [Estimate(n, problem.label(at), *own) for n, own in each.straight_baseline.items()]
    words |= {"baseline": "Baseline at x = 0", "slope": "Slope of the baseline"}
    return replace(estimates_table(rows, words, title="Parameters"), long=len(rows) > 20)


def _points(problem: Problem, sets: Sequence[SetPeaks]) -> ResultTable:
    """Every input row. One that was left out has a curve too, if it lies among the fitted ones."""
    pool = problem.points.pool
    x, (fitted, baseline) = (
        pool.numbers(problem.model.columns["x"]),
        np.full((2, len(pool)), np.nan),
    )
    for own, each in zip(np.flatnonzero(problem.points.counts), sets, strict=True):
        rows = np.flatnonzero((pool.sets == own) & (x >= each.x[0]) & (x <= each.x[-1]))
        rows = rows[np.argsort(x[rows])]
        parts = each.parts_at(x[rows])
        fitted[rows], baseline[rows] = parts.sum(axis=0), parts[-1]
    added = {"baseline": baseline, "fitted": fitted, "residual": pool.y - fitted}
    table = pool.table("points", [NumberColumn(*each) for each in added.items()])
    return ResultTable(table, "Points", _WORDS | {"baseline": "Baseline"}, long=True)


def _curve(problem: Problem, sets: Sequence[SetPeaks], grid: Any) -> ResultTable:
    """The curve, the baseline and each peak above it, to draw in another program."""
    most = max(len(each.peaks) for each in sets)
    lines = np.full((2 + most, *grid.shape), np.nan)
    for at, each in enumerate(sets):
        parts = each.parts_at(grid[at])
        lines[: len(parts) + 1, at] = [parts.sum(axis=0), parts[-1], *parts[:-1]]
    words = {"fitted": "Fitted", "baseline": "Baseline"}
    words |= {f"peak{number}": f"Peak {number}" for number in range(1, most + 1)}
    columns = {
        "data_set": np.repeat([problem.label(at) for at in range(len(sets))], grid.shape[1]),
        unique_name(problem.model.columns["x"], [*words, "data_set"]): grid.ravel(),
        **{name: line.ravel() for name, line in zip(words, lines, strict=True)},
    }
    return ResultTable(Table.of("curve", columns), "Curve and peaks", _WORDS | words, long=True)


def _methods(problem: Problem, sets: Sequence[SetPeaks]) -> str:
    settings = problem.settings
    loss = "maximum likelihood" if settings.errors == "poisson" else "least squares"
    sentences = [
        f"The model, {described(sets)}, was fitted by {loss} "
        f"{WEIGHTS[settings.errors or 'none']}, using MultiFit {VERSION} and the "
        "Levenberg-Marquardt method."
    ]
    if sets[0].system.model.shape == "tailing":
        sentences.append("EMG is the exponentially modified Gaussian; a centre is its apex.")
    if not settings.centres:
        sentences.append("Peaks were found from the second derivative, smoothed at many scales.")
    elif settings.hold_centres:
        sentences.append("The centres were held at given values.")
    if settings.shape == "auto":
        sentences.append("The shape was chosen by the Bayesian information criterion.")
    if alike := ["width"] * settings.same_width + ["shape"] * settings.same_shape:
        sentences.append(f"The peaks were given the same {listed(alike)}.")
    if len(sets) > 1 and settings.share:
        shared = listed([SHAREABLE[name].lower() for name in settings.share])
        sentences.append(f"The {len(sets)} data sets were fitted together, sharing {shared}.")
    how = "take the errors in y as absolute" if settings.absolute else "are scaled by the residuals"
    if settings.errors == "poisson":
        how = count_errors(settings)
    if not all(each.is_even for each in sets):
        how = "are scaled by the residuals under each peak, allowing for their autocorrelation"
    sentences.append(
        f"Areas are integrals of the whole shapes. Standard errors {how}; 95% confidence "
        "intervals are asymptotic."
    )
    return " ".join(sentences)
