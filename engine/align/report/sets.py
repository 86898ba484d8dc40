"""The answer: a row for each test, and the two ways of linking side by side."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from engine.align.assess.corrections import Corrections
from engine.align.assess.validation.folds import CLEAR
from engine.align.setup.columns import roles
from engine.align.setup.scales import end_to_end
from engine.align.setup.scores import Scores
from engine.data import Table
from engine.data.numeric import Floats
from engine.prose import quoted, roughly
from engine.result import Finding, Quantity, ResultTable

_MOST_SETS_STATED = 3
# Two corrections that differ by this share of the reference's scale (RMS) differ in earnest.
_FAR_APART = 0.04


def answer(scores: Scores, found: Corrections) -> Finding:
    def stated(cells: Floats) -> str:
        value, _, low, high = map(roughly, cells)
        return f"{value} ({low} to {high})" if low and high else value

    others = [
        at
        for at, name in enumerate(found.names)
        if name != scores.reference and np.isfinite(found.gains[0, at])
    ]
    lines = [
        f'"{found.names[at]}" has gain {stated(found.gains[:, at])} and offset '
        f"{stated(found.offsets[:, at])}"
        for at in others
    ]
    if len(lines) > _MOST_SETS_STATED:
        lines[2:] = [f"the table has the other {len(lines) - 2:,}"]
    level = ", with 95% intervals" if np.isfinite(found.gains[2, others]).any() else ""
    return Finding("good", f'On the scale of "{scores.reference}"{level}: {"; ".join(lines)}.')


def sets_table(scores: Scores, found: Corrections, score_range: Floats) -> ResultTable:
    meanings = dict(zip(scores.names, _meanings(scores, found, score_range), strict=True))
    names = (*scores.names, *scores.unmeasured)
    every = found.of_sets(names)
    every.gains[1:, scores.reference_at] = every.offsets[1:, scores.reference_at] = np.nan
    cells: dict[str, Any] = {
        "data_set": names,
        **_with_interval("gain", every.gains),
        **_with_interval("offset", every.offsets),
        "meaning": [meanings.get(name, "Not aligned: it has no parameters.") for name in names],
    }
    words = _interval_words({"gain": "Gain", "offset": "Offset"}) | {"meaning": "What it means"}
    leading = [Quantity(name, "", f"{name}_low", f"{name}_high") for name in ("gain", "offset")]
    title = f'Each test on the scale of "{scores.reference}"'
    return ResultTable(
        Table.of("sets", cells),
        title,
        words,
        leading=(Quantity("data_set"), *leading, Quantity("meaning")),
    )


def side_by_side(
    scores: Scores, by_parameters: Corrections, by_stimuli: Corrections
) -> tuple[ResultTable, Finding]:
    ours, theirs = by_parameters.of_sets(scores.names), by_stimuli.of_sets(scores.names)
    quantities = {
        "gain_by_parameters": ("Gain by parameters", ours.gains),
        "gain_by_stimuli": ("Gain by shared stimuli", theirs.gains),
        "offset_by_parameters": ("Offset by parameters", ours.offsets),
        "offset_by_stimuli": ("Offset by shared stimuli", theirs.offsets),
    }
    cells: dict[str, Any] = {"data_set": scores.names}
    for name, (_, values) in quantities.items():
        cells |= _with_interval(name, values)
    words = _interval_words({name: heading for name, (heading, _) in quantities.items()})
    if any(by_stimuli.through):
        cells["through"], words["through"] = by_stimuli.through, "Shared stimuli link it to"
    table = ResultTable(Table.of("links", cells), "By parameters and by shared stimuli", words)
    return table, _agreement(scores, ours, theirs)


@np.errstate(all="ignore")
def _agreement(scores: Scores, ours: Corrections, theirs: Corrections) -> Finding:
    levels = np.abs(ours.apply(scores.mean_scores) - theirs.apply(scores.mean_scores))
    gains = np.abs(ours.gains[0] - theirs.gains[0])
    apart = np.hypot(levels, gains * scores.score_sds)
    # Three standard errors, as two things are tested in each of several sets.
    by_chance = (levels <= 3 * np.hypot(ours.level_errors, theirs.level_errors)) & (
        gains <= 3 * np.hypot(ours.gains[1], theirs.gains[1])
    )
    differ = ~by_chance & (apart > _FAR_APART * scores.spans[scores.reference_at])
    at = int(np.nan_to_num(np.where(differ | ~differ.any(), apart, 0)).argmax())
    if not differ.any():
        text = (
            "Where both link a test, parameters and shared stimuli agree: its corrected scores "
            f"differ by {roughly(apart[at], 2)} (RMS) at most."
        )
        return Finding("note", text)
    text = (
        f"Parameters and shared stimuli disagree about "
        f"{quoted([scores.names[each] for each in np.flatnonzero(differ)], 4)}, by up to "
        f"{roughly(apart[at], 2)} (RMS) in the corrected scores. Shared stimuli are the direct "
        "evidence: the parameters miss something in which the tests differ."
    )
    if scores.settings.link == "stimuli":
        return Finding("note", text)
    return Finding("warning", f"{text} To convert scores, link by shared stimuli.")


def _with_interval(name: str, cells: Floats) -> dict[str, Floats]:
    return {name: cells[0], f"{name}_low": cells[2], f"{name}_high": cells[3]}


def _interval_words(headings: dict[str, str]) -> dict[str, str]:
    words = {"data_set": "Test", **headings}
    for name, heading in headings.items():
        words |= {f"{name}_low": f"{heading}, 95% from", f"{name}_high": f"{heading}, 95% to"}
    return words


def _meanings(scores: Scores, found: Corrections, score_range: Floats) -> Iterator[str]:
    reference = scores.reference_at
    # Only on rating scales does a test's place between the ends say anything of its panel.
    rated = roles.role(scores.settings.score or "") == "score"
    nominal = np.logical_and(rated, (scores.ends == scores.ends.round()).all(axis=1))
    marks = np.where(nominal, np.sort(scores.ends).T, score_range)
    corrected = found.apply(marks)
    end_gains, end_offsets = end_to_end(scores.ends, reference)
    shifts = found.apply(scores.mean_scores) - (end_gains * scores.mean_scores + end_offsets)
    shifts *= np.sign(np.diff(scores.ends[reference]))
    for at, gain in enumerate(found.gains[0]):
        if at == reference:
            yield "The reference: its scores stay as they are."
        elif np.isnan(gain):
            yield "Not aligned: nothing links it to the reference."
        else:
            here, there = (" to ".join(map(roughly, each[:, at])) for each in (marks, corrected))
            text = f"Its {here} becomes {there}."
            if nominal[at] and nominal[reference] and gain * end_gains[at] > 0:
                stretch = found.gains[[0, 2, 3], at] / end_gains[at]
                text += f" {_habits(shifts[at], found.level_errors[at], stretch)}."
            yield text


def _habits(shift: float, error: float, stretch: Floats) -> str:
    """What aligning does beyond mapping the scale ends, as far as it is more than chance."""
    habits = []
    if shift and not abs(shift) <= CLEAR * error:
        habits.append(f"{roughly(abs(shift), 2)} more {'strictly' if shift > 0 else 'leniently'}")
    if abs(spread := 1 / stretch[0] - 1) >= 0.005 and not (stretch[1] - 1) * (stretch[2] - 1) <= 0:
        habits.append(f"with {abs(spread):.0%} {'more' if spread > 0 else 'less'} spread")
    return f"Rated {', '.join(habits)}" if habits else "No clear difference in strictness or spread"
