"""Each set's gain and offset with their uncertainty, however the sets were linked."""

from dataclasses import dataclass

import numpy as np

from engine.data.numeric import Floats


@dataclass(frozen=True, eq=False)
class Corrections:
    """`gains` and `offsets` have a row each of values, standard errors, lower and upper ends.

    A set's level is its mean score, corrected. What is unknown is NaN. `through` names,
    for a set that shares no stimuli with the reference, the set that it was linked to instead.
    """

    names: tuple[str, ...]
    gains: Floats
    offsets: Floats
    level_errors: Floats
    through: tuple[str, ...] = ()

    def of_sets(self, names: tuple[str, ...]) -> "Corrections":
        places = [self.names.index(name) if name in self.names else -1 for name in names]
        parts = (self.gains, self.offsets, self.level_errors)
        padded = (np.insert(part, len(self.names), np.nan, axis=-1) for part in parts)
        gains, offsets, errors = (part[..., places] for part in padded)
        return Corrections(names, gains, offsets, errors)

    def apply(self, scores: Floats) -> Floats:
        """The sets run along the last axis."""
        return np.asarray(self.gains[0] * scores + self.offsets[0])
