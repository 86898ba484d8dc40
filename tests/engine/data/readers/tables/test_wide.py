"""A wide table gives what the same cells give when every column is judged."""

import numpy as np
import pytest

from engine.data.readers.tables import draft

ODD = {150: "007", 200: "<0.01", 250: "NA", 300: "", 350: "1_0", 400: "inf", 450: "1e999"}


@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ","), ("\t", ",")])
@pytest.mark.parametrize("rows", [5, 130])
def test_far_columns_read_as_near_ones_do(files, monkeypatch, separator, mark, rows):
    values = np.random.default_rng(1).normal(0, 50, (rows, 520)).round(4)
    cells = [[str(each).replace(".", mark) for each in row] for row in values.tolist()]
    for at, row in enumerate(cells):
        row[150], row[510], row[511], row[512] = str(at), f"lab {at % 2}", "1" * 18, f"1{mark}50"
    for at, cell in ODD.items():
        cells[-2][at] = cell
    names = [f"g{at}" for at in range(520)]
    lines = [names, *cells, ["Mean", *cells[0][1:]]]
    path = files.text("\n".join(map(separator.join, lines)))
    quick = files.columns(path, text_columns=("g512",))
    assert quick["g519"] == values[:, 519].tolist()
    assert quick["g512"][0] == f"1{mark}50"
    if rows == 5:
        monkeypatch.setattr(draft, "WIDE", 1000)
        assert files.columns(path, text_columns=("g512",)) == quick
