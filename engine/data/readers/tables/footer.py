"""Where a table ends: totals, notes and further tables beneath it are not its rows."""

import re
from collections.abc import Sequence

from engine.data.readers.cells import Row
from engine.data.readers.tables.shape import Shape, extent, filled, kinds

_TOTAL = re.compile(
    r"((grand|overall) )?(totals?|totale|totaal|sum|summe|somme|suma|gesamt|mean|average|avg"
    r"|mittelwert|moyenne|promedio|итого|合計|合计|平均) ?:?",
    re.IGNORECASE,
)
# These may as well name a person or an element, so they count only beside a total.
_STATISTIC = re.compile(
    r"(s\.?d\.?|std?\.? ?dev\.?|std|standard (deviation|error)|sem?|%? ?(cv|rsd) ?%?|median"
    r"|min(imum)?|max(imum)?|count|n|var(iance)?) ?:?",
    re.IGNORECASE,
)
_SENTENCE = re.compile(r"[*†(`]|.*: |.*:$|(\S+ ){2}|notes?\b|end\b|source\b", re.IGNORECASE)


def data_rows(rows: Sequence[Row], shape: Shape | None, names: Row) -> int:
    """How many of `rows`, which are the last in the file, belong to the table."""
    if shape is None:
        return next((at for at in range(len(rows), 0, -1) if filled(rows[at - 1])), 0)
    stop = _next_table(rows, shape, names)
    while True:
        shorter = _without_totals(rows, _without_notes(rows, stop, shape), shape)
        if shorter == stop:
            return stop
        stop = shorter


def _next_table(rows: Sequence[Row], shape: Shape, names: Row) -> int:
    """Where other names begin after a blank row, unless the table's own rows go on beneath."""
    begun = False
    for at, row in enumerate(rows):
        begun = begun or shape.fits(row)
        if not begun or not any(row) or any(rows[at - 1]) or shape.fits(row):
            continue
        ahead = [each for each in rows[at : at + 4] if any(each) and not shape.is_comment(each)]
        worded = next((each for each in ahead if len(filled(each)) > 1), None)
        if worded is None or worded == names or "n" in kinds(worded):
            continue
        words = shape.under_numbers(worded).count("w")
        is_prose = len(worded) != shape.length and _resumes(rows[at:], shape)
        are_names = words >= min(2, len(shape.numbers)) and not is_prose and _distinct(worded)
        if are_names and (len(shape.numbers) > 1 or not _resumes(rows[at:], shape)):
            return at
    return len(rows)


def _distinct(row: Row) -> bool:
    return len(set(filled(row))) == len(filled(row))


def _resumes(rows: Sequence[Row], shape: Shape) -> bool:
    return any(len(row) == shape.length and shape.fits(row) for row in rows[:6])


def _without_notes(rows: Sequence[Row], stop: int, shape: Shape) -> int:
    while stop and _is_note(rows[stop - 1], shape, stop > 1 and not any(rows[stop - 2])):
        stop -= 1
    return stop


def _is_note(row: Row, shape: Shape, after_gap: bool) -> bool:
    cells = filled(row)
    if not cells or shape.is_comment(row):
        return True
    letters = shape.under_numbers(row)
    worded = bool(_SENTENCE.match(cells[0]))
    if shape.fits(row):
        other_length = len(row) != shape.length and "w" in letters
        return other_length or (after_gap and worded and shape.cover(row) < 1)
    if len(cells) == 1:
        if "w" in letters:
            return worded or after_gap or len(shape.used) > 1
        return "m" not in letters and (worded or after_gap or len(row) != shape.length)
    if len(row) != shape.length or cells[0].endswith((":", "=")) or ": " in cells[0]:
        return "w" in letters or worded
    sparse = extent(row) < max(shape.used) + 1
    first_is_word = not shape.labels and letters.startswith("w")
    return "w" in letters and (
        after_gap or (worded and sparse) or (first_is_word and "n" not in letters)
    )


def _without_totals(rows: Sequence[Row], stop: int, shape: Shape) -> int:
    cut = stop
    for at in range(stop - 1, max(1, stop - 12), -1):
        label = next(iter(filled(rows[at])), "")
        if not label:
            continue
        column = rows[at].index(label)
        if not (_TOTAL.fullmatch(label) or _STATISTIC.fullmatch(label)):
            return cut
        if any(row[column : column + 1] == [label] for row in rows[:at]):
            return cut  # a label like any other
        if _TOTAL.fullmatch(label) or column in shape.numbers or not any(rows[at - 1]):
            cut = at
    # A table may be nothing but statistics.
    above = filled(rows[cut - 1])[:1] if cut else []
    return stop if any(_TOTAL.fullmatch(c) or _STATISTIC.fullmatch(c) for c in above) else cut
