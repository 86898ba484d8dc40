"""What the bootstrap, cross-validation and shared stimuli showed, in plain sentences."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.align.assess.assessment import Assessment
from engine.align.assess.bootstrap import Intervals
from engine.align.assess.sensitivity import RATIOS
from engine.align.assess.shared_stimuli import SharedPair, pooled_differences
from engine.align.assess.validation.choices import Selection
from engine.align.assess.validation.comparison import Comparison
from engine.align.assess.validation.folds import CLEAR
from engine.align.report.tables import WAYS
from engine.align.settings import PREDICTIONS
from engine.align.setup.problem import Problem
from engine.align.solve.moments import Model
from engine.align.solve.selection import MOST_CHOSEN
from engine.data.numeric import Floats
from engine.prose import counted, listed, quoted, roughly
from engine.result import Finding

_FEW_UNITS = 10
_FEW_RESAMPLES = 200
# Dropping more than this share of the resamples leaves out those that matter to an interval.
_MANY_FAILED = 0.025
# Few could say that their ratio lies outside these.
_PLAUSIBLE = (RATIOS > 0.099) & (RATIOS < 10.1)
_MATTERS = 0.1
_PREDICTS = {
    "scale_ends": "the scale ends alone",
    "linear": "the linear model and the gains",
    "calibrated": "a calibrated line for each test",
    "logistic": "a logistic curve",
}


def validation_findings(problem: Problem, model: Model, found: Assessment) -> Iterator[Finding]:
    if found.intervals:
        yield from _about_bend(problem, model.gains, found.bent_gains, found.intervals.spread)
        yield from _about_intervals(problem, found.intervals)
    if found.selection:
        yield _about_selection(found.selection, found.comparison)
    if found.comparison:
        yield _did_it_help(problem, found.comparison)
        yield from _against_means(problem, found.comparison)
        gaps = np.isnan(found.comparison.pooled).any(axis=1)
        if unsolved := [WAYS[found.comparison.ways[at]] for at in np.flatnonzero(gaps)]:
            text = f"The comparison has gaps where a refit by {listed(unsolved)} did not converge."
            yield Finding("note", text)
    elif problem.settings.folds:
        text = "There is no cross-validation: a set has too few rows or sources to spare any."
        yield Finding("warning", text)
    elif problem.settings.prediction == "best":
        yield Finding("note", "With no cross-validation to choose by, prediction is calibrated.")
    if found.importance and not found.selection:
        yield _about_importance(problem.parameters, *found.importance[1:])
    if found.sweep is not None:
        solved = np.isfinite(found.sweep).all(axis=1)
        yield from _about_ratio(problem, model.gains, found.sweep[_PLAUSIBLE & solved])
    if found.shared is not None:
        yield _about_shared(problem, found.shared)


def _about_bend(
    problem: Problem, gains: Floats, bent: Floats | None, spread: Floats | None
) -> Iterator[Finding]:
    if bent is None or spread is None:
        return
    _, low, high = spread[:, : 2 * len(problem.names) : 2]
    shifts = np.abs(bent - gains) / np.where(gains == 0, np.inf, np.abs(gains))
    moved = np.flatnonzero(((bent < low) | (bent > high)) & (shifts > _MATTERS))
    if len(moved):
        most = moved[shifts[moved].argmax()]
        yield Finding(
            "warning",
            "The scores follow the prediction along a curve, which distorts the gains of "
            f"{quoted([problem.names[at] for at in moved], 4)} by more than their intervals allow. "
            f'With the curve fitted, that of "{problem.names[most]}" is nearer '
            f"{roughly(bent[most], 2)} than {roughly(gains[most], 2)}. Straighten a parameter with "
            "Formula column, as by its logarithm, or link by shared stimuli.",
        )


def _about_intervals(problem: Problem, intervals: Intervals) -> list[Finding]:
    solved = intervals.solved
    wanted = problem.settings.bootstrap or 0
    failed = (
        f"{wanted - solved:,} of {counted(wanted, 'resample')} could not be fitted, as happens "
        "when a set is tiny or poorly predicted"
    )
    if intervals.spread is None:
        return [Finding("warning", f"There are no intervals: {failed}.")]
    findings = []
    if solved < wanted * (1 - _MANY_FAILED):
        findings.append(Finding("warning", f"The intervals are too narrow: {failed}."))
    elif solved < wanted:
        findings.append(Finding("note", f"{failed}. The intervals rest on the others."))
    if few := [problem.names[at] for at in np.flatnonzero(intervals.units < _FEW_UNITS)]:
        units = "sources" if problem.settings.source else "rows"
        text = f"With fewer than {_FEW_UNITS} {units} in {quoted(few)}, the intervals are rough."
        findings.append(Finding("warning", text))
    if wanted < _FEW_RESAMPLES:
        text = f"Intervals from {wanted} resamples are rough. Use 1,000 or more for a paper."
        findings.append(Finding("note", text))
    return findings + _undirected(problem, intervals.spread)


def _undirected(problem: Problem, spread: Floats) -> list[Finding]:
    _, low, high = spread[:, : 2 * len(problem.names) : 2]
    if not (unsure := [problem.names[at] for at in np.flatnonzero(low * high < 0)]):
        return []
    text = (
        f"The gain's 95% interval includes 0 for {quoted(unsure)}, so not even the direction of "
        "the correction is known. Add rows or better parameters, or leave the set out."
    )
    return [Finding("warning", text)]


def _about_selection(selection: Selection, comparison: Comparison | None) -> Finding:
    count = counted(len(selection.candidates.names), "parameter")
    text = (
        f"Cross-validation chose {len(selection.chosen)} of {count}: {quoted(selection.names, 8)}."
    )
    if len(selection.chosen) == MOST_CHOSEN:
        text += " It chooses no more than that, so ticking others as well may help."
    if comparison:
        text += " Each fold chose afresh, so the reported error is not flattered."
    return Finding("note", text)


def _did_it_help(problem: Problem, comparison: Comparison) -> Finding:
    if comparison.against_ends is None:
        text = "Whether aligning helped is unknown: without some of the rows, the fit fails."
        return Finding("warning", text)
    aligned, ends, raw = (
        _percent(comparison.k_fold(way)) for way in ("chosen", "scale_ends", "uncorrected")
    )
    held = "with whole sources held out, " if problem.settings.source else ""
    figures = (
        f"{held}the cross-validated error is {aligned} of a set's scale, against {ends} with only "
        f"the scale ends mapped and {raw} with no correction."
    )
    best = problem.settings.prediction == "best"
    if best:
        figures += f" Predict uses {_PREDICTS[comparison.prediction]}, which did best."
        if comparison.prediction == "scale_ends" and aligned != ends:
            figures += (
                " Each fold picked its own way, so the first figure allows for picking wrongly."
            )
    if comparison.against_ends < 0:
        return Finding("good", f"Aligning helped: {figures}")
    if comparison.against_ends > 0 and not best:
        return Finding(
            "warning", f"Aligning made predictions worse: {figures} {_remedy(comparison)}"
        )
    return Finding("note", f"Aligning made no clear gain in predictions: {figures}")


def _remedy(comparison: Comparison) -> str:
    """Another way of predicting is advised only once it has been seen to work on these folds."""
    way = min(("calibrated", "logistic"), key=comparison.k_fold)
    if not comparison.k_fold(way) < comparison.k_fold("scale_ends"):
        return "These parameters link the sets too loosely: add better ones if you can."
    return (
        f'If your aim is to predict, set Prediction to "{PREDICTIONS[way]}" (--prediction {way}), '
        f"which brings it down to {_percent(comparison.k_fold(way))}."
    )


def _against_means(problem: Problem, comparison: Comparison) -> Iterator[Finding]:
    if comparison.against_means is None or comparison.against_means < 0:
        return
    chosen, means = comparison.k_fold("chosen"), comparison.of_means
    remedy = "Do not rely on the gains: add better parameters."
    if comparison.k_fold("calibrated") < 0.9 * means:
        remedy = "The parameters are weak, and need a calibrated prediction."
    elif len(problem.parameters) > 1 and not problem.settings.choose:
        remedy = 'Choose fewer parameters, or turn on "Choose the best few" (--choose).'
    better = "hardly better" if chosen < 0.95 * means else "no better"
    yield Finding(
        "warning",
        f"The fit predicts {better} than each set's mean score: its cross-validated error is "
        f"{_percent(chosen)} of the scale, and the mean's {_percent(means)}. {remedy}",
    )


def _percent(value: float) -> str:
    return f"{value:,.0f}%" if value >= 100 else f"{value:.3g}%"


def _about_importance(names: tuple[str, ...], rise: Floats, error: Floats) -> Finding:
    idle = [names[at] for at in np.argsort(rise) if rise[at] <= CLEAR * error[at]]
    if not idle:
        if needed := [names[at] for at in np.flatnonzero(np.isnan(rise))]:
            text = f"Without {quoted(needed)} the fit fails, so its importance cannot be measured."
            return Finding("note", text)
        which = "Every parameter" if len(names) > 1 else quoted(names)
        text = f"{which} earns its place: the cross-validated error rises without it."
        return Finding("good", text)
    if len(names) == 1:
        return Finding(
            "note", f"Without {quoted(names)} the error is no higher, or not clearly so."
        )
    if len(idle) == 1:
        text = f"{quoted(idle)} adds little: without it the cross-validated error is no higher, "
        return Finding("note", text + "or not clearly so. You could leave it out.")
    return Finding(
        "note",
        f"Any one of {quoted(idle, 4)} could be left out with no clear loss. Leave them out one "
        "at a time, as they may stand in for one another.",
    )


@np.errstate(all="ignore")
def _about_ratio(problem: Problem, fitted: Floats, gains: Floats) -> tuple[Finding, ...]:
    if len(gains) < 2:
        return ()
    spread = np.nan_to_num(np.ptp(gains, axis=0) / np.abs(fitted))
    most = int(spread.argmax())
    if spread[most] < _MATTERS:
        text = f"r² hardly matters: from 0.1 to 10 it moves no gain by over {spread[most]:.1%}."
    else:
        text = (
            f'r² matters: from 0.1 to 10 it moves the gain of "{problem.names[most]}" between '
            f"{roughly(gains[:, most].min())} and {roughly(gains[:, most].max())}. "
            "Say which r² you used."
        )
    return (Finding("note", text),)


def _about_shared(problem: Problem, pairs: Sequence[SharedPair]) -> Finding:
    if not pairs:
        column = problem.settings.stimulus
        return Finding(
            "note", f'No two sets share a name in "{column}", so none could be compared.'
        )
    if not (pairs := [pair for pair in pairs if not pair.unrelated]):
        return Finding(
            "note",
            f'Some tests share names in "{problem.settings.stimulus}", but their scores for them '
            "are unrelated. The names were taken to mean different stimuli.",
        )
    counts = [pair.stimuli for pair in pairs]
    after, before = pooled_differences(pairs)
    text = (
        f"In {counted(sum(counts), 'case')} two tests rated the same stimulus. "
        f"Converted to one test's own scale, their scores differ by {roughly(after)} (RMS), "
        f"against {roughly(before)} with only the scale ends mapped."
    )
    if after > 1.1 * before:
        return Finding("warning", f"{text} Aligning moved them apart: doubt the gains.")
    return Finding("good" if after < 0.9 * before else "note", text)
