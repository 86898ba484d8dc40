"""One column's cells as they arrive, a block of rows at a time, and the column that they make."""

from collections.abc import Callable, Sequence

import numpy as np

from engine.data import NumberColumn, TextColumn
from engine.data.numeric import Floats, Ints
from engine.data.readers.amounts import accounting_negatives, split_unit
from engine.data.readers.cells import Exact, are_codes, as_labels, as_numbers, holds_numbers
from engine.data.readers.decimal_mark import Evidence
from engine.prose import exact

_JUDGED_ROWS = 1000
_PIECE = 10_000  # labels, between one report of progress and the next
Tick = Callable[[], object]


class ColumnBuilder:
    """Each block brings cells that are already numbers, cells that are still text, or both.

    A label may stand in `labels` once for each block. `room` is the count of rows expected.
    """

    def __init__(self, room: int = 0) -> None:
        self.labels = [""]
        self.unit = ""
        self.change = ""  # what was done to the cells to make numbers of them
        self.brackets = ""  # how cells such as (2.5) were read, if there are any
        self._codes: list[tuple[int, Ints]] = []
        self._room = room
        self._values: Floats = np.empty(0)
        self._filled = 0
        self._count = 0  # of the numbers among `_values`

    def add_cells(self, start: int, cells: Sequence[str]) -> None:
        if Exact in map(type, cells):
            numbers = [float(cell) if type(cell) is Exact else None for cell in cells]
            self.add_numbers(start, np.array(numbers, np.float64))
            cells = ["" if type(cell) is Exact else cell for cell in cells]
        self.add_text(start, TextColumn.of("", cells))

    def add_text(self, start: int, text: TextColumn) -> None:
        self._codes.append((start, text.codes + len(self.labels)))
        self.labels += text.labels

    def add_numbers(self, start: int, values: Floats) -> None:
        stop = start + len(values)
        if stop > len(self._values):
            larger = np.empty(self._room if stop <= self._room else 2 * stop)
            larger[: self._filled] = self._numbers
            self._values = larger
        self._values[self._filled : start] = np.nan
        self._values[start:stop] = values
        self._filled = stop
        self._count += len(values) - int(np.count_nonzero(np.isnan(values)))

    @property
    def is_empty(self) -> bool:
        return not self._count and not any(self.labels)

    @property
    def has_fractions(self) -> bool:
        """Whether some of what came as numbers depended on the decimal mark."""
        return bool(np.any(np.floor(self._numbers) < self._numbers))

    def evidence(self, tick: Tick = tuple) -> Evidence:
        evidence = Evidence()
        for at in range(0, len(self.labels), _PIECE):
            tick()
            evidence.add(self.labels[at : at + _PIECE])
        return evidence

    def holds_numbers(self, rows: int) -> bool:
        if self._count > rows / 2:
            return not are_codes(self.labels)
        codes = self._all_codes(rows)[:: max(1, rows // _JUDGED_ROWS)]
        sample = TextColumn.of("", (self.labels[code] for code in codes.tolist()))
        known = self._count * len(sample) / max(1, rows)
        return holds_numbers(sample, known) and not are_codes(self.labels)

    def take_unit(self) -> bool:
        """Take off a unit that every cell carries; whether there was one."""
        found = None if self._count else split_unit(self.labels)
        if found:
            self.labels, self.unit = found
            self.change = f'every cell carries "{self.unit}", which was taken as the unit.'
        return bool(found)

    def read_accounting_signs(self, brackets: str | None) -> None:
        """Among readings, a few in brackets are more likely doubted than negative."""
        found = accounting_negatives(self.labels, self._numbers)
        if not found:
            return
        labels, example = found
        changed = [old for old, new in zip(self.labels, labels, strict=True) if old != new]
        if all(cell.startswith("(") for cell in changed):
            common = 3 * len(changed) >= self._count + sum(map(bool, labels))
            self.brackets = brackets or ("negative" if common else "doubtful")
        if self.brackets == "doubtful":
            self.change = (
                f'brackets, as in "{example}", were not taken for a minus. Say if they are.'
            )
        else:
            self.labels = labels
            self.change = f'cells such as "{example}" were read as negative numbers.'

    def as_numbers(self, rows: int, decimal: str, tick: Tick) -> NumberColumn:
        self.add_numbers(rows, np.empty(0))
        values, stray = self._values[:rows], {}
        for start, codes in self._codes:
            tick()
            first = int(codes.min())
            labels = tuple(self.labels[first : int(codes.max()) + 1])
            block = as_numbers(TextColumn("", codes - first, labels), decimal)
            np.copyto(
                values[start : start + len(block)], block.values, where=~np.isnan(block.values)
            )
            stray.update({start + row: cell for row, cell in block.stray.items()})
        return NumberColumn("", values, stray, self.unit)

    def as_labels(self, rows: int, tick: Tick) -> TextColumn:
        codes = self._all_codes(rows)
        numbered = np.flatnonzero(~np.isnan(self._numbers))
        for at in range(0, len(numbered), _PIECE):
            tick()
            places = numbered[at : at + _PIECE]
            codes[places] = len(self.labels) + np.arange(len(places))
            self.labels += map(exact, self._values[places].tolist())
        return as_labels(_merged(codes, self.labels, tick))

    @property
    def _numbers(self) -> Floats:
        return self._values[: self._filled]

    def _all_codes(self, rows: int) -> Ints:
        codes = np.zeros(rows, dtype=np.int32)
        for start, block in self._codes:
            codes[start : start + len(block)] = block
        return codes


def _merged(codes: Ints, labels: Sequence[str], tick: Tick) -> TextColumn:
    """The column with each label that it uses stored once.

    Sorting the labels' hashes finds the few that may repeat; a dictionary of millions would take
    several times as long, and stall the window each time that it grew.
    """
    used = np.zeros(len(labels), dtype=bool)
    used[codes] = True
    hashes = np.empty(len(labels), dtype=np.int64)
    texts = np.empty(len(labels), dtype=object)
    for at in range(0, len(labels), 10 * _PIECE):
        tick()
        piece = labels[at : at + 10 * _PIECE]
        hashes[at : at + len(piece)] = np.fromiter(map(hash, piece), np.int64, len(piece))
        texts[at : at + len(piece)] = piece
    ordered = np.sort(hashes[used])
    repeated = ordered[1:][ordered[1:] == ordered[:-1]]
    suspects = np.flatnonzero(used & np.isin(hashes, np.unique(repeated)))
    first = np.arange(len(labels), dtype=np.int32)
    seen: dict[str, int] = {}
    for at in range(0, len(suspects), _PIECE):
        tick()
        places = suspects[at : at + _PIECE].tolist()
        first[places] = [seen.setdefault(labels[place], place) for place in places]
    kept = used & (first == np.arange(len(labels)))
    renumbered = (np.cumsum(kept, dtype=np.int32) - 1)[first]
    return TextColumn("", renumbered[codes], tuple(texts[kept].tolist()))
