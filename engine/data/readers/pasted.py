"""A block of cells from the clipboard, to be put into a table as it stands."""

import re

from engine.data.readers.adorned import unit_shed
from engine.data.readers.cells import clean_text, is_missing, is_number
from engine.data.readers.separator import NAMES_WITH_COMMAS
from engine.data.readers.splitting import Row, Splitter

# One number with thousands marks and any signs about it: (1,234,567) or US$ 1 234 567.
_ADORNED = re.compile(r"[^\d,;]*\d{1,3}([, ]\d{3})+([.,]\d+)?[^\d,;]*")


def split_block(text: str) -> list[Row]:
    """The cells as text, in rows of one length. Blank rows stay, since they hold places.

    Spreadsheets part cells with tabs. Text without any is one column, so that 1,234.5, 1 234 and
    "Lab 2" stay whole, unless another separator plainly parts it into numbers.
    """
    text = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n") + "\n"
    rows = Splitter("tab").rows(text)
    if "\t" not in text and not is_one_column(text):
        rows = _parted(text) or rows
    width = max(1, *map(len, rows))
    return [[*map(clean_text, row), *[""] * (width - len(row))] for row in rows]


def is_one_column(text: str) -> bool:
    """Whether text is what a spreadsheet copies from one column of numbers or amounts."""
    lines = text[:20_000].strip().splitlines() or [""]
    beneath_name = [line.strip() for line in lines[1:101] or lines if line.strip()]
    if "\t" in text or NAMES_WITH_COMMAS.fullmatch(lines[0]):
        return False
    numbers = 2 * sum(map(_is_value, beneath_name)) > len(beneath_name)
    return numbers or unit_shed(beneath_name) is not None


def on_one_column(text: str) -> list[str]:
    """The doubt about such a column, if it could as well be two from a text editor."""
    lines = text[:2000].strip().splitlines()[:20]
    if not any(all(mark in line for line in lines) for mark in ", "):
        return []
    return [f'"{lines[-1]}" was read as one cell. If it is two, choose the separator.']


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_missing(cell.strip())


def _parted(text: str) -> list[Row] | None:
    lines = text.strip().split("\n")
    adorned = all(_ADORNED.fullmatch(line) for line in lines[1:] or lines)
    if adorned and not NAMES_WITH_COMMAS.fullmatch(lines[0]):
        return None
    for separator in ("semicolon", "comma", "spaces"):
        rows = Splitter(separator).rows(text)
        full = [row for row in rows if any(row)]
        if len({len(row) for row in full}) != 1 or len(full[0]) < 2:
            continue
        body = full[1:100] or full
        numbers = [all(map(_is_value, cells)) for cells in zip(*body, strict=True)]
        # "Lab 2", "Smith, 2020" and "12,5%" each part into one number and something else.
        if separator == "semicolon" and any(numbers):
            return rows
        if sum(numbers) >= 2:
            return rows
    return None
