import numpy as np
import pytest

import engine
from tests.engine.curves.problems import noisy

DOSE = np.geomspace(0.1, 1000, 12)


def ratio(result):
    found = result.table("potency")
    return found["data_set"][0], found["value"][0], found["ci_low"][0], found["ci_high"][0]


def test_the_ends_of_the_interval_satisfy_fiellers_equation():
    curves = noisy(1 / (1 + np.array([[3], [12]]) / DOSE), 0.02)
    table = engine.Table.of("run", {"dose": DOSE, "drug": curves[0], "vehicle": curves[1]})
    result = engine.fit("curve", table, y=("drug", "vehicle"), model="logistic-4")
    estimates = result.table("estimates")
    own = np.array(estimates["name"]) == "EC50"
    (b, a), (vb, va) = estimates["value"][own], estimates["std_error"][own] ** 2
    name, value, *ends = ratio(result)
    assert (name, value) == ("drug", pytest.approx(a / b))
    for end in ends:  # between 8 and 16 degrees of freedom
        assert 2.119 < abs(a - end * b) / np.sqrt(va + end**2 * vb) < 2.307


def test_two_herbicides_match_the_published_ratio(reference):
    data = engine.read(reference / "curves/spinach.csv")
    common = {"x": ["DOSE"], "y": "SLOPE", "set_column": "HERBICIDE", "model": "logistic-4"}
    found = ratio(engine.fit("curve", data, share=("top", "bottom", "hill"), **common))
    # The interval is from SciPy's covariance. That of drc, 1.17 to 3.72, uses the full Hessian.
    assert found[1:] == pytest.approx((2.260, 1.33469, 3.87944), rel=1e-4)
