"""The settings that a new analysis starts with in the window."""

from __future__ import annotations

import re
from typing import Any

from engine.delays.settings import DelaySettings
from engine.delays.setup.guess import is_pulse_echo, with_traces
from engine.delays.setup.time_axis import unit_for
from engine.delays.setup.traces import signals, traces
from engine.method import Inputs

_SOURCE_WORDS = re.compile(
    r"source|src|\bref|original|clean|stimulus|played|sent|\bdry|input|drive|transmit|\btx\b"
)
_RECORDING_WORDS = re.compile(r"record|\bmic|observ|heard|captur|receiv|\bwet|output|sensor|\brx\b")


def suggest(inputs: Inputs, given: DelaySettings) -> dict[str, Any]:
    found = {"procedure": "auto"}
    if given.procedure != "pulse-echo" and not is_pulse_echo(inputs, given):
        found |= _source(inputs) if given.observed is None else {}
    timed = [(each, each.own_rate) for each in signals(inputs) if each.column]
    # A stretch that was given alone counts from the first sample, as it does without --auto.
    if timed and (rate := timed[-1][1]) and (given.stretch is None or given.pulse is not None):
        found["time_unit"] = unit_for(len(timed[-1][0].samples) / rate)
    return found


def _source(inputs: Inputs) -> dict[str, str]:
    """Files dropped together come in no meaningful order, so a name may tell the source."""
    named = [name for name in traces(inputs) if _SOURCE_WORDS.search(name.casefold())]
    plain = with_traces(inputs, DelaySettings())
    heard = [
        bool(_RECORDING_WORDS.search(f"{n}".casefold())) for n in (plain.source, plain.observed)
    ]
    if not named and plain.observed and heard == [True, False]:
        named = [plain.observed]
    return {"source": named[0]} if len(named) == 1 and named[0] != plain.source else {}
