"""The table of gains, offsets and weights, with their uncertainty from a bootstrap."""

import numpy as np
from scipy.special import ndtr, stdtrit

from engine.align.moments import Model
from engine.align.problem import Problem, constants_fitted
from engine.align.resampling import Resampler, refit
from engine.data.names import unique_name
from engine.data.numeric import Floats
from engine.progress import Progress, Step
from engine.prose import counted, quoted
from engine.result import Estimate, Finding, Result, estimates_table

_FEW_UNITS = 10
_FEW_RESAMPLES = 200
# Dropping more than this share of the resamples leaves out those that matter to an interval.
_MANY_FAILED = 0.025


def estimates(
    problem: Problem, model: Model, resampler: Resampler | None, progress: Progress
) -> Result:
    """`model` is in the problem's basis. Without a resampler there are only the values."""
    values = _flat(problem.basis.restore(model))
    spread = np.full((3, len(values)), np.nan)
    findings: list[Finding] = []
    if resampler and problem.settings.bootstrap:
        draws = _bootstrap(problem, model, resampler, progress)
        findings = _findings(problem, resampler, len(draws))
        if _enough(problem, len(draws)):
            spread = _spread(problem, resampler, draws)
            findings += _undirected(problem, spread)
    # A parameter may be called anything, "constant" included.
    weights = [unique_name(name, ["constant"]) for name in problem.parameters]
    keys = [(kind, name) for name in problem.names for kind in ("gain", "offset")]
    keys += [(name, "") for name in (*weights, "constant")]
    words = {name: f"Weight of {name}" for name in weights if name not in Estimate._fields}
    words |= {"gain": "Gain", "offset": "Offset", "constant": "Constant"}
    rows = (Estimate(*key, *row) for key, *row in zip(keys, values, *spread, strict=True))
    table = estimates_table(rows, words, title="Gains, offsets and weights")
    return Result(True, tuple(findings), (table,))


def _flat(model: Model) -> Floats:
    """In the table's order: each set's gain and offset, the weights, the constant."""
    pairs = np.stack([model.gains, model.offsets], axis=-1).reshape(*model.constant.shape, -1)
    return np.concatenate([pairs, model.weights, model.constant[..., None]], axis=-1)


def _bootstrap(problem: Problem, model: Model, resampler: Resampler, progress: Progress) -> Floats:
    """A row of estimates for each resample that converged."""
    wanted = problem.settings.bootstrap or 0
    draws, done = [], 0

    def report(_: object) -> None:
        progress(Step("Bootstrapping", done / wanted))

    for moments in resampler.resamples(wanted, report):
        models, converged = refit(moments, problem.start_at(model), problem.rules, report)
        draws.append(_flat(problem.basis.restore(models))[converged])
        done += len(converged)
    return np.concatenate(draws)


def _enough(problem: Problem, solved: int) -> bool:
    return solved >= (problem.settings.bootstrap or 0) / 2


def _spread(problem: Problem, resampler: Resampler, draws: Floats) -> Floats:
    """Standard errors, and the lower and upper ends of expanded percentile intervals.

    Plain percentiles of n units are too narrow by z / t and √((n - 1) / n), and because
    fitting shrinks the residuals. The tails are taken further out by as much. A gain or offset
    rests on the units of its own set and of the reference.
    """
    reference = problem.rules.reference
    units = np.full(draws.shape[1], resampler.units.sum())
    units[: 2 * len(problem.names)] = np.minimum(
        resampler.units, resampler.units[reference]
    ).repeat(2)
    rows = problem.rows.counts.sum()
    overfit = (rows - 1) / (rows - constants_fitted(len(problem.names), len(problem.parameters)))
    tails = ndtr(np.sqrt(overfit * units / (units - 1)) * stdtrit(units - 1, 0.025))
    ends = [np.quantile(each, [tail, 1 - tail]) for each, tail in zip(draws.T, tails, strict=True)]
    spread = np.vstack([draws.std(axis=0, ddof=1), np.transpose(ends)])
    spread[:, 2 * reference : 2 * reference + 2] = [[0, 0], [1, 0], [1, 0]]  # fixed, not fitted
    return spread


def _undirected(problem: Problem, spread: Floats) -> list[Finding]:
    _, low, high = spread[:, : 2 * len(problem.names) : 2]
    if not (unsure := [problem.names[at] for at in np.flatnonzero(low * high < 0)]):
        return []
    text = (
        f"The gain's 95% interval includes 0 for {quoted(unsure)}, so not even the direction of "
        "the correction is known. Add rows or better parameters, or leave the set out."
    )
    return [Finding("warning", text)]


def _findings(problem: Problem, resampler: Resampler, solved: int) -> list[Finding]:
    wanted = problem.settings.bootstrap or 0
    failed = (
        f"{wanted - solved:,} of {counted(wanted, 'resample')} could not be fitted, as happens "
        "when a set is tiny or poorly predicted"
    )
    if not _enough(problem, solved):
        return [Finding("warning", f"There are no intervals: {failed}.")]
    findings = []
    if solved < wanted * (1 - _MANY_FAILED):
        findings.append(Finding("warning", f"The intervals are too narrow: {failed}."))
    elif solved < wanted:
        findings.append(Finding("note", f"{failed}. The intervals rest on the others."))
    if few := [problem.names[at] for at in np.flatnonzero(resampler.units < _FEW_UNITS)]:
        units = "sources" if problem.settings.source else "rows"
        text = f"With fewer than {_FEW_UNITS} {units} in {quoted(few)}, the intervals are rough."
        findings.append(Finding("warning", text))
    if wanted < _FEW_RESAMPLES:
        text = f"Intervals from {wanted} resamples are rough. Use 1,000 or more for a paper."
        findings.append(Finding("note", text))
    return findings
