"""How large a table may be. Past these, input is refused before it fills the memory."""

from engine.errors import InputError

MAX_ROWS = 10_000_000
MAX_COLUMNS = 100_000
MAX_CELLS = 200_000_000
MAX_FILE_BYTES = 4_000_000_000


def check_table_size(name: str, rows: int, columns: int) -> None:
    """Refuse a table with too many rows, columns or cells. `name` may already be in quotes."""
    source = name if '"' in name else f'"{name}"'
    for count, limit, noun in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(
                f"{source} has more than {limit:,} {noun}, which is the most that a table can "
                "hold. Split it, or leave out rows or columns that you do not need."
            )


def check_file_size(name: str, size: int) -> None:
    """Refuse a file of too many bytes; for a workbook, count them unpacked."""
    if size > MAX_FILE_BYTES:
        raise InputError(
            f'"{name}" holds {size / 1e9:.1f} GB, and the most that can be imported is '
            f"{MAX_FILE_BYTES / 1e9:g} GB. Split it into smaller files."
        )
