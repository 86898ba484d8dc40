"""What every reader takes and gives."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from engine.data import Array, DataSet
from engine.data.origin import UNKNOWN, Origin
from engine.errors import InputError
from engine.setting_kinds import Choice, ColumnNames, Integer, Numbers, Text, Toggle
from engine.settings import setting

SEPARATORS = {
    "comma": "Commas",
    "semicolon": "Semicolons",
    "tab": "Tabs",
    "spaces": "Spaces",
    "bar": "Vertical bars",
    "none": "None (one column)",
}
# By the names of Python's codecs.
ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "utf-32": "UTF-32",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "cp932": "Japanese (Shift JIS)",
    "gbk": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "mac-roman": "Western (Mac)",
    "cp850": "Western (DOS)",
}
_WAVELENGTHS = Numbers(("first", "last", "step"), optional=1)


MOST_WAVELENGTHS = 5000  # a wider table is no excitation-emission matrix


@dataclass(frozen=True)
class ReadOptions:
    """How to understand a file; None is guessed. Flags and the preview's form come from these.

    Rows count from 1, as a spreadsheet numbers them.
    """

    separator: str | None = setting(
        None,
        "Separator",
        "What stands between the cells of a text file. Change it if columns are run together.",
        Choice(SEPARATORS),
    )
    decimal: str | None = setting(
        None,
        "Decimal mark",
        "What stands between whole numbers and fractions. Change it if 1,234 is misread.",
        Choice({"point": "Point (1,234.5)", "comma": "Comma (1.234,5)"}),
    )
    encoding: str | None = setting(
        None,
        "Encoding",
        "How a text file stores its letters. Change it if accents or other scripts look wrong.",
        Choice(ENCODINGS),
    )
    cells: str | None = setting(
        None,
        "Table in cells",
        "The table's cells with their names, as in B5:F20. Or drag over them under As saved.",
        Text(),
    )
    names_row: int | None = setting(
        None,
        "Names in row",
        "The row of the file that names the columns; 0 if there is none.",
        Integer(0),
    )
    units_row: int | None = setting(
        None,
        "Units in row",
        "The row of the file that gives each column's unit; 0 if there is none.",
        Integer(0),
    )
    first_row: int | None = setting(
        None,
        "Data from row",
        "The first row of the file that holds data. Change it if a title was taken for data.",
        Integer(1),
    )
    last_row: int | None = setting(
        None,
        "Data to row",
        "The last row of the file that holds data. Change it to drop or keep totals and notes.",
        Integer(1),
    )
    hidden_rows: str | None = setting(
        None,
        "Hidden rows",
        "Whether fits use the rows that a workbook hides or filters out. Either way they are kept.",
        Choice({"exclude": "Exclude from fits", "include": "Include in fits"}),
    )
    brackets: str | None = setting(
        None,
        "Numbers like (2.5)",
        "Whether brackets mark a negative number, as in accounts, or a doubtful one.",
        Choice({"negative": "Negative", "doubtful": "Doubtful: left out of fits"}),
    )
    clock: str | None = setting(
        None,
        "Times like 1:30",
        "Whether times with one colon are hours and minutes, or minutes and seconds.",
        Choice({"h:mm": "Hours and minutes", "m:ss": "Minutes and seconds"}),
    )
    dates: str | None = setting(
        None,
        "Dates like 01/02",
        "Whether the day or the month comes first, where the dates do not show it.",
        Choice({"day-first": "Day, then month", "month-first": "Month, then day"}),
    )
    time_unit: str | None = setting(
        None,
        "Times count in",
        "The unit in which clock times, durations and dates serve as numbers.",
        Choice({"s": "Seconds", "min": "Minutes", "h": "Hours", "d": "Days"}),
    )
    text_columns: tuple[str, ...] = setting(
        (),
        "Text columns",
        "Columns to keep as labels, exactly as written, although they look like numbers.",
        ColumnNames(),
    )
    number_columns: tuple[str, ...] = setting(
        (),
        "Number columns",
        "Columns to read as numbers although they look like labels, such as 007.",
        ColumnNames(),
    )
    sheet: str | None = setting(
        None,
        "Sheet",
        "The one sheet of a workbook to read. Otherwise each sheet with a table is read.",
        Text(),
    )
    table: int | None = setting(
        None,
        "Table",
        "The one table to read, counted from the top, where a file holds several.",
        Integer(1),
    )
    layout: str | None = setting(
        None,
        "Read as",
        "Whether the numbers are a table, a microplate or an excitation-emission matrix.",
        Choice(
            {
                "table": "Table of columns",
                "transposed": "Table of rows",
                "plate": "Plate of wells",
                "emission-rows": "Matrix, emission down",
                "excitation-rows": "Matrix, excitation down",
            }
        ),
    )
    excitation: tuple[float, ...] | None = setting(
        None,
        "Excitation (nm)",
        "The excitation wavelengths, for a matrix whose file does not hold them.",
        _WAVELENGTHS,
    )
    emission: tuple[float, ...] | None = setting(
        None,
        "Emission (nm)",
        "The emission wavelengths, for a matrix whose file does not hold them.",
        _WAVELENGTHS,
    )
    auto: bool = setting(
        False,
        "As the window does",
        "Make the guesses that the window makes, where they differ.",
        Toggle(),
    )

    @property
    def top_rows(self) -> int:
        """How far down the rows reach that were named for the table's heading."""
        return max(self.names_row or 0, self.units_row or 0, self.first_row or 0)

    @property
    def places_rows(self) -> bool:
        """Whether the user said in which rows the table is."""
        return bool(self.top_rows or self.last_row) or self.names_row == 0

    @property
    def may_be_matrix(self) -> bool:
        return not (self.places_rows or self.cells or self.layout in ("plate", "transposed"))


@dataclass(frozen=True, eq=False)
class Reading:
    """A data set, and the options that gave it with the guesses filled in.

    The first of the `notes` sums it up. The others say what was skipped or assumed.
    """

    data: DataSet
    options: ReadOptions
    notes: tuple[str, ...] = ()


class NoTable(InputError):
    """There are no rows of data. Such a sheet, or such a file in a folder, is passed over."""


@dataclass(frozen=True, eq=False)
class Part:
    """What came of a file, or of one of its sheets or tables: a reading, or why there is none.

    `top` is its first rows as they were saved. `aside` says why it is not imported unless asked
    for. `path` is None for text from the clipboard. `options` has the guesses made so far.
    One of several tables has a `title` and its `number` in the file. `margin` counts the empty
    columns that were cut from the left of `top`.
    """

    name: str
    path: Path | None
    outcome: Reading | InputError
    top: Sequence[Sequence[str]] = ()
    sheet: str | None = None
    aside: str = ""
    options: ReadOptions | None = None
    origin: Origin = UNKNOWN
    title: str = ""
    number: int = 0
    margin: int = 0

    def coming_from(self, origin: Origin) -> "Part":
        outcome = self.outcome
        if isinstance(outcome, Reading):
            outcome = replace(outcome, data=replace(outcome.data, origin=origin))
        return replace(self, outcome=outcome, origin=origin)

    def noting(self, notes: Sequence[str]) -> "Part":
        if not notes or not isinstance(self.outcome, Reading):
            return self
        return replace(self, outcome=replace(self.outcome, notes=(*self.outcome.notes, *notes)))

    def named(self, name: str) -> "Part":
        outcome = self.outcome
        if isinstance(outcome, Reading):
            data = replace(outcome.data, name=name)
            if isinstance(data, Array) and data.axes[0].labels == (outcome.data.name,):
                data = replace(data, axes=(replace(data.axes[0], labels=(name,)), *data.axes[1:]))
            outcome = replace(outcome, data=data)
        return replace(self, name=name, outcome=outcome)
