"""A model rewritten in terms of a derived quantity draws the same curve."""

import numpy as np
import pytest

from benchmarks.curves_library import TRUTHS, true_curve, variables
from engine.curves.assess.substitution import substituted
from engine.curves.library import LIBRARY
from engine.formula import parse


def test_every_derived_quantity_of_the_library_that_can_be_solved_for():
    solved = 0
    for name, (x, truth) in TRUTHS.items():
        for quantity in map(parse, LIBRARY[name].derived.values()):
            for parameter in quantity.names:
                if model := substituted(parse(LIBRARY[name].formula), quantity, parameter):
                    values = variables(name, x) | truth | {parameter: quantity.evaluate(truth)}
                    curve, slopes = model.derivatives(values, list(truth))
                    assert curve == pytest.approx(true_curve(name, x, truth)), (name, parameter)
                    assert all(np.isfinite(each).all() for each in slopes)
                    solved += 1
    assert solved > 100


def test_a_parameter_that_stands_twice_cannot_be_solved_for():
    assert substituted(parse("a*x + b"), parse("a/(a + b)"), "a") is None
