"""The answer of an alignment, and what is doubtful about it, in plain sentences."""

from collections.abc import Iterator

import numpy as np

from engine.align.assess.assessment import Assessment, corrections
from engine.align.assess.outliers import Outliers
from engine.align.report.sets import answer
from engine.align.report.validation_findings import validation_findings
from engine.align.settings import ERROR_BARS
from engine.align.setup.problem import Problem
from engine.align.solve.inls import Solution
from engine.align.solve.moments import Model
from engine.data.numeric import Flags, Floats
from engine.prose import counted, listed, quoted
from engine.result import Finding

# Below this correlation, the predictions explain under a sixth of a set's variance.
_POOR = 0.4
_FEW_ROWS = 10
_INFLATED = 100
_SHRUNK = 0.8


def findings(problem: Problem, solution: Solution, assessment: Assessment) -> Iterator[Finding]:
    """The first is the answer, or that there is none."""
    model = solution.model
    if not solution.converged:
        yield _not_converged(problem, solution)
    else:
        yield answer(problem, corrections(problem, model, assessment.intervals))
        yield from _about_damping(solution)
    yield from _about_leaks(problem, assessment)
    yield from _about_outliers(problem, assessment)
    yield from _about_prediction(problem, model)
    yield from _about_design(problem)
    yield from _about_shrinkage(assessment.shrinkage)
    yield from problem.findings
    yield from _about_error_bars(problem, assessment.accuracy)
    if solution.converged:
        yield from validation_findings(problem, model, assessment)
    yield from _left_undone(problem)


def _about_damping(solution: Solution) -> Iterator[Finding]:
    if (damped := solution.damped_from) is not None:
        yield Finding(
            "warning",
            f"The gains oscillated, so from iteration {damped} on the steps were damped, which "
            "leads to the same solution. It happens when the parameters predict a set poorly "
            "or the sets disagree about them: add better parameters if you can.",
        )


def _not_converged(problem: Problem, solution: Solution) -> Finding:
    last, iterations = solution.history[-1], counted(solution.iterations, "iteration")
    if solution.damped_from is None:
        cause, remedy = "was still changing", "Raise the iteration limit"
        if problem.rules.anchored:
            remedy += ", or use INLS, which is much quicker than AINLS"
    else:
        cause = "oscillates, as happens when the parameters predict a set poorly, and was changing"
        remedy = "Raise the iteration limit, add better parameters, or try another r²"
    settings = problem.settings
    if settings.predict or settings.convert or settings.convert_scores:
        remedy = f"Nothing was predicted or converted. {remedy}"
    return Finding(
        "problem",
        f"Did not converge within the limit of {iterations}: the fit {cause} by "
        f"{last.change:.2g} of a value at each step, where the tolerance is "
        f"{problem.rules.tolerance:g}. Do not use these numbers. {remedy}.",
    )


def _about_leaks(problem: Problem, assessment: Assessment) -> Iterator[Finding]:
    why = "the scores more closely than a measurement could, as if worked out from the votes"
    if leaking := [problem.parameters[at] for at in assessment.leaking]:
        yield Finding(
            "warning",
            f"{quoted(leaking, 4)} may give the score away: it follows {why}. If so, leave it "
            "out, as it hides how the tests differ and flatters every error.",
        )
    if (selection := assessment.selection) and selection.leaking:
        passed = [selection.candidates.names[at] for at in selection.leaking]
        yield Finding(
            "warning",
            f"{quoted(passed, 4)} may give the score away, and was not chosen: it follows {why}. "
            "If it is a true measurement, tick it yourself.",
        )


def _about_outliers(problem: Problem, assessment: Assessment) -> Iterator[Finding]:
    if found := assessment.score_outliers:
        yield Finding(
            "warning",
            f"Some scores of {quoted([problem.names[at] for at in found.within])} lie far outside "
            f"the scale ({_cells(problem, found)}). Check the scale ends, and the scores for "
            "typing slips.",
            problem.pool.places(found.rows),
        )
    if found := assessment.parameter_outliers:
        yield Finding(
            "warning",
            f"A few values far from all others rule the weight of "
            f"{quoted([problem.parameters[at] for at in found.within], 3)} "
            f"({_cells(problem, found)}). Correct them if they "
            "are slips. If not, exclude those rows or use the parameter's logarithm.",
            problem.pool.places(found.rows),
        )


def _cells(problem: Problem, found: Outliers) -> str:
    ((table, (row,)),) = problem.pool.places(np.array([found.example])).items()
    cell = f'{found.value:g} in row {row + 1} of "{table}"'
    return cell if len(found.rows) == 1 else f"{counted(len(found.rows), 'row')}, such as {cell}"


def _about_design(problem: Problem) -> Iterator[Finding]:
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


def _about_shrinkage(share: float) -> Iterator[Finding]:
    if abs(share) < _SHRUNK:
        yield Finding(
            "warning",
            f"Anchoring the reference shrank the other sets' gains to about {share:.0%} of those "
            "that INLS finds, which also flatters the RMSE. Turn anchoring off, unless you are "
            "comparing the two.",
        )


def _about_error_bars(problem: Problem, found: dict[str, Floats]) -> tuple[Finding, ...]:
    if not (problem.settings.sd or problem.settings.interval):
        return ()
    ratios = found.get("outlier_ratio", found["points"] * np.nan)[1:]
    lacking = [problem.names[at] for at in np.flatnonzero(np.isnan(ratios))]
    if not lacking:
        return ()
    which = "" if len(lacking) == len(ratios) else f" for {quoted(lacking)}"
    text = (
        f"There is no RMSE* or outlier ratio{which}. They need each score's SD and its number "
        f'of votes, or its 95% interval: see "{ERROR_BARS}".'
    )
    return (Finding("note", text),)


def _left_undone(problem: Problem) -> Iterator[Finding]:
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
