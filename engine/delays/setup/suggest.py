"""The settings that a new analysis starts with in the window."""

from __future__ import annotations

import re
from typing import Any

from engine.delays.settings import DelaySettings
from engine.delays.setup.guess import with_traces
from engine.delays.setup.traces import traces
from engine.method import Inputs

_SOURCE_WORDS = re.compile(r"source|src|\bref|original|clean|stimulus|played|sent|\bdry|input")
_RECORDING_WORDS = re.compile(r"record|\bmic|observ|heard|captur|receiv|\bwet|output|sensor")


def suggest(inputs: Inputs, given: DelaySettings) -> dict[str, Any]:
    """Files dropped together come in no meaningful order, so a name may tell the source."""
    named = [name for name in traces(inputs) if _SOURCE_WORDS.search(name.casefold())]
    plain = with_traces(inputs, DelaySettings())
    heard = [
        bool(_RECORDING_WORDS.search(f"{n}".casefold())) for n in (plain.source, plain.observed)
    ]
    if not named and plain.observed and heard == [True, False]:
        named = [plain.observed]
    return {"source": named[0]} if len(named) == 1 and named[0] != plain.source else {}
