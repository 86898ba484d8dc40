"""Choosing the parameters and the way of predicting, from some of the rows alone.

The same functions choose for the result, from all rows, and within each fold, from the rest.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.align.assess.leakage import leaking_parameters
from engine.align.assess.validation.folds import Folds, Pooling
from engine.align.assess.validation.sample import Sample, dealt
from engine.align.setup.candidates import Candidates
from engine.align.setup.problem import Problem
from engine.align.setup.scores import Scores
from engine.align.solve.moments import Model
from engine.align.solve.prediction import Predictor, logistic
from engine.align.solve.selection import MOST_CHOSEN, forward_selection
from engine.data.numeric import Floats, Ints
from engine.progress import Progress

# The ways that "best" chooses among. "linear" is INLS or AINLS, whichever was fitted.
CONTENDERS = ("scale_ends", "linear", "calibrated", "logistic")
# More rows than these change a choice, or a logistic's few weights, too little to wait for.
ROWS_TO_FIT, ROWS_TO_CHOOSE = 20_000, 3000
_SELECTION_FOLDS, _INNER_FOLDS = 10, 5


class Selection(NamedTuple):
    """`leaking` candidates were passed over."""

    candidates: Candidates
    chosen: list[int]
    leaking: list[int]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.candidates.names[at] for at in self.chosen)


def choose_parameters(scores: Scores) -> Selection:
    """From all rows."""
    candidates = Candidates.of(scores)
    leaking = leaking_parameters(scores, candidates.take)
    if np.isinf(candidates.without(leaking).sd).all():
        leaking = []
    candidates = candidates.without(leaking)
    rows = scores.rows.sample(ROWS_TO_FIT)
    sample = Sample.of(scores, rows, rows)
    rows = rows[np.lexsort((*candidates.take(rows).T[:3], sample.scores, sample.sets))]
    units, sets = rows if scores.sources is None else scores.sources[rows], scores.rows.sets[rows]
    by_set = [units[sets == at] for at in np.argsort(scores.names)]
    by_set = [own[np.sort(np.unique(own, return_index=True)[1])] for own in by_set]
    places = dealt(by_set, scores.settings.seed)[units]
    chosen = _selected(Sample.of(scores, rows, places), candidates, scores.ends)
    return Selection(candidates, chosen, leaking)


@dataclass(frozen=True, eq=False)
class Design:
    """The whitened parameters that some rows led to, for any rows."""

    problem: Problem
    candidates: Candidates | None = None
    chosen: list[int] | None = None
    centre: Floats | None = None
    mixing: Floats | None = None

    @classmethod
    def chosen_from(cls, sample: Sample, problem: Problem, among: Candidates | None) -> "Design":
        if among is None:
            return cls(problem)
        sample = sample.thinned(ROWS_TO_FIT)
        chosen = _selected(sample, among, problem.ends)
        values = among.take(sample.rows, chosen)
        spreads, axes = np.linalg.eigh(np.atleast_2d(np.cov(values.T)))
        # Empty columns make up one width, so that the folds can be solved together.
        mixing = np.zeros((len(chosen), min(MOST_CHOSEN, len(among.names))))
        mixing[:, : len(chosen)] = axes / np.sqrt(np.maximum(spreads, 1e-12))
        return cls(problem, among, chosen, values.mean(axis=0), mixing)

    def take(self, rows: Ints) -> Floats:
        if self.candidates is None or self.centre is None or self.mixing is None:
            return self.problem.basis.apply(self.problem.rows.take(rows))[:, :-1]
        return np.asarray((self.candidates.take(rows, self.chosen) - self.centre) @ self.mixing)

    def logistic(self, sample: Sample, taken: Floats, progress: Progress) -> Predictor:
        """A fit for each row of `taken`, which is 1 for the rows to fit and else 0."""
        worst, best = self.problem.ends.T
        scores, costs = sample.unit_scores(self.problem.ends), taken * sample.costs**2
        fit = logistic(self.take(sample.rows), scores, sample.sets, costs, progress)
        return fit._replace(
            lows=worst + fit.lows * (best - worst), spans=fit.spans * (best - worst)
        )


def choose_prediction(sample: Sample, design: Design, model: Model, progress: Progress) -> str:
    """The contender with the lowest error in a cross-validation of these rows."""
    problem, sample = design.problem, sample.thinned(ROWS_TO_CHOOSE)
    count, parameters, fold = (
        len(problem.names),
        design.take(sample.rows),
        sample.folds(_INNER_FOLDS),
    )
    held = (fold == np.unique(fold)[:, None]).astype(float)
    rest = sample.moments(parameters, (1 - held) * sample.costs**2, count)
    usable = np.flatnonzero((rest.covariance[..., -1, -1] > 1e-12 * problem.spans**2).all(axis=1))
    if not len(usable):
        return "calibrated"
    held = held[usable]
    folds = Folds(rest[usable], sample.moments(parameters, held, count), problem.spans)
    fitted = Pooling(problem.start_at(model), problem.rules).fit(folds.rest, progress)
    predicted = design.logistic(sample, 1 - held, progress).scores(parameters, sample.sets)
    squares = held * ((predicted - sample.scores) / problem.spans[sample.sets]) ** 2
    errors = [
        folds.pooled(folds.errors(Pooling(problem.by_ends, None).fit(folds.rest, progress))),
        folds.pooled(folds.errors(fitted)),
        folds.pooled(folds.calibrated_errors(fitted)),
        100 * np.sqrt(squares.sum() / held.sum()),
    ]
    return lowest(errors)


def lowest(errors: list[float]) -> str:
    """The contender with the lowest of these errors; of equals, the simplest."""
    return CONTENDERS[int(np.nan_to_num(np.round(errors, 6), nan=np.inf).argmin())]


def _selected(sample: Sample, candidates: Candidates, ends: Floats) -> list[int]:
    matrix = np.column_stack([candidates.take(sample.rows), sample.unit_scores(ends)])
    return forward_selection(matrix, sample.sets, sample.costs, sample.folds(_SELECTION_FOLDS))
