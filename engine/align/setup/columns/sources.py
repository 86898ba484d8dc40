"""Which rows were made from one source clip, scene or recording."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.align.settings import AlignSettings
from engine.align.setup.columns import matching, roles
from engine.data import Column, TextColumn
from engine.data.numeric import Ints
from engine.data.pool import Pool
from engine.errors import InputError

_BETWEEN_PARTS = re.compile(r"[_/\\ -]+")
SOURCE_PART = re.compile(r"(src|source|ref|scene|content|seq)\d+", re.IGNORECASE)
CONDITION_PART = re.compile(r"(hrc|qp|crf|cond|c|q)\d+|\d+(p|k|kbps|fps)", re.IGNORECASE)


def name_parts(name: str) -> list[str]:
    return _BETWEEN_PARTS.split(name.strip("./\\ "))


def source_codes(pool: Pool, settings: AlignSettings) -> Ints:
    """A number for each row's source, in the order of their names; -1 where it has none."""
    codes, labels = matching.labels(pool.tables, settings.source, settings.match, "source")
    if part := settings.source_part:
        labels = tuple("".join(name_parts(label)[part - 1 : part]) for label in labels)
    # "I01.bmp" and "i01.bmp" are one picture, and must be held out together.
    keys = dict.fromkeys(label.casefold() for label in sorted(labels) if label)
    place = {key: at for at, key in enumerate(keys)}
    return np.array([*(place.get(label.casefold(), -1) for label in labels), -1])[codes]


def possible_sources(columns: Sequence[Column]) -> list[tuple[str, int]]:
    """Columns that may name the sources, and which part of their cells; likeliest first."""
    named = [(column.name, 0) for column in columns if roles.role(column.name) == "source"]
    stimuli = [
        column
        for column in columns
        if roles.role(column.name) == "stimulus" and isinstance(column, TextColumn) and len(column)
    ]
    marked, unmarked = [], []
    for column in stimuli:
        parts = name_parts(column.text(0))
        for number, part in enumerate(parts, 1):
            if SOURCE_PART.match(part):
                marked.append((column.name, number))
            elif number <= 2 and number < len(parts) and not CONDITION_PART.fullmatch(part):
                unmarked.append((column.name, number))
    # A clip that comes up again and again within a test is a source under several conditions.
    return [*named, *marked, *((column.name, 0) for column in stimuli), *unmarked]


def _is_marked(pool: Pool, name: str, part: int) -> bool:
    column = next(column for table in pool.tables if (column := table.find(name)) is not None)
    return bool(SOURCE_PART.match("".join(name_parts(column.text(0))[part - 1 : part])))


def guess_source(pool: Pool, settings: AlignSettings) -> tuple[str, int] | None:
    """The first possible source that gathers the rows of every set into a few or more groups."""
    columns = list({c.name: c for table in pool.tables for c in table.columns}.values())
    for name, part in possible_sources([c for c in columns if c.name != settings.set_column]):
        match = matching.completed(pool.tables, {name: "source"}, settings.match)
        try:
            codes = source_codes(
                pool, replace(settings, source=name, source_part=part, match=match)
            )
        except InputError:
            continue
        known = (codes >= 0) & (pool.sets >= 0)
        rows = np.bincount(pool.sets[known], minlength=len(pool.names))
        cells = np.unique(codes[known] * len(rows) + pool.sets[known])
        rows, sources = (
            rows[rows > 0],
            np.bincount(cells % len(rows), minlength=len(rows))[rows > 0],
        )
        if roles.role(name) == "source" or (part and _is_marked(pool, name, part)):
            found = (sources > 1).all() and rows.sum() > len(np.unique(codes[known]))
        else:
            grouped = (sources >= matching.FEWEST_UNNAMED) & (rows >= 2 * sources)
            found = len(rows) and grouped.all()
        if found:
            return name, part
    return None
