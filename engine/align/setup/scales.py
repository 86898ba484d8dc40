"""Guessing the ends of each set's scale, and the line that maps them onto the reference's."""

from collections.abc import Sequence

import numpy as np

from engine.align.setup.columns import roles
from engine.align.solve.rows import Rows
from engine.data import Table
from engine.data.numeric import Floats, Ints

Ends = tuple[float, float]

# Usual scales, the narrowest first, each with the share of it that the scores must cover.
_USUAL = (
    ((0.0, 1.0), 0.05),
    ((1.0, 5.0), 0.05),
    ((-4.0, 0.0), 0.3),
    ((0.0, 5.0), 0.05),
    ((-3.0, 3.0), 0.5),
    ((1.0, 7.0), 0.9),
    ((1.0, 9.0), 0.95),
    ((0.0, 10.0), 0.05),
    ((0.0, 100.0), 0.05),
)
# A score outside one of these more likely means a scale of 0 to 10.
_RARE = ((1.0, 7.0), (1.0, 9.0))
# Screening and normalising of votes leave a few scores outside: this share, by this much at most.
_STRAYS, _SLACK, _FARTHEST = 0.04, 0.02, 0.25
# A scale is taken as reversed when its scores oppose the others' by this many standard errors.
_SURE = 2.0


def end_to_end(ends: Floats, reference: int) -> tuple[Floats, Floats]:
    """The gains and offsets that take each set's (worst, best) to the reference's."""
    spans = ends[:, 1] - ends[:, 0]
    gains = spans[reference] / spans
    return gains, ends[reference, 0] - gains * ends[:, 0]


def guess_ends(
    tables: Sequence[Table], rows: Rows, reference: int, lower_is_better: bool
) -> list[Ends | None]:
    """(worst, best) for each set; None for one with no scores.

    `lower_is_better` says which way the reference runs, where no columns state its ends.
    """
    sample = rows.sample(4000)
    matrix, sets = rows.take(sample), rows.sets[sample]
    members = [np.flatnonzero(sets == at) for at in range(rows.set_count)]
    stated, oriented = _stated_ends(tables, sample)
    opposed = _opposed(matrix, members, reference)
    guesses: list[Ends | None] = []
    limits = None
    loose = []
    for at, own in enumerate(members):
        scores = matrix[own, -1][np.isfinite(matrix[own, -1])]
        ends = _common(stated[own])
        if not len(scores):
            guesses.append(None)
        elif ends and _holds(ends, scores):
            guesses.append(ends)
            if oriented:
                opposed[at] = lower_is_better != (ends[0] > ends[1])
        elif usual := _usual(scores):
            guesses.append(usual)
            if np.ptp(scores) < (usual[1] - usual[0]) / 2:
                loose.append(at)
        else:
            low, high = limits = limits or rows.limits(-1)
            guesses.append((low[at], high[at]) if 0 < high[at] - low[at] < np.inf else None)
    for at in loose:
        guesses[at] = _like_reference(guesses[at], guesses[reference])
    return [
        ends and directed(ends, lower_is_better != against)
        for ends, against in zip(guesses, opposed, strict=True)
    ]


def _like_reference(ends: Ends | None, reference: Ends | None) -> Ends | None:
    """Scores that fill under half of 1 to 5 cannot tell it from the reference's 0 to 5."""
    if ends and reference and min(reference) <= ends[0] and ends[1] <= max(reference):
        return reference if np.ptp(reference) <= 2 * np.ptp(ends) else ends
    return ends


def directed(ends: Ends, lower_is_better: bool) -> Ends:
    low, high = float(min(ends)), float(max(ends))
    return (high, low) if lower_is_better else (low, high)


def _usual(scores: Floats) -> Ends | None:
    covered = np.ptp(scores)
    for (low, high), share in _USUAL:
        if (low, high) in _RARE and not low <= scores.min() <= scores.max() <= high:
            continue
        if covered >= share * (high - low) and _holds((low, high), scores):
            return low, high
    return None


def _holds(ends: Ends, scores: Floats) -> bool:
    beyond = np.maximum(min(ends) - scores, scores - max(ends)) / abs(ends[1] - ends[0])
    few = max(_STRAYS * len(scores), len(scores) >= 10)
    # One wild score, such as a typing slip, says nothing about the scale.
    wild = max(_STRAYS / 10 * len(scores), len(scores) >= 20)
    return bool(np.sum(beyond > _SLACK) <= few and np.sum(beyond > _FARTHEST) <= wild)


def _stated_ends(tables: Sequence[Table], sample: Ints) -> tuple[Floats, bool]:
    """The sample's cells in columns such as scale_worst, and whether these tell good from bad."""
    for pair in (("worst", "best"), ("low", "high")):
        names = [[roles.named_as(end, roles.number_columns(t)) for end in pair] for t in tables]
        if any(all(both) for both in names):
            columns = [
                [table[name] if name else np.broadcast_to(np.nan, len(table)) for name in both]
                for table, both in zip(tables, names, strict=True)
            ]
            return Rows(columns, sample, 0).take(sample), pair[0] == "worst"
    return np.full((len(sample), 2), np.nan), False


def _common(cells: Floats) -> Ends | None:
    cells = cells[np.isfinite(cells).all(axis=1)]
    if len(cells) and (cells == cells[0]).all() and cells[0, 0] != cells[0, 1]:
        return cells[0, 0], cells[0, 1]
    return None


@np.errstate(all="ignore")
def _opposed(matrix: Floats, members: Sequence[Ints], reference: int) -> list[bool]:
    """Which sets' scores fall where the sets before them, the reference first, say they rise."""
    complete = np.asarray(np.isfinite(matrix).all(axis=1))
    parts = [matrix[own[complete[own]]] for own in members]
    parts = [part - part.mean(axis=0) if len(part) else part for part in parts]
    within = np.concatenate(parts)[:, :-1]
    size = np.nan_to_num(1 / np.linalg.norm(within, axis=0), posinf=0)
    within = within * size
    inverse = np.linalg.inv(within.T @ within + 1e-3 * np.eye(len(size)))
    opposed = [False] * len(parts)
    evidence = np.zeros(len(size))
    for at in sorted(range(len(parts)), key=lambda at: (at != reference, -len(parts[at]))):
        parameters, scores = parts[at][:, :-1] * size, parts[at][:, -1]
        scores = np.nan_to_num(scores / np.linalg.norm(scores), posinf=0, neginf=0)
        predicted = parameters @ (inverse @ evidence)
        r = scores @ predicted / np.linalg.norm(predicted)
        opposed[at] = bool(r * np.sqrt(len(scores) - 2) < -_SURE * np.sqrt(max(1 - r**2, 0)))
        evidence += (-1) ** opposed[at] * np.sqrt(len(scores)) * (scores @ parameters)
    return opposed
