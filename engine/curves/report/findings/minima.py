"""Other values that fit about as well as those reported, or better."""

import numpy as np

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.checks.minima import Rival, rivals
from engine.data import Table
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
    findings: dict[int, Finding] = {}
    for number, rival in enumerate(rivals(assessment), 1):
        for row, at in np.ndindex(rival.values.shape):
            if row == 0 or not problem.common(at):
                name, of = problem.system.names[at], problem.owner(rival.first + row, at)
                lines.append((number, rival.rss, name, of, rival.values[row, at]))
        if len(findings) < _MOST_FINDINGS:
            findings.setdefault(rival.first, Finding("warning", _sentence(assessment, rival)))
    if not lines:
        return [], []
    table = Table.of("other_minima", dict(zip(_COLUMNS, zip(*lines, strict=True), strict=True)))
    return [ResultTable(table, "Other minima", _COLUMNS)], list(findings.values())


def _sentence(assessment: Assessment, other: Rival) -> str:
    problem, distances = assessment.problem, other.distances
    row = int(distances.max(axis=1).argmax())
    changes = [
        f"{problem.system.names[at]} = {rounded(other.values[row, at], 4)} instead of "
        f"{rounded(assessment.values[other.first + row, at], 4)}"
        for at in np.argsort(-distances[row])[:2]
        if distances[row, at] > 0
    ]
    where = f' for "{name}"' if (name := problem.label(other.first + row)) else ""
    sums = f"χ² = {rounded(other.rss, 4)} against {rounded(other.against, 4)}"
    if other.better:
        return (
            f"Your start values led to a local minimum{where}. A search found a better one "
            f"({sums}), with {listed(changes)}. Clear the start values to get it."
        )
    return (
        f"A different minimum fits about equally well{where} ({sums}), with {listed(changes)}. "
        'The data cannot choose between them: see the table "Other minima", and use bounds or '
        "start values to get the one that makes sense."
    )
