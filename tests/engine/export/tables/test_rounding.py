import math
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.data import Table
from engine.export.tables.rounding import cell_texts, to_uncertainty
from engine.result import ResultTable


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (12.3456, 0.0789, "12.346"),
        (0.0789, 0.0789, "0.079"),
        (1.23456, 0.0996, "1.23"),
        (123456, 789, "123460"),
        (-0.0001, 0.5, "0.00"),
        (1.23456e-9, 2.1e-11, "1.235e-09"),
        (6.02214e23, 3e20, "6.0221e+23"),
        (2.718281828, math.nan, "2.718"),
        (158987.6, math.nan, "158988"),
        (9.98862e-5, math.nan, "9.989e-05"),
        (6.02214e23, math.nan, "6.022e+23"),
        (0.9999973, math.nan, "0.999997"),
        (99.9981, math.nan, "99.998"),
        (1 - 2e-16, math.nan, "1.000"),
        (0.25, math.nan, "0.25"),
        (5e-324, math.nan, "4.941e-324"),
        (1, 0, "1"),
        (math.inf, 1, "inf"),
        (math.nan, 1, ""),
    ],
)
def test_a_value_is_rounded_to_the_second_digit_of_its_error(value, error, text):
    assert to_uncertainty(value, error) == text


@pytest.mark.parametrize(
    ("row", "texts"),
    [
        ({"value": 1.23456, "std_error": 0.321, "n": 1.23456}, ["1.23", "0.32", "1.235"]),
        ({"value": 1.23456, "ci_low": 0.5111, "ci_high": 2.0111}, ["1.23", "0.51", "2.01"]),
        ({"r": 0.98765, "r_low": 0.9511, "r_high": 0.9988}, ["0.988", "0.951", "0.999"]),
        ({"delay_ms": 12345.6789, "std_error_ms": 0.0123}, ["12345.679", "0.012"]),
        ({"delay_samples": 480012.346, "delay_s": 10.00025721}, ["480012.35", "10.0002572"]),
        (
            {"delay_samples": 48.11, "delay_ms": 1.00229, "std_error_samples": 2.4},
            ["48.1", "1.002", "2.4"],
        ),
    ],
)
def test_columns_are_tied_to_their_uncertainty_by_name(row, texts):
    text = cell_texts(ResultTable(Table.of("t", {name: [row[name]] for name in row}), "T"))
    assert [text(0, place) for place in range(len(row))] == texts


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ([1, -0.16203, 0.068032], ["1.0000", "-0.1620", "0.0680"]),
        ([3.26, 0.4, 0, math.nan], ["3.26", "0.40", "0.00", ""]),
        ([12, 37152], ["12", "37152"]),
        ([0.51234, 0.61234, 3.21e-7], ["0.5123", "0.6123", "3.2e-07"]),
    ],
)
def test_a_column_has_one_number_of_decimals_but_no_small_value_is_lost(values, texts):
    text = cell_texts(ResultTable(Table.of("t", {"c": values}), "T"))
    assert [text(row, 0) for row in range(len(values))] == texts


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=4))
def test_any_number_is_printed_short_and_near_its_value(values):
    text = cell_texts(ResultTable(Table.of("t", {"c": values}), "T"))
    for row, value in enumerate(values):
        assert len(text(row, 0)) < 18
        assert abs(Decimal(text(row, 0)) - Decimal(value)) <= abs(Decimal(value)) / 19
