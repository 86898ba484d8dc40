"""The library model that suits the data: by the kind of experiment, the shape, and then AICc."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.curves.library import LIBRARY
from engine.curves.settings import CurveSettings
from engine.curves.setup.guessing.common_model import common_model
from engine.curves.setup.guessing.counts import quantal_model
from engine.curves.setup.guessing.experiments import (
    CERTAIN,
    EXPERIMENTS,
    experiment_of,
    models_for,
    trend,
)
from engine.curves.setup.guessing.quick_fit import (
    LastAnswer,
    quick_fit,
    rss_of,
    thinned_problem,
    with_model,
)
from engine.curves.setup.problem import Problem
from engine.curves.solve.least_squares import LeastSquares
from engine.data import Table
from engine.data.numeric import Floats
from engine.errors import InputError
from engine.method import Inputs
from engine.prose import listed
from engine.result import Finding

_CLOSE, _FAR = 3.0, 10.0  # in AICc
_OF_DOSES = ("enzyme", "binding", "dose-response", "log dose", "standards")
_HUMPED = ("bell-shaped", "bell-shaped-log", "rise-and-decay", "gaussian", "lorentzian")
_FALLING = ("exponential-decay", "exponential-decay-2", "second-order-decay")
_RISING = ("exponential-rise", "logistic-growth", "logistic-growth-baseline")


class Ranking(NamedTuple):
    """The `rivals` fit about as well as the `best`."""

    best: str
    rivals: tuple[str, ...] = ()


class _Trial(NamedTuple):
    score: float
    parameters: int
    r_squared: float


_ranked = LastAnswer[Ranking]()


def ranked_models(inputs: Inputs, settings: CurveSettings) -> Ranking:
    if settings.errors == "binomial":
        return _ranked.to(inputs, settings, lambda: Ranking(quantal_model(inputs, settings)))
    plain = _plain(settings)
    return _ranked.to(inputs, plain, lambda: _ranking(inputs, plain))


@np.errstate(all="ignore")
def model_for_scripts(inputs: Inputs, settings: CurveSettings) -> str:
    """The best common model, unless it fits far worse. One of the wrong kind must fit better."""
    best = ranked_models(inputs, settings).best
    if settings.errors == "binomial" or len(settings.x or ()) != 1:
        return best
    with suppress(InputError):
        problem = thinned_problem(inputs, _plain(settings))
        common = common_model(problem)
        if common == best:
            return best
        on_doses = LIBRARY[common].x_kind == "dose" or common in ("line", "boltzmann")
        suits = on_doses or experiment_of(problem) not in _OF_DOSES
        sets = [problem.system.of_sets([at]) for at in range(problem.system.set_count)]
        trials = _trials(problem, sets, {common: 0, best: _FAR if suits else -_FAR / 2}, False)
        return min(trials, key=lambda name: (trials[name].score, name != best), default=best)
    return best


def _plain(settings: CurveSettings) -> CurveSettings:
    return replace(
        CurveSettings(model="line" if len(settings.x or ()) < 2 else "mixed-inhibition"),
        **{name: getattr(settings, name) for name in _ABOUT_THE_POINTS},
    )


def open_choice(inputs: Inputs, settings: CurveSettings) -> tuple[str, ...]:
    """While the model is in question: it, and those that suit the data about as well or better."""
    if not settings.check_model or settings.fits_peaks or not inputs.of_type(Table):
        return ()
    best, rivals = ranked_models(inputs, settings)
    others = [name for name in (best, *rivals) if name != settings.model]
    return (settings.model or best, *others) if others else ()


def model_doubts(inputs: Inputs, settings: CurveSettings) -> list[Finding]:
    others = [f"{LIBRARY[name].title} ({name})" for name in open_choice(inputs, settings)[1:]]
    text = (
        f"The data do not settle the model: {listed(others)} would suit them too. Choose the one "
        "that your experiment calls for."
    )
    return [Finding("warning", text)] if others else []


_ABOUT_THE_POINTS = (
    *("x", "y", "y_grouping", "set_column", "errors", "sigma", "weight", "x_range", "time_unit"),
    *("blank", "control", "zero_label", "up_to_top", "plate_map", "wells"),
)


def _ranking(inputs: Inputs, plain: CurveSettings) -> Ranking:
    trials: dict[str, _Trial] = {}
    with suppress(InputError):
        problem = thinned_problem(inputs, plain, clearest=True)
        experiment = experiment_of(problem)
        sets = [problem.system.of_sets([at]) for at in range(problem.system.set_count)]
        expected = experiment not in ("", "standards")  # there, a slight misfit does matter
        trials = _trials(problem, sets, models_for(problem, experiment), expected)
        if experiment in ("dose-response", "log dose") and "line" in trials:
            # Flat or not, a dose-response is asked for its EC50; a calibration may be straight.
            trials |= {} if trials["line"].r_squared > 0.98 else {"line": _Trial(math.inf, 2, 0)}
        poor = max((each.r_squared for each in trials.values()), default=0) < 0.9
        if poor and experiment not in CERTAIN:
            others = {name: 12 + lead for name, lead in models_for(problem, "").items()}
            found = _trials(problem, sets, others, False)
            trials = {name: each for name, each in found.items() if each.r_squared > 0.8} | trials
        if experiment == "standards" and trials["logistic-4"].score < trials["line"].score:
            del trials["quadratic"]  # it stands in where the standards stop far below the top
        if not trials or math.isinf(min(each.score for each in trials.values())):
            return Ranking(next(iter(EXPERIMENTS[experiment])))
    order = sorted(trials, key=lambda name: trials[name].score) or [plain.model or "line"]
    if len(order) == 1 or experiment == "standards":  # any curve through them reads alike
        return Ranking(order[0])
    best, line = trials[order[0]], trials.get("line")
    # A line is what is left when points are too few to show a bend, so it settles little.
    bends = order[0] == "line" and best.r_squared < 0.98
    usual = next(iter(EXPERIMENTS[experiment]))
    rivals = [
        name
        for name in order[1:3]
        if trials[name].score < best.score + _CLOSE * (2 if experiment and name == usual else 1)
        if trials[name].parameters <= best.parameters or bends
    ]
    if order[0].startswith("biphasic") and trials[usual].r_squared > 0.99:
        rivals = [usual]  # two steps can mimic any lopsided curve, so their lead proves little
    if not experiment and line and line.r_squared > 0.99 and order[0] != "line":
        hardly_bends = 1 - line.r_squared < 1.5 * (1 - best.r_squared)
        if hardly_bends or (line.r_squared > 0.998 and len(sets[0].y) < 15):
            return Ranking("line")
        rivals = [*(name for name in rivals if name != "line"), "line"]
    return Ranking(order[0], tuple(rivals))


def _trials(
    plain: Problem, sets: list[LeastSquares], leads: Mapping[str, float], expected: bool
) -> dict[str, _Trial]:
    """With many points any slight misfit moves AICc far, so `expected` leads grow with them.

    Sets that agree count for more than one, but not for their sum, as they share their faults.
    """
    points = np.mean([len(one.y) for one in sets])
    rises = trend(plain.system) > 0
    trials = {}
    for name, lead in leads.items():
        if name in (_FALLING if rises else _RISING):
            continue
        problem = with_model(plain, name)
        usual = expected and name == next(iter(leads))
        found = np.array([_judged(problem, one, usual) for one in sets])
        score, r_squared = np.sort(found, axis=0)[[(len(sets) - 1) // 2, len(sets) // 2], [0, 1]]
        # A model that most sets belie is out; for the odd set it counts as no better than flat.
        typical = np.nan_to_num(found[:, 0], posinf=0).mean() if np.isfinite(score) else score
        lead *= max(1, points / 40) if expected else 1
        trials[name] = _Trial(
            typical * math.sqrt(len(sets)) + lead, len(problem.system.names), r_squared
        )
    return trials


def _judged(problem: Problem, points: LeastSquares, usual: bool) -> tuple[float, float]:
    """AICc against a constant, and R²; infinite and 0 if the fit would belie the model's name."""
    one = replace(
        problem.system.of_sets([0]),
        x=points.x,
        y=points.y,
        root_weights=points.root_weights,
        edges=points.edges,
    )
    count, size = len(one.names) + 1, len(one.y)
    spare = 3 * ("span2" in one.names)  # two steps would follow the scatter of a few points
    if np.unique(list(one.x.values()), axis=1).shape[1] < count or size < count + spare:
        return math.inf, 0
    values = quick_fit(problem, one, np.full(len(one.names), np.nan), problem.model.guess(one), 20)
    about_mean = one.y - np.average(one.y, weights=one.root_weights**2)
    total = float(np.square(one.whitened(about_mean)).sum()) + one.rounding**2
    left = (rss_of(one, values) + one.rounding**2) / total if total else 1.0
    if not (0 < left < math.inf and _is_true_to_its_name(problem, one, values, usual)):
        return math.inf, 0
    # AICc's own term for small samples would rule out a sigmoid through eight doses.
    small_sample = min(2 * count * (count + 1) / max(size - count - 1, 1), 2 * count)
    return size * math.log(left) + 2 * count + small_sample, 1 - left


def _is_true_to_its_name(problem: Problem, one: LeastSquares, values: Floats, usual: bool) -> bool:
    """Growth at a negative rate is no growth, and half a bell is no bell."""
    entry = LIBRARY[problem.settings.model or ""]
    found = dict(zip(one.names, values, strict=True))
    if any(found.get(name, 1) <= 0 for name in entry.never_negative):
        return False
    x, curve = one.x["x"], one.curve(values[None])
    if "frequency" in found:
        return bool(found["frequency"] * np.ptp(x) > 1)
    if "A2" in found:
        return bool(found["A1"] * found["A2"] > 0)
    if "x50" in found:  # a step is mostly seen; growth may stop short of its plateau
        width = abs(found["width"]) if "width" in found else 1 / found["k"]
        seen = x.min() < found["x50"] < (x.max() if "width" in found else np.inf)
        return bool((seen or usual) and np.ptp(x) > 3 * width)
    half_way = next((found[name] for name in ("EC50", "Km", "Kd") if name in found), 0)
    if half_way > 2 * x.max() and not usual and not entry.second_x:
        return False  # a line in disguise, unless this is the experiment's own model
    if "Tm" in found:
        return bool(x.min() < found["Tm"] < x.max())
    if entry.name not in (*_HUMPED, "biphasic", "biphasic-log"):
        return True
    turns = (np.abs(np.diff(curve)).sum() - abs(curve[-1] - curve[0])) / 2 > 0.15 * np.ptp(curve)
    return bool(turns == (entry.name in _HUMPED))
