"""What happened in a fit and what is doubtful about it, in plain sentences."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.align.inls import Iteration
from engine.align.moments import Model
from engine.align.problem import Problem
from engine.align.resampling import refit
from engine.data.numeric import Flags
from engine.errors import InputError
from engine.progress import Progress
from engine.prose import counted, listed, quoted, roughly
from engine.result import Finding

# Below this correlation, the predictions explain under a sixth of a set's variance.
_POOR = 0.4
_FEW_ROWS = 10
_INFLATED = 100
_SHRUNK = 0.8


def refuse_unsolvable(problem: Problem, model: Model) -> None:
    """Eq. 19 divides by the reference's gain, which is 0 when ρ is."""
    if not all(np.isfinite(part).all() for part in model):
        raise InputError(
            f'The predictions are uncorrelated with the scores of "{problem.reference}", so no '
            "set can be put on its scale. Choose other parameters, or another reference set.",
            "reference",
        )


def outcome(problem: Problem, history: Sequence[Iteration], rmse: float) -> Iterator[Finding]:
    """First whether the fit converged, then whether it had to be damped."""
    last, iterations = history[-1], counted(len(history) - 1, "iteration")
    damped = next((at for at, each in enumerate(history) if each.stride < 1), None)
    if last.change < problem.rules.tolerance:
        yield Finding(
            "good",
            f"Converged in {iterations}. {counted(problem.rows.counts.sum(), 'row')} of "
            f'{len(problem.names)} sets are on the scale of "{problem.reference}", with an RMSE '
            f"of {roughly(rmse)}.",
        )
        if damped is not None:
            yield Finding(
                "warning",
                f"The gains oscillated, so from iteration {damped} on the steps were damped, which "
                "leads to the same solution. It happens when the parameters predict a set poorly "
                "or the sets disagree about them: add better parameters if you can.",
            )
        return
    if damped is None:
        cause, remedy = "was still changing", "Raise the iteration limit"
        if problem.rules.anchored:
            remedy += ", or use INLS, which is much quicker than AINLS"
    else:
        cause = "oscillates, as happens when the parameters predict a set poorly, and was changing"
        remedy = "Raise the iteration limit, add better parameters, or try another r²"
    settings = problem.settings
    if settings.predict or settings.convert or settings.convert_scores:
        remedy = f"Nothing was predicted or converted. {remedy}"
    yield Finding(
        "problem",
        f"Did not converge within the limit of {iterations}: the fit {cause} by "
        f"{last.change:.2g} of a value at each step, where the tolerance is "
        f"{problem.rules.tolerance:g}. Do not use these numbers. {remedy}.",
    )


def doubts(problem: Problem, model: Model) -> Iterator[Finding]:
    yield from _about_prediction(problem, model)
    if small := _named(problem, problem.rows.counts < _FEW_ROWS):
        text = f"With fewer than {_FEW_ROWS} rows in {quoted(small)}, the gains are rough."
        yield Finding("warning", text)
    inflation = problem.basis.inflation
    if alike := [
        problem.parameters[at] for at in np.argsort(-inflation) if inflation[at] > _INFLATED
    ]:
        yield Finding(
            "note",
            f"Some parameters are nearly collinear with the others: {quoted(alike, 3)}. Gains and "
            "predictions do not suffer, but their separate weights mean little.",
        )


@np.errstate(all="ignore")
def shrinking(problem: Problem, model: Model, progress: Progress) -> Iterator[Finding]:
    """AINLS can lower its error by squeezing all sets but the reference. INLS shows by how much."""
    if not problem.rules.anchored:
        return
    rules = replace(problem.rules, anchored=False)
    free, converged = refit(problem.as_batch, problem.by_ends, rules, progress)
    share = np.median(np.delete(model.gains / free.gains[0], problem.rules.reference))
    if converged[0] and abs(share) < _SHRUNK:
        yield Finding(
            "warning",
            f"Anchoring the reference shrank the other sets' gains to about {share:.0%} of those "
            "that INLS finds, which also flatters the RMSE. Turn anchoring off, unless you are "
            "comparing the two.",
        )


def left_undone(problem: Problem) -> Iterator[Finding]:
    if not problem.modest and not (problem.settings.bootstrap or problem.settings.folds):
        ranks = "" if problem.thorough else " and Spearman's ρ"
        yield Finding(
            "note",
            f"With this much data, intervals, validation{ranks} take a while and were left out. "
            "To get them, give a number of bootstrap resamples and of validation folds.",
        )


def _about_prediction(problem: Problem, model: Model) -> Iterator[Finding]:
    r = problem.moments.correlations(model)
    if flat := _named(problem, model.gains == 0):
        yield Finding(
            "warning",
            f"The scores of {quoted(flat)} are uncorrelated with the predictions, so the gain is 0 "
            "and all corrected scores are the same. Choose other parameters, or leave the set out.",
        )
    poor = (np.abs(r) < _POOR) & (model.gains != 0)
    if poor.any():
        order = [at for at in np.argsort(np.abs(r)).tolist() if poor[at]]
        sets = listed([f'"{problem.names[at]}" (r = {abs(r[at]):.2f})' for at in order], 4)
        if poor[problem.rules.reference]:
            text = "Every gain rests on the reference, so the gains mean little. "
            text += "Add better parameters"
            best = int(np.abs(r).argmax())
            if not poor[best]:
                text += f', or make "{problem.names[best]}" (r = {abs(r[best]):.2f}) the reference'
            text += "."
        else:
            text = "Gains and offsets mean little there. Add better parameters if you can."
        yield Finding("warning", f"The parameters predict {sets} poorly. {text}")
    if turned := _named(problem, model.gains * problem.by_ends.gains < 0):
        yield Finding(
            "warning",
            f"The scores of {quoted(turned)} run against their scale ends: the gain has the "
            "opposite sign. If the scale runs the other way (as DMOS does), swap its worst and "
            "best; if not, the parameters do not mean there what they mean in the reference.",
        )


def _named(problem: Problem, which: Flags) -> list[str]:
    return [problem.names[at] for at in np.flatnonzero(which)]
