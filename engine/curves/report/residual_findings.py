"""Findings on what the residuals show: a curve of the wrong shape, wrong weights, outliers."""

import numpy as np
from scipy.special import fdtrc, ndtr, stdtrit

from engine.curves.assess.assessment import Assessment
from engine.curves.setup.weights import replicate_starts
from engine.curves.solve.reweighting import robust_scale
from engine.data.numeric import Flags, Floats, Ints
from engine.prose import counted, quoted
from engine.result import Finding

_CHANCE = 0.005  # for each test, so that a right model seldom draws a warning


def residual_findings(assessment: Assessment) -> list[Finding]:
    system, spread = assessment.system, assessment.uncertainty
    if not np.linalg.norm(assessment.residuals) > 1e4 * system.rounding or spread.freedom.min() < 3:
        return []
    # In standard deviations, since sets that were fitted alone each have their own scatter.
    z = np.nan_to_num(assessment.residuals / spread.scatter[system.sets])
    shape = _wrong_shape(assessment, z)
    doubts = shape or _funnel(assessment, z)
    return doubts + _outliers(assessment, bool(doubts))


def _wrong_shape(assessment: Assessment, z: Floats) -> list[Finding]:
    system = assessment.system
    starts = replicate_starts(assessment.problem.points)
    sums, sets = z, system.sets
    if len(starts) < len(z):  # replicates count as one
        sums, sets = np.add.reduceat(z, starts), sets[starts]
    chances = []
    for column in system.x.values():
        order = np.lexsort([column[starts], sets]) if len(system.x) > 1 else slice(None)
        chances.append(_runs(sums[order] > 0, sets, system.set_count))
    overall = min(each[0] for each in chances) * len(chances)
    by_set = np.min([each[1] for each in chances], axis=0) * len(chances) * system.set_count
    advice = "The model may not suit the data, and the intervals are then too narrow."
    if min(overall, by_set.min()) < _CHANCE:
        names = [assessment.problem.label(at) for at in np.flatnonzero(by_set < _CHANCE).tolist()]
        where = f" of {quoted(names, 4)}" if any(names) else ""
        text = (
            f"The residuals{where} show a pattern: they stay on one side of the curve for longer "
            f"than chance allows (runs test, {p_value(min(overall, by_set.min()))}). {advice}"
        )
        return [Finding("warning", text)]
    within = len(z) - len(starts)
    between = sum(part.uncertainty.freedom[0] for part in assessment.parts) - within
    if within >= 2 and between >= 1 and system.cholesky is None:
        weights = system.root_weights
        explained = (
            np.add.reduceat(z * weights, starts) ** 2 / np.add.reduceat(weights**2, starts)
        ).sum()
        pure = z @ z - explained
        chance = fdtrc(between, within, explained / between / (pure / within))
        if chance < _CHANCE and pure > 1e-9 * explained:
            text = (
                "The residuals show a pattern: the curve misses the points by more than the "
                f"scatter of their replicates explains (lack-of-fit test, {p_value(chance)})."
            )
            return [Finding("warning", f"{text} {advice}")]
    return []


def _runs(above: Flags, sets: Ints, count: int) -> tuple[float, Floats]:
    """The chance of so few changes of side (Wald and Wolfowitz), overall and in each set."""
    starts = np.searchsorted(sets, np.arange(count))
    turns = np.append(False, above[1:] != above[:-1])
    turns[starts] = False
    total = np.diff(starts, append=len(sets)).astype(float)
    high, changes = (np.add.reduceat(each, starts, dtype=np.intp) for each in (above, turns))
    expected = 2 * high * (total - high) / total
    variance = np.maximum(expected * (expected - 1) / np.maximum(total - 1, 1), 1e-9)
    overall = ndtr(((changes - expected).sum() + 0.5) / np.sqrt(variance.sum()))
    return float(overall), ndtr((changes - expected + 0.5) / np.sqrt(variance))


def _funnel(assessment: Assessment, z: Floats) -> list[Finding]:
    """Whether the third of the points with the largest y scatter unlike the smallest third."""
    third, settings = len(z) // 3, assessment.problem.settings
    if third < 5 or settings.errors == "covariance" or settings.robust != "off":
        return []
    size = np.abs(assessment.fitted)
    low, high = np.quantile(size[:: 1 + len(z) // 3000], [1 / 3, 2 / 3])
    # Medians, which one outlier does not move; they are worth about a third as many points.
    ratio = np.median(np.abs(z[size >= high][-3000:])) / np.median(np.abs(z[size <= low][-3000:]))
    worse = max(ratio, 1 / ratio)
    if not (worse > 2 and fdtrc(0.4 * third, 0.4 * third, worse**2) < _CHANCE / 2):
        return []
    more, less = ("large", "small") if ratio > 1 else ("small", "large")
    advice = (
        "Try relative weights."
        if settings.errors == "none" and ratio > 1
        else "Check the errors in y."
    )
    text = (
        f"The weighted residuals are {worse:.1f} times as wide where y is {more} as where it is "
        f"{less}, so the weights do not suit the scatter. {advice}"
    )
    return [Finding("warning", text)]


def _outliers(assessment: Assessment, in_doubt: bool) -> list[Finding]:
    robust = assessment.problem.settings.robust != "off"
    if assessment.system.cholesky is not None or (in_doubt and not robust):
        return []
    far = np.zeros(len(assessment.residuals), dtype=bool)
    for part in assessment.parts:
        start = assessment.system.edges[part.first]
        rows = slice(start, start + len(part.system.y))
        residuals, freedom = assessment.residuals[rows], part.uncertainty.freedom[0]
        squares = np.square(residuals)
        if robust:
            far[rows] = squares > (3 * robust_scale(residuals, part.system)) ** 2
        else:  # each against the scatter of the others
            limit = stdtrit(freedom - 1, _CHANCE / 2 / len(far)) ** 2
            far[rows] = squares * (freedom - 1) > limit * (squares.sum() - squares)
    if not far.any():
        return []
    points = assessment.problem.points
    text = f"Far from the curve: {points.named(far)}."
    if robust:
        advice = f"The robust loss gave {counted(int(far.sum()), 'such point')} little weight."
        return [points.finding("note", f"{text} {advice}", far)]
    advice = "Check for a mistake, or choose a robust loss, which lets outliers count less."
    return [points.finding("warning", f"{text} {advice}", far)]


def p_value(chance: float) -> str:
    return "P < 0.0001" if chance < 1e-4 else f"P = {chance:.2g}"
