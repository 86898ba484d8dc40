"""Whether the number of components can be defended, in sentences."""

import math
from collections.abc import Iterator

import numpy as np

from engine.factors.assess.assessment import Assessment
from engine.factors.assess.split_half import ALIKE, ENOUGH_SAMPLES
from engine.factors.assess.sweep import supported
from engine.prose import counted, listed
from engine.result import Finding, Level

_LITTLE_BETTER, _FAR_BETTER = 0.8, 0.5  # of the loss


def advice(assessment: Assessment) -> Finding:
    """On the largest model that passes every test that could be made on it."""
    candidates, samples = assessment.candidates, len(assessment.problem.values)
    shown = len(assessment.shares)
    start = f"Of 1 to {len(candidates)} components,"
    tests = ["split halves that agree"] * (samples >= ENOUGH_SAMPLES) + ["smaller residuals"]
    tests += ["plausible spectra"] * assessment.problem.is_fluorescence
    if not (passing := supported(candidates, samples)):
        return Finding(
            "warning",
            f"{start} none has {listed(tests)}. Exclude outlying samples, crop noisy wavelengths, "
            "or normalise the samples.",
        )
    best = max(passing)
    level: Level = "note" if best == shown else "warning"
    text = f"{start} {best} is the most with {listed(tests)}."
    losses = {each.components: each.solution.loss for each in candidates}
    if best > 1 and losses[best] > _LITTLE_BETTER * losses[best - 1]:
        text += f" It fits little better than {best - 1}: check that each component is real."
    better = [n for n, loss in losses.items() if n > best and loss < _FAR_BETTER * losses[best]]
    if sound := [n for n in better if candidates[n - 1].is_sound] or better[:1] * (
        best + 1 in better
    ):
        level = "warning"
        text += (
            f" With {sound[0]} the residuals are far smaller, so there is more in the data than "
            "can be validated. Look at that model and at outlying samples, or add samples."
        )
    elif best == len(candidates) and best < samples:
        text += " Compare more to see where the tests fail."
    if best != shown:
        text += f" The model shown has {shown}."
    return Finding(level, text)


def validation(assessment: Assessment) -> Iterator[Finding]:
    problem, made = assessment.problem, assessment.comparisons
    if made is None:
        return
    samples = len(problem.values)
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
