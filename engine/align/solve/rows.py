"""The passes over the rows. They work a block at a time, which spares memory and time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from engine.data.numeric import Floats, Ints
from engine.progress import Progress, Step

# A block of about this many cells stays in the processor's cache.
_BLOCK_CELLS = 2**17
_FEWEST_SAMPLED = 200


@dataclass(frozen=True, eq=False)
class Rows:
    """`tables` holds each table's parameter columns and then its score column.

    `sets` runs through the tables end to end: each row's set, or -1 if the row is not used.
    """

    tables: Sequence[Sequence[Floats]]
    sets: Ints
    set_count: int

    @property
    def width(self) -> int:
        return len(self.tables[0])

    @cached_property
    def counts(self) -> Ints:
        counts = np.zeros(self.set_count + 1, dtype=int)
        for first in range(0, len(self.sets), self._block_rows):
            sets = self.sets[first : first + self._block_rows]
            if sets.min() == sets.max():
                counts[sets[0] + 1] += len(sets)
            else:
                counts += np.bincount(sets + 1, minlength=len(counts))
        return counts[1:]

    @cached_property
    def origins(self) -> Floats:
        """One row of each set. Sums taken from there lose no digits to a large offset."""
        rows = np.full(self.set_count + 1, -1)
        for span, _ in self._blocks():
            sets = self.sets[span]
            if (rows[sets.min() : sets.max() + 1] < 0).any() or sets.min() < 0:
                rows[sets] = np.arange(span.start, span.stop)
            if (rows[:-1] >= 0).all():
                break
        return self.take(rows[:-1])

    def take(self, rows: Ints) -> Floats:
        """Some rows as a matrix of parameters and score."""
        matrix = np.empty((self.width, len(rows)))
        start = 0
        for columns in self.tables:
            here = np.flatnonzero((rows >= start) & (rows < start + len(columns[0])))
            local = rows[here] - start
            for line, column in zip(matrix, columns, strict=True):
                line[here] = column[local]
            start += len(columns[0])
        return matrix.T

    def column(self, at: int) -> Floats:
        """A copy of one column, for the rare times that it is needed; NaN for rows not in use."""
        values = np.concatenate([columns[at] for columns in self.tables])
        values[self.sets < 0] = np.nan
        return values

    def sample(self, size: int) -> Ints:
        """All rows in use or, of more, about `size` in which even small sets are seen."""
        total = len(self.sets)
        if total <= size:
            return np.flatnonzero(self.sets >= 0)
        # At random, since every nth row of interleaved sets could miss most of them.
        random = np.random.default_rng(0)
        rows = random.integers(total, size=size)
        fewest = max(5, min(_FEWEST_SAMPLED, size // (2 * self.set_count)))
        seen = np.bincount(self.sets[rows] + 1, minlength=self.set_count + 1)[1:]
        # Counting takes a pass over all rows, which sets that were well seen can be spared.
        if (seen < 1.2 * fewest).any() and (rare := self.counts * size < fewest * total).any():
            theirs = np.flatnonzero(np.append(rare, False)[self.sets])
            kept = random.random(len(theirs)) * self.counts[self.sets[theirs]] < 2 * fewest
            rows = np.concatenate([rows, theirs[kept]])
        rows = np.sort(rows)
        return rows[(np.diff(rows, prepend=-1) > 0) & (self.sets[rows] >= 0)]

    def limits(self, column: int) -> tuple[Floats, Floats]:
        """The least and the greatest number that each set has in a column."""
        low, high = np.full((2, self.set_count + 1), np.nan)
        for span, columns in self._blocks():
            sets, values = self.sets[span], columns[column]
            if sets.min() == sets.max():
                low[sets[0]] = np.fmin.reduce(values, initial=low[sets[0]])
                high[sets[0]] = np.fmax.reduce(values, initial=high[sets[0]])
            else:  # only the few values beyond what some set has had so far can matter
                new = np.flatnonzero(~((values >= low[:-1].max()) & (values <= high[:-1].min())))
                np.fmin.at(low, sets[new], values[new])
                np.fmax.at(high, sets[new], values[new])
        return low[:-1], high[:-1]

    @np.errstate(over="ignore", invalid="ignore")
    def sums(self, costs: Floats | None, mixing: Floats | None, progress: Progress) -> Floats:
        """Each set's sums of products of cost × (parameters @ mixing, score, 1), from `origins`."""
        sums = np.zeros((self.set_count, self.width + 1, self.width + 1))
        space = np.empty((self.width + 1, self._block_rows))
        for span, columns in self._blocks():
            progress(Step("Reading the rows", span.start / len(self.sets)))
            order, runs = _runs(self.sets[span])
            block = space[:, : span.stop - span.start]
            if order is not None:
                for line, column in zip(block, columns, strict=False):
                    block[-1] = column  # straight through: jumping about is quick only in the cache
                    block[-1].take(order, out=line, mode="clip")
            block[-1] = 1
            factors = (
                None if costs is None else costs[span][slice(None) if order is None else order]
            )
            for at, run in runs:
                part = block[:, run]
                if order is None:
                    for line, column, origin in zip(part, columns, self.origins[at], strict=False):
                        np.subtract(column[run], origin, out=line)
                else:
                    part[:-1] -= self.origins[at, :, None]
                if mixing is not None:
                    part[:-2] = mixing.T @ part[:-2]
                if factors is not None:
                    part *= factors[run]
                sums[at] += part @ part.T
        return sums

    @np.errstate(over="ignore", invalid="ignore")  # unused rows may hold anything
    def predictions(
        self, centre: Floats, weights: Floats, at_centre: float, progress: Progress
    ) -> tuple[Floats, Floats]:
        """(parameters - centre) · weights + at_centre, with NaN for rows not in use.

        While the rows are at hand, also each parameter's least and greatest distance from centre.
        """
        predicted = np.empty(len(self.sets))
        low, high = np.zeros((2, self.width - 1))
        space = np.empty((self.width - 1, self._block_rows))
        for span, columns in self._blocks():
            progress(Step("Predicting the scores", span.start / len(self.sets)))
            block = space[:, : span.stop - span.start]
            for line, column, middle in zip(block, columns, centre, strict=False):
                np.subtract(column, middle, out=line)
            unused = np.flatnonzero(self.sets[span] < 0)
            block[:, unused] = 0
            low, high = np.minimum(low, block.min(axis=1)), np.maximum(high, block.max(axis=1))
            np.add(weights @ block, at_centre, out=predicted[span])
            predicted[span][unused] = np.nan
        return predicted, np.array([low, high])

    @np.errstate(over="ignore", invalid="ignore")
    def corrected(self, gains: Floats, offsets: Floats) -> Floats:
        """Eq. 5; NaN for rows not in use."""
        gains, offsets = np.append(gains, np.nan), np.append(offsets, np.nan)
        corrected = np.empty(len(self.sets))
        for span, columns in self._blocks():
            sets = self.sets[span]
            sets = (sets[:1] if sets.min() == sets.max() else sets).astype(np.intp)
            np.add(gains[sets] * columns[-1], offsets[sets], out=corrected[span])
        return corrected

    @cached_property
    def _block_rows(self) -> int:
        # With many interleaved sets, a block must still hold a fair run of each.
        return max(_BLOCK_CELLS // self.width, min(400 * self.set_count, 2**16))

    def _blocks(self) -> Iterator[tuple[slice, list[Floats]]]:
        start = 0
        for columns in self.tables:
            for first in range(0, len(columns[0]), self._block_rows):
                part = slice(first, first + self._block_rows)
                parts = [column[part] for column in columns]
                yield slice(start, start + len(parts[0])), parts
                start += len(parts[0])


def _runs(sets: Ints) -> tuple[Ints | None, list[tuple[int, slice]]]:
    """The order that brings each set's rows together (None if they are), and where they lie."""
    order = None
    if (sets[1:] < sets[:-1]).any():
        # numpy sorts 16-bit numbers by radix, in linear time.
        order = np.argsort(sets.astype(np.int16) if sets.max() < 2**15 else sets, kind="stable")
        sets = sets[order]
    edges = [0, *(np.flatnonzero(sets[1:] != sets[:-1]) + 1).tolist(), len(sets)]
    runs = [(int(sets[a]), slice(a, b)) for a, b in pairwise(edges)]
    return order, [run for run in runs if run[0] >= 0]
