"""The search itself: rounds of fresh draws, and of redrawing one part of the best so far."""

from collections.abc import Callable

import numpy as np

from engine.curves.solve.search.draws import WAVES, drawn
from engine.curves.solve.search.sample import Sample
from engine.curves.solve.search.waves import strongest_turns
from engine.data.numeric import Flags, Floats

_CELLS = 40_000  # candidates × points tried at once


def searched(
    sample: Sample,
    seeds: Floats,
    given: Floats,
    patience: int,
    rng: np.random.Generator,
    watch: Callable[[Floats], None],
    rounds: int = 40,
) -> Floats:
    """The bottoms of the valleys found, best first; on a tie, the one reached from a seed.

    Draws keep to the `given` values (NaN where there is none). The search ends after `patience`
    rounds without a better fit, not after some time, so that it repeats exactly.
    """
    unknown = np.isnan(given) & ~sample.linear
    with np.errstate(all="ignore"):
        found, costs = _distinct(sample, *sample.descended(seeds, 40))
        if not unknown.any():
            return found
        waves = [node for node in sample.formula.nodes if node.operation in WAVES]
        turns = strongest_turns(*sample.whole, 6) if waves else np.empty(0)
        if len(waves) > 1:  # a product of two waves shows their sum and their difference
            turns = np.append(turns, np.abs(turns[:1] + np.outer([1, -1], turns[1:3])) / 2)
        groups = [part & unknown for part in parts_of(sample) if (part & unknown).any()]
        idle = 0
        for _ in range(rounds):
            if idle >= patience or (len(costs) and sample.same(costs[0], 0)):
                break
            best = costs[0] if len(costs) else np.inf
            wanted = 200 * min(int(unknown.sum()), 4)
            fresh = np.tile(np.where(sample.linear, np.nan, given), (wanted, 1))
            interest = np.square(sample.y - np.median(sample.y))
            batches = [(drawn(sample, fresh, interest, turns, rng), 16)]
            if len(costs) and unknown.sum() > 1:
                for at in rng.permutation(len(groups))[:5]:
                    parent = found[min(int(rng.exponential(1.0)), len(found) - 1)]
                    missed = np.square(sample.slopes(parent[None], np.zeros_like(unknown))[1][0])
                    partly = np.tile(np.where(groups[at], np.nan, parent), (120, 1))
                    batches.append((drawn(sample, partly, missed, turns, rng), 4))
            starts = np.vstack([promising(sample, *each, rng) for each in batches])
            for steps, kept in ((8, 12), (12, 5), (40, 5)):
                if not len(starts):  # the formula is undefined for them all
                    break
                watch(found[0] if len(costs) else starts[0])
                starts, reached = sample.descended(starts, steps)
                if steps < 40:
                    starts = _distinct(sample, starts, reached)[0][:kept]
            found, costs = _distinct(sample, np.vstack([found, starts]), np.append(costs, reached))
            gained = len(costs) and costs[0] < best and not sample.same(costs[0], best, 1e-3)
            idle = 0 if gained else idle + 1
    return found


def parts_of(sample: Sample) -> list[Flags]:
    """The nonlinear parameters of each small part of the formula, such as one peak."""
    names = [n for n, linear in zip(sample.names, sample.linear, strict=True) if not linear]
    within = np.zeros((len(sample.formula.nodes), len(sample.names)), dtype=bool)
    for name in names:
        within[:, sample.names.index(name)] = sample.formula.depending_on([name])
    return [part for part in np.unique(within, axis=0)[::-1] if 0 < part.sum() <= 3]


def promising(sample: Sample, draws: Floats, count: int, rng: np.random.Generator) -> Floats:
    """The best few draws, and a few more by lot: the best often lie in the same valley."""
    pieces = np.array_split(draws, 1 + len(draws) * len(sample.y) // _CELLS)
    costs = np.concatenate([sample.projected(piece)[1] for piece in pieces])
    order = np.argsort(costs, kind="stable")
    others = order[count // 2 : max(count, np.isfinite(costs).sum() // 3)]
    return draws[np.append(order[: count // 2], rng.choice(others, count // 2, replace=False))]


def _distinct(sample: Sample, values: Floats, costs: Floats) -> tuple[Floats, Floats]:
    """One candidate for each sum of squares, best first: the slowest wave, or else the earliest."""
    kept: list[int] = []
    speed = _wave_speed(sample, values)
    for at in np.argsort(costs, kind="stable")[: np.isfinite(costs).sum()].tolist():
        if not kept or not sample.same(costs[at], costs[kept[-1]]):
            kept.append(at)
        elif (speed[at], at) < (speed[kept[-1]], kept[-1]):
            kept[-1] = at
    return values[kept[:12]], costs[kept[:12]]


def _wave_speed(sample: Sample, values: Floats) -> Floats:
    """On evenly spaced points, ever faster waves fit exactly as well as the true one."""
    speed = np.zeros(len(values))
    waves = [node.arguments[0] for node in sample.formula.nodes if node.operation in WAVES]
    parts = sample.formula.parts(sample.arguments(values)) if waves else []
    for at in waves:
        speed += np.ptp(np.broadcast_to(parts[at], (len(values), len(sample.y))), axis=1)
    return np.round(speed)
