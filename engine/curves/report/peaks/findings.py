"""Findings on a fit of peaks: what was found, and which of them are in doubt."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from engine.curves.assess.peaks.checks import SetPeaks
from engine.curves.peak_settings import SHAPE_WORDS
from engine.curves.setup.guessing.column_names import name_and_unit
from engine.curves.setup.problem import Problem
from engine.curves.solve.peaks.census import MOST_FOUND
from engine.curves.solve.peaks.model import CENTRE, WIDTH, Baseline
from engine.data.numeric import Flags
from engine.prose import counted, listed, quoted, roughly
from engine.result import Finding

# What marks a peak, the remark in its row, and the finding: {} stands for the peaks.
_DOUBTS: tuple[tuple[Callable[[SetPeaks], Flags], str, str], ...] = (
    (
        lambda each: each.blended | np.roll(each.blended, 1),
        "overlaps",
        "Overlapping peaks cannot be told apart: {}. Their summed area is far surer than each "
        "one's. Make the peaks equally wide, hold their centres, or remove one.",
    ),
    (
        lambda each: each.faint,
        "lost in the noise",
        "Not clear of the noise: {}. There may be no peak there.",
    ),
    (
        lambda each: each.cut_off,
        "cut off",
        "The data end above half the height of {}, so width and area are extrapolated.",
    ),
    (
        lambda each: each.saturated,
        "saturated",
        "The readings are flat at the top of {}, as if the detector was saturated. Exclude those "
        "rows, or dilute the sample.",
    ),
    (
        lambda each: each.spiky,
        "too narrow",
        "There are too few points across {} to measure a width or an area. If it is a spike, "
        "exclude its rows.",
    ),
    (
        lambda each: each.vague & ~(each.blended | np.roll(each.blended, 1) | each.spiky),
        "area unsure",
        "The area is uncertain by a third or more for {}. A simpler shape or baseline may help.",
    ),
)


def answer(problem: Problem, sets: Sequence[SetPeaks], r_squared: float) -> Finding:
    if not all(each.converged for each in sets):
        failed = [problem.label(at) for at, each in enumerate(sets) if not each.converged]
        where = f" for {quoted(failed, 4)}" if any(failed) else ""
        remedy = "Remove overlapping peaks, make them equally wide, or choose a simpler shape."
        return Finding("problem", f"The fit did not converge{where}. Do not use it. {remedy}")
    if not any(len(each.peaks) for each in sets):
        remedy = "If you see one, click on it in the plot, or give the number of peaks."
        return Finding("problem", f"No peak stands clear of the noise. {remedy}")
    what = f"{described(sets)}, fitted to {counted(len(problem.system.y), 'point')}"
    what += f" in {counted(len(sets), 'set')}" * (len(sets) > 1)
    what += f" (R² = {r_squared:.{6 if r_squared > 0.9999 else 4}f})."
    what = what[0].upper() + what[1:]
    if len(sets) > 1 and CENTRE not in sets[0].system.model.across:
        return Finding("good", what)
    first, unit = sets[0], name_and_unit(problem.x_labels[0])[1]
    largest = np.sort(np.argsort(-first.measures["share"][0])[:6])
    places = f"{listed([_place(first, at) for at in largest])} {unit}".strip()
    if len(sets) > 1 or len(largest) == 1:
        return Finding("good", f"{_lead(first, len(largest))} at {places}. {what}")
    shares = listed([f"{roughly(first.measures['share'][0, at])}%" for at in largest])
    lead = _lead(first, len(largest))
    return Finding("good", f"{lead} at {places}, with {shares} of the area. {what}")


def described(sets: Sequence[SetPeaks]) -> str:
    """'6 tailing peaks on a straight baseline'."""
    model, counts = sets[0].system.model, sorted({len(each.peaks) for each in sets})
    words = SHAPE_WORDS | {"tailing": "tailing (EMG)", "pseudo-voigt": "pseudo-Voigt"}
    noun = words[model.shape] + (" peak" if model.sign > 0 else " dip")
    number = f"{counts[0]} to " * (len(counts) > 1) + counted(counts[-1], noun)
    baselines = {_baseline(each.system.model.baseline) for each in sets}
    return f"{number} {baselines.pop() if len(baselines) == 1 else 'on smooth baselines'}"


def remarks(found: SetPeaks) -> list[str]:
    marks = [(marked(found), remark) for marked, remark, _ in _DOUBTS]
    marks.append((found.misfit > 0, "fits poorly"))
    return [", ".join(text for on, text in marks if on[at]) for at in range(len(found.peaks))]


def doubts(problem: Problem, sets: Sequence[SetPeaks]) -> list[Finding]:
    if not all(each.converged for each in sets):
        return []
    texts = [
        text.format(named)
        for marked, _, text in _DOUBTS
        if (named := _named(problem, sets, [marked(each) for each in sets]))
    ]
    if named := _named(problem, sets, [each.misfit > 0 for each in sets]):
        worst = max(each.misfit.max(initial=0) for each in sets)
        every = len(sets) == 1 and len(sets[0].peaks) > 2 and sets[0].misfit.all()
        named = f"every peak, most at peak {sets[0].misfit.argmax() + 1}" if every else named
        texts.append(
            f"The curve misses the points by more than noise at {named}, by up to {worst:.0%} of "
            "the height. Areas may be further off than their errors say. Look at the residuals, "
            "and add a peak, or try another shape or baseline."
        )
    strays = [(at, each.stray) for at, each in enumerate(sets) if each.stray]
    if strays:
        at, (x, size) = max(strays, key=lambda each: each[1][1])
        texts.append(
            f"Near {roughly(x, 4)}{_of(problem, at)}, away from the peaks, the curve misses the "
            f"points by {roughly(size, 2)}. Add a peak there, or try another baseline."
        )
    if mixed := [problem.label(at) for at, each in enumerate(sets) if each.is_mixed]:
        where = f" in {quoted(mixed)}" * any(mixed)
        texts.append(
            f"Rows with the same x differ by far more than noise{where}, as if they were of "
            "several spectra. Make each spectrum a set of its own."
        )
    empty = [problem.label(at) for at, each in enumerate(sets) if not len(each.peaks)]
    if 0 < len(empty) < len(sets):
        texts.append(f"No peak stands clear of the noise in {quoted(empty)}.")
    free = problem.settings.peaks == "auto" and not problem.settings.centres
    if free and any(len(each.peaks) >= MOST_FOUND for each in sets):
        texts.append(f"Only the {MOST_FOUND} tallest peaks were sought. Fit a part at a time.")
    return [*(Finding("warning", text) for text in texts), *_notes(problem, sets)]


def _notes(problem: Problem, sets: Sequence[SetPeaks]) -> list[Finding]:
    texts, factors = [], np.concatenate([each.widening("area") for each in sets])
    if (factors != 1).any():
        cause = (
            "run in stretches" if any(each.memory > 1 for each in sets) else "are not of one size"
        )
        low, high = (roughly(each, 2) for each in (factors.min(), factors.max()))
        texts.append(
            f"The residuals {cause}, so each peak's errors go by the residuals under it. "
            f"For areas they are {low if low == high else f'{low} to {high}'} times those of "
            "plain least squares."
        )
    x = problem.system.x["x"]
    if beyond := [roughly(c, 5) for c in problem.settings.centres if not x.min() <= c <= x.max()]:
        texts.append(f"Left out for lying beyond the fitted points: the peaks at {listed(beyond)}.")
    return [Finding("note", text) for text in texts]


def _named(problem: Problem, sets: Sequence[SetPeaks], marked: Sequence[Flags]) -> str:
    """'peaks 2 and 3 (at 13.5 and 14.2)'; of several sets, 'peak 2 of "A" and peak 1 of "B"'."""
    parts = []
    for at, (each, flags) in enumerate(zip(sets, marked, strict=True)):
        if numbers := np.flatnonzero(flags).tolist():
            text = f"peak{'s' * (len(numbers) > 1)} {listed([n + 1 for n in numbers], 8)}"
            places = f" (at {listed([_place(each, n) for n in numbers])})"
            parts.append(text + _of(problem, at) + places * (len(sets) == 1 and len(numbers) < 5))
    if len(parts) > 3:
        return f"{'; '.join(parts[:2])}; and peaks of {counted(len(parts) - 2, 'more set')}"
    return "; ".join(parts)


def _of(problem: Problem, at: int) -> str:
    return f' of "{problem.label(at)}"' if problem.label(at) else ""


def _lead(found: SetPeaks, named: int) -> str:
    noun = "peak" if found.system.model.sign > 0 else "dip"
    if named < len(found.peaks):
        return f"The {named} largest {noun}s are"
    return f"A {noun}" if named == 1 else f"{noun.capitalize()}s"


def _place(found: SetPeaks, at: int) -> str:
    """To a tenth of its width, or better."""
    centre, width = found.peaks[at, [CENTRE, WIDTH]]
    return roughly(centre, max(3, 2 + math.ceil(math.log10(abs(centre) / width + 1))))


def _baseline(baseline: Baseline) -> str:
    if baseline.pieces > 1:
        return f"on a smooth baseline (a cubic spline of {baseline.pieces} pieces)"
    if baseline.terms > 2:
        return f"on a polynomial baseline of degree {baseline.terms - 1}"
    return ("with no baseline", "on a constant baseline", "on a straight baseline")[baseline.terms]
