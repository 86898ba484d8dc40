"""The tables of a fit as one run of readings."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.data.numeric import Floats, Ints
from engine.data.pool import Pool


@dataclass(frozen=True, eq=False)
class Readings(Pool):
    """A pool with a row for each value of y."""

    y_column: str = ""
    trials: str = ""  # the column that y counts out of, which makes y a share

    @cached_property
    def y(self) -> Floats:
        y = self.numbers(self.y_column, "y")
        return y / np.maximum(self.numbers(self.trials, "trials"), 1) if self.trials else y

    def source_rows(self, rows: Ints) -> Ints:
        """Where readings stand among the rows of the user's tables, laid end to end."""
        return rows

    def label(self, name: str) -> str:
        """A column's name with its unit, for an axis."""
        column = self.tables[0].column(name)
        with_unit = column.unit and column.unit not in column.name
        return f"{column.name} ({column.unit})" if with_unit else column.name

    def unit(self, name: str) -> str:
        found = re.search(r"\s[(\[]([^()\[\]]{1,16})[)\]]$", self.label(name))
        return found[1] if found else ""
