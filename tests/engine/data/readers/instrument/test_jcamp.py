import pytest

from engine.errors import InputError

HEAD = "##TITLE=dye\n##JCAMP-DX=5.01\n##XUNITS=1/CM\n##YUNITS=ABSORBANCE\n"
RANGE = "##FIRSTX=1\n##LASTX=10\n##NPOINTS=10\n##YFACTOR=0.5\n##XYDATA=(X++(Y..Y))\n"
HALVES = [0.5, 1, 1.5, 1.5, 1, 0.5, 0, -0.5, -1, -1.5]


def test_a_spectrum_is_scaled_by_its_factor(files, cases):
    table = files.columns(cases / "files/spectrum.jdx")
    assert table["Wavelength"] == list(range(400, 420))
    assert table["Absorbance"][:3] == [0.011, 0.029, 0.066]


@pytest.mark.parametrize(
    "lines",
    [
        "1 1 2 3 3 2\n6 1 0 -1 -2 -3",
        "1 1.0E0 2.0E0 3.0E0 3.0E0 2.0E0\n6 1.0E0 0 -1.0E0 -2.0E0 -3.0E0",
        "1+1+2+3+3+2+1+0-1-2-3 $$ packed",
        "1ABCCBA@abc",
        "1ABCTBA@abc",
        "1AJJ%jjjjjj\n10c",
        "1AJT%jT\n6AjV\n10c",
    ],
)
def test_each_compression_gives_the_same_values(files, lines):
    table = files.columns(f"{HEAD}{RANGE}{lines}\n##END=")
    assert table == {"Wavenumber": list(range(1, 11)), "Absorbance": HALVES}


@pytest.mark.parametrize(
    ("lines", "said"), [("1 1 2 3", "3 points where it says 10"), ("1AJT%jT\n6FjV", "check value")]
)
def test_damage_is_refused(files, lines, said):
    with pytest.raises(InputError, match=said):
        files.read(f"{HEAD}{RANGE}{lines}\n##END=")


def test_linked_blocks_are_each_on_offer(files):
    points = "##XYPOINTS=(XY..XY)\n400,5, 1,25\n401,5, 2,5\n##END=\n"
    peaks = "##PEAK TABLE=(XYW..XYW)\n43,100,1; 58,27,2\n##END=\n"
    assert files.every(HEAD + points + HEAD.replace("dye", "peaks") + peaks) == {
        "dye": {"Wavenumber": [400.5, 401.5], "Absorbance": [1.25, 2.5]},
        "peaks": {"Wavenumber": [43, 58], "Absorbance": [100, 27]},
    }


def test_the_pages_of_ntuples_share_their_x(files):
    text = (
        "##TITLE=fid\n##JCAMP-DX=5\n##NTUPLES=NMR FID\n##VAR_NAME=TIME,REAL,IMAG\n##SYMBOL=X,R,I\n"
        "##VAR_DIM=3,3,3\n##UNITS=SECONDS,,\n##FIRST=0,,\n##LAST=1,,\n##FACTOR=1,2,3\n"
        "##PAGE=N=1\n##DATA TABLE=(X++(R..R)), XYDATA\n0ABC\n"
        "##PAGE=N=2\n##DATA TABLE=(X++(I..I)), XYDATA\n0abc\n##END="
    )
    assert files.columns(text) == {"Time": [0, 0.5, 1], "Real": [2, 4, 6], "Imag": [-3, -6, -9]}
