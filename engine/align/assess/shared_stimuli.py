"""How well two tests agree on the stimuli that both rated.

The other test's scores are converted to the first one's own scale. On the reference's scale, two
sets would seem to agree just by being shrunk.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.align.setup.scales import end_to_end
from engine.align.setup.scores import Scores
from engine.align.setup.stimuli import Overlap
from engine.data.numeric import Floats


class SharedPair(NamedTuple):
    data_set: str
    other_set: str
    stimuli: int
    pearson: float
    mean_difference: float
    rms_difference: float
    rms_by_scale_ends: float
    to_reference: float  # the factor that takes these, by the scale ends, to the reference's units
    unrelated: bool
    corrected: Floats  # a row for each of the two sets


@np.errstate(all="ignore")
def agreement(scores: Scores, overlap: Overlap, gains: Floats, offsets: Floats) -> SharedPair:
    """Gains and offsets have a value for each set, or a row of those for each stimulus."""
    one, other, stimuli, (ours, theirs) = overlap
    corrected = np.array(
        [
            gains[..., one] * ours + offsets[..., one],
            gains[..., other] * theirs + offsets[..., other],
        ]
    )
    differences = (corrected[1] - corrected[0]) / gains[..., one]
    differences = (
        differences[np.isfinite(differences)] if np.isfinite(differences).any() else differences
    )
    end_gains, end_offsets = end_to_end(scores.ends, one)
    by_ends = end_gains[other] * theirs + end_offsets[other] - ours
    sign = np.sign(np.nansum(gains[..., one] * gains[..., other]))
    return SharedPair(
        scores.names[one],
        scores.names[other],
        len(stimuli),
        sign * np.corrcoef(ours, theirs)[0, 1] if len(stimuli) > 2 else np.nan,
        differences.mean(),
        np.sqrt(np.mean(differences**2)),
        np.sqrt(np.mean(by_ends**2)),
        scores.spans[scores.reference_at] / scores.spans[one],
        overlap.unrelated,
        corrected,
    )


def pooled_differences(pairs: Sequence[SharedPair]) -> tuple[float, float]:
    """The RMS difference after aligning and by the scale ends, in the reference's units."""
    each = [np.multiply((p.rms_difference, p.rms_by_scale_ends), p.to_reference) for p in pairs]
    after, before = np.average(np.square(each), axis=0, weights=[p.stimuli for p in pairs])
    return np.sqrt(after), np.sqrt(before)
