import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import engine
from engine.align.examples import paper_simulation
from engine.export.csv_file import write_csv
from engine.session.file import open_session, save_session
from multifit_gui.cli.commands import NAMES
from multifit_gui.launch import main

MAIN = Path("main.py").resolve()


def multifit(*words):
    return main([str(word) for word in words])


def files(folder, seed):
    folder.mkdir()
    paths = [folder / f"{name}.csv" for name in "ABC"]
    for table, path in zip(paper_simulation(seed), paths, strict=True):
        write_csv(table, path)
    return paths


def values(folder):
    return pd.read_csv(folder / "estimates.csv")["value"].tolist()


@pytest.fixture
def first(tmp_path):
    out = tmp_path / "first"
    assert multifit("align", *files(tmp_path / "a", 1), "--reference", "B", "--out", out) == 0
    return out


@pytest.mark.parametrize("name", NAMES)
def test_each_command_has_help(name, capsys):
    with pytest.raises(SystemExit) as stopped:
        multifit(name, "--help")
    assert stopped.value.code == 0
    assert f"multifit {name}" in capsys.readouterr().out


def test_run_repeats_a_saved_fit(first, tmp_path):
    assert multifit("run", first / "session.multifit", "--out", tmp_path / "again") == 0
    assert values(tmp_path / "again") == values(first)
    (result,) = engine.run(first / "session.multifit").values()
    assert result.table("estimates")["value"] == pytest.approx(values(first))


def test_run_on_new_files_equals_a_fit_of_those_files(first, tmp_path):
    new = files(tmp_path / "b", 2)
    assert multifit("run", first / "session.multifit", *new, "--out", tmp_path / "again") == 0
    assert multifit("align", *new, "--reference", "B", "--out", tmp_path / "direct") == 0
    assert values(tmp_path / "again") == pytest.approx(values(tmp_path / "direct"))
    assert values(tmp_path / "again") != pytest.approx(values(first))


def test_a_wildcard_that_the_shell_left_is_expanded(first, tmp_path):
    out = tmp_path / "again"
    assert multifit("align", tmp_path / "a" / "*.csv", "--reference", "B", "--out", out) == 0
    assert values(out) == values(first)


def test_run_gives_each_analysis_a_folder(first, tmp_path):
    session = open_session(first / "session.multifit")
    save_session(session.add_analysis(session.analyses[0]), tmp_path / "two.multifit")
    assert multifit("run", tmp_path / "two.multifit", "--out", tmp_path / "out") == 0
    folders = sorted((tmp_path / "out").iterdir())
    assert [each.name for each in folders] == ["Alignment 1", "Alignment 1 (2)"]
    assert all(values(each) == values(first) for each in folders)


def test_a_refusal_exits_2_with_the_flag_and_writes_nothing(tmp_path, capsys):
    paths = files(tmp_path / "a", 1)
    assert multifit("align", *paths, "--score", "mos", "--out", tmp_path / "out") == 2
    assert "--score" in capsys.readouterr().err
    assert multifit("run", paths[0], "--out", tmp_path / "out") == 2
    assert "not a MultiFit session" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_a_flag_is_never_ignored_in_silence(tmp_path, capsys):
    words = ["align", *files(tmp_path / "a", 1), "--out", tmp_path / "out"]
    assert multifit(*words, "--step", "ls", "--ratio", "3") == 0
    assert "--ratio has no effect" in capsys.readouterr().err
    assert multifit(*words, "--costs", "equal", "--cost-column", "contrast") == 2
    assert "--cost-column" in capsys.readouterr().err


def test_a_fit_that_does_not_converge_exits_3_and_is_written(tmp_path):
    paths = files(tmp_path / "a", 1)
    assert multifit("align", *paths, "--max-iterations", "1", "--out", tmp_path / "out") == 3
    assert values(tmp_path / "out")


def program(folder, *words):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    env = {name: value for name, value in os.environ.items() if name not in hidden}
    command = [sys.executable, MAIN, *words]
    return subprocess.run(command, cwd=folder, env=env, capture_output=True, encoding="utf-8")


@pytest.mark.skipif(sys.platform != "linux", reason="the other systems always have a display")
def test_with_no_display_the_example_is_fitted_and_printed(tmp_path):
    done = program(tmp_path, "--example")
    assert done.returncode == 0
    assert "no display" in done.stdout
    assert "gain" in done.stdout
    assert str(tmp_path / "multifit-example") in done.stderr
    assert values(tmp_path / "multifit-example")


def test_the_self_test_passes(tmp_path):
    done = program(tmp_path, "--self-test")
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.count("refits to the same numbers") == 4


def test_the_self_test_fails_on_a_wrong_number():
    script = (
        "import engine, sys; from multifit_gui import launch\n"
        "from multifit_gui.installation import self_test\n"
        "self_test.CATALOG = {'align': self_test.CATALOG['align']}\n"
        "engine.Result.value = lambda *_: 5.0\n"
        "sys.exit(launch.main(['--self-test']))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, encoding="utf-8")
    assert done.returncode == 1
    assert "FAIL  Align data sets: gain" in done.stdout
