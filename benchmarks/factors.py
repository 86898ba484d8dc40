"""PARAFAC on the Dorrit set: time to the same loss from the same starts, beside two peers.

Each peer runs until its own rule stops it; ours runs until its loss is as low as the peer's.
"""

import time
from functools import partial
from itertools import islice

import numpy as np
from tensorly.cp_tensor import CPTensor, cp_to_tensor
from tensorly.decomposition import parafac

import engine
from benchmarks.factors_dorrit import BELOW, EMISSION, EXCITATION, load
from benchmarks.job import reference_folder
from benchmarks.measure import report
from engine.factors.solve.alternating import Alternation, alternate
from engine.factors.solve.model import Model, Structure
from engine.factors.solve.scatter import scatter_sigma
from engine.factors.solve.starts import starts

FORM = Structure(4, parafac=True)
STARTS = 4
_GIVE_UP = 5000


def papers_loop(values, cells, start):
    """Section 2.2 in plain numpy: one sweep of least squares a step, to a change of 1e-6."""
    factors = [start.scores, *start.loadings]
    model, share = cp_to_tensor((None, factors)), cells / cells.max()
    for _ in range(100_000):
        target = model + share * (values - model)
        for mode in range(3):
            first, second = (f for at, f in enumerate(factors) if at != mode)
            pairs = (first[:, None] * second).reshape(-1, first.shape[1])
            rows = np.moveaxis(target, mode, 0).reshape(len(factors[mode]), -1)
            gram = (first.T @ first) * (second.T @ second)
            factors[mode] = np.linalg.solve(gram, (rows @ pairs).T).T
        before, model = (
            model,
            np.moveaxis((factors[2] @ pairs.T).reshape(-1, *values.shape[:2]), 0, 2),
        )
        if np.linalg.norm(model - before) < 1e-6 * np.linalg.norm(model):
            break
    return model


def tensorly_masked(values, cells, start):
    begin = CPTensor((np.ones(4), [start.scores.copy(), *(each.copy() for each in start.loadings)]))
    mask = np.broadcast_to(cells, values.shape).copy()
    filled = np.where(mask > 0, values, start.fitted(values.shape))
    return cp_to_tensor(parafac(filled, 4, _GIVE_UP, init=begin, mask=mask))


def ours(values, cells, start, target):
    descent = alternate(Alternation(values, cells, FORM), start)
    return any(loss <= target * (1 + 1e-9) for _, loss in islice(descent, _GIVE_UP))


def timed(work, *arguments):
    begun = time.process_time()
    return work(*arguments), time.process_time() - begun


def compare(what, peer, values, cells, target):
    theirs = own = 0.0
    ratios, behind = [], 0
    for start in islice(starts(values, cells, FORM), STARTS):
        scores, _ = Alternation(values, cells, FORM).scores_for(start.loadings, None)
        start = Model(scores, start.loadings)
        model, peer_time = timed(peer, values, cells, start)
        loss = float((cells * (values - model) ** 2).sum())
        reached, our_time = timed(ours, values, cells, start, loss)
        # A start from which the peer found a lower minimum counts with all the time spent on it.
        theirs, own, behind = theirs + peer_time, own + our_time, behind + (not reached)
        ratios.append(f"{peer_time / our_time:.0f} (loss {loss:.0f})")
    detail = f"{theirs:.1f} s and {own:.2f} s; by start {', '.join(ratios)}; {behind} not reached"
    report(what, theirs / own, target, detail)


def comparison():
    """All of Dorrit, as measured. Each size's loss is set beside that of following every start."""
    data = engine.read(reference_folder() / "factors" / "dorrit" / "eems")

    def fit(**settings):
        return engine.fit("factors", data, scatter=True, nonnegative=True, **settings)

    alone = [timed(partial(fit, components=count)) for count in range(1, 7)]
    result, seconds = timed(partial(fit, components=4, sweep=6))
    losses = [each.value("weighted_rss") for each, _ in alone]
    excess = np.max(result.table("sweep")["weighted_rss"] / losses) - 1
    detail = f"{seconds:.1f} s with split halves; losses at most {excess:.0e} higher"
    report(
        "Comparing 1 to 6 components, over one fit of 4", seconds / alone[3][1], "under 3.3", detail
    )


def main():
    values, _ = load()
    scatter = scatter_sigma(EMISSION, EXCITATION)[None] ** -2.0
    compare("Times as fast as the paper's loop", papers_loop, values, scatter, "40 or more")
    masked = 1.0 - BELOW[None]
    compare("Times as fast as TensorLy, masked", tensorly_masked, values, masked, "10 or more")
    comparison()


if __name__ == "__main__":
    main()
