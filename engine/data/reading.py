"""From files, folders and pasted text to data sets."""

import io
import os
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from engine.data import NumberColumn, Table
from engine.data.limits import check_file_size
from engine.data.origin import Origin
from engine.data.readers import formats, sound
from engine.data.readers.base import MOST_WAVELENGTHS, NoTable, Part, Reading, ReadOptions
from engine.data.readers.folder import files_in
from engine.data.readers.instrument import eem, flat_json, jcamp, matlab, npy, prism
from engine.data.readers.layout import choice
from engine.data.readers.layout.contents import OTHER_TABLE
from engine.data.readers.text import reader as text
from engine.data.readers.text.pasted import is_copied_column, on_one_column
from engine.data.readers.time_columns import with_times_settled
from engine.data.readers.workbook import reader as workbook
from engine.data.samples.dilutions import dilution_column
from engine.data.samples.stacking import common_name, is_single_matrix, stacked
from engine.errors import InputError
from engine.progress import Progress, Step, quiet
from engine.prose import listed

# Each has `recognises(head)` and `read(path, options, progress)`.
_FORMATS = (sound, matlab, npy, prism, jcamp, flat_json)


def read_paths(
    paths: Sequence[Path],
    options: ReadOptions,
    progress: Progress = quiet,
    columns: Collection[str] = (),
) -> list[Reading]:
    """The data sets in files and folders. Matrices on one grid are stacked into one.

    `columns` are names that the user gave, which show the table that is meant.
    """
    parts = choice.with_columns(try_paths(paths, options, progress), columns)
    if choice.names_by_place(parts, columns) and options.names_row is None:
        parts = try_paths(paths, replace(options, names_row=0), progress)
    readings = []
    for part in parts:
        if isinstance(part.outcome, InputError) and not part.aside:
            raise part.outcome
        if isinstance(part.outcome, Reading) and not part.aside:
            readings.append(part.outcome)
    readings = stacked(readings, common_name(paths), blanks_too=not options.auto)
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
                files, others = files_in(path, options.auto) if path.is_dir() else ([path], {})
        except InputError as error:
            parts.append(Part(path.name, path, error))
            continue
        found = _numbers_first([p for file in files for p in _try_file(file, options, progress)])
        found = _side_files_aside(found) if path.is_dir() else found
        parts += found if options.auto else _subfolders_aside(found, path)
        for other, why in others.items():
            parts.append(Part(other.name, other, NoTable(f"Passed over, as {why}."), aside=why))
    return _told_apart(_with_origins(parts, paths))


def try_pasted(pasted: str, options: ReadOptions, progress: Progress = quiet) -> list[Part]:
    """Text from the clipboard, understood as a file would be."""
    file = io.StringIO(pasted, newline=None)
    whole = not options.separator and is_copied_column(pasted)
    options = replace(options, separator="none") if whole else options
    parts = text.read_stream(
        "Pasted data", '"Pasted data"', file, options, progress, pasted.count("\n")
    )
    doubts = on_one_column(pasted) if whole else []
    return [_understood(part.noting(doubts), options) for part in parts]


def _try_file(path: Path, options: ReadOptions, progress: Progress) -> list[Part]:
    progress(Step(f"Opening {path.name}"))
    try:
        with _refusing(path), path.open("rb") as opened:
            check_file_size(path.name, path.stat().st_size)
            file = opened if opened.seekable() else io.BytesIO(opened.read())
            parts = choice.numbered(_by_content(path, file, options, progress), path, options.table)
            return [_understood(part, options) for part in parts]
    except InputError as error:
        return [Part(path.stem, path, error)]


def _by_content(path: Path, file: BinaryIO, options: ReadOptions, progress: Progress) -> list[Part]:
    head = file.read(4096)
    for reader in _FORMATS:
        if reader.recognises(head) or (reader is prism and prism.is_archive(file)):
            readings = reader.read(path, options, progress)
            return [Part(each.data.name, path, each) for each in readings]
    if workbook.recognises(head):
        return workbook.read(path, file, options, progress)
    formats.check_is_text(path.name, head)
    return text.read(path, file, options, progress)


def _understood(part: Part, options: ReadOptions) -> Part:
    """A table as the matrix that it spells out, or else with its times settled."""
    reading = part.outcome
    if not isinstance(reading, Reading) or not isinstance(reading.data, Table):
        return part
    try:
        if reading.options.layout not in ("plate", "transposed"):
            narrow = len(reading.data.columns) <= MOST_WAVELENGTHS
            if narrow and (matrix := eem.from_table(reading)):
                return replace(part, outcome=matrix)
            reading = replace(reading, options=replace(reading.options, layout="table"))
        return replace(part, outcome=with_times_settled(reading, options))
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


def _with_origins(parts: Sequence[Part], paths: Sequence[Path]) -> list[Part]:
    folders = {path for path in paths if path.is_dir()}
    homes = [(path if path in folders else path.parent).resolve() for path in paths]
    try:
        above = Path(os.path.commonpath(homes)).parent
    except ValueError:  # on several drives, or none at all
        above = None

    def origin(file: Path) -> Origin:
        # Only what was chosen is resolved: a link inside a folder may lead anywhere.
        home = next((each for each in file.parents if each in folders), file.parent)
        folder = home.resolve() / file.parent.relative_to(home)
        group = home.resolve().name if home in folders else ""
        return Origin(folder.relative_to(above or folder.parent).as_posix(), file.name, group)

    return [p.coming_from(origin(p.path)) if p.path and p.path not in folders else p for p in parts]


def _side_files_aside(parts: list[Part]) -> list[Part]:
    """A file that cannot be read stops a folder only if it is one of a series that can."""

    def series(part: Part) -> tuple[Path, str] | None:
        return (part.path.parent, part.path.suffix.lower()) if part.path else None

    read = {series(each) for each in parts if isinstance(each.outcome, Reading) and not each.aside}
    # Beside a fluorimeter's matrices lie its logs and settings, of which some pass for tables.
    matrices = [p for p in parts if isinstance(p.outcome, Reading) and is_single_matrix(p.outcome)]
    stopping = set(map(series, matrices)) if len(matrices) > 1 else read
    why = "it could not be read, and is unlike the other files"
    return [
        replace(p, aside=p.aside or why)
        if read and series(p) not in (read if isinstance(p.outcome, Reading) else stopping)
        else p
        for p in parts
    ]


def _subfolders_aside(parts: list[Part], folder: Path) -> list[Part]:
    """Beside a folder's own data, those beneath it may well be old or rejected runs.

    A log or a blank is no such data, where the spectra that it goes with lie beneath it.
    """
    own = {part for part in parts if part.path and folder in (part.path, part.path.parent)}
    files: dict[object, set[Path | None]] = {}
    for part in own:
        if isinstance(part.outcome, Reading) and not part.aside:
            data = part.outcome.data
            kind = data.names if isinstance(data, Table) else type(data)
            files.setdefault(kind, set()).add(part.path)
    readings = {p: p.outcome for p in parts if isinstance(p.outcome, Reading)}
    beneath = any(is_single_matrix(each) for p, each in readings.items() if p not in own)
    about_them = all(
        isinstance(each.data, Table) or is_single_matrix(each)
        for p, each in readings.items()
        if p in own
    )
    if not files or (beneath and about_them and all(len(each) < 2 for each in files.values())):
        return parts
    why = "it is in a subfolder beside other data (--auto reads those too)"
    return [
        replace(part, aside=why) if part not in own and part.aside in ("", OTHER_TABLE) else part
        for part in parts
    ]


def _told_apart(parts: list[Part]) -> list[Part]:
    """Sheets of one name take their workbook's name too, and files of one name their folder's."""
    origins: dict[str, set[str]] = {}
    for part in parts:
        origins.setdefault(part.name, set()).add(_holder(part))
    return [
        part.named(f"{_holder(part)} {part.name}") if len(origins[part.name]) > 1 else part
        for part in parts
    ]


def _holder(part: Part) -> str:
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
    if not isinstance(data, Table) or dilution_column(data) is not None:  # such as 1:10
        return True
    return any(isinstance(each, NumberColumn) for each in data.columns)


def _on_parts_aside(parts: Sequence[Part]) -> Iterator[str]:
    yield from choice.on_tables(parts)
    for reason in dict.fromkeys(
        part.aside for part in parts if part.aside not in ("", OTHER_TABLE)
    ):
        names = [f'"{p.title or p.sheet or p.name}"' for p in parts if p.aside == reason]
        yield f"Not read, as {reason}: {listed(names)}."
