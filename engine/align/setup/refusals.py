"""Rows and columns that cannot be fitted, each refused with its cause and a remedy."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from engine.align.settings import AlignSettings
from engine.align.solve.basis import ROUNDING, Basis, collinear, confounded
from engine.align.solve.moments import Moments
from engine.data import NumberColumn
from engine.data.numeric import Floats
from engine.data.pool import Pool
from engine.errors import InputError
from engine.prose import counted, quoted

FEWEST_ROWS = 3


def refuse_constant_parameters(moments: Moments, centre: Floats, names: Sequence[str]) -> None:
    sd = np.sqrt(np.maximum(np.diag(moments.pooled_covariance)[:-1], 0))
    constant = list(compress(names, sd <= ROUNDING * np.abs(centre)))
    if constant:
        raise InputError(
            f"A parameter that is constant cannot predict anything, and {quoted(constant)} "
            f"{'has' if len(constant) == 1 else 'have'} one value in every row used. Leave "
            f"{'it' if len(constant) == 1 else 'them'} out.",
            "parameters",
        )


def refuse_constant_scores(moments: Moments, names: Sequence[str], settings: AlignSettings) -> None:
    flat = moments.covariance[:, -1, -1] <= (ROUNDING * moments.mean[:, -1]) ** 2
    if flat.any():
        raise InputError(
            f"The scores of {quoted(list(compress(names, flat)))} are constant: "
            f'"{settings.score}" is the same in every row, so no gain can be found. Choose '
            "another score, or leave the set out.",
            "score",
        )


def refuse_collinear(basis: Basis, names: Sequence[str]) -> None:
    if involved := list(compress(names, collinear(basis))):
        raise InputError(
            f"The parameters {quoted(involved, 12)} are collinear: one can be worked out from "
            f"the {'other' if len(involved) == 2 else 'others'}, so their weights cannot be told "
            "apart. Leave one of them out.",
            "parameters",
        )


def refuse_confounded(basis: Basis, moments: Moments, names: Sequence[str]) -> None:
    if not (involved := list(compress(names, confounded(basis, moments)))):
        return
    one = len(involved) == 1
    raise InputError(
        f"{'' if one else 'A blend of '}{quoted(involved, 12)} is constant within each set, so its "
        f"effect cannot be told from the sets' offsets. Leave {'it' if one else 'one of them'} "
        "out.",
        "parameters",
    )


def too_few_rows(
    pool: Pool, columns: Sequence[Sequence[NumberColumn]], at: int, count: int
) -> InputError:
    places = pool.places(np.flatnonzero(pool.sets == at))
    gaps = [
        column.name
        for table, used in zip(pool.tables, columns, strict=True)
        for column in used
        if table.name in places and not np.isfinite(column.values[places[table.name]]).all()
    ]
    which = "the others" if count else "its rows"
    cause = f" ({which} have no number in {quoted(list(dict.fromkeys(gaps)))})" if gaps else ""
    remedy = "Choose other columns" if gaps else "Add rows"
    if pool.set_column and not gaps and places:
        table, rows = next(iter(places.items()))
        remedy = f'Check "{pool.set_column}" in row {rows[0] + 1} of "{table}", add rows'
    return InputError(
        f'"{pool.names[at]}" has {counted(count, "usable row")}{cause}, '
        f"and a gain and an offset need at least {FEWEST_ROWS}. {remedy}, or leave the set out.",
        "data",
    )
