"""What the bootstrap, cross-validation and shared stimuli showed, in plain sentences."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.align.assess.assessment import Assessment
from engine.align.assess.bootstrap import Intervals
from engine.align.assess.cross_validation import CLEAR, PREDICTING_RATIO, Comparison
from engine.align.assess.sensitivity import RATIOS
from engine.align.assess.shared_stimuli import SharedPair
from engine.align.report.tables import WAYS
from engine.align.setup.problem import Problem
from engine.align.solve.moments import Model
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


def validation_findings(problem: Problem, model: Model, found: Assessment) -> Iterator[Finding]:
    if found.intervals:
        yield from _about_intervals(problem, found.intervals)
    if found.comparison:
        yield _did_it_help(problem, found.comparison)
        gaps = np.isnan(found.comparison.pooled).any(axis=1)
        if unsolved := [WAYS[found.comparison.ways[at]] for at in np.flatnonzero(gaps)]:
            text = f"The comparison has gaps where a refit by {listed(unsolved)} did not converge."
            yield Finding("note", text)
    elif problem.settings.folds:
        text = "There is no cross-validation: a set has too few rows or sources to spare any."
        yield Finding("warning", text)
    if found.importance:
        yield _about_importance(problem.parameters, *found.importance[1:])
    if found.sweep is not None:
        solved = np.isfinite(found.sweep).all(axis=1)
        yield from _about_ratio(problem, model.gains, found.sweep[_PLAUSIBLE & solved])
    if found.shared is not None:
        yield _about_shared(problem, found.shared)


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


def _did_it_help(problem: Problem, comparison: Comparison) -> Finding:
    if comparison.against_ends is None:
        text = "Whether aligning helped is unknown: without some of the rows, the fit fails."
        return Finding("warning", text)
    aligned, ends, raw = (
        _percent(comparison.k_fold(way)) for way in (comparison.fitted, "scale_ends", "uncorrected")
    )
    figures = (
        f"the cross-validated error is {aligned} of a set's scale, against {ends} with only the "
        f"scale ends mapped and {raw} with no correction."
    )
    if comparison.against_ends < 0:
        return Finding("good", f"Aligning helped: {figures}")
    if comparison.against_ends > 0:
        remedy = _remedy(problem, comparison)
        return Finding("warning", f"Aligning made predictions worse: {figures} {remedy}")
    return Finding("note", f"Aligning made no clear difference to predictions: {figures}")


def _remedy(problem: Problem, comparison: Comparison) -> str:
    """A high r² is advised only once it has been seen to work on these folds."""
    if not comparison.at_high_ratio < comparison.k_fold("scale_ends"):
        return "These parameters link the sets too loosely: add better ones if you can."
    usual = problem.rules.step == "de" and not problem.rules.anchored
    how = "" if usual else " (by INLS and direct estimation)"
    return (
        f"If your aim is to predict, set the error ratio r² to {PREDICTING_RATIO}{how}, which "
        f"brings it down to {_percent(comparison.at_high_ratio)}."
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
        text = f"{quoted(names)} predicts the scores no better than each set's mean score does."
        return Finding("warning", text)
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
    counts = [pair.stimuli for pair in pairs]
    differences = [(pair.rms_difference, pair.rms_by_scale_ends) for pair in pairs]
    after, before = np.sqrt(np.average(np.square(differences), axis=0, weights=counts))
    text = (
        f"In {counted(sum(counts), 'case')} two tests rated the same stimulus. "
        f"The corrected scores differ by {roughly(after)} (RMS), against {roughly(before)} "
        "with only the scale ends mapped."
    )
    if after > 1.1 * before:
        return Finding("warning", f"{text} Aligning moved them apart: doubt the gains.")
    return Finding("good" if after < before else "note", text)
