"""A column computed from a formula of the others. It holds numbers, not the formula."""

from dataclasses import replace
from difflib import get_close_matches

import numpy as np

from engine.data import NumberColumn, Table
from engine.data.limits import check_table_size
from engine.data.numeric import Floats
from engine.editing.columns import free_name
from engine.formula import FormulaError, parse, spelled


def add_computed(table: Table, name: str, formula: str) -> Table:
    check_table_size(table.name, len(table), len(table.columns) + 1)
    column = NumberColumn(free_name(name, table.names), compute(table, formula))
    return replace(table, columns=(*table.columns, column))


def compute(table: Table, formula: str, rows: int | None = None) -> Floats:
    """The value in each row, or in the first `rows`; empty where it is undefined or infinite.

    "row" is the row's number, unless a column has that name.
    """
    parsed = parse(formula, table.names)
    length = len(table) if rows is None else min(rows, len(table))
    values = {}
    for name, position in parsed.positions.items():
        if table.find(name) is not None:
            values[name] = table.numbers(name).values[:length]
        elif name.lower() == "row":
            values[name] = np.arange(1.0, length + 1)
        else:
            raise FormulaError(f'There is no column "{name}". {_remedy(table, name)}', position)
    result = np.broadcast_to(parsed.evaluate(values), length)
    return np.where(np.isfinite(result), result, np.nan)


def _remedy(table: Table, name: str) -> str:
    near = get_close_matches(name, table.names, 1) or [n for n in table.names if name in n]
    return f"Did you mean {spelled(near[0])}?" if near else "Choose one of the table's columns."
