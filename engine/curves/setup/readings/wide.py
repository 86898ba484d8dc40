"""Several y columns side by side, as one long column and the name of each reading's set."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.curves.settings import CurveSettings
from engine.curves.setup.guessing.column_names import COUNT, INDIVIDUAL, MEAN, SIGMA, name_and_unit
from engine.curves.wells import are_wells
from engine.data import Column, NumberColumn, Table, TextColumn
from engine.data.names import name_key

# The columns that stacking adds.
SOURCE, WELL, SET, READING = "y column", "Well", "Set of columns", "Reading"
_NUMBERED = re.compile(
    r"(.*?)[\s_.#:-]*(?:rep(?:licate)?|trial|(?<![^\W_])[ry])?[\s_.#-]*(\d{1,2})", re.IGNORECASE
)


def set_of_each(names: Sequence[str], grouping: str = "names") -> list[str]:
    """For each y column, the set that it belongs to."""
    if grouping == "sets" or (grouping == "names" and are_wells(names)):
        return list(names)
    if grouping == "replicates":
        return [_common_name(names)] * len(names)
    bare = [_without_statistic(name) for name in names]
    # Readers number a name that stands over several columns: WT, WT (2), WT (3).
    plain = [re.sub(r" \(\d+\)$", "", name) for name in bare]
    stems = [_stem(name) for name in plain]
    numbers: dict[str, list[int]] = {}
    for stem, number in stems:
        numbers.setdefault(stem, []).append(number)
    repeated = Counter(plain)
    return [
        stem or _common_name(names)
        if repeated[name] == 1 and _counts_replicates(stem, numbers[stem])
        else name
        for name, (stem, _) in zip(plain, stems, strict=True)
    ]


def _stem(name: str) -> tuple[str, int]:
    """'WT' and 2 of 'WT_2' or 'WT rep 2 (AU)'; 0 where there is no number."""
    bare = name_and_unit(name)[0]
    found = _NUMBERED.fullmatch(bare)
    return (found[1], int(found[2])) if found else (name, 0)


def _counts_replicates(stem: str, numbers: list[int]) -> bool:
    """1, 2, 3 do, unless they count individuals; 10, 20, 50 are conditions."""
    counted = len(numbers) > 1 and max(numbers) <= len(numbers) + 1
    individuals = INDIVIDUAL.search(stem) and re.fullmatch(r"[^\W\d_]+", stem)
    return counted and not individuals and (bool(stem) or len(numbers) <= 6)


def _without_statistic(name: str) -> str:
    """'WT' of 'WT mean'."""
    return re.sub(r"(?i)[\s_.-]+(mean|avg|average)$|^(mean|avg|average)[\s_.-]+(?=\w)", "", name)


def _common_name(names: Sequence[str]) -> str:
    stems = {_stem(re.sub(r" \(\d+\)$", "", name))[0] for name in names}
    return (stems.pop() if len(stems) == 1 else "") or READING


def stacked(table: Table, settings: CurveSettings) -> Table:
    """The table once for each y column, with that column as READING.

    Where each y has its own x, SD or N beside it, those are stacked as well.
    """
    ys = [table.numbers(name, "y") for name in settings.y_columns]
    names = [each.name for each in ys]
    rows, which = np.tile(np.arange(len(table)), len(ys)), np.repeat(range(len(ys)), len(table))
    own = (*(settings.x or ()), *settings.error_columns)
    paired = {found[0].name: found for name in own if (found := _beside(table, names, name))}
    used = {*names, *(each.name for found in paired.values() for each in found)}
    columns: list[Column] = [
        _end_to_end(each.name, paired[each.name]) if each.name in paired else each.take(rows)
        for each in table.columns
        if each.name in paired or each.name not in used
    ]
    units = {each.unit or name_and_unit(each.name)[1] for each in ys}
    added: list[Column] = [
        TextColumn(WELL if are_wells(names) else SOURCE, which.astype(np.int32), tuple(names)),
        TextColumn.of(SET, set_of_each(names, settings.y_grouping)).take(which),
        replace(_end_to_end(READING, ys), unit=units.pop() if len(units) == 1 else ""),
    ]
    taken = {name_key(each.name) for each in added}
    columns = [
        replace(c, name=f"{c.name} (2)") if name_key(c.name) in taken else c for c in columns
    ]
    excluded = frozenset(np.flatnonzero(~table.included[rows]).tolist())
    return Table(table.name, (*columns, *added), excluded)


def _beside(table: Table, ys: Sequence[str], name: str | None) -> list[NumberColumn]:
    """The column `name` of the first y, and its like for each other y; none if one lacks it."""
    first = table.find(name) if name else None
    if first is None:
        return []
    found = []
    for y in ys:
        # Replicates share the x on their left, so look as far as the next of the kind.
        at, step = table.names.index(y), 1 if _follows(table, first.name, ys[0]) else -1
        onward = table.columns[at::step][1:]
        like = (c for c in onward if isinstance(c, NumberColumn) and _alike(c.name, first.name))
        found += [each for each in [next(like, None)] if each is not None]
    return found if len(found) == len(ys) and found[0] is first is not found[-1] else []


def _follows(table: Table, name: str, other: str) -> bool:
    return table.names.index(name) > table.names.index(other)


def _alike(one: str, other: str) -> bool:
    if any(words.search(one) and words.search(other) for words in (SIGMA, COUNT)):
        return True
    stems = [_stem(re.sub(r" \(\d+\)$", "", name))[0] for name in (one, other)]
    return one == other or (stems[0] == stems[1] != "" and not MEAN.search(one))


def _end_to_end(name: str, columns: Sequence[NumberColumn]) -> NumberColumn:
    values = np.concatenate([each.values for each in columns])
    length = len(columns[0])
    stray = {
        at * length + row: text for at, c in enumerate(columns) for row, text in c.stray.items()
    }
    return NumberColumn(name, values, stray, columns[0].unit)
