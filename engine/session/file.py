"""The session file: a zip of JSON and arrays. docs/session-format.md describes it."""

from __future__ import annotations

import json
import math
import zipfile
import zlib
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from engine.atomic import replacing
from engine.errors import InputError
from engine.progress import Progress, Step, quiet
from engine.session.encoding import decode, encode
from engine.session.migrations import migrated
from engine.session.state import Session
from engine.version import VERSION

SUFFIX = ".multifit"
FORMAT_VERSION = 2
MAX_UNPACKED_BYTES = 8 * 2**30
_INDEX = "session.json"
_LABELS_A_LINE = 50_000
# Measured numbers barely shrink, and trying would make a large save ten times slower.
_MAX_COMPRESSED_BYTES = 2**20
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OverflowError),
    *(LookupError, TypeError, ValueError, AttributeError, SyntaxError),
)


def save_session(session: Session, path: Path, progress: Progress = quiet) -> None:
    with replacing(path) as file:
        put_session(session, file, path.name, progress)


def put_session(session: Session, file: BinaryIO, name: str, progress: Progress) -> None:
    store = _Writer()
    saved = {"format": "multifit", "version": FORMAT_VERSION, "program": VERSION}
    index = json.dumps(saved | encode(session, store), indent=1, allow_nan=False)
    size = sum(each.nbytes for _, each in store.members.values() if isinstance(each, np.ndarray))
    if size > 0.9 * MAX_UNPACKED_BYTES:  # the rest is room for labels
        raise InputError(
            f"This session holds {size / 2**30:.1f} GiB, and a session file holds at most "
            f"{MAX_UNPACKED_BYTES // 2**30} GiB. Remove some data sets or analyses and save again."
        )
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(_INDEX, index)
        for done, (member, content) in enumerate(store.members.values()):
            progress(Step(f"Saving {name}", done / len(store.members)))
            _write_member(archive, member, content)


def open_session(path: Path, progress: Progress = quiet) -> Session:
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f'"{path.name}" unpacks to more than {MAX_UNPACKED_BYTES // 2**30} GiB, the '
                    "most a session can hold. It may be damaged: try a backup copy."
                )
            saved = json.loads(archive.read(_INDEX))
            if saved["format"] != "multifit":
                raise ValueError("another program's file")
            newer = InputError(
                f'"{path.name}" was saved by MultiFit {saved["program"]}, which is newer than '
                f"this one ({VERSION}). Update MultiFit to open it."
            )
            if saved["version"] > FORMAT_VERSION:
                raise newer
            try:
                session = decode(migrated(saved), _Reader(archive, path.name, progress))
            except InputError as error:  # an analysis or a setting that this version lacks
                raise (newer if saved["program"] != VERSION else ValueError()) from error
    except _DAMAGE as error:
        raise InputError(
            f'"{path.name}" is damaged, or is not a MultiFit session. Try a backup copy, or '
            "import the data files again."
        ) from error
    except OSError as error:
        raise InputError(
            f'"{path}" could not be opened: {error.strerror or error}. Check that it is still '
            "there and that you may read it."
        ) from error
    for each in session.data:
        _ = each.checksum  # cached now, so that the window's thread never waits for it
    return session


class _Writer:
    """Names each array and label list once, however many tables share it."""

    def __init__(self) -> None:
        self.members: dict[int, tuple[str, Any]] = {}

    def array(self, values: NDArray[Any]) -> str:
        return self._add(values, f"arrays/{len(self.members)}.npy")

    def labels(self, labels: tuple[str, ...]) -> str:
        return self._add(labels, f"labels/{len(self.members)}.jsonl")

    def _add(self, content: object, member: str) -> str:
        return self.members.setdefault(id(content), (member, content))[0]


def _write_member(archive: zipfile.ZipFile, member: str, content: Any) -> None:
    info = zipfile.ZipInfo(member)
    if isinstance(content, tuple) or content.nbytes <= _MAX_COMPRESSED_BYTES:
        info.compress_type = zipfile.ZIP_DEFLATED
    with archive.open(info, "w", force_zip64=True) as file:
        if isinstance(content, tuple):
            for at in range(0, len(content), _LABELS_A_LINE):
                file.write(json.dumps(content[at : at + _LABELS_A_LINE]).encode() + b"\n")
        else:
            npy.write_array(file, np.asarray(content), version=(1, 0), allow_pickle=False)


class _Reader:
    def __init__(self, archive: zipfile.ZipFile, name: str, progress: Progress) -> None:
        self._archive, self._name, self._progress = archive, name, progress
        self._arrays: dict[str, NDArray[Any]] = {}

    def array(self, member: str) -> NDArray[Any]:
        if member not in self._arrays:
            fraction = len(self._arrays) / len(self._archive.filelist)
            self._progress(Step(f"Opening {self._name}", fraction))
            with self._archive.open(member) as file:
                npy.read_magic(file)
                shape, _, dtype = npy.read_array_header_1_0(file)
                # Reading to the very end is also what makes zipfile check the member's CRC.
                size = file.tell() + math.prod(shape) * dtype.itemsize
                if dtype.kind not in "biuf" or size != self._archive.getinfo(member).file_size:
                    raise ValueError("not the plain numbers it claims")
                file.seek(0)
                self._arrays[member] = npy.read_array(file, allow_pickle=False)
        return self._arrays[member]

    def labels(self, member: str) -> tuple[str, ...]:
        with self._archive.open(member) as file:
            return tuple(str(label) for line in file for label in json.loads(line))
