"""The known concentrations of the samples, from a table of their own or beside the spectra."""

import re
from collections.abc import Sequence

import numpy as np

from engine.data import Array, Column, Table, TextColumn
from engine.data.names import name_key
from engine.data.numeric import Floats
from engine.data.samples.file_names import export_of
from engine.errors import InputError
from engine.factors.settings import FactorSettings
from engine.factors.setup.layout import sample_names
from engine.factors.setup.samples import Samples
from engine.method import Inputs
from engine.prose import quoted
from engine.result import Finding

_EXTENSION = re.compile(r"\.(csv|txt|dat|tsv|xlsx?|asc|npy|mat)$", re.I)
ID_COLUMN = re.compile(
    r"(sample|obs\w*)?[\s_.]*(id|no\.?|nr\.?|number|name|index|#)?|run|row", re.I
)


def name_column(table: Table, names: Sequence[str]) -> Column | None:
    """The column that names most of these samples, if any does."""
    keys = set(map(_key, names))

    def matches(column: Column) -> int:
        # Concentrations of 1, 2 and 3 must not pass for the numbers of samples.
        can_name = isinstance(column, TextColumn) or ID_COLUMN.fullmatch(column.name)
        return len(keys & set(map(_key, column.as_text.labels[:100_000]))) if can_name else 0

    best = max(table.columns, key=matches, default=None)
    return best if best is not None and matches(best) else None


def known_concentrations(
    inputs: Inputs, samples: Samples, aliases: Sequence[str], settings: FactorSettings
) -> tuple[Floats, list[Finding]]:
    """A row a sample and a column an analyte, NaN where unknown.

    A sample is looked up by its name, then by its alias: the name it shares with its replicates.
    """
    analytes = settings.analytes or ()
    if not settings.concentrations:
        tables = inputs.of_type(Table)
        if len(tables) < len(inputs.data) or settings.samples_in == "columns":
            raise InputError("Choose the table of known concentrations.", "concentrations")
        values = np.concatenate([_numbers(table, analytes) for table in tables])
        return values[samples.rows], [f for table in tables for f in _stray(table, analytes)]
    table = inputs.others[settings.concentrations]
    assert isinstance(table, Table)
    values, findings = _numbers(table, analytes), _stray(table, analytes)
    column = name_column(table, [*samples.every_name, *aliases])
    if column is None:
        has_names = any(isinstance(each, TextColumn) for each in table.columns)
        numbered = all(name.isdigit() for name in samples.every_name)
        if len(table) != len(samples.every_name) or (has_names and not numbered):
            raise InputError(
                f'No column of "{table.name}" names the samples. Add one with names such as '
                f"{quoted(samples.names[:2])}.",
                "concentrations",
            )
        text = f'The rows of "{table.name}" were matched to the samples by their order.'
        return values[samples.rows], [*findings, Finding("note", text)]
    row_of = _rows_by_name(table, column, values)
    padded = np.vstack([values, np.full(len(analytes), np.nan)])
    pairs = zip(samples.names, aliases, strict=True)
    known = padded[[row_of.get(_key(name), row_of.get(_key(alias), -1)) for name, alias in pairs]]
    new = inputs.others.get(settings.new_samples)
    later = sample_names(new) if isinstance(new, Array) else []
    present = set(map(_key, [*samples.every_name, *aliases, *later]))
    strangers = np.array([row for key, row in row_of.items() if key not in present], dtype=int)
    if len(strangers):
        names = quoted([column.text(row) for row in strangers.tolist()])
        text = f'"{table.name}" lists names that no sample has: {names}.'
        findings.append(Finding("note", text, {table.name: strangers}))
    return known, findings


def _key(name: str) -> str:
    """A table may name the file that a sample was read from."""
    return name_key(export_of(_EXTENSION.sub("", name.strip())).sample)


def _numbers(table: Table, analytes: Sequence[str]) -> Floats:
    values = np.column_stack([table.numbers(name, "analytes").values for name in analytes])
    return np.where(table.included[:, None] & np.isfinite(values), values, np.nan)


def _rows_by_name(table: Table, column: Column, values: Floats) -> dict[str, int]:
    row_of: dict[str, int] = {}
    for row in np.flatnonzero(table.included).tolist():
        if not (key := _key(column.text(row))):
            continue
        first = row_of.setdefault(key, row)
        if not np.array_equal(values[first], values[row], equal_nan=True):
            raise InputError(
                f'Rows {first + 1} and {row + 1} of "{table.name}" give different concentrations '
                f'for "{column.text(row)}". Correct or exclude one.',
                "concentrations",
            )
    return row_of


def _stray(table: Table, analytes: Sequence[str]) -> list[Finding]:
    findings = []
    for column in map(table.numbers, analytes):
        if rows := sorted(column.stray.keys() - table.excluded):
            cells = quoted(list(dict.fromkeys(column.stray[row] for row in rows)), 3)
            text = f'Text in column "{column.name}" ({cells}) was taken as unknown concentrations.'
            findings.append(Finding("warning", text, {table.name: np.array(rows)}))
    return findings
