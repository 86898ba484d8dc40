"""How many times as potent as a reference each set is."""

import numpy as np

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.potency import potency_ratios
from engine.curves.report.findings.answer import with_interval
from engine.curves.setup.guessing.column_names import CONTROL
from engine.data.names import find_name
from engine.formula import parse
from engine.result import Estimate, Finding, ResultTable, estimates_table

_MOST_SETS, _MOST_TOLD = 12, 3


def potency(assessment: Assessment) -> tuple[list[ResultTable], list[Finding]]:
    """For a screen, only if a reference was chosen."""
    problem, system = assessment.problem, assessment.system
    model, names, chosen = problem.model, problem.points.set_names, problem.settings.reference
    quantity = model.entry.potency if model.entry else ""
    if not quantity or len(names) < 2 or (len(names) > _MOST_SETS and not chosen):
        return [], []
    used = parse(model.derived.get(quantity, quantity)).names
    if all(problem.common(system.names.index(name)) for name in used):
        return [], []
    reference = names.index(
        find_name(chosen, names) or min(filter(CONTROL.search, names), default=min(names))
    )
    numbers = np.array(potency_ratios(assessment, quantity, reference)).T
    sure = [at for at in range(len(names)) if at != reference and np.isfinite(numbers[at]).all()]
    # A ratio whose interval spans orders of magnitude is that of a curve with no EC50.
    sure = [at for at in sure if numbers[at, 3] < 1e4 * numbers[at, 2]]
    if not sure:
        return [], []
    rows = [Estimate("potency ratio", names[at], *numbers[at]) for at in sure]
    table = estimates_table(rows, {}, "potency", f'Potency relative to "{names[reference]}"')
    told = "; ".join(f'"{names[at]}" {with_interval(numbers[at], "")}' for at in sure[:_MOST_TOLD])
    text = f'Potency relative to "{names[reference]}", as the inverse ratio of {quantity}s: {told}.'
    slopes = [at for at, name in enumerate(system.names) if name in ("hill", "slope")]
    if not all(map(problem.common, slopes)):
        text += " It holds at other doses only if the curves are parallel: share the slope."
    return [table], [Finding("note", text)]
