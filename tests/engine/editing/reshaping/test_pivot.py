import numpy as np
import pandas as pd

from engine.data import NumberColumn, Table
from engine.editing.reshaping.pivot import columns_to_rows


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
