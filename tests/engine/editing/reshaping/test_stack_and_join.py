from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from engine.data import Table
from engine.editing.reshaping import join, stack
from engine.errors import InputError

SCORES = Table.of("scores", {"mos": [1, 2, 3, 4], "clip": ["a", "B ", "c", ""]})
MEASURES = Table.of("measures", {"file": ["b", "z", "a", ""], "mos": [20, 90, 10, 0]})


def test_splitting_and_stacking_give_back_the_rows_and_exclusions():
    table = replace(
        Table.of("t", {"lab": list("ABAB"), "x": [1, 2, 3, 4]}), excluded=frozenset({2})
    )
    first, second = stack.split(table, "LAB")
    assert (first.name, first["x"].tolist(), first.excluded) == ("A", [1, 3], {1})
    stacked = stack.stack([first, second], "all")
    assert (stacked["data_set"], stacked["x"].tolist()) == (list("AABB"), [1, 3, 2, 4])
    assert stacked.excluded == {1}


def test_a_split_into_one_part_is_refused():
    with pytest.raises(InputError, match="1 different value"):
        stack.split(Table.of("t", {"x": [1, 1]}), "x")


def test_stacking_tells_of_gaps():
    assert 'The rows of "scores" will be empty in "file".' in stack.stack_notes([SCORES, MEASURES])


def test_a_join_reports_the_rows_of_both_that_did_not_match():
    assert join.guess_keys(SCORES, MEASURES) == ("clip", "file")
    match = join.match(SCORES, "clip", MEASURES, "file")
    np.testing.assert_equal(match.joined("j")["mos (measures)"], [10, 20, np.nan, np.nan])
    assert match.joined("j", keep_unmatched=False)["mos"].tolist() == [1, 2]
    assert 'No match for 2 rows of "scores": rows 3 ("c") and 4 ("").' in match.report()
    listed = match.unmatched_table("rest")
    assert listed["data_set"] == ["scores", "scores", "measures", "measures"]
    assert (listed["row"].tolist(), listed["key"]) == ([3, 4, 2, 4], ["c", "", "z", ""])


def test_a_join_agrees_with_pandas():
    random = np.random.default_rng(1)
    left = pd.DataFrame({"id": random.integers(0, 60, 200), "a": random.normal(size=200)})
    right = pd.DataFrame({"id": random.permutation(80)[:50], "b": random.normal(size=50)})
    joined = join.match(Table.of("l", left), "id", Table.of("r", right), "id").joined("j")
    np.testing.assert_equal(joined["b"], left.merge(right, how="left")["b"].to_numpy())


def test_a_repeated_key_is_refused_with_its_rows():
    with pytest.raises(InputError, match='"a" in rows 1 and 3'):
        join.match(SCORES, "clip", Table.of("m", {"file": ["a", "b", "a"]}), "file")
