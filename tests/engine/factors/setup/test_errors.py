"""Each source of weights, from data sets to the fit."""

from dataclasses import replace

import numpy as np
import pytest

import engine
from engine import Array, Axis, InputError, Table
from engine.factors.examples import radio_rays


def fit(data, **settings):
    return engine.fit("factors", data, **{"components": 2, "starts": 2, **settings})


def loss(data, **settings):
    return fit(data, **settings).value("weighted_rss")


def square(matrix):
    return Table.of("cov", {f"c{n}": column for n, column in enumerate(matrix.T)})


def test_the_loss_is_that_of_the_tables_written(spectra, numbers):
    result = fit(spectra.data, sigma=spectra.sigma)
    model = numbers(result, "scores") @ numbers(result, "loadings_variable").T
    residuals = (spectra.values - model - result.table("offsets")["offset"]) / spectra.sd
    assert result.value("weighted_rss") == pytest.approx((residuals**2).sum())
    assert result.value("residual_sd") == pytest.approx(1, abs=0.15)
    assert result.value("degrees_of_freedom") == (20 - 3) * (12 - 2)
    shares = result.table("components")["explained_percent"]
    assert shares.sum() == pytest.approx(result.value("explained_percent"))


@pytest.mark.parametrize("unit", [1e-12, 1e9])
def test_units_change_nothing(spectra, numbers, unit):
    plain = fit(spectra.data, sigma=spectra.sigma, concentrations=spectra.known)
    data, sd = spectra.table("x", unit * spectra.values), spectra.table("sd", unit * spectra.sd)
    scaled = fit(data, sigma=sd, concentrations=spectra.known)
    assert numbers(scaled, "scores") / unit == pytest.approx(numbers(plain, "scores"), abs=1e-5)
    for column in ("rmsecv", "rmsecv_ordinary"):
        expected = plain.table("calibration")[column]
        assert scaled.table("calibration")[column] == pytest.approx(expected, rel=1e-4)


def test_standard_deviations_are_matched_by_name(spectra):
    backwards = spectra.table("sd", spectra.sd[::-1], spectra.names[::-1])
    shuffled = replace(backwards, columns=backwards.columns[::-1])
    assert loss(spectra.data, sigma=shuffled) == loss(spectra.data, sigma=spectra.sigma)


def test_standard_deviations_without_names_follow_crop_and_exclusion(spectra):
    bare = Table.of("sd", {f"Column {n}": each for n, each in enumerate(spectra.sd.T, 1)})
    data = replace(spectra.data, excluded=frozenset([0]))
    cut = [
        spectra.table(n, v[1:, :9], spectra.names[1:])
        for n, v in (("x", spectra.values), ("sd", spectra.sd))
    ]
    assert loss(data, sigma=bare, variable_range=(400, 480)) == loss(cut[0], sigma=cut[1])


def test_one_row_of_standard_deviations_is_the_svd_of_scaled_data(spectra):
    sizes = np.linalg.svd(spectra.values / spectra.sd[0], compute_uv=False)
    found = loss(spectra.data, sigma=spectra.table("sd", spectra.sd[:1], ["all"]), offsets=False)
    assert found == pytest.approx((sizes[2:] ** 2).sum())


def test_a_table_named_for_errors_is_taken_for_them(spectra):
    assert loss([spectra.data, spectra.sigma]) == loss(spectra.data, sigma=spectra.sigma)


def test_a_missing_cell_is_one_with_a_vast_error(spectra, said):
    gap, vast, none = spectra.values.copy(), spectra.sd.copy(), spectra.sd.copy()
    gap[3, 4], vast[3, 4], none[3, 4] = np.nan, 1e9, np.nan
    result = fit(spectra.table("x", gap), sigma=spectra.sigma)
    assert result.value("points") == 239 and "1 cell" in said(result)
    for sd in (vast, none):
        found = loss(spectra.data, sigma=spectra.table("sd", sd))
        assert found == pytest.approx(result.value("weighted_rss"))


def test_bad_standard_deviations_are_placed(spectra):
    spectra.sd[6, 2] = 0
    with pytest.raises(InputError, match=r'"sd" has .* 0 in row 7, at variable 420'):
        fit(spectra.data, sigma=spectra.table("sd", spectra.sd))
    with pytest.raises(InputError, match="has 5 samples, but the data have 20"):
        fit(spectra.data, sigma=spectra.table("sd", spectra.sd[:5], spectra.names[:5]))


@pytest.mark.parametrize("pooled", [False, True])
@pytest.mark.parametrize("naming", ["{0}", "{0}_{1}", "{0} rep{1}"])
def test_replicates_give_means_and_standard_errors(spectra, pooled, naming):
    runs = spectra.values + np.random.default_rng(0).normal(0, 0.05, (6, 20, 12))
    names = [naming.format(name, run) for run in range(6) for name in spectra.names]
    data = spectra.table("runs", runs.reshape(-1, 12), names)
    result = fit(data, errors="pooled" if pooled else "replicates", concentrations=spectra.known)
    variance = runs.var(axis=0, ddof=1) / 6
    variance = np.tile(variance.mean(axis=0), (20, 1)) if pooled else variance
    expected = loss(spectra.table("x", runs.mean(axis=0)), sigma=spectra.table("sd", variance**0.5))
    assert result.value("weighted_rss") == pytest.approx(expected)
    assert result.table("scores")["sample"] == spectra.names
    assert result.table("calibration")["known_samples"].tolist() == [20, 20]


def test_replicates_by_a_column_and_none_to_be_found(spectra):
    group = Table.of("", {"batch": np.arange(20) // 2}).columns
    data = replace(spectra.data, columns=spectra.data.columns + group)
    assert fit(data, replicates="batch").value("samples") == 10
    with pytest.raises(InputError, match="No two samples are replicates"):
        fit(data, errors="replicates")


def test_samples_that_share_names_are_pointed_out_as_replicates(spectra, said):
    twins = spectra.table("twins", spectra.values, [f"s{n // 2}" for n in range(20)])
    assert "If they are replicates" in said(fit(twins))
    assert "If they are replicates" not in said(fit(spectra.data))


def test_each_component_adds_to_the_variation_explained(spectra):
    random = np.random.default_rng(0)
    values = np.exp(2 * random.normal(size=(20, 12)))
    sigma = spectra.table("sd", 0.1 * values)
    result = fit(spectra.table("skewed", values), sigma=sigma, components=3)
    shares = result.table("components")["explained_percent"]
    assert shares.min() > 0 and shares.sum() == pytest.approx(result.value("explained_percent"))


def test_a_covariance_along_the_variables_is_whitening(spectra):
    matrix = 0.7 ** np.abs(np.subtract.outer(np.arange(12), np.arange(12)))
    for kept, span in ((12, (400, 510)), (8, (400, 470))):
        white = np.linalg.solve(np.linalg.cholesky(matrix[:kept, :kept]), spectra.values.T[:kept])
        expected = (np.linalg.svd(white, compute_uv=False)[2:] ** 2).sum()
        found = loss(spectra.data, covariance=square(matrix), offsets=False, variable_range=span)
        assert found == pytest.approx(expected)


def test_a_full_covariance_that_is_diagonal_gives_the_fit_of_standard_deviations(spectra):
    found = loss(spectra.data, covariance=square(np.diag(spectra.sd.ravel() ** 2)))
    assert found == pytest.approx(loss(spectra.data, sigma=spectra.sigma), rel=1e-6)


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        (np.ones((12, 12)), "not positive definite"),
        (np.tri(12), "not symmetric"),
        (np.eye(7), "spans 7 positions, but the data have 12"),
        (np.ones((3, 12)), "square"),
    ],
)
def test_a_bad_covariance_is_refused(spectra, matrix, words):
    with pytest.raises(InputError, match=words):
        fit(spectra.data, covariance=square(matrix))


def test_noise_gives_its_covariance_and_its_direction():
    signals, noise, _ = radio_rays(0)
    runs = (noise.values - noise.values.mean(axis=0)).reshape(-1, 40)
    expected = loss(signals, covariance=square(runs.T @ runs / (240 - 4)))
    assert loss(signals, noise=noise) == pytest.approx(expected)
    turned = [Array(a.name, a.values.mT, (a.axes[0], *a.axes[:0:-1])) for a in (signals, noise)]
    assert loss(turned[0], noise=turned[1]) == pytest.approx(expected)


def test_too_little_noise_is_shrunk_and_said_so(spectra, said):
    noise = Array("noise", np.random.default_rng(0).normal(size=(5, 12)), (Axis("run"), Axis("x")))
    result = fit(spectra.data, noise=noise)
    assert result.converged and "correlations were reduced" in said(result)


def test_two_sources_of_errors_are_refused(spectra):
    with pytest.raises(InputError, match="Several sources"):
        fit(spectra.data, sigma=spectra.sigma, covariance=square(np.eye(12)))
