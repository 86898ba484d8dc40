"""The source, the recording, the rate and the stretch, where they were left open."""

from __future__ import annotations

import contextlib
import math
from dataclasses import replace
from weakref import WeakKeyDictionary

from engine.data import DataSet
from engine.delays.settings import DelaySettings
from engine.delays.setup.check import chosen_traces, time_at
from engine.delays.setup.traces import Trace, signals, trace_named
from engine.delays.solve.waveforms.pulses import first_pulse
from engine.errors import InputError
from engine.method import Inputs

# Settings are guessed again at each change.
_pulses: WeakKeyDictionary[DataSet, dict[str, range | None]] = WeakKeyDictionary()


def guess(inputs: Inputs, settings: DelaySettings) -> DelaySettings:
    with contextlib.suppress(InputError):  # `check` says what is wrong
        if settings.procedure in ("plain", "auto") and is_pulse_echo(inputs, settings):
            settings = replace(settings, procedure="pulse-echo")
        settings = with_traces(inputs, settings)
        source, observed = chosen_traces(inputs, settings)
        rates = [source.own_rate, observed.own_rate]
        if settings.rate is None and any(rates):
            # The lower, since the other channel holds nothing above half of it. A table is
            # never resampled.
            own = [r for r, f in zip(rates, (source, observed), strict=True) if r and f.column]
            settings = replace(settings, rate=min(own or filter(None, rates)))
        if not (settings.rate and observed.rate(settings.rate) > 0):
            return settings
        if settings.stretch is None:
            whole = range(len(observed.samples))
            settings = replace(settings, stretch=_times(settings, observed, whole))
        if settings.procedure == "pulse-echo" and settings.pulse is None:
            pulse = _pulse(observed)
            settings = replace(settings, pulse=_times(settings, observed, pulse) if pulse else None)
    return settings


def is_pulse_echo(inputs: Inputs, settings: DelaySettings) -> bool:
    """Whether a pulse was chosen, or all there is is one column that holds several pulses."""
    if settings.source is not None:
        return False
    found = signals(inputs)
    lone = len(found) == 1 and found[0].column is not None
    return settings.pulse is not None or (lone and _pulse(found[0]) is not None)


def _pulse(trace: Trace) -> range | None:
    known = _pulses.setdefault(trace.data, {})
    if trace.name not in known:
        known[trace.name] = first_pulse(trace.samples)
    return known[trace.name]


def _times(settings: DelaySettings, trace: Trace, rows: range) -> tuple[float, float]:
    """To a tenth of a sample: further digits would only clutter the panel and the report."""
    assert settings.rate is not None
    scale = settings.rate / trace.rate(settings.rate)
    first, last = (time_at(settings, trace, row * scale) for row in (rows.start, rows.stop))
    step = time_at(settings, trace, 1) - time_at(settings, trace, 0)
    digits = math.ceil(-math.log10(step)) + 1 if step > 0 else 15
    return round(first, digits), round(last, digits)


def with_traces(inputs: Inputs, settings: DelaySettings) -> DelaySettings:
    """The first signal is the source. The recording is in the next data set, if there is one."""
    found = signals(inputs)
    if settings.procedure == "pulse-echo":
        return replace(settings, observed=settings.observed or (found[0].name if found else None))
    names = {role: getattr(settings, role) for role in ("source", "observed")}
    taken = [trace_named(inputs, name) for name in names.values() if name is not None]
    for role, name in names.items():
        free = [trace for trace in found if all(trace.name != each.name for each in taken)]
        if name is None and free:
            taken.append(min(free, key=lambda trace: any(trace.data is t.data for t in taken)))
            names[role] = taken[-1].name
    return replace(settings, **names)
