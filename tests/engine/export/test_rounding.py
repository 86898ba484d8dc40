import math

import pytest

from engine.data import Table
from engine.export.rounding import cell_texts, to_suit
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
        (2.718281828, math.nan, "2.7183"),
        (1, 0, "1"),
        (math.inf, 1, "inf"),
        (math.nan, 1, ""),
    ],
)
def test_a_value_is_rounded_to_the_second_digit_of_its_error(value, error, text):
    assert to_suit(value, error) == text


@pytest.mark.parametrize(
    ("row", "texts"),
    [
        ({"value": 1.23456, "std_error": 0.321, "n": 1.23456}, ["1.23", "0.32", "1.2346"]),
        ({"value": 1.23456, "ci_low": 0.5111, "ci_high": 2.0111}, ["1.23", "0.51", "2.01"]),
        ({"r": 0.98765, "r_low": 0.9511, "r_high": 0.9988}, ["0.988", "0.951", "0.999"]),
        ({"delay_ms": 12345.6789, "std_error_ms": 0.0123}, ["12345.679", "0.012"]),
    ],
)
def test_columns_are_tied_to_their_uncertainty_by_name(row, texts):
    text = cell_texts(ResultTable(Table.of("t", {name: [row[name]] for name in row}), "T"))
    assert [text(0, place) for place in range(len(row))] == texts
