"""Calibration, new samples, diagnostics and warnings; and the examples."""

from dataclasses import replace

import numpy as np
import pytest

import engine
from engine import Array, Axis, InputError, Table
from engine.errors import Stopped
from engine.factors.diagnostics import core_consistency
from engine.factors.examples import EXAMPLES
from engine.factors.model import Model
from engine.factors.sweep import Trial, advice
from engine.session import Session
from engine.session.file import open_session, save_session
from engine.session.plan import plan, with_example


def fit(data, **settings):
    return engine.fit("factors", data, **{"components": 2, "starts": 2, **settings})


def planned(example):
    session = with_example(Session(), "factors", example)
    return session, plan(session, session.analyses[0])


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda each: each.title)
def test_examples_give_their_truth_on_every_run_and_survive_saving(example, said, tmp_path):
    session, first = planned(example)
    done = first.fit()
    result = done.fitted.result
    assert result.converged and not said(result, "warning", "problem")
    assert all("simulated" in each.name for each in session.data)
    for key, (value, within) in example.expected.items():
        assert result.value(*key) == pytest.approx(value, abs=within)
    save_session(session.put_analysis(done), tmp_path / "s.multifit")
    opened = open_session(tmp_path / "s.multifit")
    again = plan(opened, opened.analyses[0])
    assert not again.stale
    assert [t.table.checksum for t in again.result().tables] == [
        t.table.checksum for t in result.tables
    ]


def test_rmsecv_is_that_of_a_literal_leave_one_out(spectra):
    def literal(sd):
        x, errors = spectra.values / sd, []
        for out in range(20):
            rest, y = np.delete(x, out, axis=0), np.delete(spectra.amounts, out, axis=0)
            mean = rest.mean(axis=0)
            loadings = np.linalg.svd(rest - mean)[2][:2].T
            slopes = np.linalg.lstsq((rest - mean) @ loadings, y - y.mean(axis=0))[0]
            errors.append((x[out] - mean) @ loadings @ slopes + y.mean(0) - spectra.amounts[out])
        return np.sqrt(np.mean(np.square(errors), axis=0))

    sigma = spectra.table("sd", spectra.sd[:1], ["all"])
    table = fit(spectra.data, sigma=sigma, concentrations=spectra.known).table("calibration")
    assert table["rmsecv"] == pytest.approx(literal(spectra.sd[0]), rel=1e-5)
    assert table["rmsecv_ordinary"] == pytest.approx(literal(1), rel=1e-5)


def test_weights_predict_better_where_errors_are_uneven():
    table = planned(EXAMPLES[1])[1].result().table("calibration")
    assert (table["rmsecv"] < table["rmsecv_ordinary"] / 5).all()


def test_concentrations_beside_the_spectra(spectra):
    data = replace(spectra.data, columns=spectra.data.columns + spectra.known.columns[1:])
    beside, apart = fit(data, analytes="a,b"), fit(spectra.data, concentrations=spectra.known)
    assert beside.table("calibration").checksum == apart.table("calibration").checksum


def test_known_samples_are_found_by_name_and_the_rest_predicted(eems, said):
    rows = [5, 0, 3, 1, 6]
    names = [f"MIX{row}.csv" for row in rows]
    known = Table.of("known", {"dye": [*eems.amounts[rows, 1] / 7, 1], "file": [*names, "mx2"]})
    result = fit(eems.data, concentrations=known)
    predicted = result.table("concentrations")["dye"]
    assert predicted == pytest.approx(eems.amounts[:, 1] / 7, rel=0.01)
    assert result.table("components")["analyte"] == ["", "dye"]
    assert 'no sample has: "mx2"' in said(result)


@pytest.mark.parametrize("standards", [1, 5])
def test_pure_standards_calibrate_mixtures_with_a_further_substance(eems, standards):
    amounts = eems.amounts.copy()
    amounts[:standards, 0] = 0
    values = np.einsum("if,jf,kf->ijk", amounts, eems.emission, eems.excitation)
    values += np.random.default_rng(0).normal(0, 0.05, values.shape)
    known = Table.of("k", {"sample": eems.names[:standards], "dye": amounts[:standards, 1]})
    result = fit(eems.array("eems", values), concentrations=known)
    assert result.table("concentrations")["dye"] == pytest.approx(amounts[:, 1], rel=0.01)


def test_concentrations_that_cannot_be_matched_are_refused(eems):
    with pytest.raises(InputError, match="names the samples"):
        fit(eems.data, concentrations=Table.of("k", {"sample": list("abcdefgh"), "c": range(8)}))
    with pytest.raises(InputError, match=r"Rows 1 and 2 .* different concentrations"):
        fit(eems.data, concentrations=Table.of("k", {"sample": ["mix0"] * 2, "c": [1, 2]}))


def test_new_samples_are_predicted_and_change_nothing(eems, numbers, said):
    old = eems.array("old", eems.values[:6], eems.names[:6])
    strange = eems.values[7] + 9 * np.outer(eems.em > 420, eems.ex < 265)
    new = eems.array("new", [eems.values[6], strange], ["plain", "strange"])
    known = Table.of("known", {"sample": [*eems.names[:6], "plain"], "dye": eems.amounts[:7, 0]})
    result = fit(old, new_samples=new, concentrations=known, emission=(310, 450))
    assert (numbers(result, "scores") == numbers(fit(old, emission=(310, 450)), "scores")).all()
    predicted = result.table("new_concentrations")["dye"][0]
    assert predicted == pytest.approx(eems.amounts[6, 0], rel=0.01)
    assert '"strange"' in said(result, "warning") and '"plain"' not in said(result)


def test_an_outlying_sample_is_named_and_leverage_is_the_hat_matrix(spectra, numbers):
    spectra.values[4] += 0.3 * (-1) ** np.arange(12)
    result = fit(spectra.table("x", spectra.values))
    assert [f.rows["x"].tolist() for f in result.findings if f.level == "warning"] == [[4]]
    design = np.column_stack([numbers(result, "scores"), np.ones(20)])
    hat = design @ np.linalg.pinv(design)
    assert result.table("leverage")["leverage"] == pytest.approx(hat.diagonal())


def test_core_consistency_is_that_of_a_literal_weighted_core():
    random = np.random.default_rng(0)
    factors = [np.linalg.qr(random.normal(size=(n, 3)))[0] + 0.2 for n in (5, 6, 4)]
    factors = [each / np.linalg.norm(each, axis=0) for each in factors]
    model = Model(factors[0], tuple(factors[1:]))
    values = model.fitted((5, 6, 4)) + random.normal(0, 0.1, (5, 6, 4))
    root = random.uniform(0.2, 2, values.shape)
    design = np.kron(np.kron(*factors[:2]), factors[2]) * root.reshape(-1, 1)
    core = np.linalg.lstsq(design, (values * root).ravel())[0]
    core[[0, 13, 26]] -= 1
    expected = 100 * (1 - core @ core / 3)
    assert core_consistency(values, root**2, model) == pytest.approx(expected)


def test_the_sweep_finds_the_number_of_substances(eems, spectra, said):
    result = fit(eems.data, components=1, sweep=3, max_iterations=300)
    table = result.table("sweep")
    assert table["core_consistency"][1] > 99 and table["split_half"][1] > 0.99
    assert "2 is the most" in said(result, "warning")
    assert "2 is the most" in said(fit(spectra.data, sweep=4), "note")


@pytest.mark.parametrize(("loss", "doubted"), [(9.5, True), (2.0, False)])
def test_a_component_that_passes_the_tests_but_adds_little_is_doubted(loss, doubted):
    trials = [Trial(1, 10.0, 90.0, 100.0, 1.0, True), Trial(2, loss, 100 - loss, 99.0, 0.99, True)]
    assert ("little better than 1" in advice(trials, 2).text) == doubted


def test_degenerate_components_are_not_passed_off_as_a_fit(said):
    # The classic array that two components approach only by growing without bound.
    values = np.zeros((2, 2, 2))
    values[0, 0, 1] = values[0, 1, 0] = values[1, 0, 0] = 1
    values = np.pad(values, ((0, 1),) * 3) + np.random.default_rng(3).normal(0, 1e-3, (3, 3, 3))
    result = fit(Array("x", values, (Axis("sample"), Axis("a"), Axis("b"))), max_iterations=200)
    assert "degenerate: components 1 and 2" in said(result, "warning")


def test_starts_that_disagree_are_reported(said):
    random = np.random.default_rng(0)
    axes = (Axis("sample"), Axis("variable"))
    sd = Array("sd", 10 ** random.uniform(-2, 1, (15, 8)), axes)
    result = fit(
        Array("x", random.normal(size=(15, 8)), axes), sigma=sd, starts=4, max_iterations=200
    )
    assert "The starts disagree" in said(result, "warning")


def test_an_unfinished_fit_says_so_first(eems):
    result = fit(eems.data, max_iterations=2)
    assert not result.converged and result.findings[0].level == "problem"
    assert "did not converge" in result.methods


def test_every_stage_reports_and_so_can_be_stopped():
    example = replace(EXAMPLES[1], settings={**EXAMPLES[1].settings, "sweep": 2, "starts": 2})
    steps = []
    planned(example)[1].result(steps.append)
    stages = {step.text.split()[0].rstrip(":") for step in steps}
    assert stages >= {"Preparing", "Start", "Assessing", "Cross-validation", "Comparing"}

    def stop(step):
        if step.preview:
            raise Stopped

    with pytest.raises(Stopped):
        planned(example)[1].result(stop)
