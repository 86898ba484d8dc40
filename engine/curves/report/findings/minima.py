"""Other values that fit about as well as those reported, or better."""

import numpy as np

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.checks.minima import Rival, rivals, twin
from engine.curves.report.findings.doubt import Doubt
from engine.data import Table
from engine.prose import listed, rounded
from engine.result import Finding, ResultTable

_COLUMNS = {
    "minimum": "Minimum",
    "weighted_rss": "χ²",
    "name": "Parameter",
    "data_set": "Data set",
    "value": "Value",
}


def other_minima(assessment: Assessment) -> tuple[list[ResultTable], list[Doubt]]:
    problem, lines = assessment.problem, []
    doubts: dict[int, Doubt] = {}
    for number, rival in enumerate(rivals(assessment), 1):
        for row, at in np.ndindex(rival.values.shape):
            if row == 0 or not problem.common(at):
                name, of = problem.system.names[at], problem.owner(rival.first + row, at)
                lines.append((number, rival.rss, name, of, rival.values[row, at]))
        sets = np.zeros(problem.system.set_count, dtype=bool)
        sets[rival.first : rival.first + len(rival.values)] = True
        finding = Finding("warning", _sentence(assessment, rival))
        doubts.setdefault(rival.first, Doubt(sets, "another minimum", finding))
    found = [*doubts.values(), *_twins(assessment)]
    if not lines:
        return [], found
    table = Table.of("other_minima", dict(zip(_COLUMNS, zip(*lines, strict=True), strict=True)))
    return [ResultTable(table, "Other minima", _COLUMNS)], found


def _twins(assessment: Assessment) -> list[Doubt]:
    if (found := twin(assessment)) is None:
        return []
    at, values = found
    own, names = assessment.values[at], assessment.system.names
    changed = np.flatnonzero(~np.isclose(values, own, rtol=1e-4, atol=0))
    other, shown = (
        listed([f"{names[each]} = {rounded(which[each], 4)}" for each in changed])
        for which in (values, own)
    )
    where = f' (as for "{name}")' if (name := assessment.problem.label(at)) else ""
    advice = "No data can choose between them: set bounds or start values for the physical ones."
    if (values < 0).sum() < (own < 0).sum():
        advice = "They have fewer negative signs: clear the start values to get them."
    text = f"Other values draw the very same curve{where}: "
    finding = Finding("warning", f"{text}{other}, instead of {shown}. {advice}")
    return [Doubt(assessment.sound, "other values draw the same curve", finding)]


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
