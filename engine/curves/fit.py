"""A curve fit from tables to result: search, solve, reweight, and measure the uncertainty."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from engine.curves.assess.assessment import Assessment, LeftOut
from engine.curves.assess.checking import assess
from engine.curves.assess.profile import with_profile
from engine.curves.assess.uncertainty import uncertainty_of
from engine.curves.report.result import preview, report
from engine.curves.settings import MOST_ITERATIONS, RELATIVE, CurveSettings
from engine.curves.setup.check import checked_model
from engine.curves.setup.points import points_of, pool_of
from engine.curves.setup.problem import Problem, problem_of
from engine.curves.setup.refusals import check_size, undefined
from engine.curves.setup.weights import errors_of
from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.reweighting import reweighted, without_spikes
from engine.curves.solve.search.starts import FEW_SETS, Search, looks_poor, needs_search
from engine.curves.solve.solution import Solution, joined
from engine.curves.solve.stacked import solve_stacked
from engine.data.numeric import Flags, Floats
from engine.method import Inputs
from engine.progress import Progress, Step
from engine.result import Result


def fit(inputs: Inputs, settings: CurveSettings, progress: Progress) -> Result:
    model = checked_model(settings)
    points = points_of(pool_of(inputs, settings), model, settings).in_order()
    # Trial values overflow all the time; the solver sees that and turns back.
    with np.errstate(all="ignore"):
        problem = problem_of(model, points, errors_of(points, model, inputs, settings), settings)
        check_size(problem)
        return report(_Fitting(problem, progress, {}).assessment())


class _Fitting:
    def __init__(
        self, problem: Problem, progress: Progress, left_out: Mapping[str, LeftOut]
    ) -> None:
        self.problem, self.settings, self.progress = problem, problem.settings, progress
        self.whole = replace(problem.system, heartbeat=self.heartbeat)
        self.left_out, self.shown = left_out, problem.given.copy()
        searches = needs_search(problem.system, problem.given)
        self.text = "Searching for start values" if searches else "Fitting"
        self.restarted = False
        self.others: dict[int, list[Solution]] = {}
        rng = np.random.default_rng(self.settings.seed)
        most = self.settings.max_iterations
        self.search = Search(rng, problem.model.guess, problem.model.floor, most, self.watch)

    def heartbeat(self) -> None:
        self.progress(Step(self.text))

    def watch(self, sets: Sequence[int], values: Floats) -> None:
        count = len(self.shown)
        self.shown[slice(None) if len(sets) == count else list(sets)] = values
        fraction = sets[0] / count if len(sets) == 1 < count else None
        self.progress(Step(self.text, fraction, lambda: preview(self.problem, self.shown)))

    def assessment(self) -> Assessment:
        """Sets that would spoil the others are left out, and the rest fitted without them."""
        short = self.whole.counts < (~self.whole.held & ~self.whole.shared).sum(axis=1)
        if _some(short):
            return self.without(short, "short")
        system, solution = self.solved()
        if "undefined" in solution.endings:
            defined = np.isfinite(system.slopes(solution.values)).all(axis=0)
            lost = system.summed(~defined) > 0
            if _some(lost):
                return self.without(lost, "undefined")
            raise undefined(self.problem, 0, system, solution.values)
        self.text = "Checking the fit"
        found = assess(self.problem, system, solution)
        if not system.falls_apart and found.degenerate and _some(flat := self.flat_alone()):
            return self.without(flat, "flat")
        found = replace(found, others=self.others, restarted=self.restarted, left_out=self.left_out)
        found = with_profile(found, self.profiling)
        # Bands are worked out later, when nobody is listening.
        return replace(found, system=replace(system, heartbeat=self.problem.system.heartbeat))

    def without(self, sets: Flags, why: LeftOut) -> Assessment:
        names = {self.problem.points.set_names[at]: why for at in np.flatnonzero(sets).tolist()}
        left_out = {**self.left_out, **names}
        return _Fitting(_without(self.problem, sets), self.progress, left_out).assessment()

    def flat_alone(self) -> Flags:
        """The sets of a global fit that show no effect when each is fitted alone."""
        whole = self.whole
        if (whole.shared | whole.held).all():
            return np.zeros(whole.set_count, dtype=bool)
        system = replace(whole, shared=np.zeros_like(whole.shared), cholesky=None)
        alone = self.search.separately(system, self.problem.given)
        if "undefined" in alone.endings:
            return np.zeros(whole.set_count, dtype=bool)
        return assess(self.problem, system, alone).flat

    def solved(self) -> tuple[LeastSquares, Solution]:
        """The weights and the minimum that the fit ends on."""
        whole, given = self.whole, self.problem.given
        calmed = whole if self.settings.robust == "off" else without_spikes(whole)
        if not whole.falls_apart or whole.set_count == 1:
            return self.settled(range(whole.set_count), whole, self.search.together(calmed, given))
        if whole.set_count > FEW_SETS:
            solution = self.search.separately(calmed, given)
            if "undefined" in solution.endings or not self.reweighs:
                return whole, solution
            positive, most = self.problem.model.floor == 0, self.settings.max_iterations
            refit = partial(solve_stacked, positive=positive, most=most)
            return reweighted(whole, solution, self.settings.robust, self.power, refit)
        found = self.search.each_set(calmed, given)
        own = [self.settled([at], whole.of_sets([at]), each) for at, each in enumerate(found)]
        weights = np.concatenate([system.root_weights for system, _ in own])
        return replace(whole, root_weights=weights), joined([solution for _, solution in own])

    @property
    def power(self) -> int:
        """That of the fitted y, to which variances are proportional."""
        return RELATIVE.get(self.settings.errors or "", 0) if self.settings.weight_by_curve else 0

    @property
    def reweighs(self) -> bool:
        return bool(self.power) or self.settings.robust != "off"

    def settled(
        self, sets: Sequence[int], system: LeastSquares, minima: list[Solution]
    ) -> tuple[LeastSquares, Solution]:
        """The weights and the minimum of one fit in one piece."""
        search = self.search.within(sets)
        solution, others = minima[0], minima[1:]
        for better in self.second_look(search, system, self.problem.given[list(sets)], solution):
            if _is_degenerate(system, solution):
                solution, self.restarted = better, True
            else:
                others.insert(0, better)
        self.text = "Fitting"
        if self.reweighs and solution.ending != "undefined":
            return reweighted(system, solution, self.settings.robust, self.power, search.solved)
        if others:
            self.others[sets[0]] = others
        return system, solution

    def profiling(self, name: str) -> None:
        self.text = f"Finding the interval of {name}"

    def second_look(
        self, search: Search, system: LeastSquares, given: Floats, solution: Solution
    ) -> list[Solution]:
        """If the user's start values led to a doubtful fit, a better one found without them."""
        steered = (~np.isnan(given) & ~system.held & ~system.linear).any()
        cut_short = solution.ending == "out of iterations" and search.most < MOST_ITERATIONS
        if not steered or cut_short:
            return []
        if not _is_degenerate(system, solution) and not looks_poor(system, solution):
            return []
        self.text = "Searching for better start values"
        best = search.together(system, np.where(system.held, given, np.nan))[0]
        return [best] if best.rss < 0.999 * solution.rss - system.rounding**2 else []


def _is_degenerate(system: LeastSquares, solution: Solution) -> bool:
    if not solution.converged:
        return True
    spread = uncertainty_of(system, solution, False, "off")
    return bool((spread.loose | spread.weak).any())


def _some(sets: Flags) -> bool:
    return bool(sets.any() and not sets.all())


def _without(problem: Problem, sets: Flags) -> Problem:
    errors, kept = problem.errors, np.flatnonzero(~sets[problem.system.sets])
    errors = errors._replace(
        sigma=errors.sigma[kept], misfit=errors.misfit and errors.misfit.of_rows(kept)
    )
    if (factor := errors.cholesky) is not None:
        errors = errors._replace(
            cholesky=np.linalg.cholesky(factor[kept] @ factor[kept].T).astype(float)
        )
    return problem_of(problem.model, problem.points.take(kept), errors, problem.settings)
