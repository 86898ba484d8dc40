"""The settings that the window and --auto start with."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.curves.settings import CurveSettings
from engine.curves.setup.guessing.column_names import COUNTER, SIGMA, first_named, number_columns
from engine.data import Table, TextColumn
from engine.method import Inputs


def suggest(inputs: Inputs, given: CurveSettings) -> dict[str, Any]:
    """Sets and error bars. They change the answer, so a plain call goes without."""
    tables = inputs.of_type(Table)
    if not tables:
        return {}
    errors = {"errors": "sigma"} if _has_error_bars(tables) else {}
    return {"set_column": _set_column(tables), **errors}


def _set_column(tables: Sequence[Table]) -> str:
    """A column of labels that cuts a single table into a few sets of several rows."""
    for column in tables[0].columns if len(tables) == 1 else ():
        if isinstance(column, TextColumn) and not COUNTER.search(column.name):
            counts = np.bincount(column.as_text.codes)
            if len(counts) > 1 and np.median(counts) >= 4:
                return column.name
    return ""


def _has_error_bars(tables: Sequence[Table]) -> bool:
    numbers = number_columns(tables)
    name = first_named(SIGMA, numbers[1:]) if len(numbers) > 2 else None
    return name is not None and all((table.numbers(name).values > 0).any() for table in tables)
