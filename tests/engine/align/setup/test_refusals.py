"""Input that cannot be fitted is refused, with the cause named."""

import numpy as np
import pytest

from engine import InputError
from tests.engine.align.problems import (
    changed,
    fit,
    random_tables,
    rows_of,
    stacked,
    uncorrelated,
)

A, B, C = TABLES = random_tables()
ALL = {"parameters": ["p1", "p2", "p3"]}


def with_p3(values):
    return [changed(table, p3=values(table, at)) for at, table in enumerate(TABLES)]


@pytest.mark.parametrize(
    ("tables", "settings", "message"),
    [
        ([A], {}, "two or more sets"),
        ([A, changed(B, mos=np.full(len(B), 3.3)), C], {}, 'scores of "B" are constant'),
        ([A, rows_of(B, [0, 1]), C], {}, '"B" has 2 usable rows'),
        ([A, changed(B, p1=np.full(len(B), np.nan))], ALL, '"B" has 0 .* no number in "p1"'),
        ([rows_of(A, [0, 1, 2]), rows_of(B, [0, 1, 2])], ALL, "only 6 usable rows for 6"),
        ([changed(t, p3=2 * t["p1"] + 1) for t in TABLES], ALL, '"p1" and "p3" are collinear'),
        ([changed(t, p2=np.full(len(t), 0.1)) for t in TABLES], ALL, '"p2" has one value'),
        (with_p3(lambda t, at: np.full(len(t), at**2)), ALL, '^"p3" is constant within each set'),
        (with_p3(lambda t, at: t["p1"] + at), ALL, 'blend of "p1" and "p3" is constant within'),
        (stacked([A, B, rows_of(C, [0])]), {}, f'Check "test" in row {len(A) + len(B) + 1} of'),
        ([A, changed(B, p2=["high"] * len(B))], ALL, '"p2" of "B" holds text'),
        ([A, changed(B, p2=None)], ALL, '"B" has no column "p2". Match one'),
        ([uncorrelated(A), B, C], {}, 'uncorrelated with the scores of "A"'),
        ([changed(t, p1=1e200 * t["p1"]) for t in TABLES], ALL, "too large"),
        (TABLES, {"score": "moss"}, 'no column "moss". Its columns are "mos"'),
        (TABLES, {"score": "mos", "parameters": ["mos", "p1"]}, "cannot be a parameter"),
        (TABLES, {"reference": "Z"}, 'no set "Z"'),
        (TABLES, {"scale": {"Z": (1, 5)}}, 'no set "Z"'),
        (TABLES, {"scale": {"B": (5, 5)}}, "must differ"),
        (TABLES, {"start": {"A": (2, 0)}}, "gain is always 1"),
        (TABLES, {"ratio": -1}, "at least 0"),
        (TABLES, {"folds": 1}, "at least 2 folds"),
        (TABLES, {"bootstrap": 1}, "at least 2 resamples"),
        (TABLES, {"costs": "sd"}, "column of standard deviations"),
        ([A, changed(B, cost=-B["cost"])], {"costs": "column"}, 'Row 1 of "B" has a negative'),
        (stacked(TABLES), {"source": "test", "bootstrap": 10}, "one source cannot be resampled"),
    ],
)
def test_refusals(tables, settings, message):
    with pytest.raises(InputError, match=message):
        fit(tables, **settings)
