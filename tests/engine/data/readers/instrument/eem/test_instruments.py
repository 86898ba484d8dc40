"""Simulated exports, as each instrument writes them, under a name that tells nothing."""

import numpy as np
import pytest

from engine.data import Table
from engine.data.readers.base import ReadOptions
from engine.data.reading import read_paths
from engine.errors import InputError

EMISSION = np.arange(260.0, 502.0, 4)
EXCITATION = np.arange(250.0, 330.0, 10)


def landscape(emission=EMISSION, excitation=EXCITATION):
    """One dye and the Rayleigh ridge; no two cells are alike."""
    em, ex = np.meshgrid(emission, excitation, indexing="ij")
    dye = 300 * np.exp(-(((em - 390) / 50) ** 2) - ((ex - 280) / 30) ** 2)
    return np.round(dye + 600 * np.exp(-(((em - ex) / 5) ** 2)) + em / 1e3 + ex / 1e2, 3)


VALUES = landscape()


def block(corner, down, across, values, gap):
    rows = [[corner, *across], *([at, *cells] for at, cells in zip(down, values, strict=True))]
    return [gap.join(map(str, cells)) for cells in rows]


def hitachi(values=VALUES):
    header = ["Sample:\t'1", "", "Model:\tF-7100 FL Spectrophotometer", "EM  End WL:\t500.0 nm"]
    return [*header, "", "Data Points", *block("", EMISSION, EXCITATION, values, "\t ")]


def hitachi_japanese():
    header = ["ｻﾝﾌﾟﾙ:\t水", "励起開始波長:\t250.0 nm", "", "ﾃﾞｰﾀﾘｽﾄ"]
    return header + block("", EMISSION, EXCITATION, VALUES, "\t")


def shimadzu():
    header = ['"Software Name:","LabSolutions RF"', "", '"RawData"']
    return header + block('"EX Wavelength/EM Wavelength"', EXCITATION, EMISSION, VALUES.T, ",")


def jasco():
    header = ["TITLE,", "DATA TYPE,FLUORESCENCE SPECTRUM", "ORIGIN,JASCO", "LASTX,500", "XYDATA"]
    footer = ["", "##### Extended Information", "[Comments]", "Ex bandwidth,5 nm"]
    return header + block("", EMISSION, EXCITATION, VALUES, ",") + footer


def aqualog():
    first, *rest = block("Sample - Blank", EMISSION, EXCITATION[::-1], VALUES[:, ::-1], "\t")
    return [first, "nm" + "\t" * 8, "Normalized by 12.5" + "\t" * 8, *rest]


def fluoromax():
    return block("F1", EMISSION, EXCITATION, VALUES, "\t")


def cary(held="EX", names=("s",)):
    fixed, moving, values = (
        (EXCITATION, EMISSION, VALUES) if held == "EX" else (EMISSION, EXCITATION, VALUES.T)
    )
    titles = "".join(f"{name}_{held}_{nm:.2f},," for name in names for nm in fixed)
    units = "Wavelength (nm),Intensity (a.u.)," * len(fixed) * len(names)
    rows = [
        "".join(f"{nm},{value}," for value in cells) * len(names)
        for nm, cells in zip(moving, values, strict=True)
    ]
    return [titles, units, *rows, "", "s_EX_250.00,", "Start (nm)    260.00", "1, 2, 3"]


def cary_with_shared_wavelengths():
    titles = "," + ",".join(f"s_EX_{nm:.2f}" for nm in EXCITATION)
    numbered = block("", EMISSION, range(1, 9), VALUES, ",")
    return ["Wavelength (nm),Intensity (a.u.),Z Axis,", titles, *numbered]


def stacked_scans():
    return [
        f"{nm:.6f}  \t{value}  "
        for scan in VALUES.T
        for nm, value in zip(EMISSION, scan, strict=True)
    ]


def with_remarks_in_the_margin():
    lines = [f",,{line}" for line in block("Wavelength", EMISSION, EXCITATION, VALUES, ",")]
    lines[5] = "cloudy" + lines[5]
    return ["My notes,,,", *lines]


def long_table():
    cells = np.ndenumerate(VALUES)
    return ["Ex,Em,Counts", *(f"{EXCITATION[j]},{EMISSION[i]},{value}" for (i, j), value in cells)]


FILES = {
    "hitachi": (hitachi(), "utf-8"),
    "hitachi in Japanese": (hitachi_japanese(), "cp932"),
    "shimadzu": (shimadzu(), "utf-8"),
    "jasco": (jasco(), "utf-8"),
    "jasco with decimal commas": (
        [x.replace(",", ";").replace(".", ",") for x in jasco()],
        "utf-8",
    ),
    "aqualog": (aqualog(), "utf-8"),
    "fluoromax": (fluoromax(), "utf-16"),
    "cary": (cary(), "utf-8"),
    "cary, excitation scans": (cary("EM"), "utf-8"),
    "cary, shared wavelengths": (cary_with_shared_wavelengths(), "utf-8"),
    "plain": (block("", EMISSION, EXCITATION, VALUES, ","), "utf-8-sig"),
    "plain, turned": (block("", EXCITATION, EMISSION, VALUES.T, ";"), "utf-8"),
    "plain, from R": (block("", EMISSION, [f"X{x:g}" for x in EXCITATION], VALUES, " "), "utf-8"),
    "remarks": (with_remarks_in_the_margin(), "utf-8"),
    "long table": (long_table(), "utf-8"),
}


@pytest.fixture
def read(tmp_path):
    def read(lines, encoding="utf-8", **options):
        path = tmp_path / "export.txt"
        path.write_bytes("".join(f"{line}\r\n" for line in lines).encode(encoding))
        (reading,) = read_paths([path], ReadOptions(**options))
        return reading

    return read


def assert_is_the_landscape(array):
    assert [axis.values for axis in array.axes[1:]] == [tuple(EMISSION), tuple(EXCITATION)]
    np.testing.assert_array_equal(array.values[0], VALUES)


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_matrix(read, name):
    assert_is_the_landscape(read(*FILES[name]).data)


def test_a_lacking_axis_is_asked_for_and_not_assumed(read):
    reading = read(stacked_scans())
    assert reading.data.axes[2].values == ()
    assert any("does not hold its excitation" in note for note in reading.notes)
    assert_is_the_landscape(read(stacked_scans(), excitation=(250, 320, 10)).data)
    with pytest.raises(InputError, match=r"8 excitation positions.*gives 15"):
        read(stacked_scans(), excitation=(250, 320, 5))


def test_bare_numbers_become_a_matrix_when_the_user_says_so(read):
    lines = [",".join(map(str, cells)) for cells in VALUES.T]
    assert isinstance(read(lines).data, Table)
    told = {"layout": "excitation-rows", "emission": (260, 500), "excitation": (250, 320)}
    assert_is_the_landscape(read(lines, **told).data)


def test_saturated_cells_are_missing(read):
    values = VALUES.copy()
    values[3, 2] = 9999.9
    reading = read(hitachi(values))
    assert np.argwhere(np.isnan(reading.data.values)).tolist() == [[0, 3, 2]]
    assert any("1 saturated cell" in note for note in reading.notes)


def test_a_subtracted_blank_is_mentioned(read):
    assert any("already subtracted" in note for note in read(aqualog()).notes)


def test_an_aqualog_blank_is_not_turned_though_it_has_no_signal_to_go_by(read):
    emission, excitation = np.round(np.arange(213.87, 620, 3.27), 3), np.arange(800, 237, -3)
    noise = np.random.default_rng(0).normal(size=(len(emission), len(excitation))).round(3)
    array = read(block("Wavelength", emission, excitation, noise, "\t")).data
    np.testing.assert_array_equal(array.values[0], noise[:, ::-1])


def test_a_cary_file_may_hold_several_samples(read):
    array = read(cary(names=("a", "b"))).data
    assert array.axes[0].labels == ("a", "b")
    np.testing.assert_array_equal(array.values, [VALUES, VALUES])


def test_matrices_one_under_another_are_stacked(read):
    heading, *rows = block("emission", EMISSION, EXCITATION, VALUES, ",")
    array = read([f"id,{heading}", *(f"{name},{row}" for name in "ba" for row in rows)]).data
    assert array.axes[0].labels == ("b", "a")
    np.testing.assert_array_equal(array.values, [VALUES, VALUES])


@pytest.mark.parametrize("lines", [hitachi(), stacked_scans(), cary()[:30]])
def test_a_file_cut_short_is_refused(read, lines):
    with pytest.raises(InputError, match="cut short"):
        read([*lines[:-2], lines[-2][:30]])


def test_a_spoilt_wavelength_is_pointed_out(read):
    with pytest.raises(InputError, match="Column 4 in row 7"):
        read([line.replace("\t 270.0\t", "\t n/a\t") for line in hitachi()])


def test_a_spoilt_wavelength_amid_a_plain_matrix_is_pointed_out(read):
    across = [*EXCITATION[:2], "about 270", *EXCITATION[3:]]
    with pytest.raises(InputError, match="Column 4 in row 1"):
        read(block("", EMISSION, across, VALUES, ","))


def test_negatives_in_brackets_keep_their_sign(read):
    cells = [[f"({-x:.3f})" if x < 0 else f"{x:.3f}" for x in row] for row in VALUES - 5]
    reading = read(block("", EMISSION, EXCITATION, cells, ","))
    np.testing.assert_allclose(reading.data.values[0], VALUES - 5, atol=1e-9)
    assert "read as negative" in " ".join(reading.notes)


def test_a_cary_file_with_its_columns_swapped_is_refused(read):
    with pytest.raises(InputError, match="has no intensities"):
        read([",".join(line.split(",")[::-1]) for line in cary()])


def test_scans_may_stand_under_a_title(read):
    lines = ["River water", "Operator\tAB", "", *stacked_scans(), "End"]
    assert_is_the_landscape(read(lines, excitation=(250, 320)).data)


def test_missing_last_rows_are_noticed_from_the_header(read):
    assert any("cut short" in note for note in read(hitachi()[:-5]).notes)


@pytest.mark.parametrize(
    "lines",
    [
        block("sample", range(1, 9), EMISSION, VALUES.T, ","),
        block("time (s)", range(200, 1000, 100), EMISSION + 600, VALUES.T, ","),
        ["temperature\trate", *stacked_scans()],
        block("wavelength", EMISSION, "abcdefgh", VALUES, ","),
        ["dye,excitation,emission,yield", "a,350,450,0.5", "b,490,520,0.9", "c,550,570,0.3"],
    ],
)
def test_other_tables_of_spectra_stay_tables(read, lines):
    assert isinstance(read(lines).data, Table)


def test_a_matrix_can_be_read_as_a_table_instead(read):
    assert len(read(fluoromax(), layout="table").data) == len(EMISSION)
