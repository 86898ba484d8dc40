"""A fit as tables."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from engine.data import Table
from engine.data.numeric import Floats
from engine.delays.assess.assessment import Assessment
from engine.delays.assess.comparisons import NAMES
from engine.delays.assess.movement import Track
from engine.delays.setup.problem import Problem
from engine.result import ResultTable, Statistic, statistics_table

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


def tables(fit: Assessment) -> tuple[ResultTable, ...]:
    found = [
        _paths(fit),
        statistics_table(_statistics(fit), _WORDS | _STRONGEST),
        _peaks(fit),
        _filter(fit),
    ]
    if fit.track.frames:
        found.insert(0 if fit.track.moves else 1, track_table(fit.problem, fit.track))
    return tuple(found)


def _delays(problem: Problem, delays: Floats) -> dict[str, Floats]:
    return {"delay_samples": delays, "delay_ms": 1000 * delays / problem.rate}


def _directions(problem: Problem, delays: Floats) -> dict[str, Floats]:
    return {"direction_degrees": problem.directions(delays)} if problem.settings.spacing else {}


def _paths(fit: Assessment) -> ResultTable:
    delays, gains, errors, _ = np.array(fit.solution.arrivals).reshape(-1, 4).T
    trusted = delays[:1] if fit.coloured else delays  # the earliest may be an artefact
    columns = {
        **_delays(fit.problem, delays),
        "gain": gains,
        "extra_path_m": fit.problem.metres(delays - trusted.min(initial=np.inf)),
        "path_m": fit.problem.metres(delays),
        "std_error_samples": errors,
        **_directions(fit.problem, delays),
    }
    return ResultTable(Table.of("paths", columns), "Arrivals", _WORDS)


def _statistics(fit: Assessment) -> Iterator[Statistic]:
    state, grid = fit.solution.state, fit.survey.grid
    values: dict[str, float] = {}
    if fit.solution.arrivals:
        strongest = np.array([fit.solution.arrivals[0].delay])
        columns = _delays(fit.problem, strongest) | _directions(fit.problem, strongest)
        values = {name: float(column[0]) for name, column in columns.items()}
    values |= {
        "arrivals": len(fit.solution.arrivals),
        "noise_variance": state.noise_variance,
        "noise_db": fit.solution.noise_db,
        "signal_to_noise_db": fit.solution.signal_to_noise_db,
        "explained": fit.solution.explained,
        "lambda": state.sparseness,
        "reverberation": state.reverberation,
        "polarity": fit.solution.sign,
        "iterations": state.iteration,
        "points": fit.solution.moments.points,
        "lags": len(grid.lags),
        "step_samples": grid.step,
        "sample_rate": fit.problem.rate,
    }
    return (Statistic(name, "", value) for name, value in values.items())


def _curves(fit: Assessment) -> dict[str, Floats]:
    return {"brand": fit.solution.state.gains, **fit.comparisons}


def _peaks(fit: Assessment) -> ResultTable:
    curves, lags = _curves(fit), fit.survey.grid.lags
    peaks = np.array([lags[np.nanargmax(c)] if (c > 0).any() else np.nan for c in curves.values()])
    peaks[0] = fit.solution.arrivals[0].delay if fit.solution.arrivals else np.nan
    table = Table.of("comparison", {"name": list(curves), **_delays(fit.problem, peaks)})
    return ResultTable(table, "Strongest delay by each method", {**_WORDS, "name": "Method"})


def _filter(fit: Assessment) -> ResultTable:
    lags = fit.survey.grid.lags
    columns = {"lag_samples": lags, "lag_ms": 1000 * lags / fit.problem.rate}
    table = Table.of("filter", columns | _curves(fit))
    return ResultTable(table, "Every lag", _WORDS, long=True)


def track_table(problem: Problem, track: Track) -> ResultTable:
    numbers = np.array([frame[:-1] for frame in track.frames]).reshape(-1, 5)
    middles, delays, errors, gains, variances = numbers.T
    columns = {
        "time_s": middles / problem.rate,
        **_delays(problem, delays),
        "gain": gains,
        "std_error_samples": errors,
        "noise_db": 10 * np.log10(variances),
        **_directions(problem, delays),
    }
    table = Table.of("track", {**columns, "remark": [each.remark for each in track.frames]})
    return ResultTable(table, "Delay over time", _WORDS, long=True)
