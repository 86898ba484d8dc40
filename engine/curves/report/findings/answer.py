"""The first finding: what the fit was for, with units and interval."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.quantities import Quantity
from engine.curves.report.statistics import p_value
from engine.data.numeric import Floats
from engine.formula import parse
from engine.prose import counted, listed, quoted, roughly
from engine.result import Finding

_MOST_QUANTITIES, _MOST_SETS = 4, 4
_STATUSES = {
    "good": "good",
    "check": "to check",
    "no effect": "with no effect",
    "failed": "failed",
    "skipped": "skipped",
}


def answer(
    assessment: Assessment,
    quantities: Mapping[str, Quantity],
    r_squared: float,
    statuses: Sequence[str],
) -> Finding:
    spread, system = assessment.uncertainty, assessment.system
    # Outliers decide R², however little they count in a robust fit.
    told = assessment.problem.settings.robust == "off" and len(statuses) <= _MOST_SETS
    what = _what_was_fitted(assessment, r_squared if told or not system.falls_apart else math.nan)
    if assessment.flat.all() or (assessment.converged and not assessment.sound.any()):
        return Finding("warning", f"{_no_effect(assessment, quantities)} {what}")
    if not assessment.converged:
        return Finding("problem", _failure(assessment))
    if not system.free_count:
        return Finding("note", f"Every parameter is fixed, so nothing was adjusted. {what}")
    text = f"{_tally(statuses)}{_values(assessment, quantities, statuses)} {what}"
    if len(statuses) <= _MOST_SETS and spread.undetermined[assessment.sound].any():
        return Finding("warning", f"{text} Not every parameter is determined.")
    return Finding("good", text)


def answered(assessment: Assessment, quantities: Mapping[str, Quantity]) -> list[str]:
    """What the model is fitted for or, failing that, its first few free parameters."""
    system, usual = assessment.system, assessment.problem.model.answer
    free = [name for name, held in zip(system.names, system.held.T, strict=True) if not held.all()]
    known = [name for name in usual if np.isfinite(quantities[name].numbers[:, 1]).any()]
    return known or [name for name in usual if name in free] or free[:_MOST_QUANTITIES]


def _no_effect(assessment: Assessment, quantities: Mapping[str, Quantity]) -> str:
    system = assessment.system
    if system.set_count > 1:
        return "No effect in any fitted set: the model does no better than a constant."
    test = p_value(assessment.diagnosis.effect.chance[0])
    text = f"No effect: the model does no better than a constant (F test, {test})."
    linear = (system.linear | system.held).all()
    return f"{text} {_values(assessment, quantities, ['no effect'])}" if linear else text


def _tally(statuses: Sequence[str]) -> str:
    if len(statuses) <= _MOST_SETS or set(statuses) == {"good"}:
        return ""
    parts = [f"{n:,} {words}" for each, words in _STATUSES.items() if (n := statuses.count(each))]
    return f"Of {counted(len(statuses), 'set')}: {listed(parts)}. "


def _values(
    assessment: Assessment, quantities: Mapping[str, Quantity], statuses: Sequence[str]
) -> str:
    problem, several = assessment.problem, len(statuses) > 1
    good = (np.array(statuses) == "good")[problem.points.counts > 0]
    undetermined = assessment.uncertainty.undetermined.any(axis=1)
    words, parts = spoken_names(assessment, quantities), []
    for name in answered(assessment, quantities)[: 2 if several else _MOST_QUANTITIES]:
        (numbers, common), unit = quantities[name], problem.unit_of(name)
        if common or not several:
            text = with_interval(numbers[0], unit) + " for all sets" * several
        elif len(numbers) <= _MOST_SETS:
            own = [with_interval(each, unit) for each in numbers]
            cases = [assessment.diagnosis.effect.saturated, assessment.flat, assessment.failed]
            told = np.select(cases, ["below the lowest dose", "no effect", "failed"], own)
            text = "of " + "; ".join(f'"{problem.label(at)}" {t}' for at, t in enumerate(told))
        else:
            mostly = 2 * good.sum() > assessment.sound.sum()
            usable = good if mostly else assessment.sound & ~undetermined
            if not len(values := numbers[usable & np.isfinite(numbers[:, 0]), 0]):
                return f"No set determines {words.get(name, name)}."
            low, middle, high = map(roughly, np.quantile(values, [0, 0.5, 1]))
            text = f"from {low} to {high} {unit}".strip() + f", median {middle}"
            text = "of the good ones " * bool(mostly and not good.all()) + text
        parts.append(f"{words.get(name, name)} {text}")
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


def spoken_names(assessment: Assessment, names: Iterable[str]) -> dict[str, str]:
    """Files always say EC50. People say IC50, if the curves fall, as most of them must."""
    entry = assessment.problem.model.entry
    if entry is None or not entry.rise:
        return {}
    values = dict(zip(assessment.system.names, assessment.values[assessment.sound].T, strict=True))
    falls = np.nansum(np.sign(parse(entry.rise).evaluate(values))) < 0
    return {name: name.replace("EC", "IC") for name in names if falls and "EC" in name}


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
    where = f" for {quoted(names, 4)}" if assessment.system.falls_apart and any(names) else ""
    if assessment.solution.endings[failed[0]] == "out of iterations":
        cause = f"was still moving after {counted(assessment.iterations, 'iteration')}"
        remedy = "Allow more iterations, give other start values, or choose a simpler model."
    else:
        cause = "got stuck short of a minimum, as when a parameter runs off without end or to "
        cause += "where the formula is undefined"
        remedy = "Set bounds, fix a parameter, or choose another model."
    return f"The fit did not converge{where}: it {cause}. Do not use these values. {remedy}"
