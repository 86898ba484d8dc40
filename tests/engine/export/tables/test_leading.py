from dataclasses import replace
from math import nan

from engine.data import Table
from engine.export.tables.leading import leading_table, other_tables
from engine.export.tables.printed import printed_tables
from engine.export.tables.readable import readable_columns
from engine.result import Estimate, Quantity, Result, ResultTable, estimates_table

ESTIMATES = estimates_table(
    [
        Estimate("EC50", "A", 68.234, 13.9, 46.12, 100.93),
        Estimate("EC50", "B", 590.1, 400, 0.31234, 26543.2),
        Estimate("top", "", -0.0000123456, 1e-7, -0.00001254, -0.00001215),
    ],
    {},
)


def lines(result):
    table = leading_table(result)
    columns = readable_columns(table)
    rows = ([each.text(row) for each in columns] for row in range(len(table.table)))
    return [[each.heading for each in columns], *rows]


def test_a_row_a_set_has_units_and_each_interval_in_one_cell():
    leading = (Quantity("data_set"), Quantity("EC50", "nM"), Quantity("top"))
    shared = ["−1.2346 × 10⁻⁵", "−1.2540 × 10⁻⁵ to −1.2150 × 10⁻⁵"]
    assert lines(Result(True, tables=(replace(ESTIMATES, leading=leading),))) == [
        ["Data set", "EC50 (nM)", "95% interval", "top", "95% interval"],
        ["A", "68", "46 to 101", *shared],
        ["B", "590", "0.31 to 26540", *shared],
    ]


def test_a_table_leads_with_its_own_columns_and_with_estimates():
    cells = {"data_set": ["B", "C"], "ms": [1.23456, 2.5], "sd": [0.0123, 0.2], "why": ["", "flat"]}
    leading = (Quantity("data_set"), Quantity("ms", "ms", error="sd"), Quantity("EC50"))
    sets = ResultTable(Table.of("sets", cells), "Sets", {"ms": "Delay"}, leading=leading)
    result = Result(True, tables=(ESTIMATES, sets))
    assert lines(result) == [
        ["data_set", "Delay (ms)", "± SE", "EC50", "95% interval"],
        ["B", "1.235", "0.012", "590", "0.31 to 26540"],
        ["C", "2.50", "0.20", "", ""],
    ]
    assert [each.title for each in other_tables(result)] == ["Estimates", "Sets, in full"]


def test_a_result_that_names_no_leading_table_opens_with_each_sets_estimates():
    assert lines(Result(True, tables=(ESTIMATES,)))[1] == ["A", "68", "46 to 101"]
    assert not leading_table(Result(True, tables=(estimates_table([Estimate("k", "", 1)], {}),)))


def test_a_report_of_many_sets_prints_one_row_for_each():
    rows = [Estimate(name, f"W{n}", n, 1, nan, nan) for name in "ab" for n in range(96)]
    (table,), left_out = printed_tables(Result(True, tables=(estimates_table(rows, {}),)))
    assert [len(part[0].cells) for part in table.parts] == [96]
    assert left_out == ["Estimates"]
