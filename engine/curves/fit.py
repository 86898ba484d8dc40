"""A curve fit from tables to result: search, solve, reweight, and measure the uncertainty."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from engine.curves.assess.assessment import Assessment, LeftOut
from engine.curves.assess.checking import assess
from engine.curves.assess.profile import with_profile
from engine.curves.assess.uncertainty import is_degenerate
from engine.curves.report.result import preview, report
from engine.curves.settings import MOST_ITERATIONS, RELATIVE, CurveSettings
from engine.curves.setup.check import checked_model
from engine.curves.setup.errors.weights import errors_of
from engine.curves.setup.points import points_of, pool_of
from engine.curves.setup.problem import Problem, problem_of
from engine.curves.setup.refusals import check_size, undefined
from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.reweighting import reweighted, without_spikes
from engine.curves.solve.search.screen import doubtfulness
from engine.curves.solve.search.starts import FEW_SETS, Search, looks_poor, needs_search
from engine.curves.solve.solution import Solution, joined, with_sets
from engine.curves.solve.stacked import solve_stacked
from engine.data.numeric import Flags, Floats
from engine.method import Inputs
from engine.progress import Progress, Step
from engine.result import Result

_FIRST_TRY = 100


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
        # A set that spoils a large global fit shows itself long before the iterations run out.
        large = not self.whole.falls_apart and self.whole.set_count > FEW_SETS
        self.hurried = large and not self.reweighs and self.settings.max_iterations > _FIRST_TRY
        most = _FIRST_TRY if self.hurried else self.settings.max_iterations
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
        if skipped := _some(short, "short"):
            return self.without(skipped)
        system, solution = self.solved()
        if "undefined" in solution.endings:
            defined = np.isfinite(system.slopes(solution.values)).all(axis=0)
            if lost := _some(system.summed(~defined) > 0, "undefined"):
                return self.without(lost)
            raise undefined(self.problem, 0, system, solution.values)
        self.text = "Checking the fit"
        found = assess(self.problem, system, solution)
        if not system.falls_apart and found.degenerate and (spoilers := self.spoilers(found)):
            return self.without(spoilers)
        if self.hurried and solution.ending == "out of iterations":
            self.search = replace(self.search, most=self.settings.max_iterations)
            found = assess(self.problem, system, self.search.solved(system, solution.values))
        found = replace(found, others=self.others, restarted=self.restarted, left_out=self.left_out)
        found = with_profile(found, self.profiling)
        # Bands are worked out later, when nobody is listening.
        return replace(found, system=replace(system, heartbeat=self.problem.system.heartbeat))

    def without(self, sets: Mapping[int, LeftOut]) -> Assessment:
        names = self.problem.points.set_names
        left_out = {**self.left_out, **{names[at]: why for at, why in sets.items()}}
        return _Fitting(_without(self.problem, list(sets)), self.progress, left_out).assessment()

    def spoilers(self, found: Assessment) -> dict[int, LeftOut]:
        """The sets that a doubtful global fit is better without."""
        whole, spread = self.whole, found.uncertainty
        if (whole.shared | whole.held).all():
            return {}
        system = replace(whole, shared=np.zeros_like(whole.shared), cholesky=None)
        alone = self.search.separately(system, self.problem.given)
        if "undefined" not in alone.endings:
            effect = assess(self.problem, system, alone).diagnosis.effect
            if flat := _some(effect.flat, "flat"):
                return flat | _some(effect.saturated, "saturated")
        astray = np.asarray(spread.undetermined[:, ~whole.shared].any(axis=1))
        return {} if found.converged or astray.mean() > 0.5 else _some(astray, "undetermined")

    def solved(self) -> tuple[LeastSquares, Solution]:
        """The weights and the minimum that the fit ends on."""
        whole, given = self.whole, self.problem.given
        calmed = whole if self.settings.robust == "off" else without_spikes(whole)
        if not whole.falls_apart or whole.set_count == 1:
            return self.settled(range(whole.set_count), whole, self.search.together(calmed, given))
        if whole.set_count > FEW_SETS:
            return self.screened(calmed)
        found = self.search.each_set(calmed, given)
        own = [self.settled([at], whole.of_sets([at]), each) for at, each in enumerate(found)]
        weights = np.concatenate([system.root_weights for system, _ in own])
        return replace(whole, root_weights=weights), joined([solution for _, solution in own])

    def screened(self, calmed: LeastSquares) -> tuple[LeastSquares, Solution]:
        """Of many separate sets. One start value cannot suit them all."""
        whole, given = self.whole, self.problem.given
        solution = self.search.separately(calmed, given)
        steered = (~np.isnan(given) & ~whole.held & ~whole.linear).any()
        cut_short = self.settings.max_iterations < MOST_ITERATIONS
        if steered and not cut_short and doubtfulness(calmed, solution).any():
            free = self.search.separately(calmed, np.where(whole.held, given, np.nan))
            better = (free.sums < 0.5 * solution.sums) | (solution.failed & ~free.failed)
            sets = np.flatnonzero(better)
            solution = with_sets(solution, sets, free.of_sets(sets))
            self.restarted = 2 * len(sets) > whole.set_count
        if "undefined" in solution.endings or not self.reweighs:
            return whole, solution
        refit = partial(solve_stacked, positive=self.problem.model.floor == 0, most=10)
        return reweighted(whole, solution, self.settings.robust, self.power, refit, 50)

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
            if is_degenerate(system, solution):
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
        if not is_degenerate(system, solution) and not looks_poor(system, solution):
            return []
        self.text = "Searching for better start values"
        best = search.together(system, np.where(system.held, given, np.nan))[0]
        return [best] if best.rss < 0.999 * solution.rss - system.rounding**2 else []


def _some(sets: Flags, why: LeftOut) -> dict[int, LeftOut]:
    """These sets with their reason, unless that would leave none."""
    return {} if sets.all() else dict.fromkeys(np.flatnonzero(sets).tolist(), why)


def _without(problem: Problem, sets: Sequence[int]) -> Problem:
    errors, kept = problem.errors, np.flatnonzero(~np.isin(problem.system.sets, sets))
    errors = errors._replace(
        sigma=errors.sigma[kept], misfit=errors.misfit and errors.misfit.of_rows(kept)
    )
    if (factor := errors.cholesky) is not None:
        errors = errors._replace(
            cholesky=np.linalg.cholesky(factor[kept] @ factor[kept].T).astype(float)
        )
    return problem_of(problem.model, problem.points.take(kept), errors, problem.settings)
