"""From data sets of any layout to the samples that are fitted."""

from dataclasses import replace

import numpy as np
import pytest

import engine
from engine import Array, Axis, InputError, Table
from engine.data import NumberColumn
from engine.factors.method import METHOD
from engine.method import Inputs


def fit(data, **settings):
    return engine.fit("factors", data, **{"components": 2, "starts": 2, **settings})


def loss(data, **settings):
    return fit(data, **settings).value("weighted_rss")


def test_many_files_are_one_array_in_any_order(eems, numbers):
    whole, apart = fit(eems.data), fit(eems.singles[::-1])
    assert apart.table("scores")["sample"] == list(eems.names[::-1])
    assert numbers(apart, "scores")[::-1] == pytest.approx(numbers(whole, "scores"), rel=1e-5)


def test_spectra_peaks_and_fmax_are_the_true_ones(eems, numbers):
    result = fit(eems.data, nonnegative=True, scatter=True)
    unit = eems.emission / np.linalg.norm(eems.emission, axis=0)
    assert numbers(result, "loadings_emission") == pytest.approx(unit, abs=3e-3)
    assert numbers(result, "fmax") == pytest.approx(eems.amounts, rel=0.01)
    assert result.table("components")["emission_peak"].tolist() == [350, 400]
    assert result.table("components")["excitation_peak"].tolist() == [270, 290]


def test_cropping_and_stepping(eems):
    cut = eems.array("cut", eems.values[:, 2:21:2, 1:9], em=eems.em[2:21:2], ex=eems.ex[1:9])
    assert loss(eems.data, emission="310:404:10", excitation=(253, 291)) == loss(cut)
    wide = fit(eems.data, emission=(200, 900, 2.5)).table("loadings_emission")["emission"]
    assert wide.tolist() == np.arange(300, 450.1, 2.5).tolist()


def test_other_grids_are_named_and_can_be_interpolated(eems, said):
    between = (eems.values[0, 1:] + eems.values[0, :-1]) / 2
    odd = eems.array("odd", between[None], ["odd"], em=eems.em[1:] - 2.5)
    with pytest.raises(InputError, match=r'"odd" has emission 302\.5 to 447\.5') as refusal:
        fit([*eems.singles, odd])
    assert refusal.value.setting == "interpolate"
    result = fit([*eems.singles, odd], interpolate=True)
    scores = result.table("scores")["component_1"]
    assert scores[-1] == pytest.approx(scores[0], rel=0.02) and '"odd"' in said(result, "note")


def test_a_lacking_axis_is_asked_for_and_then_supplied(eems):
    bare = eems.array("bare", eems.values, ex=())
    with pytest.raises(InputError, match="which excitation wavelengths its 13 scans"):
        fit(bare)
    expected = loss(eems.data, scatter=True)
    assert loss(bare, excitation=(250, 310, 5), scatter=True) == expected
    plain = Array("cube", eems.values, (Axis("sample"), Axis("mode 2"), Axis("mode 3")))
    assert loss(plain, emission=(300, 450), excitation=(250, 310), scatter=True) == expected


def test_a_blank_is_a_data_set_or_a_sample(eems):
    water = np.random.default_rng(0).uniform(0, 9, eems.values[:1].shape)
    dirty, blank = eems.array("dirty", eems.values + water), eems.array("water", water, ["water"])
    among = eems.array("all", np.vstack([water, dirty.values]), ["water", *eems.names])
    expected = pytest.approx(loss(eems.data, emission=(320, 420)))
    assert loss(dirty, blank=blank, emission=(320, 420)) == expected
    assert loss(among, blank_sample="Water", emission=(320, 420)) == expected
    assert fit(among, blank=blank).value("samples") == 8
    with pytest.raises(InputError, match='no sample "tap"'):
        fit(among, blank_sample="tap")


@pytest.mark.parametrize("limit", [60, None])
def test_saturated_cells_have_no_weight(eems, numbers, said, limit):
    flat = eems.array("flat", np.minimum(eems.values, 60))
    result = fit(flat, saturation=limit)
    assert "Readings of 60 or more" in said(result)
    assert result.value("points") == (eems.values < 60).sum() < eems.values.size
    assert numbers(result, "fmax") == pytest.approx(eems.amounts, rel=0.01)


def test_saturation_is_not_blended_in_by_resampling_nor_seen_in_scaled_samples(eems, said):
    flat = eems.array("flat", np.minimum(eems.values, 60))
    sound = (eems.values[:, 1:] < 60) & (eems.values[:, :-1] < 60)
    assert fit(flat, emission=(302.5, 450, 5)).value("points") == sound.sum()
    scaled = np.tile(eems.values / eems.values.max(axis=(1, 2), keepdims=True), (2, 1, 1))
    assert "saturated" not in said(fit(eems.array("scaled", scaled, map(str, range(16)))))


def test_excluded_and_empty_samples_are_accounted_for(eems):
    eems.values[5] = np.nan
    result = fit(replace(eems.array("eems", eems.values), excluded=frozenset([1])))
    assert result.table("scores")["sample"] == [f"mix{n}" for n in (0, 2, 3, 4, 6, 7)]
    assert [f.rows["eems"].tolist() for f in result.findings if f.rows] == [[1], [5]]


def test_a_position_that_was_never_measured_has_no_loadings(eems, numbers):
    eems.values[:, 4] = np.nan
    loadings = numbers(fit(eems.array("eems", eems.values)), "loadings_emission")
    assert np.flatnonzero(np.isnan(loadings).any(axis=1)).tolist() == [4]


def test_spectra_in_columns_or_in_files_of_their_own(spectra):
    nm = np.arange(400, 511, 10)
    named = dict(zip(spectra.names, spectra.values, strict=True))
    files = [Table.of(name, {"Column 1": nm, "Column 2": y}) for name, y in named.items()]
    for data in (Table.of("down", {"Wavelength": nm, **named}), files):
        result = fit(data)
        assert result.value("weighted_rss") == pytest.approx(loss(spectra.data))
        assert result.table("scores")["sample"] == spectra.names


def test_a_column_of_sample_numbers_is_no_variable(spectra):
    columns = dict(zip("abcdefghijkl", spectra.values.T, strict=True))
    result = fit(Table.of("x", {"ID": range(101, 121), **columns}))
    assert result.table("loadings_variable")["variable"] == list(columns)
    assert result.table("scores")["sample"][0] == "101"


def test_stray_text_is_missing_and_shown(spectra, said):
    name, first, *rest = spectra.data.columns
    broken = NumberColumn(first.name, np.r_[np.nan, first.values[1:]], {0: "<LOD"})
    result = fit(Table("x", (name, broken, *rest)))
    assert '"<LOD" in row 1 of column "400"' in said(result, "warning")


def test_pca_takes_each_matrix_as_one_long_row(eems):
    rows = eems.values.reshape(8, -1)
    sizes = np.linalg.svd(rows - rows.mean(axis=0), compute_uv=False)
    result = fit(eems.data, model="pca")
    assert result.value("weighted_rss") == pytest.approx((sizes[2:] ** 2).sum())
    assert result.table("loadings_emission_excitation").names[:2] == ("emission", "excitation")


@pytest.mark.parametrize(
    ("which", "settings", "words", "setting"),
    [
        ("table", {"model": "parafac"}, "needs a matrix for each sample", "model"),
        ("table", {"nonnegative": True}, "Only PARAFAC", "nonnegative"),
        ("table", {"scatter": True}, "excitation-emission", "scatter"),
        ("table", {"components": 13}, "12 components at most", "components"),
        ("table", {"errors": "sigma"}, "Choose the data set", "sigma"),
        ("table", {"columns": ["400", "nope"]}, 'no column "nope"', "columns"),
        ("eems", {"emission": (600, 700)}, "within 300 to 450", "emission"),
        ("eems", {"emission": (300, 400, 1e-9)}, "far finer", "emission"),
        ("eems", {"saturation": -1}, "at least 2 samples", "data"),
        ("eems", {"rayleigh": (0, 1)}, "width above 0", "rayleigh"),
        ("one", {}, "at least 2 samples", "data"),
        ("zeros", {}, "All samples are zero", "data"),
    ],
)
def test_what_cannot_work_is_refused(spectra, eems, which, settings, words, setting):
    zeros = eems.array("zeros", 0 * eems.values)
    data = {"table": spectra.data, "eems": eems.data, "one": eems.singles[0], "zeros": zeros}
    with pytest.raises(InputError, match=words) as refusal:
        fit(data[which], **settings)
    assert refusal.value.setting == setting


def test_the_window_suggests_scatter_weights_a_blank_and_known_samples(eems):
    blank = eems.array("Blank 1", eems.values[:1] / 20, ["Blank 1"])
    known = Table.of("amounts", {"name": eems.names, "dye": eems.amounts[:, 0]})
    suggested = METHOD.suggest(Inputs((eems.data, blank), {"amounts": known}), METHOD.settings())
    wanted = {"scatter": True, "nonnegative": True, "blank": "Blank 1", "concentrations": "amounts"}
    assert suggested.items() >= wanted.items() and suggested["components"] == "auto"
