import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.errors import InputError
from engine.formula import FUNCTIONS, FormulaError, parse, parse_equation, spelled

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + 2*3 - 4/8", 6.5),
        ("8/4/2 - 3 - 1", -3),
        ("-x^2", -9),
        ("2^x**2", 512),
        ("2^-x*4", 0.5),
        ("y = EXP(x) + Ln(x)", math.exp(3) + math.log(3)),
        ("f(x) = 2x² + 3(x − 1)", 24),
        ("=x⁻¹ × 6 ÷ 4", 0.5),
        ("arctan[1/(x-2)]/pi + .5E0", 0.75),
        ("e^(-x/τ)", math.exp(-1.5)),
        ("2π·√(x + 1)", 4 * math.pi),
        ("log(x) + log10(1e3) + log2{8}", math.log(3) + 6),
        ("if(x >= 3, min(x; 1), 7) + (x < 3)", 1),
        ("1/0", math.inf),
    ],
)
def test_formulas_are_read_as_people_write_them(text, expected):
    assert parse(text).evaluate({"x": 3, "τ": 2}) == pytest.approx(expected, rel=1e-15)


@pytest.mark.parametrize(
    ("text", "position", "words"),
    [
        ("", 0, "empty"),
        ("y = ", 3, "empty"),
        ("a*(x + 1", 2, "never closed"),
        ("a*x)", 3, "closes no bracket"),
        ("(a*x]", 4, "closes no bracket"),
        ("a*x +", 5, "missing at the end"),
        ("a*/x", 2, 'before "/"'),
        ("a x", 2, "* is missing"),
        ("1/2x", 3, "* is missing"),
        ("e^-2x", 4, "* is missing"),
        ("0,5*x", 1, "point"),
        ("a*epx(x)", 2, '"exp"'),
        ("a(x + 1)", 0, "a*("),
        ("exp^x", 0, "is a function"),
        ("max(x)", 0, "takes 2 values"),
        ("x + $", 4, "no meaning"),
        ('2*"a b', 2, "never closed"),
        ("1e999", 0, "too large"),
        ("y = a = b", 6, "one at a time"),
        ("ln(y) = a", 0, "Only a name"),
        ("__import__('os').system('ls')", 16, "no meaning"),
        ("(" * 60 + "x" + ")" * 60, 50, "nested"),
        ("-" * 1500 + "x", 50, "nested"),
        ("x+" * 1001, 2000, "at most 2,000"),
    ],
)
def test_a_mistake_is_pointed_at(text, position, words):
    with pytest.raises(InputError) as caught:
        parse(text)
    assert words in str(caught.value)
    assert caught.value.position == position


def test_the_longest_formula_can_be_evaluated_and_differentiated():
    value, (slope,) = parse("x+" * 999 + "x").derivatives({"x": 2.0}, ["x"])
    assert (value, slope) == (2000, 1000)


def test_names_come_in_order_and_columns_may_be_quoted():
    columns = ["Time (s)", 'say "a"', "pi", "conc.uM"]
    formula = parse(f'k*"time (S)" + pi*{spelled(columns[1])} + conc.uM*k + gamma', columns)
    assert formula.names == ("k", "Time (s)", "pi", 'say "a"', "conc.uM", "gamma")
    with pytest.raises(FormulaError, match="quotation marks"):
        parse("2*Time (s)", columns)
    with pytest.raises(FormulaError, match='no column "b"') as caught:
        parse("a + b").evaluate({"a": 1})
    assert caught.value.position == 4


def test_e_is_a_name_unless_it_is_only_ever_raised():
    assert parse("a*e^x").names == ("a", "x")
    assert parse("(x/e)^b").names == ("x", "e", "b")
    assert parse("e^b", ["e"]).names == ("e", "b")


def test_an_equation_keeps_a_transformed_left_side():
    left, right = parse_equation("log[y] = b1 - x")
    assert left.evaluate({"y": math.e}) == 1
    assert right.names == ("b1", "x")


def test_empty_cells_stay_empty():
    for text in ("x > 1", "if(x, 1, 2)", "max(x, 0)"):
        assert np.isnan(parse(text).evaluate({"x": np.array([np.nan])})).all()


CALLS = [
    f"{name}({', '.join(['a*x', 'b/x', 'a + b'][: len(each.slopes)])})"
    for name, each in FUNCTIONS.items()
]


@pytest.mark.parametrize("text", [*CALLS, "-a^b/(a*a - x) + (x + b)^a", "a*(x > b)"])
def test_derivatives_agree_with_differences(text):
    formula, at = parse(text), {"x": np.array([0.3, 0.9, 1.2]), "a": 0.7, "b": 0.4}
    for name, slope in zip("ab", formula.derivatives(at, ["a", "b"])[1], strict=True):
        up, down = (formula.evaluate({**at, name: at[name] + step}) for step in (1e-6, -1e-6))
        assert np.allclose(slope, (up - down) / 2e-6, rtol=1e-7, atol=1e-8)


@pytest.mark.parametrize("text", ["(x/e)^b", "exp(b*(ln(x) - ln(e)))", "(e/x)^-b"])
@pytest.mark.parametrize("b", [2.5, 0.5, -1.5])
def test_derivatives_at_dose_zero_are_their_limits(text, b):
    at = {"x": np.zeros(1), "b": b, "d": 3.0, "e": 2.0}
    _, slopes = parse(f"d/(1 + {text})").derivatives(at, ["b", "d", "e"])
    assert np.ravel(slopes).tolist() == [0, b > 0, 0]


def test_linear_names_are_recognised():
    formula = parse("c + (d - c)/(1 + exp(-k*x)) + a*b*x")
    assert formula.is_linear_in(["c", "d", "a"])
    assert not formula.is_linear_in(["a", "b"])
    assert not formula.is_linear_in(["k"])


@given(st.lists(st.sampled_from([*"ax2.e+-*/^()[],=<²√\"' é", "exp", "if", "**"]), max_size=12))
def test_any_text_gives_a_value_or_a_position_within_it(pieces):
    text = "".join(pieces)
    try:
        formula = parse(text)
    except FormulaError as error:
        assert 0 <= error.position <= len(text)
    else:
        assert formula.evaluate(dict.fromkeys(formula.names, 2.0)).shape == ()
