import numpy as np
import pytest
import soundfile
import xlsxwriter

from multifit_gui.cli.commands import run_command


@pytest.fixture
def run(capsys):
    def run(*words):
        code = run_command(words[0], [str(word) for word in words[1:]])
        return code, *capsys.readouterr()

    return run


def test_prints_clean_csv_and_what_was_guessed(run, tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("Run 4\nid; größe \n;mm\n007;1.234,5\n008;#NV\n", encoding="utf-16")
    code, out, err = run("read", path)
    assert (code, out) == (0, "id,größe\n007,1234.5\n008,\n")
    assert all(said in err for said in ("decimal comma", '"Run 4"', 'Labels: "id"', "größe: mm"))


def test_an_ambiguous_file_names_the_flag_that_settles_it(run, tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("x;y\n1,234;5\n")
    code, out, err = run("read", path)
    assert (code, out) == (2, "") and '"1,234"' in err and "--decimal point|comma" in err
    assert run("read", path, "--decimal", "comma")[:2] == (0, "x,y\n1.234,5\n")


def test_a_workbook_offers_its_other_sheets(run, tmp_path):
    path = tmp_path / "a.xlsx"
    with xlsxwriter.Workbook(path) as book:
        for name, value in (("Lab A", 1), ("Lab B", 2)):
            book.add_worksheet(name).write_column("A1", ["x", value])
    _, out, err = run("read", path)
    assert out == "x\n1\n" and '"Lab B"' in err and "--sheet" in err
    assert run("read", path, "--sheet", "Lab B")[1] == "x\n2\n"


def test_a_matrix_has_emission_down_and_both_ascending(run, tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("ex/em,420,410,400\n270,9,8,7\n260,6,,4\n250,3,2,1\n")
    assert run("read", path)[1] == "emission,250,260,270\n400,1,4,7\n410,2,,8\n420,3,6,9\n"


def test_a_sound_file_gives_its_samples(run, tmp_path):
    soundfile.write(tmp_path / "a.wav", np.array([[0.5, 0], [-0.25, 0.125]]), 8000)
    _, out, err = run("read", tmp_path / "a.wav")
    assert out == "time_s,channel_1,channel_2\n0,0.5,0\n0.000125,-0.25,0.125\n"
    assert "8,000 Hz" in err


def test_a_fit_says_what_reading_skipped(run, tmp_path):
    path = tmp_path / "a.csv"
    path.write_text(" X ,Y\n1,2.1\n2,3.9\n3,6.1\n4,8\nTotal,20.1\n")
    code, _, err = run("curve", path, "--x", "x", "--y", "y", "--model", "a*x", "--out", tmp_path)
    assert code == 0 and 'Skipped 1 row under the table, at row 6: "Total 20.1"' in err
