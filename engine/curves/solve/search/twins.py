"""Other values that draw the very same curve, as when absorption and elimination change places."""

from dataclasses import replace

import numpy as np

from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.search.draws import WAVES, drawn
from engine.curves.solve.search.rounds import promising
from engine.curves.solve.search.sample import sample_of
from engine.curves.solve.search.tidy import rewritings
from engine.data.numeric import Flags, Floats

_POINTS = 80


def twin_of(one: LeastSquares, values: Floats, rng: np.random.Generator | None) -> Floats | None:
    """Such values for one set, with as few negative ones as can be, and no more than it has.

    Parts of the formula are exchanged and negated; with `rng`, other values are searched for too.
    Those that only rename like terms or mirror the curve do not count, nor do waves' aliases.
    """
    free = ~one.held[0]
    waves = any(node.operation in WAVES for node in one.formula.nodes)
    if waves or np.count_nonzero(free & ~one.linear) < 2:
        return None
    few = one.of_rows(np.unique(np.linspace(0, len(one.y) - 1, _POINTS).astype(int)))
    exact = replace(few, y=few.curve(values[None]), root_weights=np.ones(len(few.y)))
    sample, own = sample_of(exact, values[None], _POINTS, np.random.default_rng(0)), values[free]
    starts = np.vstack([*rewritings(sample, own, np.zeros(len(own), dtype=bool)), np.abs(own)])
    if rng is not None:
        draws = drawn(sample, np.full((200, len(own)), np.nan), np.ones(len(few.y)), own[:0], rng)
        starts = np.vstack([starts, promising(sample, draws, 12, rng)])
    found, costs = sample.descended(starts.clip(sample.low, sample.high), 25 if rng else 0)
    twins = [
        each
        for each in found[costs < 1e-18 * sample.total]
        if (each < 0).sum() <= (own < 0).sum() and _differs(each, own, ~sample.linear)
    ]
    if not twins:
        return None
    twin = values.copy()
    twin[free] = min(twins, key=lambda each: (each < 0).sum())
    return twin


def _differs(one: Floats, other: Floats, curved: Flags) -> bool:
    """Whether a number is new: not one of the others', nor the rest of a fraction."""
    known = np.abs([*other, *(1 - other), *(100 - other)])
    is_known = np.isclose(np.abs(one)[:, None], known, rtol=1e-3, atol=0).any(axis=1)
    is_known |= np.abs(one) < 1e-9 * np.abs(other).max()
    mirrored = np.allclose(np.abs(one[curved]), np.abs(other[curved]), rtol=1e-3, atol=0)
    more_physical = (one[curved] < 0).sum() < (other[curved] < 0).sum()
    return not mirrored and (not is_known.all() or bool(more_physical))
