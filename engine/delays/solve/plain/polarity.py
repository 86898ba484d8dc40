"""Whether the recording is upside down. The model has no negative gains, so both ways are tried."""

from __future__ import annotations

import math

import numpy as np

from engine.delays.solve.moments import Moments
from engine.delays.solve.nonnegative import active_set
from engine.delays.solve.plain.solution import PlainSolution
from engine.delays.solve.sampling.channel import Checkpoint

_DECISIVE = 25  # twice the log of a likelihood ratio: five standard errors


def trial(moments: Moments, checkpoint: Checkpoint) -> float:
    """The share of the recording that a very sparse filter explains.

    Given enough lags, positive gains can imitate a negative one. A high price on gain, a tenth of
    that which would silence the filter, keeps them from it.
    """
    if not moments.usable:
        return 0.0
    linear = np.abs(moments.cross).max() / 10 - moments.cross
    gains = active_set(moments.gram, linear, np.zeros(len(linear)), checkpoint)
    return 1 - moments.misfit(gains) / moments.energy


def clearly_better(explained: float, other: float) -> bool:
    return explained > 1.25 * other or 1 - other > 2 * (1 - explained)


def simpler(upright: PlainSolution, inverted: PlainSolution) -> PlainSolution:
    """Of two fits that are nearly as good, as for a narrow band, the closer or the sparser.

    The wrong way up, it takes two arrivals half a cycle to either side to imitate one.
    """
    for one, other in (upright, inverted), (inverted, upright):
        left = [max(1 - each.explained, 1e-6) for each in (one, other)]
        lead = one.moments.points * math.log(left[1] / left[0])
        sparser = lead > -_DECISIVE and 2 * len(one.arrivals) <= len(other.arrivals)
        closer = lead > _DECISIVE and left[1] > 1.2 * left[0]
        # A poor fit's misfit is mostly reverberation, which says nothing of the polarity.
        if one.arrivals and one.explained > 0.5 and (sparser or closer):
            return one
    upright.either_way_up = True
    return upright
