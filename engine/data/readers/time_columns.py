"""What the user has said about a table's times, put into the table."""

from dataclasses import replace

from engine.data import Column, Table, TextColumn
from engine.data.names import find_name
from engine.data.quantities import as_numbers, kind_of, meaning_of, question_about
from engine.data.quantities.times import in_full
from engine.data.readers.base import Reading, ReadOptions

_MOST_NOTES = 3


def with_times_settled(reading: Reading, options: ReadOptions) -> Reading:
    """The reading, with a note on each column of labels that also serves as numbers."""
    table = reading.data
    if not isinstance(table, Table):
        return reading
    columns = tuple(_settled(column, options) for column in table.columns)
    notes = [
        str(question_about(column) or f'As numbers, "{column.name}" holds {meaning_of(column)}.')
        for column in [each for each in columns if kind_of(each)][:_MOST_NOTES]
    ]
    columns = tuple(
        (as_numbers(each) or each) if kind_of(each) and _is_chosen(each, options) else each
        for each in columns
    )
    return replace(reading, data=replace(table, columns=columns), notes=(*reading.notes, *notes))


def _is_chosen(column: Column, options: ReadOptions) -> bool:
    return bool(find_name(column.name, options.number_columns))


def _settled(column: Column, options: ReadOptions) -> Column:
    if not isinstance(column, TextColumn) or kind_of(column) != "time":
        return column
    if options.clock or options.dates:
        written = (in_full(label, options.clock, options.dates) for label in column.labels)
        full = TextColumn.of("", written)
        column = replace(column, codes=full.codes[column.codes], labels=full.labels)
    return replace(column, unit=options.time_unit) if options.time_unit else column
