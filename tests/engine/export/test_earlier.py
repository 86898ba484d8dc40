"""An export replaces only what an earlier one wrote and nobody changed, and all of it or none."""

import errno
import os
import shutil
import time
from dataclasses import replace
from pathlib import Path

import pytest

import engine
from engine.errors import InputError
from engine.export.folder import write_folder
from engine.session.file import open_session, save_session

# Written by MultiFit 1.0.0 with --workbook. Never regenerate it.
RELEASED = Path(__file__).parent / "released"


def contents(folder):
    return {each.name: each.read_bytes() for each in folder.iterdir()}


def export(session, folder, **how):
    how = {"further": {"results.xlsx": b"a workbook"}} | how
    return write_folder(session, session.analyses[0], folder, **how)


@pytest.fixture(params=["this version", "1.0.0"])
def folder(request, session, tmp_path):
    """A folder that holds an earlier export."""
    if request.param == "this version":
        export(session, tmp_path / "out")
    else:
        shutil.copytree(RELEASED, tmp_path / "out")
        for each in (tmp_path / "out").iterdir():
            os.utime(each, (time.time() - 60,) * 2)
    return tmp_path / "out"


def test_an_export_can_be_run_again_and_again(session, folder):
    (folder / "notes.txt").write_text("mine")
    for comma in (True, False):
        export(session, folder, decimal_comma=comma)
        assert (b";" in (folder / "estimates.csv").read_bytes()) == comma
    assert (folder / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize("name", ["points.csv", "results.xlsx", "findings.txt"])
def test_a_file_that_was_changed_is_named_and_kept(session, folder, name):
    with (folder / name).open("ab") as file:
        file.write(b"my own line\n")
    before = contents(folder)
    with pytest.raises(InputError, match=name):
        export(session, folder)
    assert contents(folder) == before


def test_a_session_that_was_worked_on_is_kept(session, folder):
    path = folder / "session.multifit"
    saved, stat = open_session(path), path.stat()
    save_session(saved.put_data(replace(saved.data[0], excluded=frozenset({1}))), path)
    os.utime(path, (stat.st_atime, stat.st_mtime))
    with pytest.raises(InputError, match=r"session\.multifit"):
        export(session, folder)


def test_only_unchanged_leftovers_are_removed(session, folder):
    (folder / "report.pdf").write_text("my own report")
    assert "results.xlsx" in export(session, folder, further={})
    assert "results.xlsx" in export(session, folder, further={}, remove_leftovers=True)
    assert not (folder / "results.xlsx").exists()
    assert (folder / "report.pdf").read_text() == "my own report"


@pytest.mark.parametrize("name", ["points.csv", "findings.txt", "Estimates.CSV"])
def test_python_spares_a_file_that_no_export_wrote(session, tmp_path, name):
    (tmp_path / name).write_text("mine")
    try:
        engine.write_tables(session.analyses[0].fitted.result, tmp_path)
    except InputError as error:
        assert name.lower() in str(error)
    assert (tmp_path / name).read_text() == "mine"


def test_a_list_of_files_cannot_reach_outside_its_folder(session, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "mine.csv").write_text("1")
    (tmp_path / "out/findings.txt").write_text("Files:\n../mine.csv\ngone.csv\n")
    export(session, tmp_path / "out", remove_leftovers=True)
    assert (tmp_path / "mine.csv").exists()


@pytest.mark.parametrize("held", ["estimates.csv", "session.multifit", "findings.txt"])
def test_one_file_held_by_a_reader_leaves_the_whole_old_export(session, folder, held, monkeypatch):
    before, rename = contents(folder), Path.replace

    def unless_held(source, target):
        if target.name == held:
            raise PermissionError(errno.EACCES, "")
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", unless_held)
    monkeypatch.setattr(time, "sleep", lambda _: None)
    with pytest.raises(InputError, match=f"{held}.*unchanged"):
        export(session, folder, further={"new.png": b""}, decimal_comma=True, remove_leftovers=True)
    assert contents(folder) == before


def test_what_could_not_be_put_back_is_said_and_its_old_content_kept(session, folder, monkeypatch):
    old, rename = (folder / "estimates.csv").read_bytes(), Path.replace

    def only_once(source, target):
        monkeypatch.setattr(Path, "replace", lost)
        return rename(source, target)

    def lost(*_):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(Path, "replace", only_once)
    with pytest.raises(InputError, match="was already changed") as caught:
        export(session, folder, decimal_comma=True)
    assert "unchanged" not in str(caught.value)
    assert old in contents(folder).values()
