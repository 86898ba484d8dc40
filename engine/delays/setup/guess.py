"""The source, the recording, the rate and the stretch, where they were left open."""

from __future__ import annotations

import contextlib
import math
from dataclasses import replace

from engine.delays.settings import DelaySettings
from engine.delays.setup.check import chosen_traces
from engine.delays.setup.traces import own_rate, trace_named, traces
from engine.errors import InputError
from engine.method import Inputs


def guess(inputs: Inputs, settings: DelaySettings) -> DelaySettings:
    with contextlib.suppress(InputError):  # `check` says what is wrong
        settings = with_traces(inputs, settings)
        if settings.source is None or settings.observed is None:
            return settings
        source, observed = chosen_traces(inputs, settings)
        rates = [own_rate(source.data), own_rate(observed.data)]
        if settings.rate is None and any(rates):
            # The lower, since the other channel holds nothing above half of it. A table is
            # never resampled.
            own = [r for r, f in zip(rates, (source, observed), strict=True) if r and f.column]
            settings = replace(settings, rate=min(own or filter(None, rates)))
        if settings.stretch is None and settings.rate and observed.rate(settings.rate) > 0:
            seconds = len(observed.samples) / observed.rate(settings.rate)
            # To a tenth of a sample: further digits would only clutter the panel and the report.
            digits = math.ceil(math.log10(settings.rate)) + 1
            settings = replace(settings, stretch=(0.0, round(seconds, digits)))
    return settings


def with_traces(inputs: Inputs, settings: DelaySettings) -> DelaySettings:
    """The first signal is the source. The recording is in the next data set, if there is one."""
    signals = [trace for trace in traces(inputs).values() if not trace.counts_rows]
    names = {role: getattr(settings, role) for role in ("source", "observed")}
    taken = [trace_named(inputs, name) for name in names.values() if name is not None]
    for role, name in names.items():
        free = [trace for trace in signals if all(trace.name != each.name for each in taken)]
        if name is None and free:
            taken.append(min(free, key=lambda trace: any(trace.data is t.data for t in taken)))
            names[role] = taken[-1].name
    return replace(settings, **names)
