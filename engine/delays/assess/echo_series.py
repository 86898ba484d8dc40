"""Evenly spaced echoes, as from the two faces of a plate."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from engine.delays.solve.solution import Arrival
from engine.delays.solve.whitened.paths import DISPERSED, Paths

_STRONGEST = 10  # arrivals from which a series may start
_SHIFT = 0.15  # radians at each bounce, allowed for where echoes change their shape


class EchoSeries(NamedTuple):
    """In samples. `margin` is half of the spacing's 95% interval. `delays` are its members'."""

    spacing: float
    std_error: float
    margin: float
    delays: tuple[float, ...]


def echo_series(
    arrivals: Sequence[Arrival], paths: Paths, bulk: int, one_trace: bool
) -> EchoSeries | None:
    """The strongest run of three or more. In `one_trace` the pulse itself is at lag 0.

    Failing a run, the spacing is then that from the pulse to its strongest echo.
    """
    best, resolution, filtered = arrivals[0], paths.response.resolution, paths.shape is not None
    changes = filtered or paths.dispersion > DISPERSED
    pulse = [Arrival(0.0, best.gain, 0.0, math.inf)] if one_trace else []
    every = sorted([*pulse, *arrivals])
    pairs = combinations(sorted([*pulse, *arrivals[:_STRONGEST]]), 2)
    runs = [run for pair in pairs if len(run := _run(*pair, every, resolution)) > 2]
    # Faint peaks in the wake of strong echoes can line up too.
    runs = [run for run in runs if best in run and abs(run[1].gain) > abs(best.gain) / 15]
    run = max(runs, key=lambda run: sum(abs(each.gain) for each in run), default=[])
    if not run:
        error = math.nan if changes else math.hypot(best.std_error, paths.skew(best.delay - bulk))
        return EchoSeries(best.delay, error, 1.96 * error, (0, best.delay)) if one_trace else None
    members = tuple(each.delay for each in run)
    if filtered and len(run) > 3 and run[0] in pulse:
        run = run[1:]  # the pulse has another shape than its echoes, and so no comparable instant
    delays, _, errors, _ = np.array(run).T
    errors = np.maximum(errors, max(best.std_error, 1e-9))
    (spacing, start), covariance = np.polyfit(
        counts := np.arange(len(run)), delays, 1, w=1 / errors, cov="unscaled"
    )
    error = math.sqrt(covariance[0, 0])
    # Echoes change shape as they travel, which shows as more scatter than noise explains.
    scatter = math.sqrt(
        np.sum(((delays - start - spacing * counts) / errors) ** 2) / (len(run) - 2)
    )
    margin = error * (
        stdtrit(len(run) - 2, 0.975) * scatter if scatter > 2 else 1.96 * max(scatter, 1)
    )
    # A phase shift at each bounce moves the cycles within the envelope, evenly and so unseen.
    skews = [paths.skew(delay - bulk) if delay else 0 for delay in delays.tolist()]
    shift = abs(np.polyfit(counts, skews, 1, w=1 / errors)[0])
    if changes:  # part of that shift then goes unmeasured
        shift = max(shift, _SHIFT / paths.response.frequency)
    error, margin = math.hypot(error * max(scatter, 1), shift), math.hypot(margin, 1.96 * shift)
    return EchoSeries(float(spacing), error, margin, members)


def _run(one: Arrival, two: Arrival, every: Sequence[Arrival], resolution: float) -> list[Arrival]:
    """The echoes that carry on from these two, each about as strong as the last or weaker."""
    run = [one, two]
    while (spacing := (run[-1].delay - one.delay) / (len(run) - 1)) > 3 * resolution:
        # A run that starts anywhere has more chances to arise by accident than one from the pulse.
        slack = resolution / 2 if one.delay else max(resolution, spacing / 50)
        near = [
            each
            for each in every
            if abs(each.delay - run[-1].delay - spacing) < slack
            and abs(each.gain) < 1.5 * abs(run[-1].gain)
        ]
        if not near:
            break
        run.append(max(near, key=lambda each: abs(each.gain)))
    return run
