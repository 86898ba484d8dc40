"""From a folder to one data set with a sample sheet."""

import numpy as np
import pytest

import engine
from engine.data.samples.dilutions import parse_dilution
from engine.data.samples.file_names import is_blank
from engine.data.samples.sheet import remarks
from engine.session import Session
from engine.session.file import open_session, save_session

EM, EX = np.arange(300.0, 501, 10), np.arange(250.0, 351, 10)
BAND = np.outer(np.exp(-(((EM - 420) / 50) ** 2)), np.exp(-(((EX - 300) / 40) ** 2)))


@pytest.fixture
def sheet(tmp_path):
    """Numbers are the heights of matrices, pairs are absorbance spectra, and text is itself."""

    def read(files):
        for name, content in files.items():
            (path := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            if isinstance(content, str):
                path.write_text(content)
            elif isinstance(content, tuple):
                nm = np.arange(240.0, 520, 5)
                np.savetxt(path, np.c_[nm, np.linspace(*content, len(nm))], delimiter=",")
            else:
                top = ",".join(["", *map(str, EX)])
                np.savetxt(path, np.c_[EM, content * BAND], delimiter=",", header=top, comments="")
        return engine.read(tmp_path, auto=True)

    return read


def blanks(array):
    return [[round(each.values.max(), 2) for each in row.blanks] for row in array.sheet]


@pytest.mark.parametrize(
    "name",
    [
        "blank",
        "dblank_di25",
        "BLK0412",
        "MQ 2",
        "Milli-Q",
        "s1BEM",
        "DI 2",
        "2014-06-16 DI water",
        "UPW",
    ],
)
def test_names_of_blanks(name):
    assert is_blank(name)


@pytest.mark.parametrize(
    "name", ["Blanchard_Creek", "Blanket Bog", "nanotubes", "Casablanca", "DI-north", "Lodi"]
)
def test_names_of_places(name):
    assert not is_blank(name)


def test_the_exports_of_one_sample_are_one_sample(cases):
    (array,) = engine.read(cases / "factors/aqualog_folder")
    assert array.axes[0].labels == tuple(f"Pond{each} (01)" for each in "ABCD")
    assert all(row.file.endswith("Plot Sample.dat") for row in array.sheet)
    assert [row.blanks[0].name[:5] for row in array.sheet] == [f"Pond{each}" for each in "ABCD"]


def test_a_subtracted_export_is_used_where_the_blank_is_lacking(sheet):
    kinds = {"Waterfall Plot Sample": 11, "Sample - Blank Waterfall Plot": 10}
    (array,) = sheet({f"{n} (01) - {kind}.dat": top for n in "ab" for kind, top in kinds.items()})
    assert array.values.max(axis=(1, 2)).tolist() == [10, 10]
    assert [row.applied for row in array.sheet] == [("blank",)] * 2


def test_transmittance_and_a_scripts_copies_are_not_further_data(sheet):
    files = {f"s{n}SEM.dat": n for n in (1, 2)} | {f"copies/s{n}.csv": n for n in (1, 2)}
    files |= {f"s{n}ABS.dat": (0.1, 0) for n in (1, 2)} | {
        f"s{n}PCT.dat": (79, 100) for n in (1, 2)
    }
    files |= {"TeaWaterfallPlotSample.dat": 3, "TeaWaterfallPlotBlank.dat": 0.1}
    (array,) = sheet(files | {"TeaAbsSpectraGraphs.dat": (0.2, 0)})
    assert [row.absorbance.values.max() for row in array.sheet] == [0.1, 0.1, 0.2]
    assert blanks(array) == [[], [], [0.1]]


def test_samples_are_not_merged_for_words_that_exports_also_use(sheet):
    names = (
        "Plant - Processed 1",
        "Plant - Processed 2",
        "Plant - Abstraction",
        "Plant - Waterfall",
    )
    assert len(sheet({f"{name}.csv": n for n, name in enumerate(names, 1)})[0]) == 4


def test_a_folder_for_each_sample_names_it(sheet):
    kinds = {
        "Waterfall Plot Sample": 5,
        "Waterfall Plot Blank": 0.1,
        "Abs Spectra Graphs": (0.2, 0),
    }
    (array,) = sheet({f"{n}/{kind}.dat": v for n in ("Pond", "Bog") for kind, v in kinds.items()})
    assert array.axes[0].labels == ("Bog", "Pond") and blanks(array) == [[0.1]] * 2
    assert [row.absorbance.name[:3] for row in array.sheet] == ["Bog", "Pon"]


def test_a_blank_serves_its_sample_its_folder_or_all(sheet):
    files = {"blank.csv": 0.1, "mon/a.csv": 9, "mon/b.csv": 8, "mon/b_blank.csv": 0.2}
    files |= {"tue/c.csv": 7, "tue/MQ1.csv": 0.3, "tue/MQ2.csv": 0.4}
    (array,) = sheet(files)
    assert array.axes[0].labels == ("a", "b", "c")
    assert blanks(array) == [[0.1], [0.2], [0.3, 0.4]]


def test_a_strong_sample_named_like_a_blank_stays_a_sample_and_is_marked(sheet):
    (array,) = sheet({"Mont Blanc.csv": 9, "a.csv": 8, "b.csv": 10})
    assert len(array) == 3 and not any(blanks(array))
    assert [list(each) for each in remarks(array)] == [[], [], ["used"]]


def test_a_folder_named_for_its_blank_holds_samples(sheet):
    (array,) = sheet({"mq11/a.csv": 1, "mq11/blank.csv": 0.1, "di/b.csv": 9, "di/blank.csv": 0.2})
    assert dict(zip(array.axes[0].labels, blanks(array), strict=True)) == {"a": [0.1], "b": [0.2]}
    assert not any(remarks(array))


def test_absorbance_and_dilutions_are_matched_by_name_and_gaps_are_marked(sheet, tmp_path):
    files = {f"eems/S{n}.csv": n for n in (1, 2, 10)} | {"eems/blank.csv": 0.1}
    files |= {"abs/s01_abs.csv": (0.1, 0), "abs/S10 UV.csv": (0.5, 0)}
    array = sheet(files | {"log.csv": "id,Dilution factor\nS10,1:5\nS1,1:2\n"})[0]
    assert [row.absorbance and row.absorbance.values.max() for row in array.sheet] == [
        0.1,
        None,
        0.5,
    ]
    assert [row.dilution for row in array.sheet] == [2, 1, 5]
    assert [sorted(each) for each in remarks(array)] == [[], ["absorbance", "dilution"], []]
    save_session(Session((array,)), tmp_path / "saved.multifit")
    (again,) = open_session(tmp_path / "saved.multifit").data
    assert again.checksum == array.checksum and remarks(again) == remarks(array)


def test_spectra_that_match_no_sample_are_not_passed_over_in_silence(sheet):
    array = sheet({"a.csv": 1, "b.csv": 2, "uv/x1.csv": (0.1, 0), "uv/x2.csv": (0.2, 0)})[0]
    assert all("absorbance" in each for each in remarks(array))


def test_an_instruments_log_does_not_stop_its_folder(sheet):
    ragged = "1 2 3 4\n" * 30 + "1 2\n" + "1 2 3 4\n" * 5
    data = sheet({"a.dat": 1, "b.dat": 2, "run.txt": ragged, "pump.txt": "x,y\n1,2\n3,4\n"})
    assert data[0].axes[0].labels == ("a", "b")


@pytest.mark.parametrize(("text", "factor"), [("10", 10), ("1:10", 10), ("2,5x", 2.5), ("neat", 1)])
def test_dilutions_as_labs_write_them(text, factor):
    assert parse_dilution(text) == factor


@pytest.mark.parametrize("text", ["", "0", "-2", "1:0", "ten", "1e999"])
def test_what_is_no_dilution(text):
    assert np.isnan(parse_dilution(text))


def test_matrices_with_no_top_row_and_contour_exports(cases, tmp_path):
    text = (cases / "factors/no_header/PondB.dat").read_text()
    (tmp_path / "titled.dat").write_text(f"Pond B\nSlit\t5 nm\n{text}")
    assert engine.read(tmp_path / "titled.dat")[0].values.shape == (1, 41, 16)
    (ponds,) = engine.read(cases / "factors/no_header", excitation=(240, 390))
    (contour,) = engine.read(cases / "factors/contour_xyz.dat")
    assert ponds.values.shape == (4, 41, 16) and contour.values.shape == (1, 41, 16)
    assert ponds.axes[1:] == contour.axes[1:]
