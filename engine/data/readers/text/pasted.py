"""A block of cells from the clipboard, to be put into a table as it stands."""

from engine.data.readers.cells import Row, clean_text, is_missing, is_number
from engine.data.readers.text.separator import is_one_column
from engine.data.readers.text.splitting import Splitter


def split_block(text: str) -> list[Row]:
    """The cells as text, in rows of one length. Blank rows stay, since they hold places.

    Spreadsheets part cells with tabs. Text without any is one column, so that 1,234.5, 1 234 and
    "Lab 2" stay whole, unless another separator plainly parts it into numbers.
    """
    text = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n") + "\n"
    rows = Splitter("tab").rows(text)
    if "\t" not in text and not is_copied_column(text):
        rows = _parted(text) or rows
    width = max(1, *map(len, rows))
    return [[*map(clean_text, row), *[""] * (width - len(row))] for row in rows]


def is_copied_column(text: str) -> bool:
    return "\t" not in text and is_one_column(text[:20_000].strip().splitlines()[:101], copied=True)


def on_one_column(text: str) -> list[str]:
    """The doubt about such a column, if it could as well be two from a text editor."""
    lines = text[:2000].strip().splitlines()[:20]
    if not any(all(mark in line for line in lines) for mark in ", "):
        return []
    return [f'"{lines[-1]}" was read as one cell. If it is two, choose the separator.']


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
        # "Lab 2", "Smith, 2020" and "12,5%" each part into one number and something else.
        if separator == "semicolon" and any(numbers):
            return rows
        if sum(numbers) >= 2:
            return rows
    return None
