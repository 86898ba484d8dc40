import pytest


@pytest.mark.parametrize(
    "text",
    [
        '[{"x": 1, "y": 1.234}, {"y": 987, "x": 2}]',
        '{"x": 1, "y": 1.234}\n{"x": 2, "y": 987}\n',
        '{"x": [1, 2], "y": [1.234, 9.87e2], "operator": "Ann"}',
        '{"x": {"0": 1, "1": 2}, "y": {"0": 1.234, "1": 987}}',
        '{"columns": ["x", "y"], "index": [0, 1], "data": [[1, 1.234], [2, 987]]}',
        '```json\n// copied\n[["x", "y"], [1, 1.234], [2, 987]]',
        '\ufeff{"run": {"gain": 3, "points": [{"x": 1, "y": 1.234}, {"x": 2, "y": 987}]}}',
    ],
)
def test_each_flat_shape_gives_the_table(files, text):
    assert files.columns(text) == {"x": [1, 2], "y": [1.234, 987]}


def test_gaps_and_inner_objects_keep_their_places(files):
    text = '[{"id": "007", "fit": {"k": 2}, "od": [1, 2]}, {"id": null, "od": [NaN, 4]}]'
    assert files.columns(text) == {
        **{"id": ["007", ""], "fit.k": [2, None]},
        **{"od.1": [1, None], "od.2": [2, 4]},
    }


def test_several_tables_go_by_their_keys(files):
    assert files.every('{"wt": [[0, 5], [1, 6]], "ko": {"t": [0, 1]}}') == {
        "wt": {"Column 1": [0, 1], "Column 2": [5, 6]},
        "ko": {"t": [0, 1]},
    }
