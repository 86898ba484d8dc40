"""What is doubtful about the parameters, and how the errors were taken."""

from collections.abc import Mapping, Sequence

import numpy as np

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.checks.plausibility import negative
from engine.curves.assess.quantities import Quantity, by_factors
from engine.curves.report.counts import count_errors
from engine.curves.report.findings.answer import answered, spoken_names
from engine.curves.report.findings.doubt import Doubt, warning, where
from engine.curves.report.statistics import p_value
from engine.curves.settings import COUNTS, MEASURED
from engine.curves.setup.model import run_together
from engine.curves.setup.problem import Problem
from engine.data.numeric import Flags
from engine.prose import listed, quoted, rounded
from engine.result import Finding

_WIDEST = 100
_SIMPLIFY = "Fix or share a parameter, choose a simpler model, or measure over a wider range of x."


def parameter_doubts(assessment: Assessment, quantities: Mapping[str, Quantity]) -> list[Doubt]:
    problem, spread, names = assessment.problem, assessment.uncertainty, assessment.system.names
    # An open end matters for what the model is fitted for, not for a steep curve's slope.
    wanted = answered(assessment, quantities) if problem.model.entry else names
    endless, wide = np.zeros((2, len(spread.loose), len(wanted)), dtype=bool)
    for at, name in enumerate(wanted):
        _, error, low, high = quantities[name].numbers.T
        endless[:, at] = np.isnan(low + high) & np.isfinite(error * spread.quantile)
        wide[:, at] = by_factors(problem.model, name) & (high > _WIDEST * low) & (low > 0)
    told = spread.undetermined.any(axis=1, keepdims=True)
    unsure = "{} cannot be determined"
    doubts = [
        (
            negative(assessment),
            "{} is negative",
            "{} came out negative, which is impossible for this model. The data do not follow it: "
            "check the columns, and try another model.",
        ),
        (
            spread.loose,
            unsure,
            f"{unsure} from these data: other values give the very same curve, so those shown are "
            f"arbitrary and have no standard errors. {_SIMPLIFY}",
        ),
        (
            spread.weak,
            unsure,
            f"{unsure} from these data: the standard error exceeds the value, and very different "
            f"values fit almost as well. {_SIMPLIFY}",
        ),
        (
            spread.at_bound,
            "{} at a bound",
            "{} ended at a bound, and so without a standard error; the other errors take that "
            "value as fixed. The data would go further: check the bound and the model.",
        ),
    ]
    found = [each for on, *words in doubts for each in _doubt(assessment, names, on, *words)]
    text = "The interval of {} has an open end: the data set no limit on that side."
    found += _doubt(assessment, wanted, endless & ~told, "no limit to {}", text)
    text = f"The interval of {{}} spans more than a factor of {_WIDEST}. {_SIMPLIFY}"
    found += _doubt(assessment, wanted, wide & ~told, "{} is very uncertain", text)
    return found + warning(
        problem,
        np.isnan(spread.scatter) & ~assessment.flat,
        "only as many points as parameters",
        "There are only as many points as parameters{where}, so there are no standard errors. "
        "Add points, or fix a parameter.",
    )


def _doubt(
    assessment: Assessment, names: Sequence[str], chosen: Flags, reason: str, text: str
) -> list[Doubt]:
    """About the quantities that are `chosen`, by set and name."""
    chosen = chosen & (~assessment.flat & ~(assessment.failed & assessment.converged))[:, None]
    sets = np.asarray(chosen.any(axis=1))
    if not sets.any():
        return []
    words = spoken_names(assessment, names)
    names = [words.get(name, name) for name in names]
    details = {
        at: reason.format(listed([name for name, on in zip(names, row, strict=True) if on], 3))
        for at, row in zip(np.flatnonzero(sets).tolist(), chosen[sets].tolist(), strict=True)
    }
    named = listed([names[at] for at in np.flatnonzero(chosen.any(axis=0))], 12)
    places = where(assessment.problem, sets).strip()
    finding = Finding("warning", text.format(f"{named} ({places})" if places else named))
    return [Doubt(sets, reason.format("a parameter"), finding, details)]


def parameter_findings(assessment: Assessment) -> list[Finding]:
    problem, findings = assessment.problem, []
    if problem.model.entry is not None and {"bottom", "top"} <= set(names := problem.system.names):
        bottom, top = (assessment.values[:, names.index(each)] for each in ("bottom", "top"))
        if 3 * np.count_nonzero((bottom > top) & assessment.sound) > assessment.sound.sum():
            text = "bottom came out above top: the two plateaus have exchanged names."
            findings.append(Finding("note", f"{text} That does not affect the curve."))
    if assessment.degenerate and not assessment.flat.all():
        findings += _far_from_zero(problem)
    if assessment.restarted:
        text = "Your start values led to no proper fit, so MultiFit searched for others."
        findings.append(Finding("warning", f"{text} The result comes from those."))
    return findings


def error_findings(assessment: Assessment, overall: Mapping[str, float]) -> list[Finding]:
    settings, findings = assessment.problem.settings, []
    reduced, chance = overall["reduced_chi_squared"], overall.get("chi_squared_p", 0.5)
    ratio = f"χ² per degree of freedom is {rounded(reduced, 3)}"
    if settings.errors in COUNTS:
        one = assessment.system.set_count == 1 or not assessment.system.falls_apart
        text = f"Standard errors {count_errors(settings, overall['dispersion'] if one else None)}."
    elif settings.absolute:
        text = "Standard errors take the error bars as absolute; they are not rescaled."
    elif settings.errors in MEASURED:
        text = "Standard errors are rescaled by the scatter about the curve"
        text += f" ({ratio}): only the ratios of the error bars count."
    else:
        text = "Standard errors come from the scatter about the curve."
    if assessment.system.falls_apart and assessment.system.set_count > 1 and not settings.absolute:
        text += " Each set has its own scatter, as if fitted alone."
    if assessment.profile:
        text += " Intervals are from the profile likelihood."
    if min(chance, 1 - chance) < 0.001 and not 0.7 < reduced < 1.4:
        doubt = (
            f"The points scatter {'more' if reduced > 1 else 'less'} than their error bars say "
            f"({ratio}, {p_value(min(chance, 1 - chance))}). "
            + (
                "The model is wrong or the bars too small."
                if reduced > 1
                else "The bars may be too large."
            )
        )
        findings.append(Finding("warning" if settings.absolute else "note", doubt))
    return [*findings, Finding("note", text)]


def formula_findings(problem: Problem) -> list[Finding]:
    """How the formula was read, where it could have been meant otherwise."""
    model, settings, notes = problem.model, problem.settings, []
    if model.error_term:
        notes.append('The "+ e" that ends the formula was taken as the error, not as a parameter.')
    if model.left is not None:
        notes.append("Fitted values, residuals and plots are of the formula's left side, not of y.")
    namesakes = [name for name in model.parameters if name in problem.points.pool.tables[0].names]
    if namesakes and model.entry is None:
        notes.append(
            f"Fitted as a parameter, though a column has that name: {quoted(namesakes)}. To use "
            "the column, add it to the x columns."
        )
    if model.entry is None:
        notes += [
            f'"{name}" was taken as one parameter. For a product, write {product}.'
            for name, product in run_together(model.parameters, model.columns).items()
        ]
    if unused := [name for name in settings.x or () if name not in model.columns.values()]:
        notes.append(f"The formula does not use {quoted(unused)}.")
    if settings.share and len(problem.points.pool.names) == 1:
        notes.append("There is only one set, so nothing is shared. Does a column name the sets?")
    return [Finding("note", text) for text in notes]


def _far_from_zero(problem: Problem) -> list[Finding]:
    """Years and time stamps: exp(-k*x) overflows there, and powers of x cannot be told apart."""
    name, x = next(iter(problem.system.x.items()))
    if not np.abs(x).min() > 20 * np.ptp(x) > 0:
        return []
    text = (
        f'"{problem.model.columns[name]}" varies little beside its distance from 0, which makes '
        "many models hard to fit. If its zero is arbitrary, subtract "
        f"{rounded(x.min(), 12)} from it."
    )
    return [Finding("warning", text)]
