"""Profile-likelihood intervals (Bates and Watts 1988, section 6.1)."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.curves.assess.uncertainty import Uncertainty
from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.levenberg_marquardt import solve
from engine.curves.solve.solution import Solution
from engine.data.numeric import Flags, Floats

_MOST_STEPS = 40


def profile_intervals(
    system: LeastSquares, solution: Solution, spread: Uncertainty, begins: Callable[[int], None]
) -> Floats:
    """Both ends, by set and parameter; NaN where there is none. `begins` hears each parameter.

    An end is where the best fit with the parameter held there is worse by t²s².
    """
    ends = np.full((2, *solution.values.shape), np.nan)
    limit = float(spread.quantile[0] * spread.scatter[0])
    if not limit > 100 * system.rounding:  # no scatter, and so no rise in χ² to follow
        reach = spread.quantile[0] * spread.std_errors
        return np.array([solution.values - reach, solution.values + reach])
    for place in np.unique(system.places[~system.held & ~spread.loose]):
        this = system.places == place
        at = int(np.flatnonzero(this.any(axis=0))[0])
        begins(at)
        value, error = solution.values[this][0], spread.std_errors[this][0]
        step = spread.quantile[0] * error if error > 0 else 0.01 * (abs(value) or 1.0)
        held = replace(system, held=system.held | this)
        for side, bound in enumerate((system.low[at], system.high[at])):
            first = math.copysign(min(step, abs(value) or step), side - 0.5)
            ends[side, this] = _end(held, this, solution, limit, first, bound)
    return ends


def _end(
    held: LeastSquares, this: Flags, best: Solution, limit: float, step: float, bound: float
) -> float:
    """Go out until the root of the excess, τ, passes `limit`, and then close in on it."""
    middle = float(best.values[this][0])
    inner, inner_tau, inner_values = middle, 0.0, best.values
    outer, outer_tau = math.nan, math.inf
    value = middle + step
    for tried in range(_MOST_STEPS):
        value = min(value, bound) if step > 0 else max(value, bound)
        refit = solve(held, np.where(this, value, inner_values), 200)
        tau = math.sqrt(max(refit.rss - best.rss, 0))
        if abs(tau - limit) < 1e-6 * limit or (value == bound and tau < limit):
            return value
        if tau < limit:
            inner, inner_tau, inner_values = value, tau, refit.values
        else:
            outer, outer_tau = value, tau
        if math.isnan(outer):
            value = middle + (value - middle) * min(1.05 * limit / max(tau, 1e-300), 3) ** (
                1 + tried // 5
            )
            if abs(value - middle) > 1e9 * abs(step):
                break
        else:
            share = (limit - inner_tau) / (outer_tau - inner_tau)
            # τ is nearly a straight line; halving now and then copes where it is not.
            value = inner + (outer - inner) * (0.5 if tried % 3 == 2 or not share else share)
    return inner if math.isfinite(outer_tau) and not math.isnan(outer) else math.nan
