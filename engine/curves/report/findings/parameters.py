"""What is doubtful about the parameters, and how the errors were taken."""

from collections.abc import Mapping

import numpy as np

from engine.curves.assess.assessment import Assessment
from engine.curves.report.statistics import p_value
from engine.curves.settings import MEASURED
from engine.curves.setup.model import run_together
from engine.curves.setup.problem import Problem
from engine.data.numeric import Flags
from engine.prose import listed, quoted, rounded
from engine.result import Finding

_SIMPLIFY = "Fix or share a parameter, choose a simpler model, or measure over a wider range of x."


def parameter_findings(assessment: Assessment) -> list[Finding]:
    problem, spread = assessment.problem, assessment.uncertainty
    endless = np.isnan(assessment.intervals).any(axis=0) & np.isfinite(spread.std_errors)
    doubts = [
        (
            spread.loose,
            "{} cannot be determined from these data: other values give the very same curve, so "
            f"those shown are arbitrary and have no standard errors. {_SIMPLIFY}",
        ),
        (
            spread.weak,
            "{} cannot be determined from these data: the standard error exceeds the value, and "
            f"very different values fit almost as well. {_SIMPLIFY}",
        ),
        (
            spread.at_bound,
            "{} ended at a bound, and so without a standard error; the other errors take that "
            "value as fixed. The data would go further: check the bound and the model.",
        ),
        (
            endless,
            "The profile interval of {} has an open end: the data set no limit on that side.",
        ),
    ]
    findings = [
        Finding("warning", text.format(_named(problem, on))) for on, text in doubts if on.any()
    ]
    if problem.model.entry is not None and {"bottom", "top"} <= set(names := problem.system.names):
        bottom, top = (assessment.values[:, names.index(each)] for each in ("bottom", "top"))
        if assessment.converged and (bottom > top).any():
            text = "bottom came out above top: the two plateaus have exchanged names."
            findings.append(Finding("note", f"{text} That does not affect the curve."))
    if not assessment.converged or (spread.loose | spread.weak).any():
        findings += _far_from_zero(problem)
    if np.isnan(spread.scatter).any():
        text = "There are only as many points as parameters, so there are no standard errors."
        findings.append(Finding("warning", f"{text} Add points, or fix a parameter."))
    if assessment.restarted:
        text = "Your start values led to no proper fit, so MultiFit searched for others."
        findings.append(Finding("warning", f"{text} The result comes from those."))
    return findings


def error_findings(assessment: Assessment, overall: Mapping[str, float]) -> list[Finding]:
    settings, findings = assessment.problem.settings, []
    reduced, chance = overall["reduced_chi_squared"], overall.get("chi_squared_p", 0.5)
    ratio = f"χ² per degree of freedom is {rounded(reduced, 3)}"
    if settings.absolute:
        text = "Standard errors take the error bars as absolute; they are not rescaled."
    elif settings.errors in MEASURED:
        text = "Standard errors are rescaled by the scatter about the curve"
        text += f" ({ratio}): only the ratios of the error bars count."
    else:
        text = "Standard errors come from the scatter about the curve."
    if len(assessment.system.fits) > 1 and not settings.absolute:
        text += " Each set has its own scatter, as if fitted alone."
    if settings.profile:
        text += " The parameters' intervals are from the profile likelihood."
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


def _named(problem: Problem, chosen: Flags) -> str:
    """'Km and Vmax (in "treated")'."""
    names = []
    for at in np.flatnonzero(chosen.any(axis=0)).tolist():
        sets = [problem.label(row) for row in np.flatnonzero(chosen[:, at]).tolist()]
        everywhere = len(sets) == len(chosen)
        names.append(problem.system.names[at] + ("" if everywhere else f" (in {quoted(sets, 3)})"))
    return listed(names, 12)
