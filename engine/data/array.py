"""A data set that is a matrix or a three-way array, with a named axis for each mode."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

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
class Array:
    """Numbers, NaN where missing. The first mode runs over samples, which can be `excluded`.

    Excitation-emission matrices have the modes "sample", "emission" and "excitation", in that
    order and ascending, even when there is one sample.
    """

    name: str
    values: Floats
    axes: tuple[Axis, ...]
    excluded: frozenset[int] = frozenset()
    origin: Origin = UNKNOWN

    def __len__(self) -> int:
        return len(self.values)

    @property
    def is_eem(self) -> bool:
        return [axis.name for axis in self.axes[1:]] == ["emission", "excitation"]

    @property
    def included(self) -> Flags:
        return included_mask(len(self), self.excluded)

    @cached_property
    def checksum(self) -> str:
        axes = [(a.name, [float(v) for v in a.values], a.labels, a.unit) for a in self.axes]
        return checksum(self.values, axes, sorted(self.excluded))
