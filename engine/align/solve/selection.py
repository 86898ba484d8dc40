"""Forward selection of parameters by cross-validation, on sums of products."""

import numpy as np

from engine.data.numeric import Floats, Ints

MOST_CHOSEN = 8
# A further parameter must take this share off the squared error, and the folds must agree on that
# by this many standard errors. Among dozens of candidates, some always gain a little by chance.
_LEAST_GAIN, _AGREEMENT = 0.01, 2.0
# A candidate with less than this share of its variance left repeats those already chosen.
_REDUNDANT = 1e-6


@np.errstate(all="ignore")
def forward_selection(matrix: Floats, sets: Ints, costs: Floats, folds: Ints) -> list[int]:
    """The columns chosen, in order, and always at least one. The last column holds the scores.

    The model is least squares with a constant for each set. Parameters have variances near 1.
    """
    rest, held = _products(matrix, sets, costs, folds)
    whole = np.diagonal(rest, axis1=1, axis2=2)[:, :-1].copy()
    room = (len(matrix) - 2 * len(np.unique(sets))) // 4
    chosen: list[int] = []
    while len(chosen) < max(1, min(MOST_CHOSEN, room)):
        left = np.diagonal(rest, axis1=1, axis2=2)[:, :-1]
        usable = left > _REDUNDANT * whole + 1e-12 * (costs @ costs)
        slopes = np.where(usable, rest[:, :-1, -1] / left, 0)
        before = held[:, -1, -1, None]
        spread = np.diagonal(held, axis1=1, axis2=2)[:, :-1]
        after = before - 2 * slopes * held[:, :-1, -1] + slopes**2 * spread
        eligible = usable.mean(axis=0) > 0.5
        if chosen:
            eligible &= _clearly_lower(after, before) & (before.sum() > 1e-12 * (costs @ costs))
        if not eligible.any():
            break
        best = int(np.where(eligible, after.sum(axis=0), np.inf).argmin())
        chosen.append(best)
        # Every column is replaced by what the chosen one leaves of it in each fold's rest.
        parts = np.where(usable[:, best, None], rest[:, best] / left[:, best, None], 0)
        rest, held = (_less(products, best, parts) for products in (rest, held))
    return chosen or [0]


def _products(matrix: Floats, sets: Ints, costs: Floats, folds: Ints) -> tuple[Floats, Floats]:
    """For each fold, those of the rest and of the fold, about each set's mean in the rest."""
    members = (sets == np.unique(sets)[:, None]) * costs**2
    place = np.unique(sets, return_inverse=True)[1]
    rest, held = [], []
    for fold in np.unique(folds):
        inside = folds == fold
        mass = members @ ~inside
        means = (members * ~inside) @ matrix / mass[:, None]
        centred = np.where(mass[place, None] > 0, matrix - means[place], 0) * costs[:, None]
        rest.append((part := centred[~inside]).T @ part)
        held.append((part := centred[inside]).T @ part)
    return np.array(rest), np.array(held)


def _clearly_lower(after: Floats, before: Floats) -> Floats:
    shares = np.nan_to_num((before - after) / (before + after))
    error = shares.std(axis=0, ddof=1) / np.sqrt(len(shares))
    gains = after.sum(axis=0) < (1 - _LEAST_GAIN) * before.sum()
    return np.asarray(gains & (shares.mean(axis=0) > _AGREEMENT * error))


def _less(products: Floats, column: int, parts: Floats) -> Floats:
    """The sums of products once each column has lost its part of `column`."""
    mixed = parts[:, :, None] * products[:, None, column]
    own = products[:, column, column, None, None] * parts[:, :, None] * parts[:, None, :]
    return np.asarray(products - mixed - mixed.mT + own)
