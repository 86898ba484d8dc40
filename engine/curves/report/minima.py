"""Other values that fit about as well as those reported, or better."""

import numpy as np

from engine.curves.assess.assessment import Assessment, Part
from engine.curves.solve.levenberg_marquardt import Solution
from engine.data import Table
from engine.data.numeric import Floats
from engine.prose import listed, rounded
from engine.result import Finding, ResultTable

_MOST_FINDINGS = 3
_COLUMNS = {
    "minimum": "Minimum",
    "weighted_rss": "χ²",
    "name": "Parameter",
    "data_set": "Data set",
    "value": "Value",
}


def other_minima(assessment: Assessment) -> tuple[list[ResultTable], list[Finding]]:
    problem, lines = assessment.problem, []
    findings: list[Finding] = []
    rivals = [(part, other) for part in assessment.parts for other in _rivals(part)]
    for number, (part, other) in enumerate(rivals, 1):
        for row, at in np.ndindex(other.values.shape):
            if row == 0 or not problem.common(at):
                name, of = problem.system.names[at], problem.owner(part.first + row, at)
                lines.append((number, other.rss, name, of, other.values[row, at]))
        if len(findings) < _MOST_FINDINGS and other is _rivals(part)[0]:
            findings.append(Finding("warning", _sentence(assessment, part, other)))
    if not lines:
        return [], []
    table = Table.of("other_minima", dict(zip(_COLUMNS, zip(*lines, strict=True), strict=True)))
    return [ResultTable(table, "Other minima", _COLUMNS)], findings


def _rivals(part: Part) -> list[Solution]:
    """Minima within the 95% limit of χ² that lie outside the intervals of those before them."""
    spread, kept = part.uncertainty, [part.solution]
    margin = float(spread.quantile[0] * spread.scatter[0]) ** 2
    for other in (each for each in part.others if not _same_curve(part, each)):
        close = other.converged and other.rss <= part.solution.rss + margin
        if other.rss < 0.999 * part.solution.rss or (
            close and all(_distances(part, each, other).max() > 2 for each in kept)
        ):
            kept.append(other)
    return kept[1:]


def _same_curve(part: Part, other: Solution) -> bool:
    """As when a phase differs by 2π, or two like terms have changed places."""
    system = part.system
    apart = system.whitened(system.curve(other.values) - system.curve(part.solution.values))
    return bool(apart @ apart <= 1e-6 * part.solution.rss + (100 * system.rounding) ** 2)


def _distances(part: Part, one: Solution, other: Solution) -> Floats:
    """In standard errors; 0 for parameters that have none."""
    return np.nan_to_num(np.abs(one.values - other.values) / part.uncertainty.std_errors)


def _sentence(assessment: Assessment, part: Part, other: Solution) -> str:
    problem, best = assessment.problem, part.solution
    distances = _distances(part, best, other)
    row = int(distances.max(axis=1).argmax())
    changes = [
        f"{problem.system.names[at]} = {rounded(other.values[row, at], 4)} instead of "
        f"{rounded(best.values[row, at], 4)}"
        for at in np.argsort(-distances[row])[:2]
        if distances[row, at] > 0
    ]
    where = f' for "{name}"' if (name := problem.label(part.first + row)) else ""
    sums = f"χ² = {rounded(other.rss, 4)} against {rounded(best.rss, 4)}"
    if other.rss < 0.999 * best.rss:
        return (
            f"Your start values led to a local minimum{where}. A search found a better one "
            f"({sums}), with {listed(changes)}. Clear the start values to get it."
        )
    return (
        f"A different minimum fits about equally well{where} ({sums}), with {listed(changes)}. "
        'The data cannot choose between them: see the table "Other minima", and use bounds or '
        "start values to get the one that makes sense."
    )
