"""Where a fit ended, and how it got there."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from engine.data.numeric import Floats

Ending = Literal["converged", "out of iterations", "stuck", "undefined"]


@dataclass(frozen=True, eq=False)
class Solution:
    """`path` holds the values at the start and after each iteration.

    Sets that were fitted separately each have one of the `set_endings`. The whole has then
    converged if any of them has.
    """

    path: Sequence[Floats]
    rss: float
    ending: Ending
    triangles: Floats
    set_endings: Sequence[Ending] = ()

    @cached_property
    def values(self) -> Floats:
        return self.path[-1]

    @property
    def converged(self) -> bool:
        return self.ending == "converged"

    @property
    def endings(self) -> Sequence[Ending]:
        """One for each set."""
        return self.set_endings or [self.ending] * len(self.values)


def unsolved(values: Floats) -> Solution:
    """Separate sets that are yet to be fitted."""
    sets, width = len(values), values.shape[1] + 1
    return Solution((values,), 0.0, "undefined", np.zeros((sets, width, width)))


def with_sets(whole: Solution, own: Mapping[int, Solution]) -> Solution:
    """A solution of separate sets, in which some, by their numbers, have their `own` instead."""
    triangles, endings = whole.triangles.copy(), list(whole.endings)
    for at, each in own.items():
        triangles[at], endings[at] = each.triangles[0], each.ending
    path = _Paths(whole.path, {at: each.path for at, each in own.items()})
    rss = float(np.square(triangles[:, :, -1]).sum())
    ending = "converged" if "converged" in endings else endings[0]
    return Solution(path, rss, ending, triangles, endings)


class _Paths(Sequence[Floats]):
    """Joined when asked for: one slow set among thousands would make the whole path huge."""

    def __init__(self, whole: Sequence[Floats], own: Mapping[int, Sequence[Floats]]) -> None:
        self._whole, self._own = whole, own
        self._length = max(map(len, [whole, *own.values()]))

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, step: Any) -> Any:
        step = range(self._length)[step]
        values = self._whole[min(step, len(self._whole) - 1)].copy()
        for at, path in self._own.items():
            values[at] = path[min(step, len(path) - 1)][0]
        return values
