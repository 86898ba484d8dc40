"""The lags to fit, and their step."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from engine.data.numeric import Floats
from engine.delays.settings import DelaySettings
from engine.delays.setup.time_axis import seconds_in
from engine.delays.solve.tracking import Plan
from engine.errors import InputError
from engine.prose import counted

MOST_LAGS = 5001  # the fit holds about five square matrices of this side: 1 GB
WIDEST = 2**14  # samples of range, for whitened signals that fill the band
_FINE_LAGS = 3300  # the most at which a quarter of a sample is chosen
_FRAME_HALF = 20  # samples on each side of a frame's own bulk delay

Window = tuple[float, float]


def chosen_range(settings: DelaySettings) -> Window | None:
    """The range of lags in samples, if the user gave one."""
    if settings.range is None or settings.rate is None:
        return None
    unit = settings.range_unit
    scale = 1 if unit == "samples" else settings.rate / round(1 / seconds_in(unit))
    low, high = (end * scale for end in settings.range)
    if not (low < high and max(-low, high) < 1e12):
        raise InputError("The range of lags must run from a lower lag to a higher one.", "range")
    return low, high


def chosen_lags(settings: DelaySettings) -> tuple[Floats, float] | None:
    """The lags of that range, and their step."""
    given = chosen_range(settings)
    return given and lags_in([given], settings.step, "range")


def check_range(settings: DelaySettings) -> None:
    """Whitened signals are fitted only around their peaks, so their range may be wider."""
    given = chosen_range(settings)
    if settings.procedure == "plain" or settings.track:
        chosen_lags(settings)
    elif given and not 1 <= given[1] - given[0] <= WIDEST:
        raise InputError(
            f"The range of lags must span from 1 to {WIDEST:,} samples. Change it, or give none: "
            "the bulk delay is then found.",
            "range",
        )


def step_for(width: int) -> float:
    """A step that suits a sound whose match falls to half within `width` samples."""
    return 0.25 if width < 4 else 0.5 if width < 8 else 1.0


def lags_in(windows: Sequence[Window], step: float | None, setting: str) -> tuple[Floats, float]:
    """The multiples of the step that lie in any of the windows, and that step."""
    width = sum(high - low for low, high in windows)
    step = step or (0.25 if 4 * width <= _FINE_LAGS else 0.5 if 2 * width < MOST_LAGS else 1.0)
    if width / step > MOST_LAGS:
        count = round(width / step) + 1
        remedy = "give a narrow range of lags."
        if setting == "range":
            remedy = "narrow the range, or give none: the bulk delay is then found."
        raise InputError(
            f"The grid is too large: {counted(count, 'lag')} would need about "
            f"{40 * count**2 / 1e9:,.1f} GB of memory, and the limit is {MOST_LAGS:,} lags. "
            + (f"Use a coarser step, or {remedy}" if width <= MOST_LAGS else remedy.capitalize()),
            setting,
        )
    ends = [(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)) for low, high in windows]
    places = np.unique(np.concatenate([np.arange(first, last + 1) for first, last in ends]))
    if len(places) < 3:
        raise InputError(
            "The range holds fewer than 3 lags. Widen it, or refine the step.", setting
        )
    return np.round(places.astype(np.float64) * step, 9), step


def tracking_plan(settings: DelaySettings, rows: range, width: int, within: Window | None) -> Plan:
    """Frames keep `within` these lags, or else follow the delay wherever it goes."""
    step = settings.step or step_for(width)
    half = min(max(_FRAME_HALF, 4 * width), 200, settings.frame // 8, 500 * step)
    if within is None:
        return Plan(rows, settings.frame, *lags_in([(-half, half)], step, "step"), False)
    return Plan(rows, settings.frame, *lags_in([within], settings.step, "range"), True)
