"""Did aligning help? Several ways to predict the scores, each checked in three ways.

Where parameters were chosen, each fold and each test left out is predicted with parameters that
were chosen without it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.align.assess.resampling import batches, saying
from engine.align.assess.validation import choices
from engine.align.assess.validation.choices import CONTENDERS, Design
from engine.align.assess.validation.folds import Folds, Pooling
from engine.align.assess.validation.sample import Sample
from engine.align.setup.candidates import Candidates
from engine.align.setup.problem import Problem
from engine.align.solve.inls import Start
from engine.align.solve.moments import Model, Moments
from engine.data.numeric import Flags, Floats, Ints
from engine.progress import Progress, Step


@dataclass(frozen=True, eq=False)
class Comparison:
    """RMSEs by way and by check: in-sample, k-fold, and with a test left out.

    The last way, "chosen", is what predicts. `against_…` compare it as `Folds.compare` does, and
    are None if some fold could not be fitted.
    """

    ways: tuple[str, ...]
    by_set: Floats  # on each set's own scale, along a third axis
    pooled: Floats  # in per cent of the scales
    prediction: str  # one of `CONTENDERS`
    of_means: float  # the pooled k-fold error of each set's mean score
    against_ends: int | None
    against_means: int | None
    chosen_in_folds: list[list[int]]  # the candidates, where parameters were chosen

    def k_fold(self, way: str) -> float:
        return float(self.pooled[self.ways.index(way), 1])


def compare_ways(
    problem: Problem,
    model: Model,
    candidates: Candidates | None,
    sample: Sample,
    numbers: Ints,
    folds: Folds,
    progress: Progress,
) -> Comparison:
    """`numbers` are those of the `folds`, which hold the moments of the problem's parameters."""
    report = saying(progress, "Checking whether aligning helped")
    fold = sample.places % (problem.settings.folds or 1)
    held = [fold == number for number in numbers]
    designs = _designs(problem, candidates, sample, held, report)
    if candidates:
        folds = Folds(*_moments(sample, designs, held, report), problem.spans)
    unseen = [sample.sets == at for at in range(len(problem.names))]
    unseen_designs = _designs(problem, candidates, sample, unseen, report)
    whole = Folds(problem.as_batch, Moments.stacked([problem.plain]), problem.spans)
    weighted, plain = whole.rest, whole.held
    if candidates:
        weighted, plain = _moments(sample, unseen_designs, None, report)

    checks: dict[str, tuple[Floats, Floats, Floats]] = {}  # in-sample, by fold, left out
    linear = "ainls" if problem.rules.anchored else "inls"
    for name, way in _ways(problem, model).items():
        on_all, on_rest = way.fit(whole.rest, report), way.fit(folds.rest, report)
        left_out = _left_out(problem, way, weighted, plain, report)
        checks[name] = whole.errors(on_all)[0], folds.errors(on_rest), left_out
        if name == linear:
            lines = whole.calibrated_errors(on_all)[0], folds.calibrated_errors(on_rest), left_out
    checks["calibrated"] = lines
    report = saying(progress, "Checking a logistic prediction")
    checks["logistic"] = (
        _logistic_errors(sample, Design(problem), None, report),
        np.array(
            [_logistic_errors(sample, *each, report) for each in zip(designs, held, strict=True)]
        ),
        np.array([_logistic_left_out(sample, *each, report) for each in enumerate(unseen_designs)]),
    )

    contenders = {name: checks[linear if name == "linear" else name] for name in CONTENDERS}
    prediction = problem.settings.prediction
    picks = [prediction] * len(held)
    if prediction == "best":
        prediction = choices.lowest([folds.pooled(each[1]) for each in contenders.values()])
        for at, design in enumerate(designs):
            report = saying(progress, "Choosing how to predict", at / len(designs))
            picks[at] = choices.choose_prediction(sample.where(~held[at]), design, model, report)
    chosen = np.array([contenders[pick][1][at] for at, pick in enumerate(picks)])
    checks["chosen"] = contenders[prediction][0], chosen, contenders[prediction][2]

    errors = np.sqrt([[own, folds.by_set(each), out] for own, each, out in checks.values()])
    pooled = np.sqrt((100 * errors / folds.spans) ** 2 @ problem.plain.share)
    pooled[:, 1] = [folds.pooled(each[1]) for each in checks.values()]
    known, means = not np.isnan(chosen).any(), folds.errors_of_means()
    return Comparison(
        tuple(checks),
        errors,
        pooled,
        prediction,
        folds.pooled(means),
        folds.compare(chosen, checks["scale_ends"][1]) if known else None,
        folds.compare(chosen, means) if known else None,
        [design.chosen for design in designs if design.chosen],
    )


def _ways(problem: Problem, model: Model) -> dict[str, Pooling]:
    ends, fitted = problem.by_ends, problem.start_at(model)
    raw = ends._replace(gains=np.ones_like(ends.gains), offsets=np.zeros_like(ends.gains))
    return {
        "uncorrected": Pooling(raw, None),
        "scale_ends": Pooling(ends, None),
        "inls": Pooling(fitted, replace(problem.rules, anchored=False)),
        "ainls": Pooling(fitted, replace(problem.rules, anchored=True)),
    }


def _designs(
    problem: Problem,
    candidates: Candidates | None,
    sample: Sample,
    held: Sequence[Flags],
    progress: Progress,
) -> list[Design]:
    designs = []
    for each in held:
        progress(Step("Choosing parameters"))
        designs.append(Design.chosen_from(sample.where(~each), problem, candidates))
    return designs


def _moments(
    sample: Sample, designs: Sequence[Design], held: Sequence[Flags] | None, progress: Progress
) -> tuple[Moments, Moments]:
    """For each design, those of the rest with costs and of the held rows without; or of all."""
    weighted, plain = [], []
    for at, design in enumerate(designs):
        progress(Step("Making folds"))
        parameters, count = design.take(sample.rows), len(design.problem.names)
        scored = np.ones(len(sample.rows)) if held is None else held[at].astype(float)
        fitted = scored if held is None else 1 - scored
        weighted.append(sample.moments(parameters, fitted * sample.costs**2, count))
        plain.append(sample.moments(parameters, scored, count))
    return Moments.stacked(weighted), Moments.stacked(plain)


def _left_out(
    problem: Problem, way: Pooling, weighted: Moments, plain: Moments, progress: Progress
) -> Floats:
    """For each set, the mean squared error of weights that were fitted to the others.

    A test that took no part has no gain or offset, so every way gets the best line for it. The
    moments hold a problem for each set, or one for all.
    """
    count, reference = len(problem.names), problem.rules.reference
    # The reference comes first, and when it is left out the largest other set takes its place.
    order = np.lexsort((-problem.rows.counts, np.arange(count) != reference))
    rules = way.rules and replace(way.rules, reference=0)
    errors = np.empty(count)
    for batch in batches(count, problem.moments.covariance.size):
        others = np.array([order[order != at] for at in batch])
        start = Start(*(part[others] for part in way.start))
        variant = batch[:, None] % len(plain.mass)
        model = Pooling(start, rules).fit(weighted[variant, others], progress)
        unseen = plain[variant, batch[:, None]]
        unexplained = unseen.covariance[..., -1, -1] * (1 - unseen.correlations(model) ** 2)
        errors[batch] = unexplained[:, 0]
    return errors


def _logistic_errors(
    sample: Sample, design: Design, held: Flags | None, progress: Progress
) -> Floats:
    """Each set's mean squared error in the held rows or, with none held, in all."""
    rest, scored = (sample, sample) if held is None else (sample.where(~held), sample.where(held))
    rest = rest.thinned(choices.ROWS_TO_FIT)
    fit = design.logistic(rest, np.ones((1, len(rest.rows))), progress)
    squares = (fit.scores(design.take(scored.rows), scored.sets)[0] - scored.scores) ** 2
    count = len(design.problem.names)
    rows = np.maximum(np.bincount(scored.sets, minlength=count), 1)
    return np.asarray(np.bincount(scored.sets, squares, count) / rows)


@np.errstate(all="ignore")
def _logistic_left_out(sample: Sample, at: int, design: Design, progress: Progress) -> float:
    few, unseen = sample.thinned(choices.ROWS_TO_CHOOSE), sample.where(sample.sets == at)
    fit = design.logistic(few, (few.sets != at)[None].astype(float), progress)
    r = np.corrcoef(fit.shape(design.take(unseen.rows))[0], unseen.scores)[0, 1]
    return float(unseen.scores.var() * (1 - np.nan_to_num(r) ** 2))
