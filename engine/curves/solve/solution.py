"""Where a fit ended, and how it got there."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from engine.data.numeric import Flags, Floats, Ints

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

    @property
    def values(self) -> Floats:
        return self.path[-1]

    @property
    def converged(self) -> bool:
        return self.ending == "converged"

    @property
    def endings(self) -> Sequence[Ending]:
        """One for each set."""
        return self.set_endings or [self.ending] * len(self.values)

    @cached_property
    def failed(self) -> Flags:
        return np.array([each != "converged" for each in self.endings], dtype=bool)

    @cached_property
    def sums(self) -> Floats:
        """Each set's sum of squares, infinite if undefined. Errors must be independent."""
        sums = np.square(self.triangles[:, :, -1]).sum(axis=1)
        return np.where(np.isfinite(self.triangles).all(axis=(1, 2)), sums, np.inf)

    def after(self, iteration: int) -> Floats:
        return self.path[min(iteration, len(self.path) - 1)]

    def of_sets(self, sets: Sequence[int] | Ints) -> Solution:
        """Where these separate sets ended."""
        endings = self.endings
        return separate((self.values[sets],), self.triangles[sets], [endings[at] for at in sets])


def separate(path: Sequence[Floats], triangles: Floats, endings: Sequence[Ending]) -> Solution:
    """The solution of sets that were fitted separately."""
    rss = float(np.square(triangles[:, :, -1]).sum())
    ending = "converged" if "converged" in endings or not endings else endings[0]
    return Solution(path, rss, ending, triangles, endings)


def joined(own: Sequence[Solution]) -> Solution:
    """The solutions of single sets, as one."""
    steps = range(max(len(each.path) for each in own))
    path = [np.vstack([each.after(step) for each in own]) for step in steps]
    return separate(path, np.vstack([each.triangles for each in own]), [e.ending for e in own])


def with_sets(whole: Solution, sets: Ints, better: Solution) -> Solution:
    """`whole`, in whose last step these separate sets move to `better`."""
    values, triangles, endings = whole.values.copy(), whole.triangles.copy(), list(whole.endings)
    values[sets], triangles[sets] = better.values, better.triangles
    for at, ending in zip(sets.tolist(), better.endings, strict=True):
        endings[at] = ending
    return separate([*whole.path[:-1], values], triangles, endings)
