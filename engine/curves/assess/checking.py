"""From a solution to its assessment: the standard errors, and every check of the residuals."""

import numpy as np

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.checks.diagnosis import diagnosis
from engine.curves.assess.checks.scatter import Scatter
from engine.curves.assess.uncertainty import uncertainty_of
from engine.curves.setup.problem import Problem
from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.solution import Solution


def assess(problem: Problem, system: LeastSquares, solution: Solution) -> Assessment:
    settings = problem.settings
    spread = uncertainty_of(system, solution, settings.absolute, settings.robust)
    fitted = system.curve(solution.values)
    plain = system.misfit is None
    residuals = system.whitened(system.y - fitted) if plain else system.residuals(solution.values)
    scatter = Scatter(problem, system, solution, spread, fitted, np.asarray(residuals))
    return Assessment(problem, system, solution, spread, fitted, residuals, diagnosis(scatter))
