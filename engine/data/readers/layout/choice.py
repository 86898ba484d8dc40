"""Which of a file's tables a call means: by its number, or by the columns that it names."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from engine.data import Table
from engine.data.names import BY_PLACE
from engine.data.readers.base import NoTable, Part, Reading
from engine.data.readers.layout.contents import OTHER_TABLE
from engine.errors import InputError
from engine.prose import listed


def numbered(parts: list[Part], path: Path, wanted: int | None) -> list[Part]:
    """The tables of one file, or the `wanted` one. Sheets of notes are not counted."""
    tables = [part for part in parts if not isinstance(part.outcome, NoTable)] or parts
    numbers = {part: number for number, part in enumerate(tables, 1) if len(tables) > 1}
    if wanted is None:
        return [replace(part, number=numbers.get(part, 0)) for part in parts]
    if wanted > len(tables):
        names = listed([f'{n} "{p.title or p.name}"' for n, p in enumerate(tables, 1)], 20)
        raise InputError(f'"{path.name}" has no table {wanted}, only {names}.', "table")
    return [replace(tables[wanted - 1], aside="", number=wanted)]


def with_columns(parts: list[Part], columns: Collection[str]) -> list[Part]:
    """Of several tables in a file, those with the columns that were named are the ones meant."""

    def has_them(part: Part) -> bool:
        data = part.outcome.data if isinstance(part.outcome, Reading) else None
        return isinstance(data, Table) and all(data.find(name) is not None for name in columns)

    having = {part for part in parts if part.title and has_them(part)}
    files = {(p.path, p.sheet) for p in having} - {(p.path, p.sheet) for p in having if not p.aside}
    return [
        replace(part, aside="" if part in having else OTHER_TABLE)
        if (part.path, part.sheet) in files and part.aside in ("", OTHER_TABLE)
        else part
        for part in parts
    ]


def names_by_place(parts: list[Part], columns: Collection[str]) -> bool:
    """Whether a call asks for "Column 2" where the file's header gave the columns other names."""
    data = (part.outcome.data for part in parts if isinstance(part.outcome, Reading))
    names = {name for each in data if isinstance(each, Table) for name in each.names}
    return bool(columns) and all(BY_PLACE.fullmatch(c) and c not in names for c in columns)


def on_tables(parts: Sequence[Part]) -> Iterator[str]:
    """What the first file that holds several tables has to offer."""
    path = next((part.path for part in parts if part.title and part.number), None)
    tables = [part for part in parts if path and part.path == path and part.number]
    if path and len(tables) > 1:
        names = listed([f'{part.number} "{part.title or part.name}"' for part in tables], 20)
        taken = listed([part.number for part in tables if not part.aside] or ["none"], 20)
        yield f'"{path.name}" holds {len(tables)} tables: {names}. Read: {taken}. See --table.'
