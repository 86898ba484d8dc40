"""Concentrations from scores, for fitted and new samples."""

from dataclasses import replace

import numpy as np
import pytest

import engine
from engine import InputError, Table
from engine.factors.examples import EXAMPLES
from engine.session import Session
from engine.session.plan import plan, with_example


def fit(data, **settings):
    return engine.fit("factors", data, **{"components": 2, "starts": 2, **settings})


def planned(example):
    session = with_example(Session(), "factors", example)
    return session, plan(session, session.analyses[0])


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
