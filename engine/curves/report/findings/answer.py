"""The first finding: what the fit was for, with units and interval."""

import math
from collections.abc import Mapping

import numpy as np

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.quantities import Quantity
from engine.data.numeric import Floats
from engine.formula import parse
from engine.prose import counted, listed, quoted, roughly
from engine.result import Finding

_MOST_QUANTITIES, _MOST_SETS = 4, 4


def answer(assessment: Assessment, quantities: Mapping[str, Quantity], r_squared: float) -> Finding:
    spread = assessment.uncertainty
    if not assessment.converged:
        return Finding("problem", _failure(assessment))
    # Outliers decide R², however little they count in a robust fit.
    r_squared = r_squared if assessment.problem.settings.robust == "off" else math.nan
    what = _what_was_fitted(assessment, r_squared)
    if not assessment.system.free_count:
        return Finding("note", f"Every parameter is fixed, so nothing was adjusted. {what}")
    text = f"{_values(assessment, quantities)} {what}"
    if (spread.loose | spread.weak).any():
        return Finding("warning", f"{text} Not every parameter is determined.")
    if r_squared < -0.01:
        return Finding("warning", f"{text} But a horizontal line would fit better.")
    return Finding("good", text)


def _values(assessment: Assessment, quantities: Mapping[str, Quantity]) -> str:
    problem, system = assessment.problem, assessment.system
    free = [name for name, held in zip(system.names, system.held.T, strict=True) if not held.all()]
    usual = problem.model.entry.answer if problem.model.entry else ()
    wanted = [name for name in usual if np.isfinite(quantities[name].numbers[:, 1]).any()] or free
    several = system.set_count > 1
    parts = []
    for name in wanted[: 2 if several else _MOST_QUANTITIES]:
        (numbers, common), unit = quantities[name], problem.unit_of(name)
        if common or not several:
            text = with_interval(numbers[0], unit) + " for all sets" * several
        elif len(numbers) <= _MOST_SETS:
            own = (
                f'"{problem.label(at)}" {with_interval(v, unit)}' for at, v in enumerate(numbers)
            )
            text = "of " + "; ".join(own)
        else:
            low, middle, high = map(roughly, np.nanquantile(numbers[:, 0], [0, 0.5, 1]))
            text = f"from {low} to {high} {unit}".strip() + f", median {middle}"
        parts.append(f"{spoken(name, falls(assessment))} {text}")
    return (". " if several else "; ").join(parts) + "."


def with_interval(numbers: Floats, unit: str) -> str:
    """'68 nM (95% interval 46 to 101)', to the digits that the interval bears out."""
    value, _, low, high = numbers.tolist()
    nearest = np.fmin(value - low, high - value)
    digits = 2 + math.floor(math.log10(abs(value) / nearest) + 0.7) if value and nearest > 0 else 4
    middle, first, last = (roughly(each, min(max(digits, 3), 7)) for each in (value, low, high))
    text = f"{middle or 'undefined'} {unit}".strip()
    if first and last:
        return f"{text} (95% interval {first} to {last})"
    if first or last:
        return f"{text} (95% interval: {f'above {first}' if first else f'below {last}'})"
    return text


def falls(assessment: Assessment) -> bool:
    """Whether these are dose-response curves, and most of them fall."""
    entry = assessment.problem.model.entry
    if entry is None or not entry.rise:
        return False
    values = dict(zip(assessment.system.names, assessment.values.T, strict=True))
    return bool(np.nansum(np.sign(parse(entry.rise).evaluate(values))) < 0)


def spoken(name: str, falling: bool) -> str:
    """Files always say EC50. People say IC50 of a curve that falls."""
    return name.replace("EC", "IC") if falling else name


def _what_was_fitted(assessment: Assessment, r_squared: float) -> str:
    problem, system = assessment.problem, assessment.system
    title = problem.model.entry.title if problem.model.entry else "Your formula"
    what = f"{title} fitted to {counted(len(system.y), 'point')}"
    if system.set_count > 1:
        shared = [name for name, on in zip(system.names, system.shared, strict=True) if on]
        how = f"sharing {listed(shared)}" if shared else "each with its own parameters"
        what += f" in {counted(system.set_count, 'set')}, {how}"
    if math.isfinite(r_squared):
        what += f" (R² = {r_squared:.{6 if r_squared > 0.9999 else 4}f})"
    return f"{what}."


def _failure(assessment: Assessment) -> str:
    failed = np.flatnonzero(assessment.failed).tolist()
    names = [assessment.problem.label(at) for at in failed]
    where = f" for {quoted(names, 4)}" if len(assessment.system.fits) > 1 else ""
    if assessment.solution.endings[failed[0]] == "out of iterations":
        cause = f"was still moving after {counted(assessment.iterations, 'iteration')}"
        remedy = "Allow more iterations, give other start values, or choose a simpler model."
    else:
        cause = "got stuck short of a minimum, as when a parameter runs off without end or to "
        cause += "where the formula is undefined"
        remedy = "Set bounds, fix a parameter, or choose another model."
    return f"The fit did not converge{where}: it {cause}. Do not use these values. {remedy}"
