"""The best of ten common models by AICc alone: what a call without --auto has always been given.

Scripts look up its parameters by name, so neither the list nor the scoring may change.
"""

import numpy as np

from engine.curves.setup.guessing.quick_fit import quick_fit, rss_of, with_model
from engine.curves.setup.problem import Problem
from engine.curves.solve.criteria import criteria

_COMMON = (
    *("line", "exponential-decay", "michaelis-menten", "logistic-4", "boltzmann"),
    *("exponential-growth", "logistic-growth", "gaussian", "sine", "damped-sine"),
)
_JUDGED_SETS = 3


def common_model(plain: Problem) -> str:
    largest = np.argsort(-plain.system.counts, kind="stable")[:_JUDGED_SETS].tolist()
    scores = {}
    for place, name in enumerate(_COMMON):
        problem = with_model(plain, name)
        score = float(place)  # a clear lead is needed to displace a more usual model
        if name == "logistic-4" and plain.log_x:
            score -= 10  # x that was spaced by factors is most often a dose
        for at in largest:
            one = problem.system.of_sets([at])
            values = quick_fit(problem, one, problem.given[at], problem.model.guess(one), 20)
            rss = rss_of(one, values) + one.rounding**2
            score += criteria(rss, len(one.y), len(values), False)[0]
        found = dict(zip(one.names, values, strict=True))
        if np.isfinite(score) and found.get("k", 1) > 0:  # growth at a negative rate is no growth
            rises = name == "exponential-decay" and found["A"] < 0
            scores["exponential-rise" if rises else name] = score
    return min(scores, key=scores.__getitem__, default="line")
