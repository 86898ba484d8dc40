"""How many components? Models of each size, judged by split halves, residuals and shape."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np

from engine.factors.assess import diagnostics
from engine.factors.assess.peaks import find_peaks
from engine.factors.assess.split_half import ALIKE, ENOUGH_SAMPLES, Comparison, compare, possible
from engine.factors.setup.problem import Problem, most_components
from engine.factors.solve.model import Model
from engine.factors.solve.parallel import run_all
from engine.factors.solve.screening import solve_screened
from engine.factors.solve.search import Solution, solve
from engine.factors.solve.weights import CellWeights
from engine.progress import Progress, Step
from engine.prose import counted

# Of the residual variance with one component fewer: where halves vouch for a model, and where not.
_BETTER, _CLEARLY_BETTER, FAR_BETTER = 0.99, 0.8, 0.5
# Of the variation. Less than this is left by any real instrument, so only halves can vouch for it.
EXACT = 1e-3
_NEARLY_ALIKE = 0.85  # congruence
_FIRST_TRIED, _USUALLY_TRIED, _MOST_TRIED = 4, 6, 12
_TOLERANCE, _ROUGH_TOLERANCE = 1e-7, 2e-5  # the model that is kept is then fitted further
# By size, in the order in which their fits began: the latest model and the losses so far.
Running = dict[int, tuple[Model, Sequence[float]]]


@dataclass(frozen=True, eq=False)
class Candidate:
    """A model of one size. Its `comparisons` end with the first that it fails.

    `unsound` counts the components that cancel or copy another, or that no fluorophore could give.
    """

    components: int
    solution: Solution
    variance: float
    unexplained: float
    core_consistency: float
    unsound: int
    comparisons: Sequence[Comparison]

    @property
    def split_half(self) -> float:
        return min((each.lowest for each in self.comparisons), default=math.nan)

    @property
    def is_sound(self) -> bool:
        return self.solution.converged and not self.unsound


def sweep(
    problem: Problem,
    fitted: Solution | None,
    progress: Progress,
    preview: Callable[[Model, Sequence[float]], object] | None = None,
) -> list[Candidate]:
    """Up to the number asked for; or else further and further, while the largest are supported."""
    chosen = problem.structure
    room = most_components(problem.values.shape, chosen.parafac, chosen.offsets)
    asked = problem.settings.sweep
    room = min(room, asked) if asked else max(min(room - 1, len(problem.values), _MOST_TRIED), 1)
    found: list[Candidate] = []
    most = min(asked or _FIRST_TRIED, room)
    known = {chosen.components: fitted} if fitted else {}
    running: Running = {}
    total = diagnostics.total_variation(problem.values, problem.weights, chosen)

    def report(done: float) -> None:
        latest = list(running.values())[-1:]
        shown = partial(preview, *latest[0]) if preview and latest else None
        progress(Step(f"Comparing models of up to {counted(most, 'component')}", done, shown))

    while len(found) < most:
        counts = range(most, len(found), -1)  # the longest fits first, so that none is left alone
        tasks = [partial(_candidate, problem, total, n, known.get(n), running) for n in counts]
        found += run_all(tasks, report)[::-1]
        samples = len(problem.values)
        falling = len(found) > 1 and found[-1].variance < _BETTER * found[-2].variance
        if falling and (most < _USUALLY_TRIED or advised(found, samples).components >= most - 1):
            most = min(most + 2, room)
    return found


def supported(candidates: Sequence[Candidate], samples: int) -> list[int]:
    """The sizes that are sound, fit better than the one before, and pass in split halves.

    Too few samples cannot be split, and there the residuals must fall clearly instead.
    """
    if samples < ENOUGH_SAMPLES:
        return _sound_and_better(candidates, _CLEARLY_BETTER)
    sizes = _sound_and_better(candidates, _BETTER, 0.0)
    return [size for size in sizes if candidates[size - 1].split_half >= ALIKE]


def advised(candidates: Sequence[Candidate], samples: int) -> Candidate:
    """The largest that is supported, or nearly so and far better. Failing that, the nearest."""
    if sizes := supported(candidates, samples):
        needed = _sound_and_better(candidates, FAR_BETTER)
        sizes += [size for size in needed if candidates[size - 1].split_half >= _NEARLY_ALIKE]
    elif sound := _sound_and_better(candidates, _CLEARLY_BETTER):
        agreement = np.nan_to_num([candidates[size - 1].split_half for size in sound])
        sizes = np.array(sound)[agreement >= min(agreement.max(), _NEARLY_ALIKE)].tolist()
    return candidates[max(sizes, default=1) - 1]


def finished(problem: Problem, candidate: Candidate, progress: Progress) -> Candidate:
    """With its fit taken on to the tolerance that the settings ask for."""
    rough, step = candidate.solution, Step("Finishing the fit")
    structure = replace(problem.structure, components=candidate.components)
    if not (rough.converged and problem.can_screen):
        return candidate
    values, weights, search = problem.values, problem.weights, problem.search
    end = solve(values, weights, structure, search, lambda *_: progress(step), rough.model)
    losses = [*rough.losses, *end.losses[1:]]
    solution = replace(rough, model=end.model, losses=losses, converged=end.converged)
    return replace(candidate, solution=solution)


def _sound_and_better(
    candidates: Sequence[Candidate], share: float, least: float = EXACT
) -> list[int]:
    """Those under this `share` of the variance before, if that left the `least` unfitted."""
    sizes = [1] if candidates[0].is_sound else []
    for last, each in pairwise(candidates):
        if each.is_sound and each.variance < share * last.variance and last.unexplained >= least:
            sizes.append(each.components)
    return sizes


def _candidate(
    problem: Problem,
    total: float,
    count: int,
    solution: Solution | None,
    running: Running,
    watch: Callable[..., None],
) -> Candidate:
    values, weights = problem.values, problem.weights
    structure = replace(problem.structure, components=count)

    def follow(_: int, model: Model, losses: Sequence[float]) -> None:
        running[count] = model, tuple(losses)
        watch()

    if solution is None and problem.can_screen and isinstance(weights, CellWeights):
        # Sizes that nobody asked for need only be told apart, and surplus components crawl.
        tolerance = _TOLERANCE if problem.settings.sweep else _ROUGH_TOLERANCE
        search = replace(problem.search, tolerance=max(problem.search.tolerance, tolerance))
        solution = solve_screened(values, weights, structure, search, follow)
    solution = solution or solve(values, weights, structure, problem.search, follow)
    model = solution.model
    unsound, core = diagnostics.empty_components(model), math.nan
    if structure.parafac:
        core = diagnostics.core_consistency(values, weights.cells, model)
        unsound |= (diagnostics.cancelling(model) | diagnostics.twins(model)).any(axis=0)
    if problem.is_fluorescence:
        unsound |= find_peaks(model, problem.samples.grid.axes, weights.cells).implausible
    made = []
    for names in possible(problem, count) if problem.settings.sweep or not unsound.any() else ():
        made.append(compare(problem, model, names, watch))
        if made[-1].lowest < ALIKE:
            break
    freedom = problem.points - diagnostics.parameters(values.shape, structure)
    variance = solution.loss / freedom if freedom > 0 else math.inf
    return Candidate(
        count, solution, variance, solution.loss / total, core, int(unsound.sum()), made
    )
