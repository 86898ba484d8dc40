"""A doubt about some of the sets: a finding, and a few words for each set's row."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from engine.curves.setup.problem import Problem
from engine.data.numeric import Flags
from engine.prose import quoted
from engine.result import Finding


class Doubt(NamedTuple):
    """`details` replace the `reason` for the sets that have one.

    A `general` finding says more than the sets' reasons do.
    """

    sets: Flags
    reason: str
    finding: Finding
    details: Mapping[int, str] = {}
    general: bool = False


def warning(problem: Problem, sets: Flags, reason: str, text: str) -> list[Doubt]:
    """None, if there is no such set. "{where}" in the text names the sets, unless it is all."""
    if not sets.any():
        return []
    return [Doubt(sets, reason, Finding("warning", text.replace("{where}", where(problem, sets))))]


def where(problem: Problem, sets: Flags) -> str:
    if sets.all():
        return ""
    return f" in {quoted([problem.label(at) for at in np.flatnonzero(sets).tolist()], 4)}"
