"""NumPy's .npy and .npz files. Arrays of Python objects are refused: loading them runs code."""

from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from engine.data.limits import check_file_size
from engine.data.readers.base import Reading, ReadOptions
from engine.data.readers.instrument.variables import Variable, readings_of
from engine.errors import InputError
from engine.progress import Progress


def recognises(head: bytes) -> bool:
    if head.startswith(b"PK\x03\x04"):  # a zip file: see what its first member is called
        return head[30 : 30 + int.from_bytes(head[26:28], "little")].endswith(b".npy")
    return head.startswith(b"\x93NUMPY")


def read(path: Path, options: ReadOptions, progress: Progress) -> list[Reading]:
    with path.open("rb") as file:
        return readings_of(_load(file, path.name), path, options)


def _load(file: BinaryIO, name: str) -> list[Variable]:
    try:
        loaded = np.load(file, allow_pickle=False)
        if isinstance(loaded, np.ndarray):
            return _variables("", loaded)
        with loaded:
            check_file_size(name, sum(member.file_size for member in loaded.zip.infolist()))
            return [each for key in loaded.files for each in _variables(key, loaded[key])]
    except InputError:
        raise
    except Exception as error:  # a damaged header fails in many ways
        if "allow_pickle" in str(error):
            raise InputError(
                f'"{name}" holds Python objects, which are not safe to load. Save it again as '
                "an array of numbers."
            ) from error
        raise InputError(
            f'"{name}" is a damaged or incomplete NumPy file. Save it again.'
        ) from error


def _variables(name: str, values: Any) -> list[Variable]:
    values = np.asarray(values)
    if values.dtype.names:
        return [Variable(field, values[field]) for field in values.dtype.names]
    return [Variable(name, values)]
