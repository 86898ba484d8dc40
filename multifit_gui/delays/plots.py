"""The figures of Find delays."""

from __future__ import annotations

from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np

from engine.data import DataSet, Table
from engine.data.numeric import Floats
from engine.delays.assess.comparisons import NAMES
from engine.delays.report.plot_data import outline
from engine.delays.settings import DelaySettings
from engine.delays.setup.traces import Trace, trace_named
from engine.errors import InputError
from engine.method import Inputs
from engine.result import Result
from multifit_gui.plots.figure import Figure, Layer, Line, Page, Points, Rule, Span, Stems

_LAG = "Delay (samples)"
# The waveforms are drawn again at each change of a setting.
_outlines: WeakKeyDictionary[DataSet, dict[tuple[str, float], tuple[Floats, Floats]]]
_outlines = WeakKeyDictionary()


def setup(inputs: Inputs, settings: DelaySettings) -> list[Page]:
    figures: list[Figure] = []
    for series, (role, name) in enumerate(
        [("Source", settings.source), ("Recording", settings.observed)]
    ):
        try:
            trace = trace_named(inputs, name or "")
        except InputError:  # the panel says why
            continue
        layers: list[Layer] = [Line(*_outline(trace, settings.rate or 1.0), series=series)]
        title = f"{role}: {trace.name}"
        if role == "Recording" and settings.stretch is not None:
            layers.append(Span(*settings.stretch, "stretch"))
            title += ". Drag the shaded stretch or its edges"
        timed = settings.rate or trace.column is None
        figures.append(Figure(title, "Time (s)" if timed else "Row", "Amplitude", layers))
    return [Page("Waveforms", lambda stop: figures)] if figures else []


def pages(result: Result) -> list[Page]:
    tables = {each.table.name: each.table for each in result.tables}
    count = len(result.arrays["gains"])
    fitting = Page(
        "Arrivals",
        lambda stop: _fitting(result, tables.get("paths"), stop % (count - 1) + 1),
        columns=2,
        lead=True,
        frames=[f"Iteration {number}" for number in range(1, count)],
    )
    found = [fitting]
    if "filter" in tables:
        found.append(Page("Other methods", lambda stop: _methods(tables), columns=2, lead=True))
    if "track" in tables:
        # A finished track with no delay in it is not the page to lead with.
        empty = "paths" in tables and not np.isfinite(tables["track"]["delay_samples"]).any()
        tracking = Page("Delay over time", lambda stop: _track(tables["track"]))
        found.insert(len(found) if empty else 0, tracking)
    return found


def _outline(trace: Trace, of_tables: float) -> tuple[Floats, Floats]:
    known, rate = _outlines.setdefault(trace.data, {}), trace.rate(of_tables)
    if (trace.name, rate) not in known:
        known[trace.name, rate] = outline(trace.samples, rate)
    return known[trace.name, rate]


def _stems(lags: Floats, gains: Floats, label: str = "") -> Stems:
    return Stems(lags[gains > 0], gains[gains > 0], label)


def _ends(lags: Floats) -> tuple[float, float]:
    margin = (lags[-1] - lags[0]) / 50
    return float(lags[0] - margin), float(lags[-1] + margin)


def _fitting(result: Result, paths: Table | None, iteration: int) -> Sequence[Figure]:
    lags, gains = result.arrays["lags"], result.arrays["gains"]
    layers: list[Layer] = [_stems(lags, gains[iteration], "Gain at each lag")]
    if paths is not None and len(paths) and iteration == len(gains) - 1:
        names = [f"{delay:.4g} ms" for delay in paths["delay_ms"]]
        label = "Arrival (neighbouring lags merged)"
        layers.append(Points(paths["delay_samples"], paths["gain"], label, 1, names=names))
    figures = [Figure("Filter", _LAG, "Gain", layers, x_range=_ends(lags))]
    for name, title, symbol in (
        ("noise_variance", "Noise variance", "σ² (full scale = 1)"),
        ("reverberation", "Reverberation level", "M/λ"),
    ):
        values = result.arrays[name][: iteration + 1]
        if np.isfinite(values).all():  # M/λ has no value when λ is fixed at 0
            line = Line(np.arange(iteration + 1.0), values, markers=True)
            figures.append(Figure(title, "Iteration", symbol, [line], log_y=True, whole_x=True))
    return figures


def _methods(tables: dict[str, Table]) -> Sequence[Figure]:
    """The paper's figure 2 under the fit, each with the arrivals marked."""
    curves, lags = tables["filter"], tables["filter"]["lag_samples"]
    marks = [Rule(x=delay) for delay in tables["paths"]["delay_samples"][:8].tolist()]
    gaps = np.flatnonzero(np.diff(lags) > 1.5 * np.diff(lags).min()) + 1
    figures = []
    for name, title in {"brand": "BRAND (dashed lines: its strongest arrivals)", **NAMES}.items():
        sparse = name in ("brand", "nonnegative_deconvolution")
        broken = np.insert(lags, gaps, lags[gaps]), np.insert(curves[name], gaps, np.nan)
        layer = _stems(lags, curves[name]) if sparse else Line(*broken)
        unit = "Gain" if sparse or name == "linear_deconvolution" else "Correlation"
        figures.append(Figure(title, _LAG, unit, [*marks, layer], x_range=_ends(lags)))
    return figures


def _track(track: Table) -> Sequence[Figure]:
    found = np.isfinite(track["delay_samples"])
    times, delays = track["time_s"][found], track["delay_samples"][found]
    errors = track["std_error_samples"][found]
    points = Points(times, delays, y_bars=(delays - errors, delays + errors))
    title, every = "Strongest delay in each frame", track["time_s"]
    if not len(every):
        title += " (once the whole stretch is fitted)"
    elif not found.all():
        title += f" ({np.count_nonzero(~found):,} of {len(found):,} frames have none)"
    ends = _ends(every) if len(every) > 1 else None
    figures = [Figure(title, "Time (s)", _LAG, [points], x_range=ends)]
    directed = "direction_degrees" in track.names
    name, label = ("direction_degrees", "Direction (°)") if directed else ("gain", "Gain")
    below = Points(times, track[name][found], series=1)
    return [*figures, Figure("", "Time (s)", label, [below], beneath=True)]
