"""The three ways to find a set's gain from its scores and the predictions of them.

Each takes the cost-weighted variance of the scores, that of the predictions, their covariance,
and the error ratio r². These are |x|², |y|² and x·y in eq. 18 of Voran (2002).
"""

from collections.abc import Callable

import numpy as np

from engine.data.numeric import Floats

# A correlation below this is rounding error.
_UNCORRELATED = 1e-12


def direct_estimation(xx: Floats, yy: Floats, xy: Floats, ratio: Floats) -> Floats:
    """Eq. 16, in whichever of two equal forms subtracts nothing; the second allows r² = 0."""
    excess = ratio * yy - xx
    root = np.sqrt(excess**2 + 4 * ratio * xy**2)
    gain = np.where(excess > 0, (root + excess) / (2 * ratio * xy), 2 * xy / (root - excess))
    return _zero_if_uncorrelated(gain, xx, yy, xy)


def least_squares(xx: Floats, yy: Floats, xy: Floats, ratio: Floats) -> Floats:
    """Eq. 12."""
    return _zero_if_uncorrelated(xy / xx, xx, yy, xy)


def jem(xx: Floats, yy: Floats, xy: Floats, ratio: Floats) -> Floats:
    """s / (|x + s·r·y| / |y| - r) with s the sign of x·y, rearranged to subtract nothing."""
    r, y = np.sqrt(ratio), np.sqrt(yy)
    rest = xx + 2 * r * np.abs(xy)
    gain = np.sign(xy) * y * (np.sqrt(rest + ratio * yy) + r * y) / rest
    return _zero_if_uncorrelated(gain, xx, yy, xy)


def _zero_if_uncorrelated(gain: Floats, xx: Floats, yy: Floats, xy: Floats) -> Floats:
    uncorrelated = (xy**2 <= _UNCORRELATED**2 * xx * yy) | (yy <= 0)
    return np.where(xx > 0, np.where(uncorrelated, 0.0, gain), np.nan)


GAIN_STEPS: dict[str, Callable[[Floats, Floats, Floats, Floats], Floats]] = {
    "de": direct_estimation,
    "ls": least_squares,
    "jem": jem,
}
