"""Finding a chosen column in a table that may have its own name for it."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from engine.align.settings import AlignSettings
from engine.align.setup.columns import roles
from engine.data import Column, NumberColumn, Table, TextColumn
from engine.data.names import find_name
from engine.data.numeric import Floats, Ints
from engine.data.pool import joined
from engine.errors import InputError
from engine.prose import quoted

Match = Mapping[str, Mapping[str, str]]
# The roles of columns that some tables may do without.
OPTIONAL = ("sd", "votes", "interval", "stimulus", "source")
# A guess that no column's name supports needs this many sources in every set.
FEWEST_UNNAMED = 4
# Words that one lab adds to a name and another does not.
_PADDING = {"score", "value", "val", "mean", "avg", "metric", "param", "parameter", "db"}


def own_name(table: Table, name: str, match: Match) -> str:
    return match.get(table.name, {}).get(name) or name


def numbers(table: Table, name: str, match: Match, setting: str) -> NumberColumn:
    """The table's column for `name`, which it must have."""
    if match.get(table.name, {}).get(name) == "" and not table.find(name):
        raise InputError(
            f'"{table.name}" has no column "{name}". Match one of its columns '
            f"({quoted(table.names, 8)}) to it, or choose another.",
            "match",
        )
    return table.numbers(own_name(table, name, match), setting)


def optional_numbers(tables: Sequence[Table], name: str, match: Match, setting: str) -> Floats:
    """The column from every table, end to end, with NaN for those that lack it."""
    require_somewhere(tables, name, match, setting)
    return np.concatenate(
        [
            numbers(table, name, match, setting).values
            if table.find(own_name(table, name, match))
            else np.full(len(table), np.nan)
            for table in tables
        ]
    )


def labels(
    tables: Sequence[Table], name: str, match: Match, setting: str
) -> tuple[Ints, tuple[str, ...]]:
    """Each row's place among the column's labels (-1 where it has none), and those labels."""
    require_somewhere(tables, name, match, setting)
    parts = [table.find(own_name(table, name, match)) for table in tables]
    column = joined(parts, [len(table) for table in tables]).as_text
    blank = column.labels.index("") if "" in column.labels else -1
    return np.where(column.codes == blank, -1, column.codes), column.labels


def require_somewhere(tables: Sequence[Table], name: str, match: Match, setting: str) -> None:
    if not any(table.find(own_name(table, name, match)) for table in tables):
        raise InputError(f'No table has a column "{name}". Choose another.', setting)


def new_parameters(table: Table, settings: AlignSettings) -> list[NumberColumn]:
    """The parameter columns of a table of new rows to predict."""
    return [numbers(table, name, settings.match, "predict") for name in settings.parameters or ()]


def chosen_columns(settings: AlignSettings) -> dict[str, str]:
    """Every column that the settings name, with the role it has ("" for a parameter)."""
    single = {
        "score": settings.score,
        "cost": settings.cost_column if settings.costs == "column" else "",
        "sd": settings.sd,
        "votes": settings.votes if settings.sd else "",
        "interval": settings.interval,
        "stimulus": settings.stimulus,
        "source": settings.source,
    }
    named = {name: role for role, name in single.items() if name}
    return named | dict.fromkeys(settings.parameters or (), "")


def offered_parameters(
    names: Sequence[str], settings: AlignSettings
) -> tuple[list[str], list[str]]:
    """Of these columns, the likely parameters and the others, less those with another use."""
    taken = {settings.score, settings.set_column}
    taken.update(own for pairs in settings.match.values() for own in pairs.values())
    free = [name for name in names if name not in taken]
    return [n for n in free if not roles.role(n)], [n for n in free if roles.role(n)]


def completed(tables: Iterable[Table], chosen: Mapping[str, str], given: Match) -> Match:
    """`given`, with a guess (or "") for each further chosen column that a table lacks."""
    match = {table: dict(pairs) for table, pairs in given.items()}
    for table in tables:
        pairs = match.get(table.name, {})
        lacking = [name for name in chosen if name not in pairs and not table.find(name)]
        if not lacking:
            continue
        taken = {find_name(pairs.get(name, name), table.names) for name in chosen}
        for name in lacking:
            free = [column for column in table.columns if column.name not in taken]
            pairs[name] = _counterpart(name, chosen[name], free)
            pairs[name] = pairs[name] or _only_one(table, name, chosen[name], free)
            taken.add(pairs[name])
        match[table.name] = pairs
    return match


def _counterpart(name: str, role: str, free: Sequence[Column]) -> str:
    """Only ever by name: a column taken for its position would be a silent misreading."""
    if role not in ("stimulus", "source"):
        free = [column for column in free if isinstance(column, NumberColumn)]
    alike = [column.name for column in free if _stem(column.name) == _stem(name)]
    if len(alike) == 1:
        return alike[0]
    if not role or roles.role(name) != role:
        return ""
    # An "image" that comes up again and again is a source under several conditions.
    repeated = [column for column in free if role == "source" and _names_groups(column)]
    return roles.named_as(role, free) or roles.named_as("stimulus", repeated)


def _names_groups(column: Column) -> bool:
    if roles.role(column.name) != "stimulus":
        return False
    return FEWEST_UNNAMED <= len(column.as_text.labels) <= len(column) / 2


def _only_one(table: Table, name: str, role: str, free: Sequence[Column]) -> str:
    """A table with one column of readings, or one of names, leaves nothing to misread."""
    if role != "stimulus" and (role != "score" or roles.role(name)):
        return ""
    kind = NumberColumn if role == "score" else TextColumn
    columns = [c for c in table.columns if isinstance(c, kind) and not roles.role(c.name)]
    return columns[0].name if len(columns) == 1 and columns[0] in free else ""


def _stem(name: str) -> str:
    parts = [str(int(part)) if part.isdecimal() else part for part in roles.words(name)]
    return "".join(part for part in parts if part not in _PADDING) or name
