"""The stimuli that sets have in common."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from engine.align.settings import AlignSettings
from engine.align.setup.columns import matching
from engine.align.setup.scores import Scores
from engine.data.numeric import Floats, Ints
from engine.data.pool import Pool
from engine.editing.reshaping.keys import without_ending
from engine.errors import InputError
from engine.progress import Progress, Step

FEWEST_SHARED = 3
# Two tests' scores for the same stimuli correlate at least this well.
_RELATED, _FEWEST_JUDGED = 0.4, 8


class Overlap(NamedTuple):
    """`scores` has a row for each of the two sets: its mean score for each of the `stimuli`."""

    one: int
    other: int
    stimuli: Ints
    scores: Floats

    @property
    def links(self) -> bool:
        return len(self.stimuli) >= FEWEST_SHARED and bool(np.ptp(self.scores, axis=1).all())

    @property
    @np.errstate(all="ignore")
    def unrelated(self) -> bool:
        """Whether the names seem to mean other things in each set, as "clip 1" may."""
        count = len(self.stimuli)
        least = max(_RELATED, 2.3 / np.sqrt(count))  # and beyond chance
        return (
            count > _FEWEST_JUDGED
            and not abs(np.corrcoef(self.scores[0], self.scores[1])[0, 1]) > least
        )


def stimulus_codes(pool: Pool, settings: AlignSettings) -> Ints:
    """A number for each row's stimulus, in the order of their names; -1 where it has none.

    Names may differ by case or a file's ending, unless a set tells two stimuli apart by that.
    """
    codes, labels = matching.labels(
        pool.tables, settings.stimulus or "", settings.match, "stimulus"
    )

    def numbered(names: Sequence[str]) -> tuple[Ints, int]:
        place = {name: at for at, name in enumerate(sorted(set(names)))}
        numbers = np.array([*(place[name] for name in names), -1])[codes]
        return numbers, len(np.unique(numbers * (len(pool.names) + 1) + pool.sets))

    exact, loose = numbered(labels), numbered([without_ending(label) for label in labels])
    return loose[0] if loose[1] == exact[1] else exact[0]


def overlaps(scores: Scores, codes: Ints, progress: Progress) -> list[Overlap]:
    """Every pair of sets that share any stimuli, those with the most first."""
    values, count = scores.rows.column(-1), len(scores.names)
    rated = []
    for at in range(count):
        progress(Step("Finding shared stimuli", at / count))
        rows = np.flatnonzero((scores.rows.sets == at) & (codes >= 0))
        stimuli, place, times = np.unique(codes[rows], return_inverse=True, return_counts=True)
        rated.append((stimuli, np.bincount(place, values[rows]) / times))
    found = []
    for one, other in combinations(range(count), 2):
        progress(Step("Comparing shared stimuli", one / count))
        shared, here, there = np.intersect1d(rated[one][0], rated[other][0], True, True)
        if len(shared):
            both = np.array([rated[one][1][here], rated[other][1][there]])
            found.append(Overlap(one, other, shared, both))
    return sorted(found, key=lambda each: -len(each.stimuli))


def usable_links(scores: Scores, found: Sequence[Overlap]) -> list[Overlap]:
    """The overlaps that can link two sets; refused if none of them has the reference."""
    usable = [each for each in found if each.links]
    if any(scores.reference_at in (each.one, each.other) for each in usable):
        return usable
    enough = f'{FEWEST_SHARED} or more names in "{scores.settings.stimulus}", with differing scores'
    if usable:
        raise InputError(
            f'No other set shares {enough}, with "{scores.reference}". Choose another reference '
            f'set, such as "{scores.names[usable[0].one]}".',
            "reference",
        )
    raise InputError(
        f"No two sets share {enough}. Choose another column, or link the sets by parameters.",
        "stimulus",
    )


def best_linked(pool: Pool, codes: Ints) -> int:
    """The first set of the largest group that shared stimuli connect."""
    named = (codes >= 0) & (pool.sets >= 0)
    rated = [set(codes[named & (pool.sets == at)].tolist()) for at in range(len(pool.names))]
    group = np.arange(len(rated))
    for one, other in combinations(range(len(rated)), 2):
        if len(rated[one] & rated[other]) >= FEWEST_SHARED:
            joined = group[[one, other]]
            group[np.isin(group, joined)] = joined.min()
    return int(np.bincount(group).argmax())
