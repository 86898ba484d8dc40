"""Tables in JSON: a list of records or rows, an object of columns, or a record on each line."""

import json
import re
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any

from engine.data.readers.base import NoTable, Reading, ReadOptions
from engine.data.readers.cells import Exact, Row, clean_text
from engine.data.readers.tables.draft import from_named_rows
from engine.data.readers.text.encoding import marked_encoding
from engine.errors import InputError
from engine.progress import Progress

_START = re.compile(r'\{\s*"[^"\n]*"\s*:|\[\s*[\[{]|\[(\s*-?[\d.eE+-]+\s*,){2}')
_NOT_JSON = re.compile(r"^[ \t]*(//|```).*", re.MULTILINE)  # as copied from a page or a chat
_DEEPEST = 4  # objects within objects, in the search for tables


def recognises(head: bytes) -> bool:
    return bool(_START.match(_decoded(head)))


def read(path: Path, options: ReadOptions, progress: Progress) -> list[Reading]:
    try:
        tables = list(_tables(_parsed(_decoded(path.read_bytes())), ()))
    except (json.JSONDecodeError, RecursionError) as error:
        where = f" at line {error.lineno:,}" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(
            f'"{path.name}" holds JSON that is damaged{where}. Export it again, or as CSV.'
        ) from None
    if not tables:
        raise NoTable(
            f'"{path.name}" holds JSON, but no list of records and no columns of one length. '
            "Export the numbers as CSV."
        )
    names = [" ".join(keys) if keys and len(tables) > 1 else path.stem for keys, _ in tables]
    return [
        from_named_rows(name, f'"{path.name}"', rows, options, progress)
        for name, (_, rows) in zip(names, tables, strict=True)
    ]


def _decoded(raw: bytes) -> str:
    text = raw.decode(marked_encoding(raw[:1000]) or "utf-8", "replace").lstrip("\ufeff")
    return _NOT_JSON.sub("", text).lstrip()


def _parsed(text: str) -> Any:
    """Numbers stay as they were written."""
    decode = json.JSONDecoder(parse_float=Exact, parse_int=Exact, parse_constant=str).decode
    try:
        return decode(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
    return decode("[" + ",\n".join(filter(str.strip, text.split("\n"))) + "]")


def _tables(value: Any, keys: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], list[Row]]]:
    """Each table as rows beneath their names, with the keys that lead to it."""
    if isinstance(value, list):
        if rows := _of_list(value):
            yield keys, rows
    elif isinstance(value, dict) and len(keys) < _DEEPEST:
        names, data = value.get("columns", {}), value.get("data")
        if _is_column(names) and isinstance(data, list) and all(map(_is_column, data)):
            yield keys, [list(map(_text, row)) for row in (names, *data)]
            return
        if _are_indexed_columns(value):
            value = {name: list(column.values()) for name, column in value.items()}
        columns = {name: each for name, each in value.items() if _is_column(each) and len(each) > 1}
        lengths = list(dict.fromkeys(map(len, columns.values())))
        for length in lengths:
            alike = [[name, *each] for name, each in columns.items() if len(each) == length]
            rows = [list(map(_text, row)) for row in zip(*alike, strict=True)]
            yield (*keys, rows[0][0]) if len(lengths) > 1 else keys, rows
        for name, each in value.items():
            if not _is_column(each):
                yield from _tables(each, (*keys, name))


def _of_list(items: list[Any]) -> list[Row]:
    if items and all(isinstance(each, dict) for each in items):
        records = [dict(_fields(each, "")) for each in items]
        names = list(dict.fromkeys(name for record in records for name in record))
        return (
            [names, *([each.get(name, "") for name in names] for each in records)] if names else []
        )
    if _is_column(items):
        return [["value"], *([_text(each)] for each in items)] if items else []
    if not all(map(_is_column, items)):
        return []
    columns = zip_longest(*items)
    rows = [list(map(_text, row)) for row in zip(*columns, strict=True)]
    named = len(rows) > 1 and Exact not in map(type, rows[0])
    return rows if named or not rows else [[""] * len(rows[0]), *rows]


def _fields(record: dict[str, Any], prefix: str) -> Iterator[tuple[str, str]]:
    """An object or a list within a record gives columns such as "fit.slope" and "od.2"."""
    for name, value in record.items():
        if isinstance(value, list):
            value = {str(number): each for number, each in enumerate(value, 1)}
        if isinstance(value, dict):
            yield from _fields(value, f"{prefix}{name}.")
        else:
            yield prefix + name, _text(value)


def _is_column(value: Any) -> bool:
    return isinstance(value, list) and not any(isinstance(each, list | dict) for each in value)


def _are_indexed_columns(value: dict[str, Any]) -> bool:
    """Whether each column is an object with the rows' numbers for keys, as pandas writes."""
    indexes = {tuple(each) if isinstance(each, dict) else ("",) for each in value.values()}
    return len(indexes) == 1 and all(map(str.isdecimal, indexes.pop()))


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    return value if isinstance(value, Exact) else clean_text(value or "")
