import numpy as np
import pytest

import engine
from engine.data import NumberColumn, Table, TextColumn
from engine.data.pool import Pool
from engine.data.quantities import as_numbers, kind_of, unit_factor
from engine.editing.computed import compute
from engine.errors import InputError

NAN = float("nan")


def column(cells, name="Time"):
    return TextColumn.of(name, cells.split("|"))


@pytest.mark.parametrize(
    ("cells", "values", "unit"),
    [
        ("0:00:00|0:10:00|2:00:00", [0, 10, 120], "min"),
        ("0:30:00|23:30:00|49:30:00", [0.5, 23.5, 49.5], "h"),
        ("0:30:00|1 day, 6:00:00|1.12:00:00|2 days 00:00:00", [0.5, 30, 36, 48], "h"),
        ("00:00.25|00:01.5|01:00.0", [0.25, 1.5, 60], "s"),
        ("0:00|59:30|1:00:00", [0, 59.5, 60], "min"),
        ("0|30 s|5 min|1 h 30 min", [0, 0.5, 5, 90], "min"),
        ("14:05:00|14:10:00|14:15:00", [0, 5, 10], "min"),
        ("1:00:00|2:00:00|4:00:00|8:00:00", [1, 2, 4, 8], "h"),
        ("23:00:00|23:30:00|00:00:00|00:30:00", [0, 30, 60, 90], "min"),
        ("0:00:00|12:00:00|0:00:00|12:00:00", [0, 12, 0, 12], "h"),
        ("11:30 AM|12:15 PM|1:00 PM", [0, 45, 90], "min"),
        ("2024-03-01|2024-02-28||2024-03-04", [2, 0, NAN, 5], "d"),
        ("12/01/2024|13/01/2024", [0, 1], "d"),
        ("01/12/2024 18:00|01/13/2024 6:00 am", [0, 12], "h"),
        ("01.02.2024|02.02.2024", [0, 1], "d"),
        ("01/02/2024 10:00|01/02/2024 10:30", [0, 30], "min"),
        ("28-Feb-23|Mar 2, 2023", [0, 2], "d"),
        ("2024-03-31T01:30:00+01:00|2024-03-31T03:30:00+02:00", [0, 60], "min"),
        ("0|500 pM|5 nM|0.3 µM|1uM", [0, 500, 5000, 3e5, 1e6], "pM"),
        ("0,5 mg/L|20 ng/mL|1,5 µg/ml", [500, 20, 1500], "ng/mL"),
        ("vehicle|1 nM|1 mM|1 mmol/L", [NAN, 1, 1e6, 1e6], "nM"),
        ("neat|1:10|1:100|1:1,000", [1, 0.1, 0.01, 0.001], ""),
        ("1:10|1:20|1:40", [0.1, 0.05, 0.025], ""),
    ],
)
def test_labels_as_numbers(cells, values, unit):
    numbers = as_numbers(column(cells))
    np.testing.assert_array_equal(numbers.values, values)
    assert numbers.unit == unit


@pytest.mark.parametrize("cells", ["A1|A2", "1st|2nd", "5 mg|5 mL", "1.2.3|1.2.4", "2D|3D", "a|"])
def test_other_labels_are_no_numbers(cells):
    assert as_numbers(column(cells)) is None


@pytest.mark.parametrize(
    ("cells", "setting", "answer", "days"),
    [
        ("0:00|1:30", "clock", "h:mm", 1.5 / 24),
        ("0:00|1:30", "clock", "m:ss", 90 / 86400),
        ("01/02/2024|01/03/2024", "dates", "day-first", 29),
        ("01/02/2024|01/03/2024", "dates", "month-first", 1),
    ],
)
def test_what_is_ambiguous_is_asked_only_once_it_is_needed(tmp_path, cells, setting, answer, days):
    path = tmp_path / "t.csv"
    path.write_text("t,y\n" + "".join(f"{cell},1.5\n" for cell in cells.split("|")))
    (table,) = engine.read(path)
    assert table["t"] == cells.split("|")
    assert kind_of(table.column("t")) == "time"
    with pytest.raises(InputError) as raised:
        table.numbers("t")
    assert raised.value.setting == setting
    (table,) = engine.read(path, time_unit="d", **{setting: answer})
    assert compute(table, "2*t").tolist() == pytest.approx([0, 2 * days])


@pytest.mark.parametrize(("name", "value"), [("Time (mm:ss)", 90), ("t [h]", 5400), ("Min", 90)])
def test_a_name_settles_hours_or_minutes(name, value):
    assert as_numbers(column("0:00|1:30", name), "s").values[1] == value


def test_tables_are_pooled_in_one_unit():
    short, long = (Table("", (column(cells),)) for cells in ("0:30:00", "12:00:00"))
    assert Pool((short, long)).numbers("Time").tolist() == [30, 720]


def test_numbers_are_converted_only_if_their_unit_is_known():
    assert as_numbers(NumberColumn.of("Time (min)", [90]), "h").values.tolist() == [1.5]
    assert as_numbers(NumberColumn.of("Lab D", [90]), "h").values.tolist() == [90]
    factors = [unit_factor(*pair) for pair in (("mV", "Volt"), ("us", "second"), ("V", "s"))]
    assert factors == [1e-3, 1e-6, None]


def test_times_asked_for_as_a_number_column_become_one(cases):
    (table,) = engine.read(cases / "files/clock_time.csv", number_columns=["Time"], time_unit="h")
    assert (table["Time"][-2:].tolist(), table.column("Time").unit) == ([1.5, 2], "h")


@pytest.mark.parametrize(
    ("name", "unit", "last"),
    [
        ("dates.csv", "d", 21),
        ("dose_units.csv", "nM", 1e6),
        ("duration.xlsx", "h", 30),
        ("duration_hmm.xlsx", "h", 30),
        ("mmss.xlsx", "s", 1),
    ],
)
def test_the_first_column_of_a_file_serves_as_numbers(cases, name, unit, last):
    (table,) = engine.read(cases / "files" / name)
    x = table.numbers(table.names[0])
    assert (x.unit, x.values[0], x.values[-1]) == (unit, 0, last)


@pytest.mark.parametrize(
    "cells",
    [
        "2021/03/02_09:24:26|2021/03/02_09:25:56",
        "20220316_153054|20220316_153224",
        "Mon Mar  4 23:59:00 2024|Tue Mar  5 00:00:30 2024",
        "23:59:00 01/13/2024|00:00:30 01/14/2024",
        "00:00:00:000|00:01:30:000",
        "2024-03-31 01:59:00 CET|2024-03-31 03:00:30 CEST",
    ],
)
def test_loggers_stamps_ninety_seconds_apart(cells):
    table = engine.Table.of("log", {"t": cells.split("|")})
    assert table.numbers("t", unit="s").values.tolist() == [0, 90]
