"""A block of cells from the clipboard, to be put into a table as it stands."""

from engine.data.readers.cells import clean_text, is_missing, is_number
from engine.data.readers.splitting import Row, Splitter


def split_block(text: str) -> list[Row]:
    """The cells as text, in rows of one length. Blank rows stay, since they hold places.

    Spreadsheets part cells with tabs. Text without any is one column, so that 1,234.5, 1 234 and
    "Lab 2" stay whole, unless another separator plainly parts it into numbers.
    """
    text = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n") + "\n"
    rows = Splitter("tab").rows(text)
    lines = text.strip().split("\n")
    beneath_name = lines[1:101] or lines
    if "\t" not in text and 2 * sum(map(_is_value, beneath_name)) <= len(beneath_name):
        rows = _parted(text) or rows
    width = max(1, *map(len, rows))
    return [[*map(clean_text, row), *[""] * (width - len(row))] for row in rows]


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_missing(cell.strip())


def _parted(text: str) -> list[Row] | None:
    for separator in ("semicolon", "comma", "spaces"):
        rows = Splitter(separator).rows(text)
        full = [row for row in rows if any(row)]
        if len({len(row) for row in full}) != 1 or len(full[0]) < 2:
            continue
        body = full[1:100] or full
        numbers = [all(map(_is_value, cells)) for cells in zip(*body, strict=True)]
        # "Lab 2" and "Smith, 2020" are labels.
        like_prose = separator == "spaces" or (separator == "comma" and ", " in text)
        if sum(numbers) >= (2 if like_prose else 1):
            return rows
    return None
