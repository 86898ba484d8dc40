import errno
import os

import numpy as np
import pandas as pd
import pytest

import engine
from engine.data import Table
from engine.errors import InputError, Stopped
from engine.export.csv_file import write_csv
from engine.export.earlier import unchanged_files
from engine.export.folder import file_name, folder_files, write_folder
from engine.export.summary import NOT_CONVERGED, STALE


def contents(folder):
    return {each.name: each.read_bytes() for each in folder.iterdir()}


@pytest.mark.parametrize(("comma", "dialect"), [(False, {}), (True, {"sep": ";", "decimal": ","})])
def test_another_reader_gets_every_digit_and_no_formula(session, tmp_path, comma, dialect):
    write_folder(session, session.analyses[0], tmp_path, comma)
    result = session.analyses[0].fitted.result
    read = pd.read_csv(tmp_path / "estimates.csv", dtype={"name": str}, **dialect)
    np.testing.assert_equal(read["value"].to_numpy(), result.table("estimates")["value"])
    assert set(read["data_set"].dropna()) == {"<b>x</b>", "'=1+1", "Zürich"}
    assert (tmp_path / "estimates.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert (
        sorted(contents(tmp_path))
        == sorted(folder_files(result))
        == sorted(unchanged_files(tmp_path))
    )


def test_guarded_text_reads_back_as_it_was(tmp_path):
    labels = ["=1+1", "'=x", "''+y", "'q", "+a", "-b", "@c", "a;b", "plain"]
    write_csv(Table.of("t", {"label": labels, "x": np.arange(9) + 0.5}), tmp_path / "t.csv", True)
    assert engine.read(tmp_path / "t.csv")[0]["label"] == labels


def test_the_findings_open_with_any_cautions(session, doubtful, tmp_path):
    for each, first in ((session, ["Alignment 1"]), (doubtful, [STALE, NOT_CONVERGED])):
        write_folder(each, each.analyses[0], tmp_path)
        text = (tmp_path / "findings.txt").read_text(encoding="utf-8")
        assert text.splitlines()[: len(first)] == first and "Voran" in text


def test_a_full_disk_or_a_stop_leaves_every_old_file(session, tmp_path, monkeypatch):
    write_folder(session, session.analyses[0], tmp_path)
    before = contents(tmp_path)

    def stop(step):
        if step.text.startswith("Saving"):
            raise Stopped

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.raises(Stopped):
        write_folder(session, session.analyses[0], tmp_path, True, stop)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="disk is full"):
        write_folder(session, session.analyses[0], tmp_path, True)
    assert contents(tmp_path) == before


def test_names_become_file_names_that_windows_accepts():
    assert [file_name(n) for n in ("<b>x</b>", "CON", "..", "a. ")] == [
        "_b_x__b_",
        "_CON",
        "_",
        "a",
    ]
