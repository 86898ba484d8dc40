"""Each set's status and its reason, as a table, and what that comes to."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.quantities import Quantity
from engine.curves.report.findings.answer import answered, spoken_names
from engine.curves.report.findings.doubt import Doubt
from engine.curves.setup.readings.samples import set_labels
from engine.curves.solve.search.starts import FEW_SETS
from engine.data import Column, NumberColumn, Table, TextColumn
from engine.data.names import unique_name
from engine.data.numeric import Flags, Floats
from engine.formula import parse
from engine.prose import counted, listed, quoted
from engine.result import Finding, Level, ResultTable
from engine.result import Quantity as Leading

_FLAT = "no better than a constant"
_LEFT_OUT = {
    "short": ("skipped", "fewer points than parameters"),
    "undefined": ("failed", "the formula cannot be computed for some of its points"),
    "flat": ("no effect", f"{_FLAT}, and so left out of the global fit"),
    "saturated": ("check", "full effect at every dose, and so left out of the global fit"),
    "undetermined": ("failed", "its own parameters run off; left out of the global fit"),
}
_WORDS = {
    "data_set": "Data set",
    "status": "Status",
    "reason": "Reason",
    "points": "Points",
    "r_squared": "R²",
    "lack_of_fit_p": "Lack of fit, P",
}
_MOST_REASONS = 3


class Statuses(NamedTuple):
    """Of every set of the data, fitted or not."""

    names: Sequence[str]
    status: list[str]
    reason: list[str]

    def named(self, status: str) -> list[str]:
        return [name for name, own in zip(self.names, self.status, strict=True) if own == status]


def statuses(assessment: Assessment, doubts: Sequence[Doubt]) -> Statuses:
    points = assessment.problem.points
    reasons: dict[int, list[str]] = {}
    for doubt in doubts:
        for at in np.flatnonzero(doubt.sets).tolist():
            reasons.setdefault(at, []).append(doubt.details.get(at, doubt.reason))
    own = {at: ("check", "; ".join(dict.fromkeys(each))) for at, each in reasons.items()}
    for at in np.flatnonzero(assessment.failed).tolist():
        own[at] = ("failed", "; ".join(dict.fromkeys(["did not converge", *reasons.get(at, ())])))
    own |= dict.fromkeys(np.flatnonzero(_inactive(assessment)).tolist(), ("no effect", _FLAT))
    found = {name: own.get(at, ("good", "")) for at, name in enumerate(points.set_names)}
    found |= {name: _LEFT_OUT[why] for name, why in assessment.left_out.items()}
    rows = [found.get(name, ("skipped", "no points")) for name in points.pool.names]
    return Statuses(points.pool.names, [row[0] for row in rows], [row[1] for row in rows])


def _inactive(assessment: Assessment) -> Flags:
    return assessment.flat & ~assessment.diagnosis.effect.saturated


def set_findings(assessment: Assessment, sets: Statuses, doubts: Sequence[Doubt]) -> list[Finding]:
    """For a few sets, each doubt in full. For many, a summary: the table has the rest."""
    many = len(sets.names) > FEW_SETS
    own = [each for each in doubts if many and each.sets.any() and assessment.system.falls_apart]
    # What concerns most sets is a matter of the model, and is worth its sentence.
    brief = [each for each in own if 2 * each.sets.sum() < assessment.sound.sum()]
    findings = []
    if brief:
        counts = Counter[str]()
        for each in own:
            count = np.count_nonzero(each.sets & ~assessment.failed)
            counts[each.reason] = max(counts[each.reason], int(count))
        usual = [f"{reason} ({count:,})" for reason, count in (+counts).most_common(_MOST_REASONS)]
        text = f"{counted(sets.status.count('check'), 'set')} to check: {listed(usual)}."
        findings += [Finding("warning", f"{text} The table gives each set's reason.")] * bool(usual)
    told = {id(each) for each in brief if not each.finding.rows and not each.general}
    findings += [each.finding for each in doubts if id(each) not in told]
    if assessment.converged and (failed := sets.named("failed")):
        every = zip(sets.status, sets.reason, strict=True)
        reasons = {reason.split(";")[0] for status, reason in every if status == "failed"}
        text = f"The fit failed for {quoted(failed, 4)} ({'; '.join(sorted(reasons))})."
        findings.append(Finding("warning", f"{text} That does not affect the other sets."))
    return findings + _not_fitted(assessment, sets, many)


def _not_fitted(assessment: Assessment, sets: Statuses, many: bool) -> list[Finding]:
    findings, left_out = [], assessment.left_out
    if short := [name for name, why in left_out.items() if why == "short"]:
        text = f"Skipped, with fewer points than parameters: {quoted(short, 4)}."
        findings.append(Finding("warning", f"{text} The other sets were fitted."))
    if removed := [name for name, why in left_out.items() if why == "flat"]:
        text = (
            f"No effect in {quoted(removed)}: the model does {_FLAT} there. Such a set cannot "
            "determine its own parameters, so the global fit was made without "
            f"{'it' if len(removed) == 1 else 'them'}."
        )
        findings.append(Finding("warning", text))
    if full := [name for name, why in left_out.items() if why == "saturated"]:
        text = f"Left out of the global fit, with the full effect at every dose: {quoted(full)}."
        findings.append(Finding("warning", f"{text} Dilute further."))
    if (inactive := _inactive(assessment)).any() and not inactive.all():
        flat = [assessment.problem.label(at) for at in np.flatnonzero(inactive).tolist()]
        # In a screen, inactive compounds are an answer like any other.
        level: Level = "note" if many else "warning"
        text = f"No effect in {quoted(flat, 4)}: the model does {_FLAT} there."
        findings.append(Finding(level, text))
    return findings


def sets_table(
    assessment: Assessment,
    sets: Statuses,
    fitted: Mapping[str, Quantity],
    following: Mapping[str, Quantity],
    statistics: Mapping[str, Floats],
) -> ResultTable:
    problem, quantities = assessment.problem, {**fitted, **following}
    wanted, present = answered(assessment, quantities), problem.points.counts > 0
    columns: list[Column] = [
        TextColumn("data_set", np.arange(len(sets.names), dtype=np.int32), tuple(sets.names)),
        TextColumn.of("status", sets.status),
        TextColumn.of("reason", sets.reason),
    ]
    words, spoken = dict(_WORDS), spoken_names(assessment, quantities)

    def added(name: str, values: Floats, heading: str = "") -> str:
        cells = np.full(len(present), np.nan)
        cells[present] = values
        name = unique_name(name, [each.name for each in columns])
        columns.append(NumberColumn(name, cells))
        words[name] = heading or words[name]
        return name

    curved = not (assessment.system.linear | assessment.system.held).all()
    hidden = (assessment.failed | (assessment.flat & curved))[:, None]
    numbers = {name: np.where(hidden, np.nan, each.numbers) for name, each in quantities.items()}
    # A value that the data do not determine would sort among the real ones.
    for name in wanted:
        used = parse(problem.model.derived[name]).names if name in following else [name]
        places = [assessment.system.names.index(each) for each in used]
        numbers[name][assessment.uncertainty.undetermined[:, places].any(axis=1)] = np.nan
    names = {
        name: added(name, numbers[name][:, 0], spoken.get(name, name))
        for name in dict.fromkeys([*fitted, *wanted])
    }
    leading = [Leading("data_set"), Leading("status")]
    for name in wanted:
        low, high = (
            added(f"{name}_ci_{end}", numbers[name][:, at], f"{words[names[name]]}, 95% {side}")
            for at, end, side in ((2, "low", "interval from"), (3, "high", "interval to"))
        )
        if not quantities[name].common or len(wanted) == 1:
            leading.append(Leading(names[name], problem.unit_of(name), low, high))
    for label in set_labels(problem.points.pool):
        columns.append(replace(label, name=unique_name(label.name, [c.name for c in columns])))
        leading.append(Leading(columns[-1].name))
    for name in ("points", "r_squared", "lack_of_fit_p"):
        if name in statistics:
            column = added(name, statistics[name], _WORDS[name])
            leading += [Leading(column)] if name != "points" else []
    several = len(sets.names) > 1
    leading += [Leading("reason")] if any(sets.reason) else []
    table = Table("sets", tuple(columns))
    return ResultTable(table, "Sets", words, not several, tuple(leading) if several else ())
