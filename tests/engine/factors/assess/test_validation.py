"""Split halves, the shapes of spectra, the number of components, and the OpenFluor file."""

from types import SimpleNamespace

import numpy as np
import pytest

import engine
from benchmarks.fluorescence_folder import waters, write_folder
from engine.errors import Stopped
from engine.factors.assess.split_half import half
from engine.factors.assess.sweep import advised
from engine.factors.solve.model import Structure
from engine.factors.solve.parallel import run_all
from engine.factors.solve.screening import solve_screened
from engine.factors.solve.search import Search, solve, unwatched
from engine.factors.solve.unimodal import unimodal
from engine.factors.solve.weights import CellWeights


def fit(data, **settings):
    return engine.fit("factors", data, **{"components": 2, "starts": 2, **settings})


def bell(x, centre, width):
    return np.exp(-0.5 * ((x - centre) / width) ** 2)


def mixed(eems, emission, excitation):
    """The first fluorophore, and one of these spectra."""
    second = np.multiply.outer(eems.amounts[:, 1], np.outer(emission, excitation))
    first = np.einsum("i,j,k", eems.amounts[:, 0], eems.emission[:, 0], eems.excitation[:, 0])
    return eems.array("x", first + second + np.random.default_rng(0).normal(0, 0.05, first.shape))


@pytest.fixture(scope="module")
def river(tmp_path_factory):
    truth = waters(3, 12, seed=0, step=6)
    folder = write_folder(tmp_path_factory.mktemp("river"), truth)
    return truth, engine.fit("factors", engine.read(folder, auto=True), auto=True, starts=3)


def test_a_raw_folder_gives_its_fluorophores_with_no_settings(river, numbers):
    truth, result = river
    assert result.verdict == "good" and truth.congruences(result).min() > 0.995
    found = numbers(result, "fmax")
    assert found.shape == truth.fmax.shape
    assert (np.corrcoef(found.T, truth.fmax.T)[:3, 3:].max(axis=0) > 0.998).all()
    assert len(result.table("split_half")) == 3 * 3 and "S4C6T3" in result.methods


def test_the_openfluor_file(river, numbers, tmp_path):
    _, result = river
    engine.write_tables(result, tmp_path)
    lines = [each.split("\t") for each in (tmp_path / "openfluor.txt").read_text().splitlines()]
    assert [at for at, each in enumerate(lines) if each[0][0] == "#"] == [0, 1, 2, 20, 21, 22]
    assert (lines[3][0], lines[12], lines[19][0]) == ("name", ["nSample", "12"], "description")
    labels = [each[0] for each in lines[23:]]
    assert labels == sorted(labels, reverse=True) and all(each[1].isdigit() for each in lines[23:])
    excitation = np.array([each[2:] for each in lines if each[0] == "Ex"], float)
    loadings = numbers(result, "loadings_excitation")
    np.testing.assert_allclose(excitation, loadings / loadings.max(axis=0), atol=1e-7)


def test_congruences_are_those_of_halves_fitted_apart(eems, numbers):
    assert half("AD", 8).tolist() == [0, 3, 4, 7]
    noisy = eems.values + np.random.default_rng(1).normal(0, 6, eems.values.shape)
    table = fit(eems.array("x", noisy), split_half=True).table("split_half")
    first, second = (
        numbers(fit(eems.array("x", noisy[rows], "abcd")), "loadings_emission")
        for rows in ([0, 1, 4, 5], [2, 3, 6, 7])
    )
    ours = table["emission"][np.array(table["comparison"]) == "AB against CD"]
    assert sorted(ours) == pytest.approx(sorted((first.T @ second).max(axis=1)), abs=1e-4)


def test_a_component_of_one_sample_is_not_validated(eems, said):
    values = eems.values.copy()
    values[0] += 30 * np.outer(bell(eems.em, 440, 10), bell(eems.ex, 255, 8))
    result = fit(eems.array("x", values), components=3, split_half=True, nonnegative=True)
    assert "split halves disagree on component 3 " in said(result, "warning")


@pytest.mark.parametrize(
    ("variances", "halves", "size"),
    [
        ((100, 30, 20, 15, 14.9), (1, 0.99, 0.6, 0.97, 0.99), 4),  # failing on the way is no bar
        ((100, 30, 10, 9), (1, 0.99, 0.9, 0.9), 3),
        ((100, 30, 10, 3), (1, 0.99, 0.4, 0.1), 2),  # one sample owns the others
        ((100, 60, 40, 20), (0.9, 0.94, 0.7, 0.4), 2),
    ],
)
def test_the_advice_rests_on_halves_and_residuals(variances, halves, size):
    candidates = [
        SimpleNamespace(components=n, variance=v, unexplained=v / 500, split_half=h, is_sound=True)
        for n, (v, h) in enumerate(zip(variances, halves, strict=True), 1)
    ]
    assert advised(candidates, samples=20).components == size


def test_copies_of_samples_do_not_pass_for_validation(eems, said):
    twice = eems.array("x", [*eems.values[:4], *eems.values[:4].round(5)])
    assert "4 samples came in twice" in said(fit(twice, split_half=True), "warning")


def test_the_number_is_not_that_of_the_known_analytes(eems, said):
    known = engine.Table.of("known", {"sample": eems.names, "dye": eems.amounts[:, 0]})
    result = engine.fit("factors", [eems.data, known], auto=True, starts=2)
    assert result.value("components") == 2
    assert "chosen by comparing fits" in said(engine.fit("factors", [eems.data, known]), "warning")


def test_two_emission_peaks_are_flagged_and_can_be_forbidden(eems, said, numbers):
    data = mixed(eems, bell(eems.em, 380, 10) + bell(eems.em, 430, 10), eems.excitation[:, 1])
    assert "two emission peaks in component 2" in said(fit(data), "warning")
    for spectrum in numbers(fit(data, unimodal=True), "loadings_emission").T:
        top, steps = spectrum.argmax(), np.diff(spectrum)
        assert (steps[:top] >= -1e-12).all() and (steps[top:] <= 1e-12).all()


def test_emission_below_excitation_is_flagged(eems, said):
    data = mixed(eems, bell(eems.em, 300, 8), bell(eems.ex, 310, 6))
    assert "emits below its excitation, as component 2" in said(fit(data), "warning")
    assert not said(fit(eems.data), "warning")


def test_no_curve_with_one_peak_is_nearer_than_the_unimodal_fit():
    from scipy.optimize import nnls

    random = np.random.default_rng(0)
    for _ in range(20):
        target, weights = random.normal(1, 1, 7), random.uniform(0.1, 2, 7)
        root, at, least = np.sqrt(weights), np.arange(7), np.inf
        for top in at:  # such curves are sums of plateaus that include the top
            runs = [(at >= a) & (at <= b) for a in at[: top + 1] for b in at[top:]]
            least = min(least, nnls(np.transpose(runs * root), target * root)[1] ** 2)
        ours = weights @ (unimodal(target * weights, weights) - target) ** 2
        assert ours == pytest.approx(least, abs=1e-9)


def test_screening_reaches_the_loss_of_following_every_start():
    truth, random = waters(3, 8, seed=1, step=2), np.random.default_rng(1)
    values = np.einsum("if,jf,kf->ijk", truth.fmax, truth.emission, truth.excitation)
    values += random.normal(0, 20, values.shape)
    problem = values, CellWeights(random.uniform(0.5, 1, values[:1].shape)), Structure(3, True)
    screened = solve_screened(*problem, Search(3), unwatched)
    assert screened.loss == pytest.approx(solve(*problem, Search(3)).loss, rel=1e-8)


def test_stop_ends_every_thread():
    ended = []

    def endless(watch):
        try:
            while True:
                watch()
        finally:
            ended.append(True)

    def report(done, calls=iter(range(2))):  # noqa: B008
        if next(calls):
            raise Stopped

    with pytest.raises(Stopped):
        run_all([endless], report)
    assert ended


def test_random_concentrations_get_the_ordinary_r_squared(cases):
    result = fit(engine.read(cases / "factors/r2", auto=True))
    table = result.table("calibration")
    points = result.table("calibration_points")
    errors = points["cross_validated"] - points["known"]
    assert table["r_squared_cv"][0] == pytest.approx(1 - np.mean(errors**2) / points["known"].var())
    assert table["r_squared_fitted"][0] == pytest.approx(-1.49, abs=0.01)
    assert table["r_squared"][0] == pytest.approx(0.9982, abs=1e-4) and result.verdict == "warning"


def test_many_components_in_few_samples_are_doubted(tmp_path):
    """Five fluorophores in six samples would pass for four."""
    folder = write_folder(tmp_path, waters(5, 6, seed=0, step=6))
    result = engine.fit("factors", engine.read(folder, auto=True), auto=True, starts=3)
    warnings = [each.text for each in result.findings if each.level == "warning"]
    assert any("With only 6 samples" in text for text in warnings)
