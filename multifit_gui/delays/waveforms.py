"""The signals on their own time axis, with the stretch and the pulse to drag."""

from __future__ import annotations

import math
from weakref import WeakKeyDictionary

from engine.data import DataSet
from engine.data.numeric import Floats
from engine.delays.report.plot_data import outline
from engine.delays.settings import ELAPSED, DelaySettings
from engine.delays.setup.check import time_at
from engine.delays.setup.time_axis import seconds_in, symbol, unit_for
from engine.delays.setup.traces import Trace, trace_named
from engine.errors import InputError
from engine.method import Inputs
from multifit_gui.plots.figure import Figure, Layer, Line, Page, Span

# The waveforms are drawn again at each change of a setting.
_outlines: WeakKeyDictionary[DataSet, dict[str, tuple[Floats, Floats]]] = WeakKeyDictionary()


def setup(inputs: Inputs, settings: DelaySettings) -> list[Page]:
    one_trace = settings.procedure == "pulse-echo"
    roles = {
        "source": settings.observed if one_trace else settings.source,
        "observed": settings.observed,
    }
    traces = {}
    for role, name in roles.items():
        try:
            traces[role] = trace_named(inputs, name or "")
        except InputError:  # the panel says why
            continue
    if not traces:
        return []
    rate, unit = settings.rate or 1.0, settings.time_unit
    if unit == ELAPSED:
        unit = unit_for(max(len(each.samples) / each.rate(rate) for each in traces.values()))
    figures = [_figure(trace, role, settings, unit) for role, trace in traces.items()]
    return [Page("Waveforms", lambda stop: figures)]


def _figure(trace: Trace, role: str, settings: DelaySettings, unit: str) -> Figure:
    known = _outlines.setdefault(trace.data, {})
    if trace.name not in known:
        known[trace.name] = outline(trace.samples, 1)
    (rows, values), rate = known[trace.name], settings.rate
    title = f"{'Source' if role == 'source' else 'Recording'}: {trace.name}"
    amplitude = (
        f"Amplitude ({trace.column.unit})" if trace.column and trace.column.unit else "Amplitude"
    )
    series = int(role == "observed")
    if rate is None and trace.column:
        return Figure(title, "Row", amplitude, [Line(rows, values, series=series)])
    times = (trace.start(rate or 1) + rows / trace.rate(rate or 1)) / seconds_in(unit)
    layers: list[Layer] = [Line(times, values, series=series)]
    if rate and role == "observed" and settings.stretch is not None:
        layers.append(_span(trace, settings, unit, "stretch", settings.stretch))
        title += ". Drag the shaded stretch or its edges"
    elif rate and role == "source" and settings.procedure == "pulse-echo":
        # The span without ends lets a drag anywhere else draw a new one.
        for ends in filter(None, [settings.pulse, (math.nan, math.nan)]):
            layers.append(_span(trace, settings, unit, "pulse", ends))
        title = "Drag over the pulse that serves as the source"
    return Figure(title, f"Time ({symbol(unit)})", amplitude, layers)


def _span(
    trace: Trace, settings: DelaySettings, unit: str, name: str, ends: tuple[float, float]
) -> Span:
    """The setting may be in another unit than the plot, and count from the first sample."""
    assert settings.rate is not None
    scale = seconds_in(unit) / seconds_in(settings.time_unit)
    shift = time_at(settings, trace, 0) - trace.start(settings.rate) / seconds_in(
        settings.time_unit
    )
    digits = math.ceil(math.log10(settings.rate * seconds_in(settings.time_unit))) + 1
    low, high = ((end - shift) / scale for end in ends)
    return Span(
        low,
        high,
        name,
        change=lambda new: {name: tuple(round(scale * end + shift, digits) for end in new)},
    )
