"""MATLAB and NumPy files."""

import sys

import numpy as np
import pytest
from scipy.io import savemat

from engine.data.readers.base import ReadOptions
from engine.data.reading import read_paths
from engine.errors import InputError

CUBE = np.arange(60.0).reshape(3, 5, 4)
EMISSION, EXCITATION = [300, 310, 320, 330, 340], [250, 260, 270, 280]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "data.bin"


def read(path, **options):
    return [reading.data for reading in read_paths([path], ReadOptions(**options))]


def save(path, write, *values, **named):
    with path.open("wb") as file:
        write(file, *values, **named)


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0), (1, 2, 0)])
def test_named_wavelengths_put_the_modes_in_order(path, order):
    variables = {"X": CUBE.transpose(order), "EmAx": EMISSION, "ExAx": EXCITATION}
    save(path, savemat, {**variables, "y": np.ones((3, 2)), "evalme": "disp(1)"})
    array, table = read(path)
    np.testing.assert_array_equal(array.values, CUBE)
    assert array.is_eem and array.axes[2].values == tuple(EXCITATION)
    assert table.names == ("y 1", "y 2")


def test_a_struct_gives_its_fields_and_sample_names(path):
    names = np.array(["a", "bb", "c"], dtype=object)
    save(path, savemat, {"set": {"X": CUBE, "Em": EMISSION, "Ex": EXCITATION, "filelist": names}})
    (array,) = read(path)
    assert array.is_eem and array.axes[0].labels == ("a", "bb", "c")


def test_a_dataset_object_gives_its_axes_and_exclusions(path):
    def cells(*rows):
        made = np.empty((len(rows), len(rows[0])), dtype=object)
        for at, _ in np.ndenumerate(made):
            made[at] = rows[at[0]][at[1]]
        return made

    record = {
        "data": CUBE,
        "label": cells([np.array(["a", "b", "c"])], [""], [""]),
        "axisscale": cells([[], ""], [EMISSION, "Emission"], [EXCITATION, "Excitation"]),
        "include": cells([[1, 3]], [[1, 2, 3, 4, 5]], [[1, 2, 3, 4]]),
    }
    save(path, savemat, {"EEM": record})
    (array,) = read(path)
    assert array.is_eem and array.axes[1].values == tuple(EMISSION)
    assert (array.axes[0].labels, array.excluded) == (("a", "b", "c"), {1})


def test_an_npy_array_takes_the_wavelengths_that_are_given(path):
    save(path, np.save, np.asfortranarray(CUBE.astype(">i2")))
    assert not read(path)[0].is_eem
    (array,) = read(path, emission=(300, 340), excitation=(280, 250))
    np.testing.assert_array_equal(array.values, CUBE[:, :, ::-1])
    assert array.axes[2].values == tuple(EXCITATION)


def test_an_npz_matrix_finds_its_axis(path):
    save(path, np.savez_compressed, spectra=CUBE[0], wavelength=EXCITATION)
    (array,) = read(path)
    assert array.values.shape == (5, 4) and array.axes[1].values == tuple(EXCITATION)


@pytest.mark.parametrize(
    ("values", "why"),
    [
        (np.array([{}, {}]), "Python objects"),
        (np.ones((2, 2, 2, 2)), "no array of real numbers"),
        (CUBE * 1j, "no array of real numbers"),
    ],
)
def test_what_is_no_array_of_real_numbers_is_refused(path, values, why):
    save(path, np.save, values)
    with pytest.raises(InputError, match=why):
        read(path)


@pytest.mark.parametrize(("write", "content"), [(np.save, CUBE), (savemat, {"X": CUBE})])
def test_a_file_cut_short_is_refused(path, write, content):
    save(path, write, content)
    path.write_bytes(path.read_bytes()[:-50])
    with pytest.raises(InputError, match="damaged or incomplete"):
        read(path)


@pytest.mark.parametrize("version", ["v7", "v7.3"])
@pytest.mark.filterwarnings("ignore")  # of the library, as it writes the file
def test_a_matlab_table_keeps_its_names_labels_and_times(tmp_path, version):
    import pandas as pd

    save_to_mat = pytest.importorskip("matio", reason="mat-io has no wheel here").save_to_mat
    waits = np.array([0, 90_500, 108_000_000], "timedelta64[ms]")
    frame = pd.DataFrame({"dose": [1.0, 2, 5], "drug": ["a", "b", "a"], "wait": waits})
    save_to_mat(str(tmp_path / "run.mat"), {"T": frame, "cube": CUBE}, version=version)
    cube, table = read(tmp_path / "run.mat")
    np.testing.assert_array_equal(cube.values, CUBE)
    assert (table["dose"].tolist(), table["drug"]) == ([1, 2, 5], ["a", "b", "a"])
    assert table.numbers("wait", unit="s").values.tolist() == [0, 90.5, 108_000]


def test_matlab_variables_that_belong_together_make_one_table(cases):
    (table,) = read(cases / "files/matlab_table.mat")
    assert table["dose"][[0, -1]].tolist() == [1, 200]
    assert table["response"][[0, -1]].tolist() == [0.9, 9.6]
    assert read(cases / "files/history.mat")[0].names == ("t", "temp_history", "p")
    assert [t.names for t in read(cases / "files/t_and_Y.mat")] == [("t", "Y 1", "Y 2", "Y 3")]


def test_without_mat_io_version_7_3_is_refused_by_name(path, monkeypatch):
    path.write_bytes(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM" + bytes(512))
    monkeypatch.setitem(sys.modules, "matio", None)
    with pytest.raises(InputError, match=r"version 7\.3.*with -v7"):
        read(path)
