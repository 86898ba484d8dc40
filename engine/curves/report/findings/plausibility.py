"""Values that cannot mean what the model says: the wrong kind of x, or a plateau not reached."""

import re
from dataclasses import replace

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.checks.plausibility import plateaus, wrong_x
from engine.curves.library import LIBRARY
from engine.curves.report.findings.doubt import Doubt, warning
from engine.result import Finding

_KINDS = {
    "dose": "a dose",
    "log dose": "the logarithm of a dose",
    "time": "a time",
    "temperature": "a temperature",
    "kelvin": "a temperature in kelvin",
    "celsius": "a temperature in °C",
}
_ENDINGS = ("-log", "-celsius", "-kelvin")


def x_doubts(assessment: Assessment) -> list[Doubt]:
    entry, seems = assessment.problem.model.entry, wrong_x(assessment)
    if entry is None or not seems:
        return []
    stem = re.sub(f"({'|'.join(_ENDINGS)})$", "", entry.name)
    kin = (LIBRARY.get(stem + ending) for ending in ("", *_ENDINGS))
    right = next((each for each in kin if each and each.x_kind == seems), None)
    remedy = f'Choose "{right.title}" ({right.name}).' if right else "Check x and the model."
    text = (
        f'The model takes x for {_KINDS[entry.x_kind]}, but "{assessment.problem.x_labels[0]}" '
        f"looks like {_KINDS[seems]}. If so, the values are wrong however well the curve fits."
    )
    return [Doubt(assessment.sound, "wrong kind of x", Finding("warning", f"{text} {remedy}"))]


def plateau_doubts(assessment: Assessment, interpolates: bool) -> list[Doubt]:
    """A standard curve that only `interpolates` needs no plateau."""
    doubts = []
    for level in plateaus(assessment):
        sets = level.missed & ~assessment.flat
        short = min(level.gaps[sets].max(initial=0), 0.99)
        how = f"the points stop {'up to ' * int(sets.sum() > 1)}{short:.0%} of the curve's height"
        how = f"{how} short of it" if short > 0.15 else "too few points lie near it"
        doubts += warning(
            assessment.problem,
            sets,
            "plateau not reached",
            f"The plateau ({level.formula}) was not reached{{where}}: {how}, so it and what "
            "follows from it are extrapolated. Measure over a wider range of x, or fix the "
            "plateau if you know it.",
        )
    if interpolates:
        return [Doubt(d.sets & False, "", replace(d.finding, level="note")) for d in doubts]
    return doubts
