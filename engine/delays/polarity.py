"""Whether the recording is upside down. The model has no negative gains, so both ways are tried."""

from __future__ import annotations

import math

import numpy as np

from engine.delays.moments import Moments
from engine.delays.nonnegative import Pulse, active_set
from engine.delays.solution import Solution

_PRICE = 25  # of an arrival, in twice the log likelihood: a gain five standard errors clear


def trial(moments: Moments, pulse: Pulse) -> float:
    """The share of the recording that a very sparse filter explains.

    Given enough lags, positive gains can imitate a negative one. A high price on gain, a tenth of
    that which would silence the filter, keeps them from it.
    """
    if not moments.usable:
        return 0.0
    linear = np.abs(moments.cross).max() / 10 - moments.cross
    gains = active_set(moments.gram, linear, np.zeros(len(linear)), pulse)
    return 1 - moments.misfit(gains) / moments.energy


def clearly_better(explained: float, other: float) -> bool:
    return explained > 1.25 * other or 1 - other > 2 * (1 - explained)


def simpler(upright: Solution, inverted: Solution) -> Solution:
    """Of two fits that are nearly as good, as for a narrow band, the one with the lower cost."""
    costs = [
        each.moments.points * math.log(max(1 - each.explained, 1e-6))
        + _PRICE * (len(each.arrivals) or math.inf)
        for each in (upright, inverted)
    ]
    # A poor fit's misfit is mostly reverberation, which says nothing of the polarity.
    telling = max(upright.explained, inverted.explained) > 0.5
    if telling and abs(costs[0] - costs[1]) > _PRICE / 2:
        return upright if costs[0] < costs[1] else inverted
    upright.either_way_up = True
    return upright
