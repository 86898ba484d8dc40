"""Which rows a fit of tables can use, and findings that account for the others."""

from collections.abc import Sequence

import numpy as np

from engine.data import NumberColumn
from engine.data.numeric import Flags
from engine.data.pool import Pool
from engine.prose import counted, listed, quoted
from engine.result import Finding


def usable_rows(
    pool: Pool, columns: Sequence[Sequence[NumberColumn]]
) -> tuple[Flags, list[Finding]]:
    """The pooled rows that are included, in a set, and hold a number in each of `columns`.

    `columns` lists, for each of the pool's tables, the columns that the fit reads from it.
    """
    included = pool.included
    complete = pool.sets >= 0
    gaps = [] if complete.all() else [pool.set_column or ""]
    strays = np.zeros(len(pool), dtype=bool)
    findings = []
    for table, used, start in zip(pool.tables, columns, pool.starts.tolist(), strict=False):
        span = slice(start, start + len(table))
        for column in used:
            finite = np.isfinite(column.values)
            if finite.all():
                continue
            complete[span] &= finite
            rows = np.array([r for r in sorted(column.stray) if included[start + r]], dtype=int)
            strays[start + rows] = True
            if np.count_nonzero(included[span] & ~finite) > len(rows):
                gaps.append(column.name)
            if len(rows):
                cells = [f'{row + 1} ("{column.stray[row]}")' for row in rows.tolist()]
                text = (
                    f'Column "{column.name}" of "{table.name}" has text where a number belongs, '
                    f"so {_were(len(rows))} left out: {'row' if len(rows) == 1 else 'rows'} "
                    f"{listed(cells, 4)}. Correct the cells and fit again."
                )
                findings.append(Finding("warning", text, {table.name: rows}))
    empty = np.flatnonzero(included & ~complete & ~strays)
    if len(empty):
        names = quoted(list(dict.fromkeys(gaps)), 4)
        text = f"{_were(len(empty))} left out for empty cells in {names}."
        findings.append(Finding("note", text, pool.places(empty)))
    excluded = np.flatnonzero(~included)
    if len(excluded):
        text = f"{_were(len(excluded))} excluded by you."
        findings.append(Finding("note", text, pool.places(excluded)))
    return included & complete, findings


def _were(rows: int) -> str:
    return f"{counted(rows, 'row')} {'was' if rows == 1 else 'were'}"
