"""Several tables in one file, and names that stand over their own columns or over none."""

import pytest

from engine.data.readers.base import ReadOptions
from engine.data.reading import read_paths
from engine.errors import InputError

RUN = "0,9\n1,7\n2,6\n"


def test_stacked_runs_are_each_a_data_set_under_its_title(files, cases):
    control, treated = read_paths([cases / "files/stacked_runs.csv"], ReadOptions())
    assert (control.data.name, control.data["Signal"][1]) == ("Control", 65.12)
    assert (treated.data.name, treated.data["Signal"][1]) == ("Treated", 34.43)


def test_a_table_is_chosen_by_its_number_or_by_a_column_of_its_own(files, cases):
    path = cases / "files/two_tables.csv"
    assert list(files.columns(path)) == ["Time", "Control"]
    assert "holds 2 tables" in files.read(path).notes[-1]
    assert list(files.columns(path, table=2)) == ["Time", "Treated"]
    assert read_paths([path], ReadOptions(), columns=["Treated"])[0].data["Treated"][1] == 34.43
    with pytest.raises(InputError, match="no table 3"):
        files.read(path, table=3)


def test_no_table_takes_in_the_settings_or_the_heading_that_follow_it(files, cases):
    rest, sweep = files.every(cases / "files/second_table_wider.dta").items()
    assert (rest[0], list(rest[1]), rest[1]["Pt"]) == ("RESTCURVE", ["Pt", "T", "Vf"], [*range(30)])
    assert (sweep[0], len(sweep[1]), sweep[1]["Zimag"][0]) == ("ZCURVE", 5, -20)
    kinetic = files.every(cases / "files/plate_kinetic.txt")
    assert len(kinetic["OD:600"]["Time"]) == 10
    assert kinetic["Results"]["1"] == [4.1, 3.9]
    text = (
        f"x,y,z\n{RUN.replace(chr(10), ',5' + chr(10))}x,End time,Code\n1,12:39,N/A\n\nu,v\n{RUN}"
    )
    assert next(iter(files.every(text).values())) == {"x": [0, 1, 2], "y": [9, 7, 6], "z": [5] * 3}


def test_tables_side_by_side(files):
    text = (
        "Wild type,,,Mutant,\nTime,OD,,Time,OD\n0,1.5,,0,2.5\n5,1.7,,4,2.9\n9,1.8,,8,3.1\n,,,12,3.2"
    )
    assert files.every(text) == {
        "Wild type": {"Time": [0, 5, 9], "OD": [1.5, 1.7, 1.8]},
        "Mutant": {"Time": [0, 4, 8, 12], "OD": [2.5, 2.9, 3.1, 3.2]},
    }


def test_a_gap_between_replicates_parts_no_table(files):
    assert list(files.columns("Dose,a,b,,c,d\n1,5,6,,9,2\n2,7,8,,1,4\n3,8,9,,5,3")) == [
        "Dose",
        *"abcd",
    ]


@pytest.mark.parametrize(
    ("above", "titles"),
    [
        ("[{}]\nInterval,5\nGain,2\n", ["Blue", "Red"]),
        ("Name,{}\nFlashes,10\n\nTemperature,28.5\n\n", ["Blue", "Red"]),
        ("=====\n {}\n=====\n", ["Blue", "Red"]),
        ("{}\n0.000\n\n", ["Blue", "Red"]),
    ],
)
def test_a_title_is_found_among_settings(files, above, titles):
    text = "\n".join(f"{above.format(each)}Time,Signal\n{RUN}" for each in titles)
    assert list(files.every(text)) == titles


def test_a_list_of_settings_is_no_table(files):
    text = f"Scan,a.tsv\nMode,ABS\nLower,325\nUpper,480\nLength,156\n\nnm,ABS\n{RUN}"
    assert files.every(text) == {"data": {"nm": [0, 1, 2], "ABS": [9, 7, 6]}}


@pytest.mark.parametrize("xs", ["0 5 9", "0:00:00 0:05:00 0:09:00", "1nM 5nM 1µM", "S1 S2 S3"])
@pytest.mark.parametrize("between", ["", "\n"])
def test_whatever_x_is_and_however_the_tables_are_spaced(files, xs, between):
    def rows(title):
        return [f"{title},", "Sample,OD", *(f"{x},{n}.5" for n, x in enumerate(xs.split()))]

    first, second = rows("Control"), rows("Treated")
    settings = "Instrument,Reader 9\nDate,2024-03-05\nGain,60\n\n"
    stacked = "\n".join([*first, between + second[0], ",", *second[1:]])
    beside = "\n".join(map(",,".join, zip(first, second, strict=True)))
    for text in (stacked, beside):
        found = {name: table["OD"] for name, table in files.every(settings + text).items()}
        assert found == {"Control": [0.5, 1.5, 2.5], "Treated": [0.5, 1.5, 2.5]}


def test_files_put_end_to_end_are_joined_and_it_is_said(files):
    reading = files.read(f"t,y\ns,mV\n{RUN}" * 2)
    assert reading.data["y"].tolist() == [9, 7, 6] * 2
    assert "stand again from row 6" in reading.notes[1]


def test_a_dose_of_nought_beside_a_word_is_no_heading(files):
    assert list(files.columns("Dose,y\n0,about 85\n1 nM,65\n10 nM,50\n1 µM,27")) == ["Dose", "y"]


def test_a_code_that_begins_as_a_unit_does_is_turned_down_at_once(files):
    code = "5m" + "1234567890" * 6 + "x"
    assert files.columns(f"id,y\n{code},1\nb,2")["id"] == [code, "b"]


def test_cells_say_where_a_table_is(files):
    text = "notes,,,\n,t,y,sum\n,1,5,11\n,2,6,\n,mean,5.5,"
    assert files.columns(text, cells="B2:C4") == {"t": [1, 2], "y": [5, 6]}
    with pytest.raises(InputError, match="not a range"):
        files.read(text, cells="C4")


@pytest.mark.parametrize(
    ("name", "first"),
    [
        ("comment_header.dat", {"x": 1, "ex": 0.05, "y": 2.11, "ey": 0.04}),
        ("predose_row.csv", {"Time": ["pre-dose"], "Conc": ["BLQ"]}),
        ("empty_first_column.lvm", {"X_Value": None, "Load (front)": 85, "Strain (front)": 1}),
        ("signals_in_header.txt", {"Time (min)": 0, "Temperature (°C)": 20, "Heat Flow (mW)": -1}),
    ],
)
def test_values_sit_under_their_own_names(files, cases, name, first):
    columns = files.columns(cases / "files" / name)
    assert {each: columns[each][0] for each in first} == first


def test_names_that_do_not_line_up_are_not_used(files, cases):
    reading = files.read(cases / "files/unnamed_index.asc")
    assert reading.data.names == tuple(f"Column {n}" for n in range(1, 6))
    assert "do not line up" in reading.notes[-1]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Max =,1.8,5.1\nInverted =,NO,NO\nt,V,V\n0,1,9\n1,2,8\n2,3,7", ["t", "V", "V (2)"]),
        ("Title:\tpA\nMultiplier:\t0.001\n" + "16\n17\n" * 9, ["Column 1"]),
        ('"FILE:A"\n"REM: RED 1  "\n"INT:  2NM"\n' + " 350  4.5\n" * 9, ["Column 1", "Column 2"]),
        ("ID,Cell,Cell,Dilution\n,size,count,factor\na,1,2,3\nb,4,5,6", ["ID", "Cell", "Cell (2)"]),
    ],
)
def test_settings_are_taken_neither_for_names_nor_for_data(files, text, names):
    table = files.read(text).data
    assert list(table.names)[:3] == names
    assert not any(getattr(column, "stray", None) for column in table.columns)


@pytest.mark.parametrize(
    ("above", "names"),
    [
        ("#Energy\tAngle\tI0\tI1\tTime", [f"Column {n}" for n in (1, 2, 3, 4)]),
        ("#Wave\t\tI0\tI1\tI2", ["Wave", "I0", "I1", "I2"]),
        ("p\tp0\tV\tt\n\nTorr\tTorr\tcc\tmin\n", ["p", "p0", "V", "t"]),
        ("The 4 columns are | Q (1/A) | I | dI | dQ", ["Q (1/A)", "I", "dI", "dQ"]),
    ],
)
def test_unusual_headings_put_each_name_over_its_own_column(files, above, names):
    table = files.read(above + "\n1.5\t2\t3\t4" * 4).data
    assert (list(table.names), len(table)) == (names, 4)


def test_a_title_over_the_last_column_of_its_group(files):
    table = files.read(",,Water,,,Argon,\nn,t,p,n,t,p,\n" + "1,2,3,4,5,6,\n" * 3).data
    assert table.names[2:4] == ("Water p", "Argon n")


def test_columns_can_still_be_asked_for_by_their_place(cases):
    path = cases / "files/signals_in_header.txt"
    (reading,) = read_paths([path], ReadOptions(), columns=["Column 1", "Column 2"])
    assert reading.data["Column 2"][0] == 20


def test_a_reading_in_brackets_is_doubtful_unless_said_to_be_negative(files, cases):
    path = cases / "files/doubtful_in_brackets.csv"
    assert files.columns(path)["Conc"][3] == ["(38.95)"]
    assert files.columns(path, brackets="negative")["Conc"][3] == -38.95


@pytest.mark.parametrize(
    ("name", "table", "rows", "column", "first"),
    [
        ("gamry_eis.dta", "ZCURVE", 72, "Zimag", -1367.239),
        ("gen5_growth.xlsx", "GFP:485,528", 97, "A1", 61),
        ("labview.lvm", "labview", 10, "Response (Trigger)", 1.204792),
        ("plate_maps.csv", "plate_maps", 96, "Killing", 98),
        ("shimadzu_hplc.txt", "shimadzu_hplc", 4801, "R.Time (min)", 0),
        ("ta_dsc.txt", "ta_dsc", 19004, "Time (min)", -1),
        ("tecan_elisa.xls", "tecan_elisa", 96, "value", 0.056),
        ("victor_x3.txt", "victor_x3", 1632, "GFP (Counts)", 874),
        ("xy_errors.dat", "xy_errors", 7, "y", 0.25),
    ],
)
def test_public_exports(files, reference, name, table, rows, column, first):
    cells = files.every(reference / "exports" / name)[table][column]
    assert (len(cells), cells[0]) == (rows, first)
