"""Each shape against SciPy's own, and its slopes against differences."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.special import voigt_profile
from scipy.stats import exponnorm

from engine.curves.solve.peaks.shapes import SHAPES

U = np.linspace(-3, 5, 33)
FORMS = [(name, form) for name, shape in SHAPES.items() for form in shape.forms or (0.0,)]


def height(name, u, form):
    return SHAPES[name].profile(np.atleast_1d(np.asarray(u, dtype=float)), form)[0]


@pytest.mark.parametrize(("name", "form"), FORMS)
def test_height_width_and_area_mean_what_they_say(name, form):
    u = np.linspace(-1, 1.2, 44001)
    values = height(name, u, form)
    assert (u[values.argmax()], values.max()) == approx((0, 1), abs=1e-4)
    assert np.ptp(u[values >= 0.5]) == approx(1, abs=2e-4)
    halves = (
        quad(lambda u: height(name, u, form)[0], *ends)[0] for ends in ((-np.inf, 0), (0, np.inf))
    )
    assert SHAPES[name].area(form)[0] == approx(sum(halves), rel=1e-5)


@pytest.mark.parametrize("name", SHAPES)
def test_slopes(name):
    shape, step = SHAPES[name], 1e-6
    form = shape.first_form
    _, by_u, by_form = shape.profile(U, form)
    across = height(name, U + step, form) - height(name, U - step, form)
    along = height(name, U, form + step) - height(name, U, form - step)
    assert by_u == approx(across / (2 * step), abs=1e-7)
    assert by_form + 0 * U == approx(along / (2 * step), abs=1e-7)
    areas = np.log([shape.area(form + each)[0] for each in (step, -step)])
    assert shape.area(form)[1] == approx((areas[0] - areas[1]) / (2 * step), abs=1e-6)


def test_the_voigt_has_the_widths_that_it_reports():
    widths = SHAPES["voigt"].widths(0.4)
    theirs = voigt_profile(U, widths["gaussian_fwhm"] / 2.35482005, widths["lorentzian_fwhm"] / 2)
    assert height("voigt", U, 0.4) / SHAPES["voigt"].area(0.4)[0] == approx(theirs, rel=1e-6)


@pytest.mark.parametrize("form", SHAPES["tailing"].forms)
def test_the_tailing_shape_is_the_emg_and_does_not_overflow(form):
    t = np.linspace(-5, 30, 36)
    assert SHAPES["tailing"].density(t, form)[0] == approx(exponnorm.pdf(t, np.exp(form)), rel=1e-8)
    with np.errstate(over="raise", invalid="raise"):
        assert height("tailing", [-1e6, 1e6], form) == approx([0, 0])
