"""Whether the number of components can be defended, in sentences."""

import math
from collections.abc import Iterator

import numpy as np

from engine.factors.assess.assessment import Assessment
from engine.factors.assess.split_half import ALIKE, ENOUGH_SAMPLES, copies
from engine.factors.assess.sweep import EXACT, FAR_BETTER, advised, supported
from engine.prose import counted, listed, quoted
from engine.result import Finding, Level

_LITTLE_BETTER = 0.8  # of the loss


def advice(assessment: Assessment) -> Finding:
    """On the largest model that passes every test that could be made on it."""
    candidates, samples = assessment.candidates, len(assessment.problem.values)
    shown = len(assessment.shares)
    start = f"Of 1 to {len(candidates)} components,"
    tests = ["split halves that agree"] * (samples >= ENOUGH_SAMPLES) + ["smaller residuals"]
    tests += ["plausible spectra"] * assessment.problem.is_fluorescence
    passing, best = supported(candidates, samples), advised(candidates, samples).components
    text = (
        f"{start} {f'{max(passing)} is the most with' if passing else 'none has'} {listed(tests)}."
    )
    losses = [math.inf, *(each.solution.loss for each in candidates), math.inf, math.inf]
    doubted = best not in passing
    if not passing:
        text += f" With {best} it comes nearest."
    elif doubted:
        text += f" Fewer than {best} leave much unfitted, so {best} is advised."
    elif losses[best] > _LITTLE_BETTER * losses[best - 1]:
        text += f" It fits little better than {best - 1}: check that each component is real."
    more = [n for n in (best + 1, best + 2) if losses[n] < FAR_BETTER * losses[best]]
    if more and losses[best] > EXACT * assessment.total:
        doubted = True
        text += (
            f" With {more[0]} the residuals are far smaller, so there is more in the data than "
            "passes the tests. Look at that model, at the blank and at outlying samples."
        )
    elif samples < ENOUGH_SAMPLES and 2 * best > samples + 1:
        doubted = True
        text += f" With only {samples} samples, more may be hidden in these: add samples."
    elif not doubted and best == len(candidates) and best < samples:
        text += " Compare more to see where the tests fail."
    if best != shown:
        text += f" The model shown has {shown}."
    return Finding("warning" if doubted or best != shown else "note", text)


def validation(assessment: Assessment) -> Iterator[Finding]:
    problem, made = assessment.problem, assessment.comparisons
    if made is None:
        return
    samples = len(problem.values)
    if twice := copies(problem.values):
        names = quoted([problem.samples.names[at] for at in twice[0]])
        rows = problem.samples.places(problem.samples.rows[[second for _, second in twice]])
        text = (
            f"{counted(len(twice), 'sample')} came in twice, such as {names}. Exclude the copies: "
            "they make split halves agree."
        )
        yield Finding("warning", text, rows, excludable=True)
    if samples < ENOUGH_SAMPLES or not made:
        level: Level = "note" if samples < ENOUGH_SAMPLES else "warning"
        model = counted(len(assessment.shares), "component")
        yield Finding(level, f"{samples} samples are too few to validate {model} by split halves.")
        return
    lowest = np.min([each.congruences for each in made], axis=(0, 1))
    figure = f"{math.floor(1000 * lowest.min()) / 1000:.3f}"
    if failing := (np.flatnonzero(lowest < ALIKE) + 1).tolist():
        yield Finding(
            "warning",
            f"Not validated: split halves disagree on component{'s' * (len(failing) > 1)} "
            f"{listed(failing)} (congruence down to {figure}, where {ALIKE:g} is needed). Exclude "
            "outlying samples, normalise the samples, or fit another number of components.",
        )
    else:
        text = f"Validated by split halves: every spectrum agrees to {figure} or better"
        yield Finding("good", f"{text} in {counted(len(made), 'comparison')}.")
