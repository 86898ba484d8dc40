import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from engine import InputError
from engine.atomic import replacing


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "results.csv"
    path.write_bytes(b"old")
    return path


def failing(error):
    def fail(*_):
        raise error

    return fail


@pytest.mark.parametrize(
    ("owner", "name", "behaviour", "words"),
    [
        (os, "fsync", failing(OSError(errno.ENOSPC, "")), "the disk is full"),
        (Path, "replace", failing(PermissionError(errno.EACCES, "")), "such as Excel"),
        (Path, "open", failing(OSError(errno.EROFS, "")), "read-only"),
        (os, "access", lambda *_: False, "read-only"),
    ],
    ids=["full disk", "locked file", "read-only disk", "read-only file"],
)
def test_a_failed_write_says_why_and_leaves_the_old_file(old, owner, name, behaviour, words):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(owner, name, behaviour)
        with pytest.raises(InputError, match=words) as caught, replacing(old) as file:
            file.write(b"new")
    assert old.name in str(caught.value)
    assert old.read_bytes() == b"old"
    assert list(old.parent.iterdir()) == [old]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on a process's files")
def test_a_disk_that_really_takes_no_more(old):
    script = (
        "import pathlib, resource, sys; from engine.atomic import replacing\n"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))\n"
        "with replacing(pathlib.Path(sys.argv[1])) as file: file.write(bytes(100_000))"
    )
    done = subprocess.run([sys.executable, "-c", script, old], capture_output=True, text=True)
    assert "the disk is full" in done.stderr.splitlines()[-1]
    assert old.read_bytes() == b"old"
    assert list(old.parent.iterdir()) == [old]


def test_a_good_write_takes_the_old_file_s_place(old):
    with replacing(old) as file:
        file.write(b"new")
        assert old.read_bytes() == b"old"
    assert old.read_bytes() == b"new"


def test_a_file_that_a_virus_scanner_holds_for_a_moment_is_still_written(old, monkeypatch):
    def held_once(*_):
        monkeypatch.undo()
        raise PermissionError(errno.EACCES, "")

    monkeypatch.setattr(Path, "replace", held_once)
    with replacing(old) as file:
        file.write(b"new")
    assert old.read_bytes() == b"new"


def test_a_disk_that_cannot_be_flushed_is_still_written(old, monkeypatch):
    monkeypatch.setattr(os, "fsync", failing(OSError(errno.EINVAL, "")))
    with replacing(old) as file:
        file.write(b"new")
    assert old.read_bytes() == b"new"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no groups of this kind")
def test_the_new_file_keeps_the_old_one_s_group_and_mode(old):
    groups = {4321} if os.geteuid() == 0 else set(os.getgroups()) - {old.stat().st_gid}
    if not groups:
        pytest.skip("this user is in one group only")
    os.chown(old, -1, group := groups.pop())
    old.chmod(0o660)
    with replacing(old) as file:
        file.write(b"new")
    assert (old.stat().st_gid, old.stat().st_mode & 0o777) == (group, 0o660)
