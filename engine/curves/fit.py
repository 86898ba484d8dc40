"""A curve fit from tables to result: search, solve, reweight, and measure the uncertainty."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.curves.check import checked_model
from engine.curves.outcome import Outcome, Part
from engine.curves.points import points_of, pool_of
from engine.curves.problem import Problem
from engine.curves.profile import profile_intervals
from engine.curves.refusals import check_size, undefined
from engine.curves.report import preview, report
from engine.curves.reweighting import reweighted, without_spikes
from engine.curves.search.starts import Search, looks_poor, needs_search
from engine.curves.settings import MOST_ITERATIONS, RELATIVE, CurveSettings
from engine.curves.solver import Solution
from engine.curves.task import Task, task_of
from engine.curves.uncertainty import uncertainty_of
from engine.curves.weights import errors_of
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
        task = task_of(model, points, errors_of(points, model, inputs, settings), settings)
        check_size(task)
        return report(_Fitting(task, progress).outcome())


class _Fitting:
    def __init__(self, task: Task, progress: Progress) -> None:
        self.task = replace(task, problem=replace(task.problem, pulse=self.pulse))
        self.settings, self.progress = task.settings, progress
        self.shown = task.given.copy()
        self.text = (
            "Searching for start values" if needs_search(task.problem, task.given) else "Fitting"
        )
        self.looks = 0
        rng = np.random.default_rng(self.settings.seed)
        most = self.settings.max_iterations
        self.search = Search(rng, task.model.guess, task.model.floor, most, self.watch)

    def pulse(self) -> None:
        self.progress(Step(self.text))

    def watch(self, sets: Sequence[int], values: Floats) -> None:
        self.shown[list(sets)] = values
        count = len(self.shown)
        fraction = sets[0] / count if len(sets) == 1 < count else None
        self.progress(Step(self.text, fraction, lambda: preview(self.task, self.shown)))

    def outcome(self) -> Outcome:
        whole, given = self.task.problem, self.task.given
        calmed = whole if self.settings.robust == "off" else without_spikes(whole)
        if whole.falls_apart and whole.set_count > 1:
            found = self.search.each_set(calmed, given)
            parts = [self.part([at], whole.of_sets([at]), each) for at, each in enumerate(found)]
        else:
            parts = [self.part(range(whole.set_count), whole, self.search.together(calmed, given))]
        return Outcome(self.task, tuple(parts))

    def part(self, sets: Sequence[int], problem: Problem, minima: list[Solution]) -> Part:
        settings, search = self.settings, self.search.within(sets)
        solution, others, restarted = minima[0], minima[1:], False
        for better in self.second_look(search, problem, self.task.given[list(sets)], solution):
            if self.led_nowhere(problem, solution):
                solution, restarted = better, True
            else:
                others.insert(0, better)
        if solution.ending == "undefined":
            raise undefined(self.task, sets[0], problem, solution.values)
        self.text = "Fitting"
        power = RELATIVE.get(settings.errors or "", 0) if settings.weight_by_curve else 0
        if power or settings.robust != "off":
            problem, solution = reweighted(problem, solution, settings.robust, power, search.solved)
            others = []
        spread = uncertainty_of(problem, solution, settings.absolute, settings.robust)
        profile = None
        if settings.profile and solution.converged:
            profile = profile_intervals(problem, solution, spread, self.profiling)
        return Part(sets[0], problem, solution, spread, tuple(others), restarted, profile)

    def profiling(self, parameter: int) -> None:
        self.text = f"Finding the interval of {self.task.problem.names[parameter]}"

    def second_look(
        self, search: Search, problem: Problem, given: Floats, solution: Solution
    ) -> list[Solution]:
        """If the user's start values led to a doubtful fit, a better one found without them."""
        steered = (~np.isnan(given) & ~problem.held & ~problem.linear).any()
        cut_short = solution.ending == "out of iterations" and search.most < MOST_ITERATIONS
        if not steered or cut_short or self.looks >= _MOST_SECOND_LOOKS:
            return []
        if not self.led_nowhere(problem, solution) and not looks_poor(problem, solution):
            return []
        self.looks += 1
        self.text = "Searching for better start values"
        best = search.together(problem, np.where(problem.held, given, np.nan))[0]
        return [best] if best.rss < 0.999 * solution.rss - problem.rounding**2 else []

    def led_nowhere(self, problem: Problem, solution: Solution) -> bool:
        if not solution.converged:
            return True
        spread = uncertainty_of(problem, solution, False, "off")
        return bool((spread.loose | spread.weak).any())
