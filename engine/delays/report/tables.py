"""A fit as tables."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from engine.data import Table
from engine.data.numeric import Floats
from engine.delays.assess.assessment import Assessment, OnsetAssessment
from engine.delays.assess.comparisons import NAMES
from engine.delays.assess.movement import Track
from engine.delays.assess.plain import PlainAssessment
from engine.delays.assess.whitened import WhitenedAssessment
from engine.delays.setup.problem import Problem
from engine.delays.setup.time_axis import seconds_in, unit_for
from engine.result import Quantity, ResultTable, Statistic, statistics_table

_WORDS = {
    "delay_samples": "Delay (samples)",
    "delay_ms": "Delay (ms)",
    "delay_ns": "Delay (ns)",
    "delay_us": "Delay (µs)",
    "delay_s": "Delay (s)",
    "delay_min": "Delay (min)",
    "gain": "Gain",
    "channel": "Channel",
    "first_arrival_samples": "First arrival (samples)",
    "first_arrival_ms": "First arrival (ms)",
    "direction_low_degrees": "Direction, 95% interval from (°)",
    "direction_high_degrees": "Direction, 95% interval to (°)",
    "drift_ppm": "Clock drift (ppm)",
    "drift_std_error_ppm": "Standard error of the drift (ppm)",
    "delay_time_s": "Time at which the delays hold (s)",
    "echo_spacing_samples": "Spacing of the echoes (samples)",
    "echo_spacing_us": "Spacing of the echoes (µs)",
    "echo_spacing_std_error_us": "Standard error of the spacing (µs)",
    "thickness_mm": "Thickness (mm)",
    "onset_time_s": "Onset, on the file's axis (s)",
    "ringing_hz": "Frequency of the ringing (Hz)",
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
    found = [_paths(fit), statistics_table(_statistics(fit), _WORDS | _STRONGEST)]
    if fit.curves:
        found += [_peaks(fit), _filter(fit)]
    if fit.channels:
        found.insert(0, _channels(fit))
    if fit.track.frames:
        # What denies the whole stretch a standard error denies the frames one too.
        sure = fit.track.moves or not (fit.arrivals and np.isnan(fit.first.std_error))
        found.insert(0 if fit.track.moves else 1, track_table(fit.problem, fit.track, sure))
    return tuple(found)


def _delays(problem: Problem, delays: Floats) -> dict[str, Floats]:
    return {"delay_samples": delays, "delay_ms": 1000 * delays / problem.rate}


def _suited(problem: Problem, delays: Floats) -> dict[str, Floats]:
    """The delays in the unit that suits them."""
    unit = unit_for(np.nanmax(np.abs(delays), initial=1) / problem.rate)
    return {f"delay_{unit}": delays / problem.rate / seconds_in(unit)} if unit != "ms" else {}


def _directions(problem: Problem, delays: Floats, errors: Floats) -> dict[str, Floats]:
    if not problem.directed:
        return {}
    return {"direction_degrees": problem.directions(delays, np.fmax(0.25, 3.92 * errors))}


def _leading(suited: dict[str, Floats], *others: str) -> tuple[Quantity, ...]:
    names = [*(suited or ["delay_ms"]), "delay_samples", "std_error_samples", "gain", *others]
    return tuple(map(Quantity, names))


def _paths(fit: Assessment) -> ResultTable:
    problem = fit.problem
    delays, gains, errors, _ = np.array(fit.arrivals).reshape(-1, 4).T
    # Where the plain model does not hold, the earliest may be an artefact.
    trusted = delays[:1] if isinstance(fit, PlainAssessment) and fit.coloured else delays
    suited = _suited(problem, delays)
    columns = {
        **_delays(problem, delays),
        "gain": gains,
        "extra_path_m": problem.metres(delays - trusted.min(initial=np.inf)),
        "path_m": problem.metres(delays),
        "std_error_samples": errors,
        **_directions(problem, delays, errors),
        **suited,
    }
    if problem.directed and fit.arrivals:
        columns["direction_degrees"][fit.arrivals.index(fit.first)] = fit.direction[0]
    # A table's signals need not be sound in air.
    known = not problem.timed or problem.settings.sound_speed is not None
    further = ["extra_path_m"] if known and not fit.series and len(delays) > 1 else []
    further = ["direction_degrees"] if problem.directed else further
    leading = () if fit.channels or fit.track.moves else _leading(suited, *further)
    return ResultTable(Table.of("paths", columns), "Arrivals", _WORDS, leading=leading)


def _channels(fit: Assessment) -> ResultTable:
    delays, gains, errors, _ = np.array([c.arrival or [np.nan] * 4 for c in fit.channels]).T
    suited = _suited(fit.problem, delays)
    columns = {
        "channel": [each.name for each in fit.channels],
        **_delays(fit.problem, delays),
        "gain": gains,
        "std_error_samples": errors,
        **suited,
        "remark": [each.reason for each in fit.channels],
    }
    title = f'First arrival in each channel, against "{fit.problem.names[0]}"'
    leading = (Quantity("channel"), *_leading(suited, "remark"))
    return ResultTable(Table.of("channels", columns), title, _WORDS, leading=leading)


def _statistics(fit: Assessment) -> Iterator[Statistic]:
    levels = fit.levels
    values = _answers(fit) if fit.arrivals else {}
    values |= {
        "arrivals": len(fit.arrivals),
        "noise_variance": levels.noise_variance,
        "noise_db": levels.noise_db,
        "signal_to_noise_db": levels.signal_to_noise_db,
        "explained": levels.explained,
        "polarity": fit.polarity,
        "iterations": fit.iterations,
        "points": levels.points,
        "sample_rate": fit.problem.rate,
    }
    if isinstance(fit, PlainAssessment | WhitenedAssessment):
        solution = fit.solution
        values |= {
            "lambda": solution.state.sparseness,
            "reverberation": solution.state.reverberation,
            "lags": len(solution.lags),
            "step_samples": solution.step,
        }
    return (Statistic(name, "", value) for name, value in values.items())


def _answers(fit: Assessment) -> dict[str, float]:
    problem, step = fit.problem, 1 / fit.problem.rate
    values = {
        "delay_samples": fit.arrivals[0].delay,
        "delay_ms": 1000 * fit.arrivals[0].delay / problem.rate,
        "first_arrival_samples": fit.first.delay,
        "first_arrival_ms": 1000 * fit.first.delay / problem.rate,
    }
    if problem.directed:
        names = "direction_degrees", "direction_low_degrees", "direction_high_degrees"
        values |= zip(names, fit.direction, strict=True)
    if fit.series:
        values["echo_spacing_samples"] = fit.series.spacing
        values["echo_spacing_us"] = 1e6 * step * fit.series.spacing
        values["echo_spacing_std_error_us"] = 1e6 * step * fit.series.std_error
    if fit.thickness is not None:
        values["thickness_mm"] = 1000 * fit.thickness
    if isinstance(fit, OnsetAssessment):
        values["onset_time_s"] = problem.start + step * fit.instant
        values["ringing_hz"] = problem.rate / fit.onset.period
    values["drift_ppm"] = 1e6 * fit.drift.rate if fit.drift else np.nan
    if fit.drift:
        values["drift_std_error_ppm"] = 1e6 * fit.drift.std_error
    if isinstance(fit, WhitenedAssessment) and fit.search.anchor is not None:
        values["delay_time_s"] = problem.start + step * fit.search.anchor
    return values


def _peaks(fit: Assessment) -> ResultTable:
    sign = np.sign(fit.arrivals[0].gain) if fit.arrivals else 1
    curves = [sign * curve for curve in fit.curves.values()]
    peaks = np.array([fit.lags[np.nanargmax(c)] if (c > 0).any() else np.nan for c in curves])
    peaks[0] = fit.arrivals[0].delay if fit.arrivals else np.nan
    columns = _delays(fit.problem, peaks) | _suited(fit.problem, peaks)
    table = Table.of("comparison", {"name": list(fit.curves), **columns})
    return ResultTable(table, "Strongest delay by each method", {**_WORDS, "name": "Method"})


def _filter(fit: Assessment) -> ResultTable:
    columns = {"lag_samples": fit.lags, "lag_ms": 1000 * fit.lags / fit.problem.rate}
    return ResultTable(Table.of("filter", columns | fit.curves), "Every lag", _WORDS, long=True)


def track_table(problem: Problem, track: Track, with_errors: bool = True) -> ResultTable:
    numbers = np.array([frame[:-1] for frame in track.frames]).reshape(-1, 5)
    middles, delays, errors, gains, variances = numbers.T
    columns = {
        "time_s": problem.start + middles / problem.rate,
        **_delays(problem, delays),
        "gain": gains,
        "std_error_samples": errors if with_errors else np.nan * errors,
        "noise_db": 10 * np.log10(variances),
        **_directions(problem, delays, errors),
    }
    table = Table.of("track", {**columns, "remark": [each.remark for each in track.frames]})
    return ResultTable(table, "Delay over time", _WORDS, long=True)
