"""Of several sets of values that give the very same curve, the one people would write."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from engine.curves.solve.search.draws import WAVES
from engine.curves.solve.search.rounds import parts_of
from engine.curves.solve.search.sample import Sample
from engine.data.numeric import Flags, Floats


def tidied(sample: Sample, values: Floats, like: Floats) -> Floats:
    """Positive widths and amplitudes, phases within ±π, and like terms in ascending order.

    Where `like` has a value, a parameter takes its sign instead.
    """
    with np.errstate(all="ignore"):
        cost = sample.projected(values[None])[1][0]
        phases = _phases(sample, values)
        signs = np.where((like < 0) & ~sample.linear, -1, 1)

        def untidiness(each: Floats) -> tuple[float, ...]:
            wrong = (each * signs < 0) & ~phases
            outside = np.abs(each[phases]) > np.pi
            return (wrong[~sample.linear].sum(), wrong.sum(), outside.sum(), *each[~sample.linear])

        for _ in range(4 * len(values)):
            others = np.array([values, *rewritings(sample, values, phases)])
            others, costs = sample.projected(others)
            inside = ((sample.low <= others) & (others <= sample.high)).all(axis=1)
            best = min([values, *others[sample.same(costs, cost, 1e-9) & inside]], key=untidiness)
            if np.array_equal(best[~sample.linear], values[~sample.linear]):
                break
            values = best
    return values


def _phases(sample: Sample, values: Floats) -> Flags:
    """The parameters to which 2π can be added."""
    if not any(node.operation in WAVES for node in sample.formula.nodes):
        return np.zeros(len(values), dtype=bool)
    shifts = np.vstack([np.eye(len(values)) * 2 * np.pi, np.eye(len(values)), 0 * values])
    curves = sample.slopes(values + shifts, np.zeros(len(values), dtype=bool))[1]
    turned, nudged = np.abs(curves[:-1] - curves[-1]).max(axis=1).reshape(2, -1)
    phases: Flags = turned < 1e-7 * nudged
    return phases


def rewritings(sample: Sample, values: Floats, phases: Flags) -> Iterator[Floats]:
    """Values that may give the same curve: parts negated, turned or exchanged."""
    parts = parts_of(sample)
    for part in parts:
        yield np.where(part, -values, values)
    for one in np.eye(len(values), dtype=bool)[phases]:
        for turn in (0, np.pi):
            yield np.where(one, (values + turn + np.pi) % (2 * np.pi) - np.pi, values)
    for first, second in combinations(parts, 2):
        if first.sum() == second.sum() and not (first & second).any():
            swapped = values.copy()
            swapped[first], swapped[second] = values[second], values[first]
            yield swapped
            yield np.where(first | second, -swapped, swapped)
