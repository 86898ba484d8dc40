"""Split-half validation: do independent halves of the samples give the same components?"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np

from engine.data.numeric import Floats, Ints
from engine.data.samples.grids import is_copy
from engine.factors.setup.problem import Problem, most_components
from engine.factors.solve.model import Model, congruence, lowest_congruence, paired
from engine.factors.solve.parallel import run_all
from engine.factors.solve.screening import solve_screened
from engine.factors.solve.search import Search, solve
from engine.factors.solve.weights import CellWeights
from engine.progress import Progress, Step

ALIKE = 0.95
ENOUGH_SAMPLES = 8  # with fewer, a half is too small for its failure to mean anything
# S4C6T3. Alternate samples come first, so that a rising series is in both halves.
COMPARISONS = (("AC", "BD"), ("AB", "CD"), ("AD", "BC"))
_STARTS = 3
_TOLERANCE = 1e-5
_SHARPENING = Search(max_iterations=20, tolerance=2e-3)  # enough for the shapes of the spectra


@dataclass(frozen=True, eq=False)
class Comparison:
    """Two halves' models. Those of PARAFAC have their components in the whole model's order."""

    names: tuple[str, str]
    models: tuple[Model, Model]

    @property
    def lowest(self) -> float:
        return lowest_congruence(*self.models)

    @property
    def congruences(self) -> list[Floats]:
        """In each mode, a value for each component of PARAFAC."""
        modes = zip(*(each.loadings for each in self.models), strict=True)
        return [np.minimum(np.abs(congruence(a, b).diagonal()), 1.0) for a, b in modes]


def half(name: str, count: int) -> Ints:
    """The samples of two splits, when all are dealt in turn into A, B, C and D."""
    return np.flatnonzero(np.isin(np.arange(count) % 4, ["ABCD".index(each) for each in name]))


def copies(values: Floats) -> list[tuple[int, int]]:
    """Pairs of samples that are one measurement, and would make halves agree for nothing."""
    order = np.argsort(values.reshape(len(values), -1).sum(axis=1)).tolist()
    return [(min(a, b), max(a, b)) for a, b in pairwise(order) if is_copy(values[a], values[b])]


def possible(problem: Problem, components: int) -> list[tuple[str, str]]:
    """The comparisons that the halves are large enough for. PCA has only the first."""
    parafac, offsets = problem.structure.parafac, problem.structure.offsets

    def has_room(name: str) -> bool:
        size = len(half(name, len(problem.values)))
        room = most_components((size, *problem.values.shape[1:]), parafac, offsets)
        return size > 1 and components <= min(room, size)

    return [names for names in COMPARISONS[: 3 if parafac else 1] if all(map(has_room, names))]


def compare(
    problem: Problem, whole: Model, names: tuple[str, str], watch: Callable[..., None]
) -> Comparison:
    first, second = (_fit(problem, half(name, len(problem.values)), whole, watch) for name in names)
    if problem.structure.parafac:
        first = _in_order(first, whole)
        second = _in_order(second, first)
    return Comparison(names, (first, second))


def all_comparisons(
    problem: Problem, whole: Model, done: Sequence[Comparison], progress: Progress
) -> list[Comparison]:
    rest = possible(problem, whole.scores.shape[1])[len(done) :]
    tasks = [partial(compare, problem, whole, names) for names in rest]
    return [*done, *run_all(tasks, lambda share: progress(Step("Fitting split halves", share)))]


def _fit(problem: Problem, rows: Ints, whole: Model, watch: Callable[..., None]) -> Model:
    """The lowest loss wins. The whole model is one more start, so that a half which merely missed
    its best fit does not fail it."""
    values, weights = problem.values[rows], problem.weights.take(rows)
    structure = replace(problem.structure, components=whole.scores.shape[1])
    if not (problem.can_screen and isinstance(weights, CellWeights)):
        search = replace(problem.search, starts=min(problem.search.starts, 5))
        return solve(values, weights, structure, search, watch).model
    search = replace(problem.search, starts=min(problem.search.starts, _STARTS))
    search = replace(search, tolerance=max(search.tolerance, _TOLERANCE))
    return solve_screened(values, weights, structure, search, watch, whole, _SHARPENING).model


def _in_order(model: Model, like: Model) -> Model:
    order = paired(like, model)
    return Model(model.scores[:, order], tuple(each[:, order] for each in model.loadings))
