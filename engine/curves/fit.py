"""A curve fit from tables to result: search, solve, reweight, and measure the uncertainty."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.curves.assess.assessment import Assessment, assess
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
from engine.curves.solve.search.starts import Search, looks_poor, needs_search
from engine.curves.solve.solution import Solution, unsolved, with_sets
from engine.data.numeric import Floats
from engine.method import Inputs
from engine.progress import Progress, Step
from engine.result import Result

_MOST_SECOND_LOOKS = 12


def fit(inputs: Inputs, settings: CurveSettings, progress: Progress) -> Result:
    model = checked_model(settings)
    points = points_of(pool_of(inputs, settings), model, settings).in_order()
    # Trial values overflow all the time; the solver sees that and turns back.
    with np.errstate(all="ignore"):
        problem = problem_of(model, points, errors_of(points, model, inputs, settings), settings)
        check_size(problem)
        return report(_Fitting(problem, progress).assessment())


class _Fitting:
    def __init__(self, problem: Problem, progress: Progress) -> None:
        self.problem = replace(problem, system=replace(problem.system, heartbeat=self.heartbeat))
        self.settings, self.progress = problem.settings, progress
        self.shown = problem.given.copy()
        self.text = (
            "Searching for start values"
            if needs_search(problem.system, problem.given)
            else "Fitting"
        )
        self.looks, self.restarted = 0, False
        self.others: dict[int, list[Solution]] = {}
        rng = np.random.default_rng(self.settings.seed)
        most = self.settings.max_iterations
        self.search = Search(rng, problem.model.guess, problem.model.floor, most, self.watch)

    def heartbeat(self) -> None:
        self.progress(Step(self.text))

    def watch(self, sets: Sequence[int], values: Floats) -> None:
        self.shown[list(sets)] = values
        count = len(self.shown)
        fraction = sets[0] / count if len(sets) == 1 < count else None
        self.progress(Step(self.text, fraction, lambda: preview(self.problem, self.shown)))

    def assessment(self) -> Assessment:
        whole, given = self.problem.system, self.problem.given
        calmed = whole if self.settings.robust == "off" else without_spikes(whole)
        if len(whole.fits) > 1:
            found = self.search.each_set(calmed, given)
            own = [self.settled([at], whole.of_sets([at]), each) for at, each in enumerate(found)]
            weights = np.concatenate([system.root_weights for system, _ in own])
            system = replace(whole, root_weights=weights)
            solution = with_sets(unsolved(given), {at: each[1] for at, each in enumerate(own)})
        else:
            minima = self.search.together(calmed, given)
            system, solution = self.settled(range(whole.set_count), whole, minima)
        assessment = assess(self.problem, system, solution, self.profiling)
        return replace(assessment, others=self.others, restarted=self.restarted)

    def settled(
        self, sets: Sequence[int], system: LeastSquares, minima: list[Solution]
    ) -> tuple[LeastSquares, Solution]:
        """The weights and the minimum that one fit ends on."""
        settings, search = self.settings, self.search.within(sets)
        solution, others = minima[0], minima[1:]
        for better in self.second_look(search, system, self.problem.given[list(sets)], solution):
            if self.is_degenerate(system, solution):
                solution, self.restarted = better, True
            else:
                others.insert(0, better)
        if solution.ending == "undefined":
            raise undefined(self.problem, sets[0], system, solution.values)
        self.text = "Fitting"
        power = RELATIVE.get(settings.errors or "", 0) if settings.weight_by_curve else 0
        if power or settings.robust != "off":
            return reweighted(system, solution, settings.robust, power, search.solved)
        if others:
            self.others[sets[0]] = others
        return system, solution

    def profiling(self, parameter: int) -> None:
        self.text = f"Finding the interval of {self.problem.system.names[parameter]}"

    def second_look(
        self, search: Search, system: LeastSquares, given: Floats, solution: Solution
    ) -> list[Solution]:
        """If the user's start values led to a doubtful fit, a better one found without them."""
        steered = (~np.isnan(given) & ~system.held & ~system.linear).any()
        cut_short = solution.ending == "out of iterations" and search.most < MOST_ITERATIONS
        if not steered or cut_short or self.looks >= _MOST_SECOND_LOOKS:
            return []
        if not self.is_degenerate(system, solution) and not looks_poor(system, solution):
            return []
        self.looks += 1
        self.text = "Searching for better start values"
        best = search.together(system, np.where(system.held, given, np.nan))[0]
        return [best] if best.rss < 0.999 * solution.rss - system.rounding**2 else []

    def is_degenerate(self, system: LeastSquares, solution: Solution) -> bool:
        if not solution.converged:
            return True
        spread = uncertainty_of(system, solution, False, "off")
        return bool((spread.loose | spread.weak).any())
