"""The figures of Find delays."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.data import Table
from engine.data.numeric import Flags, Floats
from engine.delays.assess.comparisons import NAMES
from engine.delays.setup.time_axis import seconds_in, symbol, time_words, unit_for
from engine.result import Result
from multifit_gui.delays.waveforms import setup
from multifit_gui.plots.figure import (
    NEUTRAL,
    Figure,
    Labels,
    Layer,
    Line,
    Page,
    Points,
    Rule,
    Stems,
)

__all__ = ["pages", "setup"]


class _Axis(NamedTuple):
    """What turns samples into the unit shown."""

    scale: float
    label: str


def pages(result: Result) -> list[Page]:
    tables = {each.table.name: each.table for each in result.tables}
    axis, found = _delay_axis(result, tables), []
    if "trace" in result.arrays:
        found.append(Page("Trace and fit", lambda stop: _trace(result, tables["paths"])))
    if "gains" in result.arrays:
        count = len(result.arrays["gains"])
        fitting = Page(
            "Arrivals",
            lambda stop: _fitting(result, tables, axis, stop % (count - 1) + 1),
            columns=2,
            lead=True,
            frames=[f"Iteration {number}" for number in range(1, count)],
        )
        found.append(fitting)
    if "filter" in tables:
        odd = len(tables["filter"].names) % 2 == 1
        found.append(Page("Other methods", lambda stop: _methods(tables, axis), 2, lead=odd))
    if "channels" in tables:
        found.insert(0, Page("Channels", lambda stop: _channels(tables["channels"], axis)))
    if "track" in tables:
        # A finished track with no delay in it is not the page to lead with.
        empty = "paths" in tables and not np.isfinite(tables["track"]["delay_samples"]).any()
        tracking = Page("Delay over time", lambda stop: _track(tables["track"], axis))
        found.insert(len(found) if empty else 0, tracking)
    return found


def _delay_axis(result: Result, tables: dict[str, Table]) -> _Axis:
    """In the unit of time that suits the lags; in samples while the fit is under way."""
    if "filter" not in tables:
        return _Axis(1, "Delay (samples)")
    rate = result.value("sample_rate")
    unit = unit_for(np.abs(tables["filter"]["lag_samples"]).max() / rate)
    return _Axis(1 / rate / seconds_in(unit), f"Delay ({symbol(unit)})")


def _stems(lags: Floats, gains: Floats, label: str = "") -> Stems:
    used = np.abs(gains) > 0
    return Stems(lags[used], gains[used], label)


def _ends(lags: Floats) -> tuple[float, float]:
    margin = (lags[-1] - lags[0]) / 50
    return float(lags[0] - margin), float(lags[-1] + margin)


def _trace(result: Result, paths: Table) -> Sequence[Figure]:
    """Pulses on the file's own axis, each arrival marked with its delay."""
    (times, values), (fitted_times, fitted) = result.arrays["trace"], result.arrays["fitted"]
    unit, step = unit_for(np.abs(times).max()), 1 / result.value("sample_rate")
    scale, onset = 1 / seconds_in(unit), "gains" not in result.arrays
    marks = result.arrays["marks"][:12]
    layers: list[Layer] = [
        Line(scale * times, values, "Recording", NEUTRAL),
        Line(scale * fitted_times, fitted, "Fitted rise" if onset else "Fitted pulses"),
    ]
    heights = np.interp(marks, times, values)
    if onset:
        layers.append(Rule(x=scale * marks[0], label="Onset", series=1))
    else:
        words = [time_words(delay * step, 10 * step) for delay in paths["delay_samples"][:12]]
        layers.append(Points(scale * marks, heights, "Arrival, with its delay", 1, names=words))
        layers.append(Labels(scale * marks, heights, words))
    return [Figure("", f"Time ({symbol(unit)})", "Amplitude", layers)]


def _fitting(
    result: Result, tables: dict[str, Table], axis: _Axis, iteration: int
) -> Sequence[Figure]:
    lags, gains = axis.scale * result.arrays["lags"], result.arrays["gains"]
    paths, curves, ends = tables.get("paths"), tables.get("filter"), _ends(lags)
    layers: list[Layer] = [_stems(lags, gains[iteration], "Gain at each lag")]
    if curves is not None and "whitened_response" in curves.names:
        every = axis.scale * curves["lag_samples"]
        layers.insert(0, Line(every, curves["whitened_response"], "Whitened response", NEUTRAL))
        margin = max(np.ptp(lags) / 10, np.ptp(every) / 20, 40 * axis.scale)
        ends = max(lags[0] - margin, every[0]), min(lags[-1] + margin, every[-1])
    if paths is not None and len(paths) and iteration == len(gains) - 1:
        names = [f"{delay:,.2f} samples" for delay in paths["delay_samples"]]
        label = "Arrival (neighbouring lags merged)"
        layers.append(
            Points(axis.scale * paths["delay_samples"], paths["gain"], label, 1, names=names)
        )
    figures = [Figure("Filter", axis.label, "Gain", layers, x_range=ends)]
    for name, title, label in (
        ("noise_variance", "Noise variance", "σ²"),
        ("reverberation", "Reverberation level", "M/λ"),
    ):
        values = result.arrays[name][: iteration + 1]
        if np.isfinite(values).all():  # M/λ has no value when λ is fixed at 0
            line = Line(np.arange(iteration + 1.0), values, markers=True)
            figures.append(Figure(title, "Iteration", label, [line], log_y=True, whole_x=True))
    return figures


def _methods(tables: dict[str, Table], axis: _Axis) -> Sequence[Figure]:
    """The paper's figure 2 under the fit, each with the arrivals marked."""
    curves, lags = tables["filter"], axis.scale * tables["filter"]["lag_samples"]
    marks = [Rule(x=axis.scale * delay) for delay in tables["paths"]["delay_samples"][:8].tolist()]
    gaps = np.flatnonzero(np.diff(lags) > 1.5 * np.median(np.diff(lags))) + 1
    figures = []
    for name, title in {"brand": "BRAND (dashed lines: its strongest arrivals)", **NAMES}.items():
        if name not in curves.names:
            continue
        sparse = name in ("brand", "nonnegative_deconvolution")
        broken = np.insert(lags, gaps, lags[gaps]), np.insert(curves[name], gaps, np.nan)
        layer = _stems(lags, curves[name]) if sparse else Line(*broken)
        unit = "Correlation" if name in ("cross_correlation", "phase_transform") else "Gain"
        figures.append(Figure(title, axis.label, unit, [*marks, layer], x_range=_ends(lags)))
    return figures


def _with_errors(x: Floats, table: Table, rows: Flags, axis: _Axis) -> Points:
    delays = axis.scale * table["delay_samples"][rows]
    errors = axis.scale * np.nan_to_num(table["std_error_samples"][rows])
    return Points(x[rows], delays, y_bars=(delays - errors, delays + errors))


def _channels(channels: Table, axis: _Axis) -> Sequence[Figure]:
    places = np.arange(float(len(channels)))
    points = _with_errors(places, channels, np.isfinite(channels["delay_samples"]), axis)
    names = dict(zip(places.tolist(), channels["channel"], strict=True))
    title, ends = "First arrival in each channel", (-0.5, len(channels) - 0.5)
    return [Figure(title, "", axis.label, [points], x_range=ends, x_ticks=names)]


def _track(track: Table, axis: _Axis) -> Sequence[Figure]:
    found = np.isfinite(track["delay_samples"])
    unit = unit_for(np.abs(track["time_s"]).max(initial=0) or 1)
    title, every = "Delay in each frame", track["time_s"] / seconds_in(unit)
    if not len(every):
        title += " (once the whole stretch is fitted)"
    elif not found.all():
        title += f" ({np.count_nonzero(~found):,} of {len(found):,} frames have none)"
    ends, time = _ends(every) if len(every) > 1 else None, f"Time ({symbol(unit)})"
    above = Figure(title, time, axis.label, [_with_errors(every, track, found, axis)], x_range=ends)
    directed = "direction_degrees" in track.names
    name, label = ("direction_degrees", "Direction (°)") if directed else ("gain", "Gain")
    below = Points(every[found], track[name][found], series=1)
    return [above, Figure("", time, label, [below], beneath=True)]
