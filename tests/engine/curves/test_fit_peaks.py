"""Fits of peaks, from table to result."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import curve_fit

import engine
from benchmarks.peaks_simulation import SHAPES, Truth, matched, peak, run
from engine.errors import InputError
from tests.engine.curves.problems import doubts, said

X = np.linspace(0, 100, 500)
THREE = ((25, 60, 5), (33, 30, 6), (70, 20, 4))


def spectrum(peaks=THREE, shape="gaussian", noise=1.0, seed=0, ground=5 + 0.1 * X):
    clean = ground + sum(peak(shape, X, *each)[0] for each in peaks)
    return np.random.default_rng(seed).normal(clean, noise)


def fit(y, x=X, **settings):
    ys = y if isinstance(y, list) else [y]
    tables = [engine.Table.of("abcdef"[at], {"x": x, "y": each}) for at, each in enumerate(ys)]
    return engine.fit("curve", tables, **{"x": ["x"], "y": "y", "peaks": "auto"} | settings)


def column(result, name):
    return np.array(result.table("peaks")[name])


@pytest.mark.parametrize("shape", SHAPES)
def test_peaks_are_found_with_their_true_sizes(shape):
    table, truths = run(3, shape, 5, 600)
    result = engine.fit("curve", table, auto=True)
    assert (result.verdict, matched(column(result, "centre"), truths)) == ("good", [0, 1, 2, 3, 4])
    for name, true in zip(Truth._fields, np.array(truths).T, strict=True):
        assert (np.abs(column(result, name) - true) < 4 * column(result, f"{name}_error")).all()
    assert column(result, "share").sum() == approx(100)


def test_values_and_errors_are_scipys():
    def curve(x, baseline, slope, *each):
        centre, area, fwhm = np.reshape(each, (3, -1, 1))
        bells = np.exp(-4 * np.log(2) * ((x - centre) / fwhm) ** 2)
        return baseline + slope * x + (area / fwhm / 1.0644670194 * bells).sum(axis=0)

    y = spectrum()
    values, covariance = curve_fit(
        curve, X, y, [5, 0, 25, 33, 70, 300, 200, 80, 5, 6, 4], xtol=1e-13, ftol=1e-13
    )
    result = fit(y, peaks=3, shape="gaussian", baseline="line")
    table = result.table("estimates")
    ours = dict(
        zip(table["name"], zip(table["value"], table["std_error"], strict=True), strict=True)
    )
    names = [
        "baseline",
        "slope",
        *(f"{n}{k}" for n in ("centre", "area", "fwhm") for k in (1, 2, 3)),
    ]
    theirs = np.array([values, np.sqrt(np.diag(covariance))]).T
    assert np.array([ours[name] for name in names]) == approx(theirs, rel=1e-5)
    areas = values[5:8]
    slopes = 100 * (np.eye(3) - areas[:, None] / areas.sum()) / areas.sum()
    errors = np.sqrt(np.diag(slopes @ covariance[5:8, 5:8] @ slopes.T))
    assert column(result, "share_error") == approx(errors, rel=1e-4)


def test_units_and_direction_do_not_matter():
    plain, other = fit(spectrum()), fit(7e-9 * (3 - spectrum()), 1e6 + 1e3 * X)
    assert column(other, "centre") == approx(1e6 + 1e3 * column(plain, "centre"), rel=1e-8)
    assert column(other, "area") == approx(-7e-6 * column(plain, "area"), rel=1e-5)
    assert "3 Gaussian dips" in said(other)


@pytest.mark.parametrize("shape", ["gaussian", "voigt", "tailing"])
def test_points_without_noise_are_fitted_exactly(shape):
    result = fit(spectrum(shape=shape, noise=0))
    assert (column(result, "fwhm"), result.verdict) == (approx([5, 6, 4], rel=1e-3), "good")


def test_noise_has_no_peaks_even_if_it_was_smoothed():
    noise = np.random.default_rng(1).normal(size=504)
    for y in (noise[4:], np.convolve(noise, np.ones(5), "valid"), 0 * X):
        result = fit(y, baseline="auto" if y.any() else "none")
        assert (len(result.table("peaks")), result.verdict) == (0, "problem")


def test_counts_without_weights_give_no_false_peak():
    clean = spectrum([(30, 20000, 4), (70, 100, 4)], noise=0, ground=20)
    result = fit(np.random.default_rng(0).poisson(clean))
    assert (column(result, "centre"), result.verdict) == (approx([30, 70], abs=0.2), "good")


def test_a_shoulder_with_no_summit_is_found():
    result = fit(spectrum([(50, 100, 10), (57, 40, 10)], noise=0.3))
    assert column(result, "centre") == approx([50, 57], abs=0.5)


@pytest.mark.parametrize(
    "settings", [{}, {"baseline": "smooth"}, {"baseline": "polynomial", "degree": 6}]
)
def test_a_curved_baseline_is_no_peak(settings):
    ground = 30 * np.sin(X / 25)
    result = fit(spectrum(ground=ground), **settings)
    assert column(result, "height") == approx([60, 30, 20], abs=2)
    assert result.table("points")["baseline"] == approx(ground, abs=2)


def test_marked_centres_give_those_peaks_and_can_be_held():
    y = spectrum()
    assert column(fit(y, centres=(69, 24, 34.5)), "centre") == approx([25, 33, 70], abs=0.2)
    held = fit(y, centres=(25, 33, 70, 120), hold_centres=True)
    assert list(column(held, "centre")) == [25, 33, 70]
    assert "beyond the fitted points: the peaks at 120" in said(held)


def test_widths_and_shapes_can_be_made_alike():
    result = fit(
        spectrum(shape="pseudo-voigt"), shape="pseudo-voigt", same_width=True, same_shape=True
    )
    assert np.ptp(column(result, "fwhm")) == np.ptp(column(result, "eta")) == 0
    assert result.value("parameters") == 3 + 3 + 1 + 1 + 2


def test_a_series_shares_centres_even_where_a_peak_is_absent():
    series = [spectrum([(25, h, 5), (60, 40 - h, 8)], seed=h) for h in (0, 15, 30, 40)]
    result = fit(series, share=("centre",))
    assert result.converged
    assert (result.value("centre1"), result.value("centre2")) == approx((25, 60), abs=0.1)
    assert len(set(column(result, "centre"))) == 2
    assert column(result, "height") == approx([0, 40, 15, 25, 30, 10, 40, 0], abs=1)
    assert 'Not clear of the noise: peak 1 of "a"; peak 2 of "d"' in doubts(result)


def test_separate_sets_each_have_their_own_peaks():
    result = fit([spectrum(), spectrum(THREE[2:]), spectrum(())])
    assert list(column(result, "data_set")) == ["a", "a", "a", "b"]
    assert 'No peak stands clear of the noise in "c"' in doubts(result)


@pytest.mark.parametrize(
    ("y", "settings", "words"),
    [
        (
            spectrum([(50, 40, 10), (53, 40, 10)]),
            {"peaks": 2},
            "cannot be told apart: peaks 1 and 2",
        ),
        (
            spectrum(shape="lorentzian", noise=0.3),
            {"shape": "gaussian", "peaks": 3},
            "misses the points",
        ),
        (spectrum(), {"centres": (25, 33), "baseline": "line"}, "away from the peaks"),
        (
            spectrum([(50, 40, 6), (98, 40, 8)]),
            {"centres": (50, 98)},
            "end above half the height of peak 2",
        ),
        (np.minimum(spectrum(), 45), {}, "flat at the top"),
        (spectrum() + 50 * (np.arange(500) == 440), {}, "too few points across peak 4"),
    ],
)
def test_what_is_doubtful_is_not_green(y, settings, words):
    assert words in doubts(fit(y, **settings))


def test_errors_follow_the_noise_under_each_peak():
    clean = spectrum([(30, 4000, 6), (70, 60, 6)], noise=0, ground=10)
    y = np.random.default_rng(0).poisson(clean)
    plain, counted = (
        fit(y, errors=each, shape="gaussian", peaks=2) for each in ("none", "poisson")
    )
    ratios = column(plain, "area_error") / column(counted, "area_error")
    assert ((ratios > 0.7) & (ratios < 2.2)).all()
    assert counted.value("dispersion") == approx(1, abs=0.15)


@pytest.mark.parametrize(
    ("y", "is_peaks"),
    [
        (spectrum(), True),
        (-spectrum(), True),
        (spectrum([(40, 50, 5)], "tailing", 0.2), True),
        (spectrum(()) + 60 * (np.arange(500) == 200), False),
        (spectrum((), ground=20 * np.sin(X / 4)), False),
        (spectrum((), ground=40 * np.exp(-X / 30) * np.cos(X / 3)), False),
        (spectrum((), ground=50 / (1 + np.exp((40 - X) / 5))), False),
        (spectrum((), ground=90 * (np.exp(-X / 30) - np.exp(-X / 8))), False),
    ],
)
def test_the_window_chooses_peaks_for_spectra_alone(y, is_peaks):
    result = engine.fit("curve", engine.Table.of("run", {"x": X, "y": y}), auto=True)
    assert ("peaks" in [each.table.name for each in result.tables]) == is_peaks


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"peaks": 190}, "Too few points"),
        ({"peaks": "many"}, '"auto" or a whole number'),
        ({"centres": (200,)}, "x runs from 0 to 100"),
        ({"share": ("height",)}, "centre, fwhm and shape"),
        ({"errors": "binomial"}, "cannot be fitted with these errors"),
    ],
)
def test_refusals(settings, words):
    with pytest.raises(InputError, match=words):
        fit(spectrum(), **settings)
