"""Every command of the table editor, with its words, key and icon."""

from collections.abc import Callable
from typing import NamedTuple

from multifit_gui.table.commands.cells import CellCommands
from multifit_gui.table.commands.rows_and_columns import ColumnCommands, RowCommands
from multifit_gui.table.find_bar import FindBar
from multifit_gui.table.grid import Grid


class EditorParts(NamedTuple):
    """What the commands act on."""

    grid: Grid
    cells: CellCommands
    rows: RowCommands
    columns: ColumnCommands
    find_bar: FindBar


class Command(NamedTuple):
    """`short` stands on the command's button, if it has one."""

    text: str
    help: str
    run: Callable[[EditorParts], object]
    keys: tuple[str, ...] = ()
    icon: str = ""
    short: str = ""


COMMANDS = {
    "cut": Command(
        "Cu&t",
        "Copy the selected cells and empty them.",
        lambda editor: editor.cells.copy(then_clear=True),
        ("Ctrl+X",),
    ),
    "copy": Command(
        "&Copy",
        "Copy the selected cells, ready for a spreadsheet.",
        lambda editor: editor.cells.copy(),
        ("Ctrl+C",),
    ),
    "copy_named": Command(
        "Copy with column &names",
        "Copy the selected cells beneath the names of their columns.",
        lambda editor: editor.cells.copy(names=True),
        ("Ctrl+Shift+C",),
    ),
    "paste": Command(
        "&Paste",
        "Paste cells from a spreadsheet. The table grows to hold them.",
        lambda editor: editor.cells.paste(),
        ("Ctrl+V",),
    ),
    "clear": Command(
        "C&lear cells",
        "Empty the selected cells.",
        lambda editor: editor.cells.clear(),
        ("Del", "Backspace"),
    ),
    "fill": Command(
        "Fill &down",
        "Repeat the top selected cell in those beneath it.",
        lambda editor: editor.cells.fill_down(),
        ("Ctrl+D",),
    ),
    "find": Command(
        "&Find…",
        "Find text or a number in the table.",
        lambda editor: editor.find_bar.open(),
        ("Ctrl+F",),
        "mdi6.magnify",
        "Find",
    ),
    "replace": Command(
        "Find and r&eplace…",
        "Replace text or a number wherever it occurs.",
        lambda editor: editor.find_bar.open(replacing=True),
        ("Ctrl+H",),
    ),
    "find_next": Command(
        "Find ne&xt",
        "Go to the next cell that matches.",
        lambda editor: editor.find_bar.next(),
        ("F3", "Ctrl+G"),
    ),
    "insert_above": Command(
        "Insert rows &above",
        "Insert as many empty rows as are selected.",
        lambda editor: editor.rows.insert(),
        ("Ctrl++",),
    ),
    "insert_below": Command(
        "Insert rows &below",
        "Insert as many empty rows as are selected.",
        lambda editor: editor.rows.insert(below=True),
    ),
    "delete_rows": Command(
        "Delete r&ows",
        "Remove the selected rows. To keep them but not fit them, exclude them instead.",
        lambda editor: editor.rows.delete(),
        ("Ctrl+-",),
    ),
    "rename_row": Command(
        "&Rename row",
        "Type the row's name, in a first column of text that is added if there is none.",
        lambda editor: editor.rows.rename(),
    ),
    "exclude": Command(
        "&Exclude or include rows",
        "Leave the selected rows out of fits without deleting them, or take them back in.",
        lambda editor: editor.rows.exclude(),
        ("Ctrl+K",),
        "mdi6.cancel",
        "Exclude rows",
    ),
    "first_as_names": Command(
        "&Use first row as column names",
        "Move the first row into the heading, if the names were typed or pasted as cells.",
        lambda editor: editor.rows.first_as_names(),
    ),
    "sort_up": Command(
        "Sort &ascending",
        "Sort all rows by the cursor's column, smallest first.",
        lambda editor: editor.rows.sort(),
        icon="mdi6.sort-ascending",
        short="Sort up",
    ),
    "sort_down": Command(
        "Sort d&escending",
        "Sort all rows by the cursor's column, largest first.",
        lambda editor: editor.rows.sort(descending=True),
        icon="mdi6.sort-descending",
        short="Sort down",
    ),
    "insert_left": Command(
        "&Insert column to the left",
        "Insert an empty column.",
        lambda editor: editor.columns.insert(),
    ),
    "insert_right": Command(
        "Insert column to the ri&ght",
        "Insert an empty column.",
        lambda editor: editor.columns.insert(right=True),
    ),
    "delete_columns": Command(
        "Delete colu&mns",
        "Remove the selected columns.",
        lambda editor: editor.columns.delete(),
    ),
    "rename_column": Command(
        "&Rename column",
        "Type a new name. Analyses that use the column follow it.",
        lambda editor: editor.columns.begin_renaming(),
    ),
    "to_numbers": Command(
        "Change type to num&bers",
        "Read the column as numbers, so that it can be fitted. Other cells are kept.",
        lambda editor: editor.columns.to_numbers(),
    ),
    "to_text": Command(
        "Change type to te&xt",
        "Treat the column as labels, such as sample numbers.",
        lambda editor: editor.columns.to_text(),
    ),
    "split_text": Command(
        "Sp&lit a text column…",
        "Put the parts of names such as TR04_SRC01_HRC02 into columns of their own.",
        lambda editor: editor.columns.split_text(),
    ),
    "formula": Command(
        "Add a column from a &formula…",
        "Compute a new column from the others, such as log10(bitrate).",
        lambda editor: editor.columns.compute(),
        icon="mdi6.function-variant",
        short="Formula column",
    ),
}

# Menus, as groups of commands with a line between the groups.
_CLIPBOARD = "cut copy copy_named paste"
_ROW_LINES = "insert_above insert_below delete_rows"
EDIT = (_CLIPBOARD, "clear fill", "find find_next replace")
ROWS = (f"{_ROW_LINES} rename_row", "exclude", "first_as_names")
COLUMNS = (
    "rename_column insert_left insert_right delete_columns",
    "sort_up sort_down",
    "to_numbers to_text split_text",
)
ON_CELLS = (_CLIPBOARD, "clear fill", _ROW_LINES, "exclude")
ON_ROWS = (_CLIPBOARD, *ROWS)
ON_COLUMNS = (_CLIPBOARD, *COLUMNS, "formula")
BUTTONS = "formula exclude sort_up sort_down find"
