"""Statistics as people read them. Files for programs keep the one long list."""

import math
from dataclasses import replace
from typing import Any

from engine.data import Table
from engine.result import ResultTable, Statistic


def is_statistics(shown: ResultTable) -> bool:
    return not shown.long and shown.table.names == Statistic._fields


def by_set(shown: ResultTable) -> list[ResultTable]:
    """A list of the statistics of the whole fit, then a table with a row for each data set."""
    if not is_statistics(shown):
        return [shown]
    sets: dict[str, dict[str, float]] = {}
    for name, data_set, value in zip(*(shown.table[n] for n in Statistic._fields), strict=True):
        sets.setdefault(data_set, {})[name] = value
    tables = []
    if whole := sets.pop("", None):
        cells: dict[str, list[Any]] = {
            "name": list(whole),
            "data_set": [""] * len(whole),
            "value": [*whole.values()],
        }
        tables.append(replace(shown, table=Table.of(shown.table.name, cells)))
    if sets:
        quantities = dict.fromkeys(name for each in sets.values() for name in each)
        columns = {n: [each.get(n, math.nan) for each in sets.values()] for n in quantities}
        table = Table.of(f"{shown.table.name}_by_set", {"data_set": list(sets), **columns})
        tables.append(replace(shown, table=table, title=f"{shown.title} of each data set"))
    return tables
