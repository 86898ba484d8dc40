"""Scores from votes, with each viewer's bias removed and the steadier viewers counting more.

vote = score + the viewer's bias + noise of the viewer's inconsistency, solved by alternating
projection: Li, Bampis, Janowski and Katsavounidis, "A Simple Model for Subject Behavior in
Subjective Experiments" (2020), as in the package sureal.
"""

import numpy as np

from engine.data.numeric import Floats, Ints

_TOLERANCE, _MOST_ITERATIONS = 1e-9, 1000
# The likelihood grows without limit if the scores follow one viewer, as they can where viewers or
# their votes are few. So none counts as steadier than this share of the panel's variance.
_STEADIEST = 0.1
_FEWEST_VOTES = 5


@np.errstate(all="ignore")
def subject_model(votes: Floats, stimuli: Ints, viewers: Ints, stimulus_count: int) -> Floats:
    """Each stimulus's score, with the viewers' biases taken to average zero.

    Each vote has the number of its stimulus and of its viewer. Every viewer has a vote.
    """
    cast = np.bincount(viewers)

    def by_stimulus(values: Floats, weights: Floats) -> Floats:
        sums = (np.bincount(stimuli, each, stimulus_count) for each in (weights * values, weights))
        return np.asarray(np.divide(*sums))

    def by_viewer(values: Floats) -> Floats:
        return np.asarray(np.bincount(viewers, values) / cast)

    scores = by_stimulus(votes, np.ones(len(votes)))
    biases = by_viewer(votes - scores[stimuli])
    for _ in range(_MOST_ITERATIONS):
        squares = (votes - scores[stimuli] - biases[viewers]) ** 2
        variances = np.where(cast < _FEWEST_VOTES, squares.mean(), by_viewer(squares))
        variances = np.maximum(variances, _STEADIEST * squares.mean() + 1e-30)
        before, scores = scores, by_stimulus(votes - biases[viewers], 1 / variances[viewers])
        biases = by_viewer(votes - scores[stimuli])
        if not np.nanmax(np.abs(scores - before)) > _TOLERANCE * votes.std():
            break
    return np.asarray(scores + biases.mean())
