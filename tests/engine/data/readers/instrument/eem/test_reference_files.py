"""Real exports, against the shapes and spot values published with them."""

import numpy as np
import pytest

from engine.data.readers.base import ReadOptions
from engine.data.reading import read_paths
from engine.data.reshape import array_from_columns, array_from_table

AQUALOG = "aqualog/B1S12022-09-29-09-10-M3"
# Emission by excitation; the values at 280/350 and 350/450 nm; saturated cells.
EXPORTS = {
    "cary_eclipse/nano.csv": ((186, 47), 0.08501714468, -0.1072980613, 0),
    "cary_eclipse/sample1.csv": ((186, 47), 1.286769867, 1.682909369, 0),
    "cary_eclipse/sample2.csv": ((186, 47), 0.7925724387, 0.7232968807, 0),
    "aqualog/sample4.dat": ((250, 113), 31.7699530012989, 10.4015573622906, 0),
    f"{AQUALOG}PEM.dat": ((500, 106), 385.199730443089, 116.942417546715, 0),
    f"{AQUALOG}BEM.dat": ((500, 106), 14.8024386333501, 4.3034346676685, 0),
    "fluoromax4/f1.dat": ((116, 43), 10416.76409, 2456.04592, 0),
    "fluoromax4/f2.dat": ((116, 43), 19486.22897, 203726.60231, 0),
    "hitachi_f7000/hitachi1.TXT": ((176, 51), 57.45, 32.09, 289),
    "hitachi_f7000/hitachi_F-7000.txt": ((141, 61), 4239, 50.22, 200),
    "hitachi_f7000/hitachi_F-7000_Japanese.TXT": ((31, 21), 103.4, 5.08, 0),
    "shimadzu/shimadzu_RF-6000.txt": ((301, 61), 1983.819, 180.002, 0),
    "jasco/JASCO_FP-8500.csv": ((48, 31), 3317.02, 474.459, 0),
    "dom_with_blank/eems/d423sf.csv": ((104, 46), 246195.58, 585798.52, 0),
    "dom_with_blank/eems/d457sf.csv": ((104, 46), 167834.03, 442422.02, 0),
    "dom_with_blank/eems/d492sf.csv": ((104, 46), 190331.64, 527489.47, 0),
    "dom_with_blank/eems/dblank_di25se06.csv": ((104, 46), 11660.111, 2057.0115, 0),
}


@pytest.fixture
def read(reference):
    def read(name, **options):
        return [each.data for each in read_paths([reference / name], ReadOptions(**options))]

    return read


def spot(array, excitation, emission, sample=0):
    down, across = (np.array(axis.values) for axis in array.axes[1:])
    return array.values[sample, abs(down - emission).argmin(), abs(across - excitation).argmin()]


@pytest.mark.parametrize("name", EXPORTS)
def test_instrument_exports(read, name):
    (array,) = read(f"instruments/{name}")
    spots = spot(array, 280, 350), spot(array, 350, 450)
    assert (array.values.shape[1:], *spots, np.isnan(array.values).sum()) == EXPORTS[name]


def test_shimadzu_scans_without_excitation(read):
    (array,) = read("instruments/shimadzu/shimadzu.TXT", excitation=(230, 450, 5))
    assert array.values.shape == (1, 181, 45)
    assert (spot(array, 230, 240), spot(array, 330, 440)) == (0.000023, 0.000267)


@pytest.mark.parametrize(
    ("name", "length", "nm", "value"),
    [
        (f"{AQUALOG}ABS.dat", 106, 450, 4.14410615619798e-4),
        ("dom_with_blank/absorbance/d423sf.csv", 521, 230, 0.090532),
    ],
)
def test_absorbance_spectra(read, name, length, nm, value):
    array = array_from_columns(*read(f"instruments/{name}"))
    assert array.values.shape == (1, length)
    assert array.values[0, array.axes[1].values.index(nm)] == value


def test_a_folder_is_stacked_with_its_blank_apart(read):
    samples, blank = read("instruments/dom_with_blank/eems")
    assert (samples.axes[0].labels, blank.name) == (
        ("d423sf", "d457sf", "d492sf"),
        "dblank_di25se06",
    )


def test_dorrit_is_the_same_from_matlab_and_from_its_folder(read):
    (array, known), (folder,) = read("factors/dorrit/dorrit.mat"), read("factors/dorrit/eems")
    assert array.values.shape == (27, 551, 24) and array.excluded == {1, 2, 4, 9}
    assert (spot(folder, 280, 350, 16), spot(folder, 290, 330, 5)) == (139.716, 306.39)
    np.testing.assert_allclose(array.values, folder.values, rtol=1e-12)
    assert len(known) == 27 and "Tryptophan" in known.names


def test_amino_is_the_same_from_matlab_and_from_its_folder(read):
    (array, _), (folder,) = read("factors/amino/claus.mat"), read("factors/amino/eems")
    assert array.values.shape == (5, 201, 61) and spot(array, 280, 350) == 673.986
    np.testing.assert_allclose(array.values, folder.values, rtol=1e-12)


@pytest.mark.parametrize(
    ("name", "shape", "first"),
    [
        ("mayonnaise_nir/spectra.csv", (162, 351), 0.246031),
        ("epa_pmf/Dataset-StLouis-con.csv", (418, 13), 0.00254),
        ("epa_pmf/Dataset-StLouis-unc.csv", (418, 13), 0.001449),
        ("epa_pmf/Dataset-BatonRouge-con.csv", (307, 41), 0.530000332),
        ("epa_pmf/Dataset-BatonRouge-unc.csv", (307, 41), 0.07950005),
    ],
)
def test_wide_tables(read, name, shape, first):
    values = array_from_table(*read(f"factors/{name}")).values
    assert (values.shape, values[0, 0]) == (shape, first)


@pytest.mark.parametrize("name", ["X", "sd", "expected_rank5_fit"])
def test_matrices_without_headers(read, reference, name):
    path = f"factors/mlpca_simulated/{name}.csv"
    expected = np.loadtxt(reference / path, delimiter=",")
    np.testing.assert_array_equal(array_from_table(*read(path)).values, expected)
