"""A table's names and units, each surely above its own column, or else none at all."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from engine.data.readers.base import ReadOptions
from engine.data.readers.cells import Row
from engine.data.readers.instrument.headers import listed_names, names_in
from engine.data.readers.tables.heading import Heading, find_heading
from engine.data.readers.tables.naming import column_names, column_units
from engine.data.readers.tables.shape import Shape, extent, filled, kinds

_NOT_LINED_UP = (
    "Warning: the names in row {row} do not line up with the columns, so none were used. Name the "
    "columns yourself, or choose another separator."
)
_PUNCTUATION = re.compile(r"[-/\\=:|&]")


@dataclass(frozen=True)
class Header:
    """`length` is the most cells that a row may have. `notes` speak of `row` as "{row}"."""

    heading: Heading
    names: list[str]
    units: list[str]
    length: int
    row: int = 0
    notes: tuple[str, ...] = ()


def header_of(
    rows: Sequence[Row],
    heading: Heading,
    shape: Shape | None,
    options: ReadOptions,
    above: Sequence[Row],
) -> Header:
    """`above` is the file's rows before `rows`, where these were cut out of it."""
    names = column_names(rows, heading.names, shape)
    units = column_units(rows, heading.units, shape)
    length = max(len(names), shape.length if shape else 0)
    header = Header(heading, names, units, length, heading.names or 0)
    run = [row for row in rows[shape.start : shape.stop] if shape.fits(row)] if shape else []
    if shape is None or not run:
        return header
    guessed = options.names_row is None
    if guessed and names and shape.fits(names):
        said = "Row {row} holds numbers, but is unlike the rest and was taken for the names."
        header = replace(header, notes=(said,))
    if options.separator:
        header = _lined_up(header, rows, run, shape, options)
    if not guessed or (header.names and header.heading.first - header.row <= 2):
        return header
    bare = find_heading(rows, shape, replace(options, names_row=0, units_row=0))
    if header.names or header.notes:
        bare = replace(bare, first=max(bare.first, shape.start))
    count = max(map(extent, run))
    preamble = [*above, *rows[: bare.first]]
    listed = listed_names(preamble, count)
    if not listed and not header.names and count > 2 and preamble:
        listed = names_in("".join(preamble[-1]), count) if len(filled(preamble[-1])) == 1 else []
    if listed:
        said = "The columns' names were taken from the lines above the table."
        return Header(bare, listed, [], shape.length, notes=(said,))
    last = preamble[-1] if preamble and not (header.names or header.notes) else []
    if count > 2 and set(kinds(last).strip()) == {"w"} and abs(len(filled(last)) - count) == 1:
        return replace(header, row=bare.first - 1, notes=(_NOT_LINED_UP,))
    return header if header.names else replace(header, heading=bare if header.notes else heading)


def _lined_up(
    header: Header, rows: Sequence[Row], run: Sequence[Row], shape: Shape, options: ReadOptions
) -> Header:
    """In text, names may be fewer or more than the columns, and it matters which are lacking."""
    names, separator, guessed = header.names, options.separator, options.names_row is None
    whole = separator == "comma" and not any("." in cell for row in run for cell in row)
    over = rows[header.heading.first - 1] if header.heading.first else []
    if whole and guessed and not names and 1 < len(over) == kinds(over).count("w"):
        names = over  # too few, because the numbers' commas split them
    if not names:
        return header
    spaced = separator == "spaces"
    named, reach = extent(names) if spaced else len(names), max(map(extent, run))
    unnamed = replace(header, names=[], units=[], length=shape.length, notes=(_NOT_LINED_UP,))
    if spaced and extent(header.units) not in (0, reach) and len(header.units) != reach:
        header = replace(header, units=[])
    if spaced and guessed and (named > shape.length or any(map(_PUNCTUATION.fullmatch, names))):
        return unnamed
    if reach <= named:
        return replace(header, names=names)
    firsts = [row[0] for row in run]
    counting = firsts == [str(at + 1) for at in range(len(firsts))]
    row_names = counting or (0 in shape.labels and len(set(firsts)) == len(firsts))
    if reach == named + 1 == shape.length and row_names and names[0] and not whole:
        said = "One name is lacking, so the first column was taken for row names."
        units = ["", *header.units] if len(header.units) == named else header.units
        return replace(header, names=["", *names[:named]], units=units, notes=(said,))
    if guessed and separator == "comma":
        return replace(header, names=names, length=named)  # each row that is longer is refused
    if named >= shape.length:
        return header
    if guessed and any(at >= named for at in shape.numbers):
        return unnamed
    said = "There are fewer names than columns. Check that each stands above its own."
    return replace(header, notes=(*header.notes, said))
