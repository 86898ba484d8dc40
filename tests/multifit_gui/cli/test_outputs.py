import errno
import os
import shutil
import subprocess
import sys

from engine.session.file import open_session
from multifit_gui.launch import main

PROGRAM = """
import sys
from multifit_gui.launch import main
for flags in (["--workbook", "--decimal-comma"], ["--decimal-comma", "--report", "--figures"]):
    print(main([*sys.argv[1:], *flags]), "PySide6" in sys.modules)
"""


def line(folder, name="line.csv"):
    (folder / name).write_text("x,y\n1,2.1\n2,3.9\n3,6.2\n4,7.9\n")
    return ["curve", str(folder / name), "--x", "x", "--y", "y", "--model", "a*x + b"]


def test_qt_is_loaded_only_for_a_report_which_needs_no_display(tmp_path, pytestconfig):
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM, *line(tmp_path), "--out", str(tmp_path)],
        env={name: value for name, value in os.environ.items() if name not in screens},
        cwd=pytestconfig.rootpath,
        capture_output=True,
        encoding="utf-8",
    )
    assert done.stdout.split() == ["0", "False", "0", "True"], done.stderr
    assert "a;;1,9" in (tmp_path / "estimates.csv").read_text(encoding="utf-8")
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
    assert (tmp_path / "figure_1.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "report.html").exists() and (tmp_path / "results.xlsx").exists()


def test_files_left_from_an_earlier_export_are_named(tmp_path, capsys):
    assert main([*line(tmp_path), "--out", str(tmp_path), "--workbook"]) == 0
    assert main([*line(tmp_path), "--out", str(tmp_path)]) == 0
    assert "not of this fit: results.xlsx" in capsys.readouterr().err


def test_an_input_is_never_replaced_by_a_result(tmp_path, capsys):
    assert main([*line(tmp_path, "points.csv"), "--out", str(tmp_path)]) == 2
    assert "which is an input" in capsys.readouterr().err
    assert (tmp_path / "points.csv").read_text().startswith("x,y\n")


def test_a_session_gives_way_only_to_its_own_refit(tmp_path):
    out = ["--out", str(tmp_path)]
    assert main([*line(tmp_path), *out]) == 0
    session = str(tmp_path / "session.multifit")
    assert main(["run", session, *out]) == 0
    assert main(["run", session, str(tmp_path / "line.csv"), *out]) == 2


def test_a_measured_file_in_the_folder_is_not_replaced(cases, tmp_path, capsys):
    folder = shutil.copytree(cases / "files/own_folder", tmp_path / "own")
    before = {each.name: each.read_bytes() for each in folder.iterdir()}
    assert main(["curve", str(folder), "--out", str(folder)]) == 2
    assert '"curve.csv"' in capsys.readouterr().err
    assert {each.name: each.read_bytes() for each in folder.iterdir()} == before


def test_a_lost_share_is_not_taken_for_a_closed_pipe(tmp_path, capsys, monkeypatch):
    def lost(*_):
        raise OSError(errno.EINVAL, "Invalid argument", "Z:")

    monkeypatch.setattr("multifit_gui.cli.outputs.write", lost)
    assert main([*line(tmp_path), "--out", str(tmp_path / "out")]) == 2
    assert 'fault with "Z:"' in capsys.readouterr().err


def test_brackets_in_a_pattern_are_part_of_the_name(tmp_path, capsys):
    for name in ("Run [3]", "Run 3"):
        (tmp_path / name).mkdir()
        line(tmp_path / name, f"{len(name)}.csv")
    out = ["--model", "line", "--out", str(tmp_path / "out")]
    assert main(["curve", str(tmp_path / "Run [3]" / "*.csv"), *out]) == 0
    assert [each.name for each in open_session(tmp_path / "out/session.multifit").data] == ["7"]
    assert main(["curve", str(tmp_path / "*.txt"), *out]) == 2
    assert "No file matches" in capsys.readouterr().err
