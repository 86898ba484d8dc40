"""Whether the values can mean what the model says: their signs, the plateaus, and the kind of x."""

import re
from typing import NamedTuple

import numpy as np

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.quantities import by_formula
from engine.curves.library.entry import XKind
from engine.curves.setup.problem import Problem
from engine.data.numeric import Flags, Floats
from engine.formula import parse

# What people call constants that are concentrations or times, in formulas of their own.
_POSITIVE = re.compile(r"K_?[mdiMDI]|(EC|IC|ED|LD|LC)_?50|tau_?\d?")


class Plateau(NamedTuple):
    """`gaps` are the shares of each curve's height that lie between its points and this level."""

    formula: str
    gaps: Floats
    missed: Flags


def negative(assessment: Assessment) -> Flags:
    """By set and parameter, fitted values that are below zero and cannot be."""
    entry, system = assessment.problem.model.entry, assessment.system
    signed = [n in entry.never_negative if entry else _POSITIVE.fullmatch(n) for n in system.names]
    return np.asarray((assessment.values < 0) & ~system.held & [bool(each) for each in signed])


def plateaus(assessment: Assessment) -> list[Plateau]:
    """A level is missed if the points stop far short of it, or short and leave it in doubt."""
    problem, system = assessment.problem, assessment.system
    texts = problem.model.entry.plateaus if problem.model.entry else ()
    if not texts:
        return []
    levels = [by_formula(assessment, text) for text in texts]
    starts, x, fitted = system.edges[:-1], system.x["x"], assessment.fitted
    inner = (x > x[starts][system.sets]) & (x < x[system.edges[1:] - 1][system.sets])
    # The range of the curve at all the points, and without the first and the last x.
    spans = np.array([fitted, np.where(inner, fitted, np.nan)])
    low, high = (each.reduceat(spans, starts, axis=1) for each in (np.fmin, np.fmax))
    heights = np.ptp([low[0], high[0], *(each.numbers[:, 0] for each in levels)], axis=0)
    found = []
    for text, (numbers, common) in zip(texts, levels, strict=True):
        level, error = numbers[:, :2].T
        both = np.maximum(np.maximum(low - level, level - high), 0) / heights
        if common:  # one set that gets there is enough
            both[:] = np.nanmin(both, axis=1, initial=1, keepdims=True)
        gaps, doubt = both[0], assessment.uncertainty.quantile * error / heights
        missed = (gaps > 1 / 3) | ((gaps > 0.08) & (gaps + doubt > 0.4))
        # An S-shaped curve can be bent to level off at a single dose.
        missed |= (both[1] > 1 / 3) & (doubt > 0.15) & (len(texts) > 1)
        fixed = system.held[:, [system.names.index(name) for name in parse(text).names]].all(axis=1)
        found.append(Plateau(text, gaps, missed & ~fixed))
    return found


def wrong_x(assessment: Assessment) -> XKind:
    """What x seems to be, if that is not what the model takes it for."""
    problem, entry = assessment.problem, assessment.problem.model.entry
    if entry is None or not entry.x_kind:
        return ""
    named, x = problem.x_kind, np.unique(next(iter(problem.system.x.values()))[:5000])
    in_kelvin = re.search(r"\bK\b|[Kk]elvin", problem.x_labels[0])
    if entry.x_kind == "kelvin":
        return "celsius" if named == "celsius" or (x[-1] < 150 and not in_kelvin) else ""
    if entry.x_kind == "celsius":
        return "kelvin" if in_kelvin or (named != "celsius" and 250 < x[0] < x[-1] < 400) else ""
    if entry.x_kind == "log dose":
        spaced = x[0] >= 0 and (_by_factors(x) or x[-1] > 20 or _has_unit(problem))
        return "dose" if spaced and (named != "log dose" or x[-1] > 20) else ""
    if entry.x_kind == "dose":
        return "log dose" if named == "log dose" or _looks_logged(assessment, x) else ""
    return named if entry.x_kind == "time" and named != "time" else ""


def _by_factors(x: Floats) -> bool:
    positive = x[x > 0]
    return len(positive) > 3 and positive[-1] > 4 * np.median(positive)


def _has_unit(problem: Problem) -> bool:
    return bool(re.search(r"[(\[]\s*([pnuµμm]?M|\w+/\w+)\s*[)\]]", problem.x_labels[0]))


def _looks_logged(assessment: Assessment, x: Floats) -> bool:
    """A few small, evenly spaced numbers, along which the curve is steep for a dose."""
    names, steps = assessment.system.names, np.diff(x[x > 0])
    if "hill" not in names or not 3 < len(steps) < 24 or _has_unit(assessment.problem):
        return False
    even = steps.max() < 1.3 * steps.min() and 0.1 < steps.max() < 1.05 and x[-1] <= 10
    return bool(even and np.median(np.abs(assessment.values[:, names.index("hill")])) > 2)
