"""Whether numbers are raw counts, and which model suits so many out of so many."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from engine.curves.settings import CurveSettings
from engine.curves.setup.check import checked_model
from engine.curves.setup.errors.counts import deviance_of
from engine.curves.setup.guessing.quick_fit import quick_fit, thinned_problem
from engine.curves.setup.problem import Problem, problem_of
from engine.curves.solve.levenberg_marquardt import solve
from engine.errors import InputError
from engine.method import Inputs

_COUNTED = re.compile(r"\b(counts?|cts|decays|photons|events|clicks|hits)\b", re.IGNORECASE)
# The fall in deviance for each set that a further parameter must bring.
_LEADS = {"logit": 0, "logit-background": 5, "logit-maximum": 5}


def scatter_as_counts(inputs: Inputs, settings: CurveSettings) -> bool:
    """Whole numbers that scatter by their square root: in a spectrum, or named as counts."""
    named = settings.fits_peaks or any(map(_COUNTED.search, settings.y_columns))
    if not named or settings.blank or settings.control:
        return False
    with suppress(InputError), np.errstate(all="ignore"):
        plain = replace(settings, model="line", start={}, fixed={}, bounds={}, share=())
        problem = thinned_problem(inputs, plain)
        y = problem.system.y
        if problem.system.counts.min() < 15 or ((y < 0) | (y != np.round(y))).any():
            return False
        within = problem.system.sets[4:] == problem.system.sets[:-4]
        level = np.convolve(y, np.ones(5) / 5, "valid")
        used = within & (level > 0)
        squares = np.minimum(np.square(np.diff(y, 4))[used] / (70 * level[used]), 5)
        if len(squares) > 10:
            # The highest too, since steady noise can equal the root of the background by chance.
            high = squares[level[used] >= np.quantile(level[used], 0.8)]
            doubt, high_doubt = (0.2 + 5 / np.sqrt(len(each)) for each in (squares, high))
            return bool(abs(np.log(squares.mean())) < doubt and np.log(high.mean()) > -high_doubt)
    return False


def quantal_model(inputs: Inputs, settings: CurveSettings) -> str:
    """The logit, with a floor or a ceiling if the data need one."""
    plain = replace(settings, model="logit", start={}, fixed={}, bounds={}, share=())
    with suppress(InputError):
        problem = thinned_problem(inputs, plain, clearest=True)
        if problem.system.x["x"].min() < 0 or problem.x_kind in ("log dose", "celsius", "kelvin"):
            return "logit-linear"
        count = problem.system.set_count
        return min(_LEADS, key=lambda name: _deviance(problem, name) + count * _LEADS[name])
    return "logit"


def _deviance(points: Problem, model: str) -> float:
    settings = replace(points.settings, model=model)
    errors = points.errors._replace(misfit=deviance_of(points.points, settings))
    problem, total = problem_of(checked_model(settings), points.points, errors, settings), 0.0
    for at in range(problem.system.set_count):
        one = problem.system.of_sets([at])
        start = quick_fit(problem, one, problem.given[at], problem.model.guess(one), 10)
        total += solve(one, start[None], 30).rss
    return total
