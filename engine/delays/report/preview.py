"""The fit so far, for the live plots."""

from engine.delays.assess.movement import Track
from engine.delays.report.plot_data import plot_arrays
from engine.delays.report.tables import track_table
from engine.delays.setup.problem import Problem
from engine.delays.solve.solution import Solution
from engine.result import Result


def preview(problem: Problem, solution: Solution, track: Track) -> Result:
    tables = (track_table(problem, track),) if problem.settings.track else ()
    return Result(False, (), tables, plot_arrays(solution))
