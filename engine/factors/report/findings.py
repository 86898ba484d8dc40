"""What happened in a fit and what is doubtful about it, in sentences."""

from collections.abc import Iterator

import numpy as np

from engine.data.numeric import Flags
from engine.factors.assess.assessment import Assessment, SampleScores
from engine.factors.assess.diagnostics import (
    cancelling,
    empty_components,
    leverage_limit,
    residual_limit,
    twins,
)
from engine.factors.report.component_count import advice, validation
from engine.factors.report.indices import missing_indices
from engine.prose import counted, listed, quoted, roughly
from engine.result import Finding, Level

_POOR_CORE = 50.0


def findings(assessment: Assessment) -> Iterator[Finding]:
    yield _answer(assessment)
    yield from _degeneracy(assessment)
    yield from _calibrations(assessment)
    yield from validation(assessment)
    if assessment.candidates:
        yield advice(assessment)
    yield from _starts(assessment)
    yield from _fluorescence(assessment)
    yield from _size_of_residuals(assessment)
    yield from _outliers(assessment)
    yield from assessment.problem.notes
    yield from missing_indices(assessment.indices)
    if missing := assessment.problem.values.size - assessment.problem.points:
        share = 100 * missing / assessment.problem.values.size
        text = f"Missing, saturated or left out: {counted(missing, 'cell')} ({share:.2g}%)."
        yield Finding("note", f"{text} These have weight 0.")


def _answer(assessment: Assessment) -> Finding:
    problem, peaks = assessment.problem, assessment.peaks
    model = "PARAFAC" if problem.structure.parafac else "PCA"
    model += f" with {counted(len(assessment.shares), 'component')}"
    if not assessment.solution.converged:
        remedy = "Fit fewer components, or allow more iterations."
        if problem.search.paper_loop:
            remedy = (
                "The MILES loop crawls when weights are very uneven: choose the fastest solver."
            )
        text = f"Not converged: the loss of {model} had not reached its minimum."
        return Finding("problem", f"{text} Do not rely on these numbers. {remedy}")
    if peaks:
        places = [f"{x:.0f}/{m:.0f}" for x, m in zip(peaks.excitation, peaks.emission, strict=True)]
        model += f", peaking at {listed(places, 12)} nm (excitation/emission),"
    return Finding(
        "good",
        f"{model} explains {_percent(assessment.explained)} of the "
        f"{'weighted ' * problem.is_weighted}variation in {len(problem.samples):,} samples.",
    )


def _percent(value: float) -> str:
    return "over 99.999%" if value > 99.999 else f"{value:.{2 if value < 99.9 else 3}f}%"


def _degeneracy(assessment: Assessment) -> Iterator[Finding]:
    model, structure = assessment.solution.model, assessment.problem.structure
    if empty := (np.flatnonzero(empty_components(model)) + 1).tolist():
        text = (
            f"Nothing was left for {'component' + 's' * (len(empty) > 1)} {listed(empty)} to fit."
        )
        yield Finding("warning", f"{text} Fit fewer components.")
    if not structure.parafac:
        return
    if pairs := _pairs(cancelling(model)):
        yield Finding(
            "warning",
            f"The model is degenerate: components {pairs} largely cancel each other, so they are "
            "not real profiles. Fit fewer components, or allow no negative values.",
        )
    elif pairs := _pairs(twins(model)):
        text = f"Components {pairs} have nearly the same loadings, and may be one. Try fewer."
        yield Finding("warning", text)
    # It is often far too severe on natural samples, so the better tests overrule it.
    elif assessment.core_consistency < _POOR_CORE and assessment.comparisons is None:
        yield Finding(
            "warning",
            f"The core consistency is {assessment.core_consistency:.0f}%, where a sound model is "
            "near 100%. There may be too many components: compare several numbers.",
        )


def _pairs(marked: Flags) -> str:
    return "; ".join(f"{a} and {b}" for a, b in np.argwhere(np.triu(marked, 1))[:4] + 1)


def _calibrations(assessment: Assessment) -> Iterator[Finding]:
    remedy = " Look for outlying samples, crop noisy ranges, or try another number of components."
    for each in assessment.calibrations:
        r_squared, error = each.r_squared(each.held_out), each.error(each.held_out)
        text = f'"{each.analyte}" is calibrated on {counted(each.count, "sample")}'
        text += "" if np.isnan(r_squared) else f" with a cross-validated R² of {r_squared:.4g}"
        text += "" if np.isnan(error) else f" and RMSECV {roughly(error)}"
        if not np.isnan(ordinary := each.error(each.ordinary)):
            text += f", against {roughly(ordinary)} by ordinary PCA"
        if each.component is not None:
            text += f". It follows component {each.component + 1}"
            text += ", the only one used for it" * (each.alone and len(assessment.shares) > 1)
        if np.isnan(error):
            yield Finding("warning", f"{text}. Too few samples hold it to test the predictions.")
        elif r_squared < 0.9:
            yield Finding("warning", f"{text}. Its predictions are rough.{remedy}")
            remedy = ""  # once is enough
        else:
            yield Finding("good" if assessment.solution.converged else "note", f"{text}.")
    for analyte, count, needed in assessment.uncalibrated:
        why = f"it is known for {count} of the samples, and this model needs {needed}"
        why = why if count < needed else "its known concentrations are all the same"
        yield Finding("warning", f'"{analyte}" was not calibrated: {why}.')


def _starts(assessment: Assessment) -> Iterator[Finding]:
    solution = assessment.solution
    tried, agreeing = len(solution.start_losses), solution.agreeing
    if tried == 1 or not solution.converged:
        return
    if agreeing == tried:
        yield Finding("note", f"All {tried} starts reached the same fit.")
        return
    worse = 100 * (max(solution.start_losses) / solution.loss - 1)
    others = f"ended in local minima, with a loss up to {roughly(worse, 2)}% higher"
    if (2 * agreeing >= tried and agreeing > 1) or (agreeing and assessment.is_validated):
        yield Finding("note", f"{agreeing} of {tried} starts reached this fit. The rest {others}.")
        return
    text = f"only {agreeing} of {tried} reached this fit, and the rest {others}"
    if not agreeing:
        text = f"all {tried} {others} than this fit, which was found by searching near the best"
    yield Finding(
        "warning",
        f"The starts disagree: {text}. A better fit may exist: try more starts or fewer "
        "components.",
    )


def _fluorescence(assessment: Assessment) -> Iterator[Finding]:
    if not (peaks := assessment.peaks):
        return
    ridge = "Widen or raise the Rayleigh ridge, or crop the wavelengths"
    ridge = ridge if assessment.problem.settings.scatter else "Weight the scatter down"
    for marked, text in (
        (
            peaks.scatter & ~peaks.anti_stokes,
            "Scatter seems to have got into {}: the highest point lies on or below the Rayleigh "
            f"line. {ridge}.",
        ),
        (
            peaks.anti_stokes,
            "No fluorophore emits below its excitation, as {} would. Scatter may have got in. "
            f"{ridge}.",
        ),
        (
            peaks.bimodal,
            "There are two emission peaks in {}, where a fluorophore usually has one. "
            "Try more components, or turn on unimodal emission.",
        ),
        (peaks.flat, "The excitation spectrum of {} is flat, like a baseline. Subtract a blank."),
        (
            peaks.repeated,
            "The emission spectra of {} are nearly the same, so they may be one fluorophore. "
            "Try fewer components, or correct the inner filter.",
        ),
    ):
        if numbers := (np.flatnonzero(marked) + 1).tolist():
            named = f"component{'s' * (len(numbers) > 1)} {listed(numbers)}"
            yield Finding("warning", text.format(named))


def _size_of_residuals(assessment: Assessment) -> Iterator[Finding]:
    if assessment.freedom <= 0:
        text = "The model has as many free numbers as the data, so its fit proves nothing."
        yield Finding("warning", f"{text} Fit fewer components.")
    elif (
        assessment.problem.settings.errors != "equal"
        and assessment.problem.settings.normalise == "no"
    ):
        text = f"The residuals are {roughly(assessment.residual_sd)} times as large as the errors"
        if assessment.residual_sd > 1.5:
            text += ": there is more in the data than these components, or the errors are larger"
        elif assessment.residual_sd < 0.6:
            text += ": the errors are overstated, or the model fits noise"
        else:
            text += ", near the 1 that a right model gives"
        yield Finding("note", f"{text}.")


def _outliers(assessment: Assessment) -> Iterator[Finding]:
    def about(
        scored: SampleScores, marked: Flags, text: str, level: Level = "warning"
    ) -> Iterator[Finding]:
        if marked.any():
            worst = [at for at in np.argsort(-scored.residual) if marked[at]]
            names = quoted([scored.samples.names[at] for at in worst])
            rows = scored.samples.places(scored.samples.rows[marked])
            yield Finding(level, text.format(names), rows, excludable=scored is fitted)

    fitted, new = assessment.fitted, assessment.new
    if assessment.freedom <= 0:
        return
    # Where the fit is exact, the residuals are rounding.
    limit = max(
        residual_limit(fitted.residual),
        1e-7 * (assessment.total / assessment.problem.points) ** 0.5,
    )
    yield from about(
        fitted,
        fitted.residual > limit,
        "Fitted far worse than the other samples: {}. Look at the residuals, and exclude a "
        "sample that is faulty.",
    )
    yield from about(
        fitted,
        fitted.leverage > max(leverage_limit(fitted.leverage), 0.5),
        "Unlike the other samples, and so of great influence on the model: {}.",
        "note" if assessment.is_validated else "warning",  # halves without them agree
    )
    if new:
        yield Finding(
            "note", f"The model was applied to {counted(len(new.samples), 'new sample')}."
        )
        yield from about(
            new,
            (new.residual > max(limit, fitted.residual.max())) | (new.leverage > 3),
            "Unlike any sample that the model was fitted to, and so in doubt: {}.",
        )
