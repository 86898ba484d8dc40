"""What the plots need: the iterations, and waveforms that are quick to draw however long."""

from __future__ import annotations

import numpy as np

from engine.data.numeric import Floats
from engine.delays.assess.assessment import Assessment, OnsetAssessment
from engine.delays.assess.plain import PlainAssessment
from engine.delays.assess.whitened import WhitenedAssessment
from engine.delays.solve.sampling.channel import Samples
from engine.delays.solve.sampling.resampling import filtered
from engine.delays.solve.solution import Solution

_MOST_POINTS = 1_000_000  # zooming in shows each sample of up to 20 s at 48 kHz


def plot_arrays(solution: Solution) -> dict[str, Floats]:
    """A row or value for the start and for each iteration."""
    lags, states = solution.lags, solution.states
    return {
        "lags": lags,
        "gains": np.array([state.gains for state in states]) * solution.signs,
        "noise_variance": np.array([state.noise_variance for state in states]),
        "reverberation": np.array([state.reverberation for state in states]),
    }


def fit_arrays(fit: Assessment) -> dict[str, Floats]:
    """The iterations and, for pulses, the `trace` and the `fitted` curve with their times in s."""
    problem, found = fit.problem, {}
    if isinstance(fit, PlainAssessment | WhitenedAssessment):
        found = plot_arrays(fit.solution)
    if isinstance(fit, OnsetAssessment):
        rows = range(fit.first_row, fit.first_row + len(fit.heard))
        curve, marks = fit.onset.curve, np.array([fit.instant])
    elif isinstance(fit, WhitenedAssessment) and fit.search.brief and fit.arrivals:
        source = fit.search.source
        last = source.rows.stop + round(max(fit.arrivals).delay * 1.1) + 2 * len(source)
        first = source.start + min(round(fit.first.delay), 0) - len(source)
        rows = problem.observed.within(range(first, min(last, problem.rows.stop)))
        curve = filtered(source.later(fit.search.bulk), rows, *fit.solution.paths.taps())
        curve[: max(problem.rows.start - rows.start, 0)] = np.nan
        marks = (
            source.start
            + np.abs(source.samples).argmax()
            + np.array([each.delay for each in fit.arrivals])
        )
    else:
        return found
    times = problem.start + np.array(rows) / problem.rate
    baseline = problem.observed.baseline
    return found | {
        "trace": np.array([times, problem.observed.cut(rows.start, rows.stop) + baseline]),
        "fitted": np.array([times[: len(curve)], curve + baseline]),
        "marks": problem.start + marks / problem.rate,
    }


def outline(samples: Samples, rate: float) -> tuple[Floats, Floats]:
    """Times and values: every sample or, for a long channel, the extremes of each short piece."""
    if len(samples) <= _MOST_POINTS:
        return np.arange(len(samples)) / rate, samples.astype(float)
    starts = np.arange(0, len(samples), -(-2 * len(samples) // _MOST_POINTS))
    extremes = [pick.reduceat(samples, starts) for pick in (np.minimum, np.maximum)]
    return np.repeat(starts / rate, 2), np.column_stack(extremes).astype(float).ravel()


def peak_db(values: Floats) -> float:
    """The largest swing, against a full scale of 1."""
    return float(20 * np.log10(np.abs(values).max()))
