"""From files, folders and pasted text to data sets."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from engine.data import NumberColumn, Table
from engine.data.limits import check_file_size
from engine.data.readers import formats, sound
from engine.data.readers.base import NoTable, Part, Reading, ReadOptions
from engine.data.readers.folder import files_in
from engine.data.readers.instrument import eem, matlab, npy
from engine.data.readers.text import reader as text
from engine.data.readers.text.pasted import is_copied_column, on_one_column
from engine.data.readers.workbook import reader as workbook
from engine.data.stacking import common_name, stacked, used_blanks_aside
from engine.errors import InputError
from engine.progress import Progress, Step, quiet
from engine.prose import quoted

# Each has `recognises(head)` and `read(path, options, progress)`.
_FORMATS = (sound, matlab, npy)


def read_paths(
    paths: Sequence[Path], options: ReadOptions, progress: Progress = quiet
) -> list[Reading]:
    """The data sets in files and folders. Matrices on one grid are stacked into one."""
    parts = try_paths(paths, options, progress)
    readings = []
    for part in parts:
        if isinstance(part.outcome, InputError) and not part.aside:
            raise part.outcome
        if isinstance(part.outcome, Reading) and not part.aside:
            readings.append(part.outcome)
    readings = stacked(readings, common_name(paths))
    if readings:
        readings[0] = replace(readings[0], notes=(*readings[0].notes, *_on_parts_aside(parts)))
    return readings


def try_paths(
    paths: Sequence[Path], options: ReadOptions, progress: Progress = quiet
) -> list[Part]:
    """Each file and sheet, read or refused. What is set aside is never all there is."""
    parts: list[Part] = []
    for path in paths:
        try:
            with _refusing(path):
                files, others = files_in(path) if path.is_dir() else ([path], [])
        except InputError as error:
            parts.append(Part(path.name, path, error))
            continue
        found = [part for file in files for part in _try_file(file, options, progress)]
        parts += _numbers_first(found)
        for other in others:
            why = "it is a folder" if other.is_dir() else "its name is not that of a data file"
            parts.append(Part(other.name, other, NoTable(f"Passed over, as {why}."), aside=why))
    return _told_apart(used_blanks_aside(parts))


def try_pasted(pasted: str, options: ReadOptions, progress: Progress = quiet) -> Part:
    """Text from the clipboard, understood as a file would be."""
    file = io.StringIO(pasted, newline=None)
    whole = not options.separator and is_copied_column(pasted)
    options = replace(options, separator="none") if whole else options
    part = text.read_stream(
        "Pasted data", '"Pasted data"', file, options, progress, pasted.count("\n")
    )
    if whole and isinstance(part.outcome, Reading):
        notes = (*part.outcome.notes, *on_one_column(pasted))
        part = replace(part, outcome=replace(part.outcome, notes=notes))
    return _as_matrix_if_one(part)


def _try_file(path: Path, options: ReadOptions, progress: Progress) -> list[Part]:
    progress(Step(f"Opening {path.name}"))
    try:
        with _refusing(path), path.open("rb") as opened:
            check_file_size(path.name, path.stat().st_size)
            file = opened if opened.seekable() else io.BytesIO(opened.read())
            return list(map(_as_matrix_if_one, _by_content(path, file, options, progress)))
    except InputError as error:
        return [Part(path.stem, path, error)]


def _by_content(path: Path, file: BinaryIO, options: ReadOptions, progress: Progress) -> list[Part]:
    head = file.read(4096)
    for reader in _FORMATS:
        if reader.recognises(head):
            readings = reader.read(path, options, progress)
            return [Part(each.data.name, path, each) for each in readings]
    if workbook.recognises(head):
        return workbook.read(path, file, options, progress)
    formats.check_is_text(path.name, head)
    return [text.read(path, file, options, progress)]


def _as_matrix_if_one(part: Part) -> Part:
    if not isinstance(part.outcome, Reading) or not isinstance(part.outcome.data, Table):
        return part
    try:
        table = replace(part.outcome, options=replace(part.outcome.options, layout="table"))
        return replace(part, outcome=eem.from_table(part.outcome) or table)
    except InputError as error:
        return replace(part, outcome=error)


@contextmanager
def _refusing(path: Path) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise InputError(f'There is no file "{path}". Check its name and folder.') from None
    except OSError as error:
        raise InputError(
            f'"{path.name}" could not be read: {error.strerror or error}. Close it in other '
            "programs, and check that you may read it."
        ) from None


def _told_apart(parts: list[Part]) -> list[Part]:
    """Sheets of one name take their workbook's name too, and files of one name their folder's."""
    origins: dict[str, set[str]] = {}
    for part in parts:
        origins.setdefault(part.name, set()).add(_origin(part))
    return [
        part.named(f"{_origin(part)} {part.name}") if len(origins[part.name]) > 1 else part
        for part in parts
    ]


def _origin(part: Part) -> str:
    path = (part.path or Path()).absolute()
    return path.parent.name if part.name.startswith(path.stem) else path.stem


def _numbers_first(parts: list[Part]) -> list[Part]:
    """Beside sheets or files with numbers, those with none are notes, and are set aside."""
    marked = [
        part if part.aside or _may_hold_numbers(part) else replace(part, aside="it has no numbers")
        for part in parts
    ]
    if all(part.aside for part in marked):
        return [replace(part, aside="") for part in parts]
    return marked


def _may_hold_numbers(part: Part) -> bool:
    if isinstance(part.outcome, InputError):
        return not isinstance(part.outcome, NoTable)
    data = part.outcome.data
    return not isinstance(data, Table) or any(isinstance(c, NumberColumn) for c in data.columns)


def _on_parts_aside(parts: Sequence[Part]) -> Iterator[str]:
    for reason in dict.fromkeys(part.aside for part in parts if part.aside):
        names = [part.sheet or part.name for part in parts if part.aside == reason]
        yield f"Not read, as {reason}: {quoted(names)}."
