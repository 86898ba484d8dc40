"""The lags to fit, and their step."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from engine.data.numeric import Floats
from engine.delays.settings import DelaySettings
from engine.delays.solve.nonnegative import SOLVERS
from engine.delays.solve.tracking import Plan
from engine.errors import InputError
from engine.prose import counted

MOST_LAGS = 5001  # the fit holds about five square matrices of this side: 1 GB
_FINE_LAGS = 3300  # the most at which a quarter of a sample is chosen
_FRAME_HALF = 20  # samples on each side of a frame's own bulk delay

Window = tuple[float, float]


def chosen_lags(settings: DelaySettings) -> tuple[Floats, float] | None:
    """The lags in samples and their step, if the user gave a range."""
    if settings.range is None or settings.rate is None:
        return None
    scale = settings.rate / 1000 if settings.range_unit == "ms" else 1
    low, high = (end * scale for end in settings.range)
    if not (low < high and max(-low, high) < 1e12):
        raise InputError("The range of lags must run from a lower lag to a higher one.", "range")
    return lags_in([(low, high)], settings.step, "range")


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


def tracking_plan(settings: DelaySettings, rows: range, width: int) -> Plan:
    given, step = chosen_lags(settings), settings.step or step_for(width)
    half = min(max(_FRAME_HALF, 4 * width), 200, settings.frame // 8, 500 * step)
    lags, step = given or lags_in([(-half, half)], step, "step")
    solver = SOLVERS[settings.solver]
    return Plan(rows, settings.frame, lags, step, bool(given), settings.sparseness, solver)
