import numpy as np
import pandas as pd
import pytest

from engine.data import NumberColumn, Table
from engine.editing.reshaping.pivot import columns_to_rows, rows_to_columns
from engine.errors import InputError


def test_it_agrees_with_pandas_melt():
    cells = {"x": [1, 2, 3], "a": [4, None, 6], "lab": list("pqr"), "b": [7, 8, None]}
    long = columns_to_rows(Table.of("t", cells), ["a", "b"], "long")
    melted = pd.DataFrame(cells).melt(["x", "lab"], var_name="column").dropna()
    assert {name: list(long[name]) for name in long.names} == melted.to_dict("list")


def test_stray_text_exclusions_and_clashing_names_are_kept():
    a = NumberColumn("a", np.array([np.nan, 2]), {0: "<0.1"}, "mm")
    others = Table.of("", {"Value": [1, 2], "column": [3, 4], "b": [5, 6]}).columns
    long = columns_to_rows(Table("t", (a, *others), frozenset({1})), ["a", "b"], "long")
    assert long.names == ("column (2)", "Value", "column", "value (2)")
    assert [long.columns[-1].text(row) for row in range(4)] == ["<0.1", "2", "5", "6"]
    assert long.excluded == {1, 3}


def test_rows_to_columns_agrees_with_pandas():
    cells = [(c, m, 10 * i, i + j / 8) for i, c in enumerate("abc") for j, m in enumerate("xyz")]
    long = pd.DataFrame(cells[:-1], columns=["clip", "metric", "size", "value"]).assign(n=range(8))
    wide = rows_to_columns(Table.of("t", long), ["clip"], ["metric"], ["value"], "w")
    assert wide.names == ("clip", "size", "x", "y", "z")
    expected = long.pivot(index="clip", columns="metric", values="value").to_numpy()
    np.testing.assert_equal(np.column_stack([wide[name] for name in "xyz"]), expected)


def test_two_rows_for_one_cell_are_refused():
    long = Table.of("t", {"clip": list("aba"), "mode": [1, 1, 1], "value": [1, 2, 3]})
    with pytest.raises(InputError, match="Rows 1 and 3 would go into the same cell"):
        rows_to_columns(long, ["clip"], ["mode"], ["value"], "w")
