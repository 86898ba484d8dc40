"""A data set that is a matrix or a three-way array, with a named axis for each mode."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from engine.data.numeric import Flags, Floats, checksum
from engine.data.origin import UNKNOWN, Origin
from engine.data.table import included_mask
from engine.prose import exact


@dataclass(frozen=True)
class Axis:
    """One mode: its positions as numbers (`values`), as `labels`, or neither if unknown."""

    name: str
    values: tuple[float, ...] = ()
    labels: tuple[str, ...] = ()
    unit: str = ""

    def text(self, index: int) -> str:
        if self.labels:
            return self.labels[index]
        return exact(self.values[index]) if self.values else str(index + 1)


@dataclass(frozen=True, eq=False)
class SampleRow:
    """A row of the sample sheet: what goes with one excitation-emission matrix.

    `applied` names what the instrument's software did already: "blank", "inner filter", "raman",
    or "processing" that it does not spell out. `doubts` are by the column that they concern.
    """

    file: str = ""
    blanks: tuple[Array, ...] = ()
    absorbance: Array | None = None
    dilution: float = 1.0
    applied: tuple[str, ...] = ()
    doubts: Mapping[str, str] = field(default_factory=dict)

    @property
    def checksum(self) -> str:
        arrays = [each and each.checksum for each in (*self.blanks, self.absorbance)]
        return checksum(arrays, self.dilution, self.applied, sorted(self.doubts.items()))


_PLAIN = SampleRow()


@dataclass(frozen=True, eq=False)
class Array:
    """Numbers, NaN where missing. The first mode runs over samples, which can be `excluded`.

    Excitation-emission matrices have the modes "sample", "emission" and "excitation", in that
    order and ascending, even when there is one sample. They may have a `sheet`, a row a sample.
    """

    name: str
    values: Floats
    axes: tuple[Axis, ...]
    excluded: frozenset[int] = frozenset()
    origin: Origin = UNKNOWN
    sheet: tuple[SampleRow, ...] = ()

    def __post_init__(self) -> None:
        if self.sheet and len(self.sheet) != len(self.values):  # these are other samples now
            object.__setattr__(self, "sheet", ())

    def __len__(self) -> int:
        return len(self.values)

    @property
    def is_eem(self) -> bool:
        return [axis.name for axis in self.axes[1:]] == ["emission", "excitation"]

    @property
    def included(self) -> Flags:
        return included_mask(len(self), self.excluded)

    def row(self, sample: int) -> SampleRow:
        return self.sheet[sample] if self.sheet else _PLAIN

    def with_row(self, sample: int, **cells: Any) -> Array:
        sheet = [self.row(at) for at in range(len(self))]
        sheet[sample] = replace(sheet[sample], **cells)
        return replace(self, sheet=tuple(sheet))

    def named(self, name: str) -> Array:
        """An array of one sample, with this name for both."""
        return replace(self, name=name, axes=(Axis("sample", labels=(name,)), *self.axes[1:]))

    @cached_property
    def checksum(self) -> str:
        axes = [(a.name, [float(v) for v in a.values], a.labels, a.unit) for a in self.axes]
        return checksum(self.values, axes, sorted(self.excluded), *(r.checksum for r in self.sheet))
