"""The sentences that say how a table was understood. Nothing is skipped or changed unsaid."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from engine.data import NumberColumn, Table
from engine.data.names import name_key
from engine.data.readers.base import ENCODINGS, SEPARATORS, ReadOptions
from engine.data.readers.cells import Row, is_number, parse_number
from engine.data.readers.decimal_mark import Evidence
from engine.data.readers.tables.shape import kinds
from engine.prose import counted, exact, listed, quoted

_CODES_FOR_MISSING = (-999.0, -999.9, -999.99, -9999.0, -99999.0)
Numbered = list[tuple[int, Row]]


@dataclass
class SkippedRows:
    """Rows that were skipped or were short, each with its number in the file."""

    above: Numbered = field(default_factory=list)
    within: Numbered = field(default_factory=list)
    repeated: Numbered = field(default_factory=list)
    below: Numbered = field(default_factory=list)
    short: Numbered = field(default_factory=list)


def excerpt(row: Sequence[str]) -> str:
    text = " ".join(" ".join(row[:40]).split())
    return f'"{text[:50]}…"' if len(text) > 50 else f'"{text}"'


def on_rows(table: Table, options: ReadOptions, skipped: SkippedRows, named: bool) -> Iterator[str]:
    size = f"{counted(len(table), 'row')} and {counted(len(table.columns), 'column')}"
    how = [f"a decimal {options.decimal}"]
    if options.separator not in (None, "none"):
        how.insert(0, f"{SEPARATORS[options.separator].lower()} between cells")
    if options.names_row:
        how.append(f"names in row {options.names_row}")
    if options.units_row:
        how.append(f"units in row {options.units_row}")
    yield f"{size}, with {listed(how)}."
    if not named:
        yield f"No row names the columns, so row {options.first_row} was read as data."
    for rows, what in (
        (skipped.above, "above the table"),
        (skipped.within, "of comments"),
        (skipped.below, "under the table"),
    ):
        yield from on_skipped(rows, what)
    if skipped.repeated:
        yield (
            f"The names stand again {_first_of(skipped.repeated)}. What follows was joined to the "
            "table above. To keep it apart, say in which cells each table is."
        )
    if skipped.short:
        yield (
            f"Too few cells in {counted(len(skipped.short), 'row')}, {_first_of(skipped.short)}. "
            "The last columns were left empty there."
        )


def on_skipped(rows: Numbered, where: str) -> Iterator[str]:
    if rows:
        said = f"Skipped {counted(len(rows), 'row')} {where}, {_first_of(rows)}."
        yield said + _with_numbers(rows)


def _with_numbers(rows: Numbered) -> str:
    """Rows of little else than numbers may be the data of a second table."""
    full = [at for at, row in rows if kinds(row).count("n") > max(1, kinds(row).count("w"))]
    if len(full) < 2:
        return ""
    return f" {len(full):,} of them hold mostly numbers, from row {full[0]:,}."


def on_hidden(rows: Sequence[int], options: ReadOptions) -> str:
    which = listed([f"{row + 1:,}" for row in rows])
    fate = {
        "exclude": "They are kept, but excluded from fits.",
        "include": "Fits will use them, unless you exclude hidden rows (--hidden-rows).",
    }[options.hidden_rows or "include"]
    return (
        f"The sheet hides or filters out {counted(len(rows), 'row')} of the table: {which}. {fate}"
    )


def on_guessed_point(columns: Collection[Evidence], options: ReadOptions) -> Iterator[str]:
    """Three decimals are too ordinary to ask about, yet 1.234 may mean 1234."""
    doubtful = (each for each in columns if each.hundreds or options.separator != "comma")
    cell = next((each.open["point"] for each in doubtful if "point" in each.open), None)
    settled = options.decimal or any(each.mark for each in columns)
    if cell and not settled:
        yield (
            f'The point in numbers such as "{cell}" was read as a decimal mark. If it groups '
            "thousands, choose the decimal comma."
        )


def _first_of(rows: Numbered) -> str:
    number, row = rows[0]
    return f"{'at' if len(rows) == 1 else 'from'} row {number:,}: {excerpt(row)}"


def on_encoding(encoding: str, text: str) -> Iterator[str]:
    """A code page can only be guessed, so show a word that it gave."""
    if not encoding.startswith("utf"):
        words = text.translate(str.maketrans(',;"', "   ")).split()
        word = next((word for word in words if not word.isascii()), "")
        yield (
            f"The file does not name its encoding. It was read as {ENCODINGS[encoding]} "
            f"({encoding}){f', giving {excerpt([word])}' if word else ''}; if letters look wrong, "
            "choose another encoding."
        )


def on_marks(columns: Mapping[str, tuple[str, Evidence]], options: ReadOptions) -> Iterator[str]:
    """`columns` gives each number column's decimal mark and what its cells said."""
    other = {"point": "comma", "comma": "point"}
    unlike = [n for n, (mark, said) in columns.items() if said.mark == mark != options.decimal]
    if unlike:
        yield f"A decimal {other[options.decimal or 'point']} was found in {quoted(unlike)}."
    grouped = {
        name: (said.open[other[mark]], mark)
        for name, (mark, said) in columns.items()
        if other[mark] in said.open
    }
    if grouped:
        cell, mark = next(iter(grouped.values()))
        number = exact(parse_number(cell, mark) or 0)
        yield f'Thousands marks in {quoted(list(grouped))}: "{cell}" was read as {number}.'


def _twins(labels: Sequence[str], rows: int) -> list[str]:
    """Among the few labels of a column of groups, some that differ only in case or a full stop."""
    spellings: dict[str, list[str]] = {}
    for label in labels if len(labels) <= min(1000, rows / 2) else ():
        spellings.setdefault(name_key(label).rstrip("."), []).append(label)
    return next((each for key, each in spellings.items() if key and len(each) > 1), [])


def on_columns(table: Table, written: Sequence[str], options: ReadOptions) -> Iterator[str]:
    chosen = (*options.text_columns, *options.number_columns)
    if lacking := [name for name in chosen if table.find(name) is None]:
        yield f"A type was chosen for {quoted(lacking)}, but there is no such column."
    renamed = [new for old, new in zip(written, table.names, strict=True) if old != new]
    if renamed:
        yield f"Repeated names were numbered: {quoted(renamed)}."
    codes = [
        column.name
        for column in table.columns
        if not isinstance(column, NumberColumn)
        and any(column.labels)
        and all(is_number(label) or not label for label in column.labels[:20])
    ]
    if codes:
        yield f"Kept as labels, with every digit as written: {quoted(codes)}."
    for column in table.columns:
        if not isinstance(column, NumberColumn) and (twins := _twins(column.labels, len(table))):
            yield (
                f'In "{column.name}", {quoted(twins)} count as different labels. If they are one, '
                "spell them alike."
            )
    numbers = [column for column in table.columns if isinstance(column, NumberColumn)]
    lowest = {c.name: float(np.fmin.reduce(c.values)) for c in numbers if not c.stray}
    if empty := [name for name, low in lowest.items() if np.isnan(low)]:
        yield f"There are no values in {quoted(empty)}."
    if coded := [name for name, low in lowest.items() if low in _CODES_FOR_MISSING]:
        yield (
            f"{exact(lowest[coded[0]])} in {quoted(coded)} was read as a number. If it stands for "
            "a missing value, empty those cells."
        )
    mixed = [c for c in numbers if c.stray]
    for column in mixed[:5]:
        row = min(column.stray)
        yield (
            f'"{column.name}" has {counted(len(column.stray), "cell")} that could not be read as '
            f"a number, such as {excerpt([column.stray[row]])} in row {row + 1:,} of the table. "
            "Such cells are kept and highlighted, and fits leave their rows out."
        )
    if mixed[5:]:
        yield f"So it is with {quoted([column.name for column in mixed[5:]])}."
