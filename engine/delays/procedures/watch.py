"""The long loops that the procedures share, and their reports of progress."""

from __future__ import annotations

from collections.abc import Callable
from time import monotonic

from engine.delays.assess.movement import Track
from engine.delays.report.preview import preview
from engine.delays.setup.problem import Problem
from engine.delays.solve.nonnegative import SOLVERS
from engine.delays.solve.solution import Solution
from engine.delays.solve.tracking import Tracker
from engine.progress import Progress, Step
from engine.result import Result


class Watch:
    """Turns the solvers' very frequent checkpoints into a repeat of the last step now and then."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._step, self._due = progress, Step(""), 0.0

    def say(
        self, text: str, fraction: float | None = None, shown: Callable[[], Result] | None = None
    ) -> None:
        self._step, self._due = Step(text, fraction, shown), monotonic() + 0.02
        self._progress(self._step)

    def checkpoint(self) -> None:
        if monotonic() > self._due:
            self._due = monotonic() + 0.02
            self._progress(self._step)

    def aside(self) -> Watch:
        """For a further fit, which can be stopped but is not shown."""
        return Watch(lambda step: self.checkpoint())

    def run_brand(self, problem: Problem, solution: Solution) -> None:
        settings = problem.settings
        for state in solution.iterate(
            settings.sparseness, SOLVERS[settings.solver], self.checkpoint
        ):
            text = f"Iteration {state.iteration}"
            self.say(text, None, lambda: preview(problem, solution, Track(0)))

    def follow(self, problem: Problem, solution: Solution, tracker: Tracker, track: Track) -> None:
        """Fill the track, frame by frame."""
        count = len(problem.rows) // problem.settings.frame
        for number, frame in enumerate(tracker.frames(self.checkpoint), 1):
            track.frames.append(frame)
            text = f"Tracking frame {number:,} of {count:,}"
            self.say(text, number / count, lambda: preview(problem, solution, track))
