"""A solution as tables, arrays for the plots, and a methods paragraph."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from engine.data import Table
from engine.data.numeric import Floats
from engine.delays.comparisons import NAMES
from engine.delays.paragraph import methods
from engine.delays.solution import Solution
from engine.result import Finding, Result, ResultTable, Statistic, statistics_table

_WORDS = {
    "delay_samples": "Delay (samples)",
    "delay_ms": "Delay (ms)",
    "gain": "Gain",
    "std_error_samples": "Standard error (samples)",
    "path_m": "Path (m)",
    "extra_path_m": "Extra path (m)",
    "direction_degrees": "Direction (°)",
    "time_s": "Time (s)",
    "noise_db": "Noise level (dB of full scale)",
    "remark": "Remark",
    "lag_samples": "Lag (samples)",
    "lag_ms": "Lag (ms)",
    "brand": "BRAND",
    "noise_variance": "Noise variance σ² (full scale = 1)",
    "signal_to_noise_db": "Signal-to-noise ratio (dB)",
    "lambda": "Sparseness λ",
    "reverberation": "Reverberation level M/λ",
    "explained": "Share of the recording's power explained",
    "arrivals": "Arrivals",
    "lags": "Lags fitted (M)",
    "step_samples": "Step between lags (samples)",
    "sample_rate": "Sample rate (Hz)",
    "polarity": "Polarity (-1 if inverted)",
    **NAMES,
}
_STRONGEST = {"delay_samples": "Strongest delay (samples)", "delay_ms": "Strongest delay (ms)"}


def preview(solution: Solution) -> Result:
    """The fit so far, for the live plots."""
    tables = (_track(solution),) if solution.settings.track else ()
    return Result(False, (), tables, _arrays(solution))


def result(solution: Solution, findings: Sequence[Finding]) -> Result:
    tables = [
        _paths(solution),
        statistics_table(_statistics(solution), _WORDS | _STRONGEST),
        _peaks(solution),
        _filter(solution),
    ]
    if solution.frames:
        tables.insert(0 if solution.moves else 1, _track(solution))
    converged, arrays = solution.state.converged, _arrays(solution)
    return Result(converged, tuple(findings), tuple(tables), arrays, methods=methods(solution))


def _arrays(solution: Solution) -> dict[str, Floats]:
    """A row or value for the start and for each iteration."""
    lags, states = solution.survey.grid.lags, solution.states
    return {
        "lags": lags,
        "gains": np.array([state.gains for state in states]),
        "noise_variance": np.array([state.noise_variance for state in states]),
        "reverberation": np.array([_reverberation(len(lags), s.sparseness) for s in states]),
    }


def _reverberation(lags: int, sparseness: float) -> float:
    return lags / sparseness if sparseness else math.nan


def _delays(solution: Solution, delays: Floats) -> dict[str, Floats]:
    return {"delay_samples": delays, "delay_ms": 1000 * delays / solution.pair.rate}


def _directions(solution: Solution, delays: Floats) -> dict[str, Floats]:
    return {"direction_degrees": solution.directions(delays)} if solution.settings.spacing else {}


def _paths(solution: Solution) -> ResultTable:
    delays, gains, errors, _ = np.array(solution.arrivals).reshape(-1, 4).T
    trusted = delays[:1] if solution.coloured else delays  # the earliest may be an artefact
    columns = {
        **_delays(solution, delays),
        "gain": gains,
        "extra_path_m": solution.metres(delays - trusted.min(initial=np.inf)),
        "path_m": solution.metres(delays),
        "std_error_samples": errors,
        **_directions(solution, delays),
    }
    return ResultTable(Table.of("paths", columns), "Arrivals", _WORDS)


def _statistics(solution: Solution) -> Iterator[Statistic]:
    state, grid = solution.state, solution.survey.grid
    values: dict[str, float] = {}
    if solution.arrivals:
        strongest = np.array([solution.arrivals[0].delay])
        columns = _delays(solution, strongest) | _directions(solution, strongest)
        values = {name: float(column[0]) for name, column in columns.items()}
    values |= {
        "arrivals": len(solution.arrivals),
        "noise_variance": state.noise_variance,
        "noise_db": solution.noise_db,
        "signal_to_noise_db": solution.signal_to_noise_db,
        "explained": solution.explained,
        "lambda": state.sparseness,
        "reverberation": _reverberation(len(grid.lags), state.sparseness),
        "polarity": solution.sign,
        "iterations": state.iteration,
        "points": solution.moments.points,
        "lags": len(grid.lags),
        "step_samples": grid.step,
        "sample_rate": solution.pair.rate,
    }
    return (Statistic(name, "", value) for name, value in values.items())


def _curves(solution: Solution) -> dict[str, Floats]:
    return {"brand": solution.state.gains, **solution.comparisons}


def _peaks(solution: Solution) -> ResultTable:
    curves, lags = _curves(solution), solution.survey.grid.lags
    peaks = np.array([lags[np.nanargmax(c)] if (c > 0).any() else np.nan for c in curves.values()])
    peaks[0] = solution.arrivals[0].delay if solution.arrivals else np.nan
    table = Table.of("comparison", {"name": list(curves), **_delays(solution, peaks)})
    return ResultTable(table, "Strongest delay by each method", {**_WORDS, "name": "Method"})


def _filter(solution: Solution) -> ResultTable:
    lags = solution.survey.grid.lags
    columns = {"lag_samples": lags, "lag_ms": 1000 * lags / solution.pair.rate}
    table = Table.of("filter", columns | _curves(solution))
    return ResultTable(table, "Every lag", _WORDS, long=True)


def _track(solution: Solution) -> ResultTable:
    numbers = np.array([frame[:-1] for frame in solution.frames]).reshape(-1, 5)
    middles, delays, errors, gains, variances = numbers.T
    columns = {
        "time_s": middles / solution.pair.rate,
        **_delays(solution, delays),
        "gain": gains,
        "std_error_samples": errors,
        "noise_db": 10 * np.log10(variances),
        **_directions(solution, delays),
    }
    table = Table.of("track", {**columns, "remark": [each.remark for each in solution.frames]})
    return ResultTable(table, "Delay over time", _WORDS, long=True)
