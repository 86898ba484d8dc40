"""MATLAB's .mat files: arrays, tables, structs and DataSet objects. No code is run."""

import warnings
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from engine.data import Axis
from engine.data.quantities.times import duration_text
from engine.data.readers.base import Reading, ReadOptions
from engine.data.readers.instrument.variables import Variable, readings_of
from engine.data.reshape import light_axis
from engine.errors import InputError
from engine.progress import Progress
from engine.prose import counted, listed, rounded

_DEEPEST = 3  # structs within structs


def recognises(head: bytes) -> bool:
    return head.startswith(b"MATLAB ") and head[126:128] in (b"IM", b"MI")


def read(path: Path, options: ReadOptions, progress: Progress) -> list[Reading]:
    try:
        with warnings.catch_warnings(action="ignore"):
            contents = _load(path)
        found = [each for key, value in contents.items() for each in _variables(key, value, 0)]
    except ModuleNotFoundError as error:  # mat-io, where it has no wheel
        raise InputError(
            f'"{path.name}" is a MATLAB file of version 7.3, which cannot be read on this '
            "computer. Save it again with -v7."
        ) from error
    except Exception as error:  # a damaged file fails in many ways
        raise InputError(
            f'"{path.name}" is a damaged or incomplete MATLAB file. Save it again.'
        ) from error
    return readings_of(found, path, options)


def _load(path: Path) -> dict[str, Any]:
    """SciPy reads neither version 7.3 nor objects such as tables, which come with a workspace."""
    from scipy.io import loadmat

    with path.open("rb") as file, suppress(NotImplementedError):
        contents: dict[str, Any] = loadmat(file)  # type: ignore[arg-type]  # it takes open files too
        if "__function_workspace__" not in contents or not find_spec("matio"):
            return contents

    from matio import load_from_mat

    return dict(load_from_mat(str(path)))


def _variables(name: str, value: Any, depth: int) -> Iterator[Variable]:
    if name.startswith("__"):
        return
    if hasattr(value, "columns"):
        yield from _table(name, value)
        return
    if hasattr(value, "toarray"):
        value = value.toarray()
    if not hasattr(value, "dtype"):
        yield Variable(name, np.empty(2, object))  # an object of another class, to be named
        return
    if not value.size:
        return
    value = _plain(value)
    fields = value.dtype.names or ()
    if {"data", "label", "axisscale"} <= set(fields) and value.size == 1:
        yield _data_set(name, value.flat[0])
    elif fields and value.size == 1 and depth < _DEEPEST:
        for field in fields:
            for each in _variables(field, value.flat[0][field], depth + 1):
                yield each._replace(owner=each.owner or name)
    elif labels := _labels(value):
        yield Variable(name, np.array(labels))
    elif value.dtype == object and _are_alike_matrices(list(value.flat)):
        yield Variable(name, np.stack(list(value.flat)))
    else:
        yield Variable(name, value)


def _table(name: str, frame: Any) -> Iterator[Variable]:
    """A table's columns. A timetable's times and a table's row names come as its index."""
    columns = dict(frame.items())
    if frame.index.dtype.kind != "i":
        columns = {frame.index.name or "Row": frame.index, **columns}
    for title, cells in columns.items():
        values = _plain(cells)
        if values.dtype == object and len(labels := _labels(values)) == len(values):
            values = np.array(labels)
        yield Variable(str(title), values, owner=name, in_table=True)


def _plain(value: Any) -> Any:
    """Dates, durations, strings and categories as text, which is how tables hold them."""
    cells = np.asarray(value)
    if cells.dtype.kind == "M":
        stamps = np.datetime_as_string(cells, "us").flat
        texts = [s.replace("NaT", "").replace("T", " ").rstrip("0").rstrip(".") for s in stamps]
        return np.array(texts, str).reshape(cells.shape)
    if cells.dtype.kind == "m" and np.datetime_data(cells.dtype)[0] not in "YM":
        seconds = (cells / np.timedelta64(1, "s")).ravel().tolist()
        return np.array([duration_text(s, 9) if s == s else "" for s in seconds]).reshape(
            cells.shape
        )
    if cells.dtype.kind == "T" or str(value.dtype) in ("str", "category"):
        texts = [each if isinstance(each, str) else "" for each in cells.flat]
        return np.array(texts).reshape(cells.shape)
    return cells


def _are_alike_matrices(cells: list[Any]) -> bool:
    return all(
        isinstance(cell, np.ndarray) and cell.dtype.kind in "iuf" and cell.shape == cells[0].shape
        for cell in cells
    )


def _labels(value: Any) -> tuple[str, ...]:
    """The rows of a character matrix, or the strings of a cell array; else nothing."""
    cells = np.asarray(value)
    if cells.dtype.kind == "U":
        return tuple(str(text).strip() for text in cells.flat)
    if cells.dtype == object and all(np.asarray(cell).dtype.kind == "U" for cell in cells.flat):
        return tuple(" ".join(_labels(cell)) for cell in cells.flat)
    return ()


def _data_set(name: str, record: Any) -> Variable:
    """A DataSet object, which keeps for each mode its labels, scale, title and included places."""
    values = np.asarray(record["data"])

    def part(field: str, mode: int, column: int = 0) -> Any:
        cells = record[field] if field in record.dtype.names else np.empty((0, 0))
        there = cells.ndim >= 2 and mode < cells.shape[0] and column < cells.shape[1]
        return np.asarray(cells[mode, column : column + 1].flat[0] if there else [])

    axes, notes = [], []
    excluded: frozenset[int] = frozenset()
    for mode, length in enumerate(values.shape):
        title, scale_name = (
            " ".join(_labels(each)) for each in (part("title", mode), part("axisscale", mode, 1))
        )
        axis = _axis(mode, length, title, scale_name, part("axisscale", mode), part("label", mode))
        axes.append(axis)
        kept = part("includ" if "includ" in record.dtype.names else "include", mode).ravel()
        left = sorted(set(range(length)) - {int(place) - 1 for place in kept})
        if len(kept) and left and mode == 0:
            excluded = frozenset(left)
            names = listed([axis.text(at) for at in left], 12)
            notes.append(f"The file excludes {counted(len(left), 'sample')}: {names}.")
        elif len(kept) and left and axis.values:
            inside = np.delete(axis.values, left)
            notes.append(
                f"The file suggests using {axis.name} from {rounded(inside.min())} to "
                f"{rounded(inside.max())} only. All of it was read."
            )
    return Variable(name, values, axes=tuple(axes), excluded=excluded, notes=tuple(notes))


def _axis(mode: int, length: int, title: str, scale_name: str, scale: Any, label: Any) -> Axis:
    labels = _labels(label) if len(_labels(label)) == length else ()
    if mode == 0:
        return Axis("sample", labels=labels)
    light = light_axis(title) or light_axis(scale_name)
    name = light or title.casefold() or f"mode {mode + 1}"
    positions = scale.ravel() if scale.dtype.kind in "iuf" else np.empty(0)
    if len(np.unique(positions[np.isfinite(positions)])) == len(positions) == length:
        unit = "nm" if light or "nm" in scale_name else ""
        return Axis(name, tuple(positions.astype(float).tolist()), unit=unit)
    return Axis(name, labels=labels)
