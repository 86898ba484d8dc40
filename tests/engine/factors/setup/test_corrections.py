"""The corrections and indices, beside their formulas and beside eemR's values."""

from dataclasses import replace

import numpy as np
import pytest

import engine
from engine import Array, Axis, InputError, Table
from engine.data.array import SampleRow
from engine.factors.method import METHOD
from engine.method import Inputs

EM, EX = np.arange(290.0, 561, 2), np.arange(250.0, 401, 5)
NM = np.arange(240.0, 601)
AXES = Axis("emission", tuple(EM), unit="nm"), Axis("excitation", tuple(EX), unit="nm")
WATER = 1 + 8 * np.exp(-0.5 * ((EM[:, None] - 1 / (1 / EX - 0.00034)) / 4) ** 2)
ALL = {"sheet_blanks": True, "inner_filter": True, "raman_units": True, "dilution": True}


def absorbance(level, nm=NM):
    return level * np.exp(-0.016 * (nm - 254))


def samples(levels=(0.1, 0.3, 0.2), nm=NM):
    band = np.outer(np.exp(-(((EM - 440) / 70) ** 2)), np.exp(-(((EX - 310) / 70) ** 2)))
    values = np.multiply.outer([20.0, 50, 30], band) + WATER
    values += np.random.default_rng(0).normal(0, 0.02, values.shape)
    blank = Array("water", WATER[None], (Axis("sample"), *AXES))
    spectrum_axes = Axis("sample"), Axis("wavelength", tuple(nm))
    sheet = (
        SampleRow("", (blank,), Array("a", absorbance(level, nm)[None], spectrum_axes), n)
        for n, level in enumerate(levels, 1)
    )
    return Array("lakes", values, (Axis("sample", labels=tuple("abc")), *AXES), sheet=tuple(sheet))


def fit(data, **settings):
    return engine.fit("factors", data, **{"components": 1, "starts": 1, **settings})


def test_every_step_reaches_the_values_the_weights_and_the_methods():
    data = samples()
    factors = {
        "emission_correction": Table.of("m", {"nm": NM, "factor": NM / 400}),
        "excitation_correction": Table.of("x", {"nm": NM, "factor": 300 / NM}),
    }
    result = fit(data, path_length=2, **ALL, **factors)
    spectral = np.outer(EM / 400, 300 / EX)
    band = np.arange(371, 428, 2)
    area = np.trapezoid(np.interp(band, EM, (WATER * spectral)[:, EX == 350].ravel()), band)
    for at, level in enumerate((0.1, 0.3, 0.2)):
        filtered = 10 ** (np.add.outer(absorbance(level, EM), absorbance(level, EX)) / (2 * 2))
        gain = spectral * filtered / area * (at + 1)
        np.testing.assert_allclose(result.arrays["values"][at], (data.values[at] - WATER) * gain)
        np.testing.assert_allclose(result.arrays["cells"][at], gain**-2.0)
    steps = ("Spectral correction", "blank", "inner-filter", "Raman units", "dilution")
    places = [result.methods.index(each) for each in steps]
    assert places == sorted(places)


def test_dreems_raman_area_is_that_above_the_baseline():
    eemr, dreem = (fit(samples(), raman_units=True, raman_area=a) for a in ("eemr", "dreem"))
    peak = 8 * 4 * np.sqrt(2 * np.pi)
    ratio = dreem.arrays["values"].max() / eemr.arrays["values"].max()
    assert ratio == pytest.approx((peak + 56) / peak, rel=1e-3) and "drEEM" in dreem.methods


def test_normalising_makes_the_spectra_independent_of_a_samples_strength(eems, numbers):
    stronger = eems.array("x", eems.values * np.r_[1000, np.ones(7)][:, None, None])
    one, other = (fit(each, normalise="sd") for each in (eems.data, stronger))
    loadings = [numbers(each, "loadings_emission") for each in (one, other)]
    np.testing.assert_allclose(*loadings, atol=1e-6)
    assert numbers(other, "scores")[0] == pytest.approx(1000 * numbers(one, "scores")[0])


def test_the_window_normalises_only_where_a_sample_would_rule_the_fit(eems):
    stronger = eems.array("x", eems.values * np.r_[100, np.ones(7)][:, None, None])
    offers = [METHOD.suggest(Inputs((a,), {}), METHOD.settings()) for a in (eems.data, stronger)]
    assert [each.get("normalise") for each in offers] == [None, "sd"]


def test_absorbance_that_is_too_high_or_too_short_is_warned_of(said):
    assert not said(fit(samples(), **ALL), "warning")
    assert 'too high for the inner-filter correction in "b":' in said(
        fit(samples((0.1, 1.2, 0.2)), **ALL), "warning"
    )
    assert "runs from 240 to 449 nm" in said(fit(samples(nm=NM[:210]), **ALL), "warning")


def test_what_the_instrument_did_is_not_done_again():
    data = samples()
    done = tuple(replace(row, applied=("blank", "inner filter")) for row in data.sheet)
    result = fit(replace(data, sheet=done), sheet_blanks=True, inner_filter=True, dilution=False)
    np.testing.assert_array_equal(result.arrays["values"], data.values)


@pytest.mark.parametrize("setting", ["raman_units", "inner_filter"])
def test_a_correction_without_its_measurement_is_refused(eems, setting):
    with pytest.raises(InputError) as refusal:
        fit(eems.data, **{setting: True})
    assert refusal.value.setting == setting


def test_indices_need_no_model_and_ignore_cropping():
    data = samples()
    result = engine.fit("factors", data, indices=True, inner_filter=False, emission=(400, 450))
    table, first = result.table("indices"), data.values[0] - WATER
    assert "scores" not in [each.table.name for each in result.tables]
    assert table["FI"][0] == pytest.approx(
        first[EM == 470, EX == 370] / first[EM == 520, EX == 370]
    )
    assert table["C"][0] == pytest.approx(first[(EM >= 420) & (EM <= 480), EX == 350].max())
    assert table["a254"] == pytest.approx(np.log(10) * 100 * np.array([0.1, 2 * 0.3, 3 * 0.2]))
    assert table["E2_E3"] == pytest.approx(np.exp(0.016 * 115))
    assert [*table["S275_295"], *table["S350_400"]] == pytest.approx([0.016] * 6)


def test_eemrs_values(reference):
    folder = reference / "instruments/dom_with_blank"
    data, spectra = engine.read(folder / "eems"), engine.read(folder / "absorbance")
    both = {"absorbance": spectra, "path_length": 5, "raman_units": True, "indices": True}

    def cell(result):
        em, ex = (result.arrays[f"positions_{mode}"] for mode in (0, 1))
        return result.arrays["values"][[0, 2]][:, em == 450, ex == 350].ravel()

    assert cell(fit(data, sheet_blanks=True)) == pytest.approx([583741.51, 525432.46], 1e-6)
    result = fit(data, **both)
    assert cell(result) == pytest.approx([0.11876048, 0.10685115], 1e-5)
    names = ("FI_450_500", "BIX", "HIX", "B", "T", "A", "M", "C")
    eemr = (1.1475688, 0.69984748, 18.953027, 0.0081293, 0.033345, 0.228835, 0.134161, 0.119029)
    assert [result.table("indices")[name][0] for name in names] == pytest.approx(eemr, 2e-5)
    (emission, excitation) = engine.read(folder / "corrections")
    result = fit(data, emission_correction=emission, excitation_correction=excitation, **both)
    assert cell(result) == pytest.approx([0.11646232, 0.10478345], 1e-5)
    assert result.table("indices")["HIX"][[0, 2]] == pytest.approx([7.3726605, 8.5222492], 1e-5)


def test_a_log_multiplies_and_is_not_calibrated_for(cases, numbers):
    folder = engine.read(cases / "factors/with_log")
    on, off = fit(folder), fit(folder, dilution=False)
    assert numbers(on, "scores")[:, 0] == pytest.approx(
        numbers(off, "scores")[:, 0] * (1, 2, 10, 5)
    )
    assert "calibration" not in [each.table.name for each in on.tables]


def test_each_days_blank_is_subtracted_from_its_samples(cases, numbers):
    result = fit(engine.read(cases / "factors/two_days"), components=2)
    wanted = [[20, 50], [60, 20], [70, 70], [10, 35]]
    np.testing.assert_allclose(numbers(result, "fmax"), wanted, atol=0.2)


def test_a_contaminated_blank_is_warned_of_and_gives_no_fraction_above_one():
    def said(result):
        return " ".join(each.text for each in result.findings)

    clean = samples()
    noise = np.random.default_rng(1).normal(0, 0.02, WATER.shape)
    clean = replace(clean, values=np.array([*clean.values[:2], WATER + noise + 0.05]))
    assert "blank fluoresces" not in said(fit(clean, sheet_blanks=True))
    protein = 8 * np.outer(np.exp(-(((EM - 340) / 30) ** 2)), np.exp(-(((EX - 275) / 25) ** 2)))
    blank = Array("water", (WATER + protein)[None], (Axis("sample"), *AXES))
    dirty = replace(clean, sheet=tuple(replace(row, blanks=(blank,)) for row in clean.sheet))
    result = fit(dirty, sheet_blanks=True, indices=True)
    assert 'The blank fluoresces more than "c",' in said(result)
    assert not (result.table("indices")["HIX_fraction"] > 1).any()
    assert "HIX in 3 samples" in said(result)
