"""What the residuals show: no effect, a curve of the wrong shape, wrong weights, outliers."""

from dataclasses import replace

import numpy as np

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.checks.scatter import CHANCE
from engine.curves.report.findings.doubt import Doubt, warning
from engine.curves.report.statistics import p_value
from engine.curves.solve.search.starts import FEW_SETS
from engine.data.numeric import Flags, Floats
from engine.prose import counted, listed, roughly
from engine.result import Finding

_WRONG_SHAPE = "The model may not suit the data, and the intervals are then too narrow."
_MOST_TESTS_TOLD = 4
_SLIGHT = 0.005  # of the variation in y


def effect_doubts(assessment: Assessment) -> list[Doubt]:
    problem, effect = assessment.problem, assessment.diagnosis.effect
    faint = effect.faint & assessment.sound
    return [
        *warning(
            problem,
            effect.missed & assessment.sound,
            "no better than a constant",
            "The model does no better than a constant{where}: a horizontal line would fit better, "
            "or about as well. Check the columns, the model and any outliers.",
        ),
        *warning(
            problem,
            effect.saturated,
            "full effect at every dose",
            "The response is flat{where}, at the level that the other sets reach at their highest "
            "dose. The EC50 may lie below the lowest dose: dilute further.",
        ),
        *warning(
            problem,
            faint,
            "hardly better than a constant",
            "The model does hardly better than a constant{where} "
            f"(F test, {p_value(effect.chance[faint].max(initial=0))}): scatter alone could look "
            "like this. Measure more points.",
        ),
    ]


def residual_doubts(assessment: Assessment) -> list[Doubt]:
    problem, found, system = assessment.problem, assessment.diagnosis, assessment.system
    alone = system.set_count == 1 or not system.falls_apart
    runs = found.runs.by_set < CHANCE
    lacking = found.lack_of_fit.fails & assessment.sound & ~(runs.any() if alone else runs)
    # What only all sets together show is a doubt about each, but gives none in a screen its status.
    screen = not alone and system.set_count > FEW_SETS
    every = assessment.sound & (not screen)
    pattern = (
        "The residuals{where} show a pattern: they stay on one side of the curve for longer than "
        f"chance allows (runs test, {p_value(min(found.runs.overall, *found.runs.by_set[runs], 1))}"
        f"). {_WRONG_SHAPE}"
    )
    doubts = warning(problem, runs, "residuals show a pattern", pattern)
    if screen and 2 * runs.sum() > assessment.sound.sum():
        # A precise instrument shows any model to be slightly off. That is said once, and the
        # status is kept for the sets that stand out.
        marked = system.summed(np.square(assessment.residuals)) > _SLIGHT * system.variation
        text = pattern.replace("{where}", " of most sets")
        finding = Finding("warning", f"{text} Only sets in which it is strong are marked.")
        doubts = [Doubt(runs & marked, "strong pattern in the residuals", finding, general=True)]
    doubts += warning(
        problem,
        lacking,
        "lack of fit",
        "The residuals{where} show a pattern: the curve misses the points by more than the scatter "
        "of their replicates explains (lack-of-fit test, "
        f"{p_value(found.lack_of_fit.chance[lacking].min(initial=1))}). {_WRONG_SHAPE}",
    )
    if not doubts and found.runs.overall < CHANCE:
        finding = Finding("warning", pattern.replace("{where}", ""))
        doubts.append(Doubt(every, "residuals show a pattern", finding))
    if not doubts and found.funnel != 1:
        doubts.append(Doubt(every, "uneven scatter", Finding("warning", _funnel(assessment))))
    doubts += warning(
        problem,
        found.collapsed,
        "robust scale collapsed",
        "The robust scale collapsed{where}: most points lie exactly on the curve, so the others "
        "count for nothing and the standard errors are far too small. Turn off the robust loss.",
    )
    # Under a curve of the wrong shape, or wrong weights, the furthest point is no mistake.
    explained = np.any([runs, assessment.flat, *(each.sets for each in doubts)], axis=0)
    return doubts + _outliers(assessment, found.outliers & ~explained[system.sets])


def lack_of_fit_notes(assessment: Assessment) -> list[Finding]:
    """The test is shown wherever there are replicates, whatever it says."""
    test, system = assessment.diagnosis.lack_of_fit, assessment.system
    sets = np.flatnonzero(np.isfinite(test.f) & assessment.sound).tolist()
    if not sets:
        return []
    title = "Lack-of-fit test, against the scatter of replicates"
    if system.falls_apart and len(sets) > _MOST_TESTS_TOLD:
        return [Finding("note", f"{title}: each set's P is in the table of sets.")]
    parts = []
    for at in sets if system.falls_apart else sets[:1]:
        name = assessment.problem.label(at) if system.falls_apart else ""
        f = f"F({test.between[at]:.0f}, {test.within[at]:.0f}) = {roughly(test.f[at])}"
        parts.append(f'"{name}" ' * bool(name) + f"{f}, {p_value(test.chance[at])}")
    chances: Floats = test.chance[sets]
    meaning = "There is no sign that the model has the wrong shape."
    if chances.min() < 0.05:
        meaning = "A small P suggests that the model has the wrong shape."
    return [Finding("note", f"{title}: {'; '.join(parts)}. {meaning}")]


def _funnel(assessment: Assessment) -> str:
    ratio = assessment.diagnosis.funnel
    more, less = ("large", "small") if ratio > 1 else ("small", "large")
    relative = assessment.problem.settings.errors == "none" and ratio > 1
    worse = max(ratio, 1 / max(ratio, 1e-300))
    return (
        f"The weighted residuals are {'over 100' if worse > 100 else f'{worse:.1f}'} times as wide "
        f"where y is {more} as where it is {less}, so the weights do not suit the scatter. "
        + ("Try relative weights." if relative else "Check the errors in y.")
    )


def _outliers(assessment: Assessment, far: Flags) -> list[Doubt]:
    if not far.any():
        return []
    points, system = assessment.problem.points, assessment.system
    text, sets = f"Far from the curve: {points.named(far)}.", system.summed(far) > 0
    if assessment.problem.settings.robust != "off":
        advice = f"The robust loss gave {counted(int(far.sum()), 'such point')} little weight."
        return [Doubt(sets & False, "", points.finding("note", f"{text} {advice}", far))]
    advice = "Check for a mistake, and then exclude it or choose a robust loss."
    advice = advice if far.sum() == 1 else advice.replace(" it ", " them ")
    starts, rows = points.pool.sources.starts, points.pool.source_rows(points.rows[far])
    in_table = rows - starts[np.searchsorted(starts, rows, side="right") - 1] + 1
    own: dict[int, list[int]] = {}
    for at, row in zip(system.sets[far].tolist(), in_table.tolist(), strict=True):
        own.setdefault(at, []).append(row)
    details = {
        at: f"{'outlier in row' if len(each) == 1 else 'outliers in rows'} {listed(each, 3)}"
        for at, each in own.items()
    }
    finding = points.finding("warning", f"{text} {advice}", far)
    excludable = bool(finding.cells) or not points.pool.is_wide
    return [Doubt(sets, "outlier", replace(finding, excludable=excludable), details)]
