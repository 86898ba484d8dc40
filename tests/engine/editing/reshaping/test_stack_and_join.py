from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from engine.data import Table
from engine.editing.reshaping import join, stack
from engine.editing.reshaping.keys import guess_keys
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
    assert guess_keys(SCORES, MEASURES) == [("clip", "file")]
    match = join.match(SCORES, MEASURES, [("clip", "file")])
    np.testing.assert_equal(match.joined("j")["mos (measures)"], [10, 20, np.nan, np.nan])
    assert match.joined("j", keep_unmatched=False)["mos"].tolist() == [1, 2]
    assert 'No match for 2 rows of "scores": rows 3 ("c") and 4 ("").' in match.report()
    listed = join.unmatched_table(match.unmatched(), "rest")
    assert listed["data_set"] == ["scores", "scores", "measures", "measures"]
    assert (listed["row"].tolist(), listed["key"]) == ([3, 4, 2, 4], ["c", "", "z", ""])


def test_a_join_on_several_keys_agrees_with_pandas():
    random = np.random.default_rng(1)
    keys = {"id": random.integers(0, 30, 200), "screen": random.choice(["tv", "pc", "vr"], 200)}
    left = pd.DataFrame({**keys, "a": random.normal(size=200)})
    right = left[list(keys)].drop_duplicates().sample(50, random_state=0).assign(b=np.arange(50))
    tables = Table.of("l", left), Table.of("r", right)
    joined = join.match(*tables, guess_keys(*tables)).joined("j")
    assert joined.names == ("id", "screen", "a", "b")
    np.testing.assert_equal(joined["b"], left.merge(right, how="left")["b"].to_numpy())


@pytest.mark.parametrize(
    ("ours", "theirs", "partners"),
    [
        (["a_59.94fps", "b"], ["b.MP4", "a_59.94fps.mkv"], [1, 0]),
        (["a.mp4", "b.mp4"], ["b.yuv", "a.mp4.json"], [1, 0]),
        (["clips/a.mp4", "b"], ["C:\\x\\b.png", "a"], [1, 0]),
        ([12, 13], ["13.mp4", "12.mp4"], [1, 0]),
        (["a.h264", "a.hevc"], ["a.h264", "b.h264"], [0, -1]),
        (["a", "1.5"], ["a.h264", "a.hevc", "1.25"], [-1, -1]),
        (["x/a.png", "y/a.png"], ["a.png"], [-1, -1]),
    ],
)
def test_keys_may_differ_by_ending_or_folder_unless_that_is_ambiguous(ours, theirs, partners):
    match = join.match(Table.of("l", {"k": ours}), Table.of("r", {"k": theirs}), [("k", "k")])
    assert match.partners.tolist() == partners


def test_a_repeated_key_is_refused_with_its_rows():
    with pytest.raises(InputError, match='"a" in rows 1 and 3'):
        join.match(SCORES, Table.of("m", {"file": ["a", "b", "a"]}), [("clip", "file")])
