import json
import zipfile

import pytest

from engine.errors import InputError


def pzfx(files, *tables):
    root = '<GraphPadPrismFile xmlns="http://graphpad.com/prism/Prism.htm">'
    text = f'<?xml version="1.0"?>{root}{"".join(tables)}</GraphPadPrismFile>'
    return files.text(text, name="project.pzfx")


def column(tag, title, *subcolumns):
    def cell(text):
        return f'<d Excluded="1">{text[:-1]}</d>' if text.endswith("*") else f"<d>{text}</d>"

    body = "".join(f"<Subcolumn>{''.join(map(cell, s.split('|')))}</Subcolumn>" for s in subcolumns)
    return f"<{tag}><Title><B>{title}</B></Title>{body}</{tag}>"


def test_replicates_share_their_name(files, cases):
    assert files.columns(cases / "files/tiny.pzfx") == {
        "Minutes": [0, 5, 10, 20, 40],
        "Wild type": [100, 62, 36, 14, 2],
        "Wild type (2)": [97, 59, 39, 12, 3],
    }


def test_each_table_with_its_summaries_struck_values_and_decimal_commas(files):
    x = column("XColumn", "Dose", "1,234|2", "0,1|0,2")
    means = f'<Table YFormat="SDN"><Title>Means</Title>{x}'
    means += column("YColumn", "A", "5|6", "1|2", "3|3")
    raw = "<Table><Title>Raw</Title>" + column("YColumn", "", "7|8.*|9", "|4")
    path = pzfx(files, means + "</Table>", raw + "</Table>", "<Table><Title>None</Title></Table>")
    assert files.every(path) == {
        "Means": {
            **{"Dose": [1.234, 2], "Dose error": [0.1, 0.2]},
            **{"A Mean": [5, 6], "A SD": [1, 2], "A N": [3, 3]},
        },
        "Raw": {"Data Set-A": [7, ["8*"], 9], "Data Set-A (2)": [None, 4, None]},
    }
    assert "Prism excludes 1 value" in files.read(path, table=2).notes[-1]


def zipped(files, cells, table, **sets):
    members = {
        "document.json": {"sheets": {"data": ["s"]}},
        "data/sheets/s/sheet.json": {"title": "Data 1", "table": {"uid": "t", **table}},
        **{f"data/sets/{uid}.json": about for uid, about in sets.items()},
    }
    with zipfile.ZipFile(files.folder / "project.prism", "w") as archive:
        archive.writestr("data/tables/t/data.csv", cells)
        for name, content in members.items():
            archive.writestr(name, json.dumps(content))
    return files.folder / "project.prism"


def test_the_zipped_format_marks_excluded_values_apart_from_the_cells(files):
    table = {"dataFormat": "y_replicates", "replicatesCount": 2, "xDataSet": "x", "dataSets": ["y"]}
    marks = {"cellAttributes": [{"rows": "1~2", "attributes": ["EXCLUDED"]}]}
    y = {"title": "WT", "replicate ranges": [{"range": "1", "replicate": marks}]}
    path = zipped(files, "0,1,2\n6,3,4\n9,5,6\n", table, x={"title": "Hours"}, y=y)
    assert files.columns(path) == {
        "Hours": [0, 6, 9],
        "WT": [1, 3, 5],
        "WT (2)": [2, ["4*"], ["6*"]],
    }
    with pytest.raises(InputError, match="damaged Prism file"):
        files.read(zipped(files, "0,1,2,3\n", table, x={}, y=y))


def test_a_zipped_table_that_shows_cv_holds_sd(files):
    table = {"dataFormat": "y_cv", "dataSets": ["y"]}
    path = zipped(files, "40,8\n", table, y={"title": "A", "format": "y_sd"})
    assert files.columns(path) == {"A Mean": [40], "A SD": [8]}


def test_files_that_prism_wrote(files, reference):
    folder = reference / "exports/prism"
    summary = files.columns(folder / "x_error_y_sdn.pzfx")
    assert (summary["XX error"], summary["Ya SD"]) == ([2, 3, 4], [50, 60, 70])
    assert files.columns(folder / "x_y_with_strike.pzfx")["Ya"] == [100, ["90*"], 80]
    assert files.columns(folder / "comma_decimal.pzfx") == {"CommaDecimal": [3.5]}
