"""Findings on what the residuals show: a curve of the wrong shape, wrong weights, outliers."""

import numpy as np

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.checks.residuals import CHANCE, Diagnosis, diagnosis
from engine.curves.report.statistics import p_value
from engine.data.numeric import Flags
from engine.prose import counted, quoted
from engine.result import Finding


def residual_findings(assessment: Assessment) -> list[Finding]:
    found = diagnosis(assessment)
    if found is None:
        return []
    doubts = _wrong_shape(assessment, found) or _funnel(assessment, found.funnel)
    return doubts + _outliers(assessment, found.outliers, bool(doubts))


def _wrong_shape(assessment: Assessment, found: Diagnosis) -> list[Finding]:
    advice = "The model may not suit the data, and the intervals are then too narrow."
    if (chance := min(found.runs, found.runs_by_set.min())) < CHANCE:
        sets = np.flatnonzero(found.runs_by_set < CHANCE).tolist()
        names = [assessment.problem.label(at) for at in sets]
        where = f" of {quoted(names, 4)}" if any(names) else ""
        text = (
            f"The residuals{where} show a pattern: they stay on one side of the curve for longer "
            f"than chance allows (runs test, {p_value(chance)})."
        )
    elif found.lack_of_fit < CHANCE:
        text = (
            "The residuals show a pattern: the curve misses the points by more than the scatter "
            f"of their replicates explains (lack-of-fit test, {p_value(found.lack_of_fit)})."
        )
    else:
        return []
    return [Finding("warning", f"{text} {advice}")]


def _funnel(assessment: Assessment, ratio: float) -> list[Finding]:
    if ratio == 1:
        return []
    more, less = ("large", "small") if ratio > 1 else ("small", "large")
    relative = assessment.problem.settings.errors == "none" and ratio > 1
    worse = max(ratio, 1 / max(ratio, 1e-300))
    text = (
        f"The weighted residuals are {worse:.1f} times as wide where y is {more} "
        f"as where it is {less}, so the weights do not suit the scatter. "
        + ("Try relative weights." if relative else "Check the errors in y.")
    )
    return [Finding("warning", text)]


def _outliers(assessment: Assessment, far: Flags, in_doubt: bool) -> list[Finding]:
    robust = assessment.problem.settings.robust != "off"
    if not far.any() or (in_doubt and not robust):
        return []
    points = assessment.problem.points
    text = f"Far from the curve: {points.named(far)}."
    if robust:
        advice = f"The robust loss gave {counted(int(far.sum()), 'such point')} little weight."
        return [points.finding("note", f"{text} {advice}", far)]
    advice = "Check for a mistake, or choose a robust loss, which lets outliers count less."
    return [points.finding("warning", f"{text} {advice}", far)]
