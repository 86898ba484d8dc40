"""Each x that was read off a curve, and the mean of each sample's replicates."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.bands import Trace
from engine.curves.assess.unknowns import Unknown, read_off, replicate_mean
from engine.curves.setup.guessing.column_names import unit_in
from engine.curves.setup.points import named_rows
from engine.curves.setup.problem import Problem
from engine.curves.setup.readings.plate import AMOUNT
from engine.curves.setup.readings.samples import Samples, samples_of
from engine.data import Table
from engine.data.names import unique_name
from engine.data.numeric import Floats
from engine.prose import counted, listed, quoted, roughly
from engine.result import Finding, Quantity, ResultTable

_WORDS = {
    "data_set": "Data set",
    "row": "Row",
    "y": "Measured y",
    "std_error": "Standard error",
    "ci_low": "95% interval from",
    "ci_high": "95% interval to",
    "remark": "Remark",
    "sample": "Sample",
    "range": "Standards' range",
    "replicates": "Replicates",
    "read": "Read off",
    "sd": "SD",
    "cv_percent": "CV (%)",
    "dilution": "Dilution",
}
_OF_SAMPLES = (
    *("sample", "data_set", "value", "sd", "cv_percent"),
    *("replicates", "read", "dilution", "range"),
)
_MOST_TOLD, _USUAL_CV = 3, 20
_RANGES = {-1: "below", 0: "within", 1: "above"}


class _Line(NamedTuple):
    """`sample` is a place among the samples; None for a y that was typed in."""

    data_set: str
    sample: int | None
    y: float
    found: Unknown


def unknowns(
    assessment: Assessment, traces: list[Trace]
) -> tuple[list[ResultTable], list[Finding]]:
    """For the y values typed in, on every curve; and for rows with a y but no x, on their own."""
    problem, model = assessment.problem, assessment.problem.model
    if len(model.columns) > 1 or (model.left is not None and model.left.names != ("y",)):
        return [], []
    samples = samples_of(problem.points.pool, next(iter(model.columns.values())))
    lines = _lines(assessment, traces, samples)
    if not lines:
        return [], _unread(problem, samples, lines)
    tables = [_each_reading(problem, samples, lines)]
    text = f'The table "Unknowns" has {counted(len(lines), "value")} of x read off the curve.'
    doubts = sum(bool(_remark(line.found)) for line in lines)
    text += f" See its remarks on {doubts:,} of them." if doubts else ""
    findings = [Finding("warning" if doubts and problem.settings.unknowns else "note", text)]
    findings += _unread(problem, samples, lines)
    meant = problem.settings.unknowns or not samples.are_controls
    if meant and (summary := _each_sample(problem, samples, lines)) is not None:
        return [summary, *tables], [*_sample_findings(problem, summary.table), *findings]
    return tables, findings


def _lines(assessment: Assessment, traces: list[Trace], samples: Samples) -> list[_Line]:
    problem, pool = assessment.problem, assessment.problem.points.pool
    typed, fitted = np.array(problem.settings.unknowns), np.flatnonzero(problem.points.counts)
    if not len(typed) and not len(samples.rows):
        return []
    # A single curve serves every sample, whatever set its row is in.
    sets = pool.sets[samples.rows] if len(fitted) > 1 else np.full(len(samples.rows), fitted[0])
    lines = []
    for trace in traces:
        own = np.flatnonzero(sets == fitted[trace.set])
        if len(typed) or len(own):
            y = np.append(typed, pool.numbers(pool.y_column)[samples.rows[own]])
            wanted = np.append(_corrected(problem, trace, typed), pool.y[samples.rows[own]])
            places = [None] * len(typed) + own.tolist()
            lines += [
                _Line(problem.label(trace.set), places[found.place], y[found.place], found)
                for found in read_off(assessment, trace, problem.model.measured(wanted, {}))
            ]
    return lines


def _corrected(problem: Problem, trace: Trace, typed: Floats) -> Floats:
    """Typed values are readings like the others: less the set's blank, and normalised."""
    correction, rows = problem.points.pool.correction, problem.points.rows[trace.rows]
    if correction is None:
        return typed
    return np.asarray((typed - correction.offset[rows].mean()) * correction.scale[rows].mean())


def _each_reading(problem: Problem, samples: Samples, lines: list[_Line]) -> ResultTable:
    pool = problem.points.pool
    rows, starts = pool.source_rows(samples.rows), pool.sources.starts
    in_table = rows - starts[np.searchsorted(starts, rows, side="right") - 1] + 1

    def of_samples(values: Sequence[Any], otherwise: Any) -> list[Any]:
        return [otherwise if line.sample is None else values[line.sample] for line in lines]

    columns: dict[str, list[Any]] = {
        "data_set": [line.data_set for line in lines],
        "row": of_samples(in_table.tolist(), None),
        "y": [line.y for line in lines],
        **{name: [getattr(line.found, name) for line in lines] for name in Unknown._fields[1:5]},
        "remark": [_remark(line.found) for line in lines],
        "range": [_RANGES[line.found.side] for line in lines],
    }
    if any(samples.names):
        columns["sample"] = of_samples(samples.names, "")
    for label in samples.labels:
        cells = of_samples([label.text(row) for row in range(len(label))], "")
        if cells != columns.get("sample"):
            columns[unique_name(label.name, [*columns, *_WORDS])] = cells
    words = _WORDS | {"value": _heading(problem)}
    return ResultTable(Table.of("unknowns", columns), "Unknowns", words)


def _each_sample(problem: Problem, samples: Samples, lines: list[_Line]) -> ResultTable | None:
    """Rows of one name and dilution are replicates."""
    groups: dict[tuple[str, str, float], list[Unknown]] = {}
    for at, line in enumerate(lines):
        name = "" if line.sample is None else samples.names[line.sample]
        dilution = problem.settings.dilution
        dilution = dilution if line.sample is None else float(samples.dilutions[line.sample])
        if (name or dilution != 1) and line.found.solutions < 2:
            groups.setdefault((line.data_set, name or f"Unknown {at + 1}", dilution), []).append(
                line.found
            )
    rows = []
    for (data_set, name, dilution), found in groups.items():
        mean, sd, count = replicate_mean(found)
        sides = sorted({each.side for each in found})
        where = " or ".join(_RANGES[side] for side in sides if side) or _RANGES[0]
        where = f"partly {where}" if 0 in sides and len(sides) > 1 else where
        cv = 100 * sd / abs(mean) if mean else np.nan
        numbers = (mean * dilution, sd * dilution, cv, len(found), count, dilution)
        rows.append((name, data_set, *numbers, where))
    if not rows:
        return None
    table = Table.of("samples", dict(zip(_OF_SAMPLES, zip(*rows, strict=True), strict=True)))
    # Rows that merely lack an x are not what the fit is for.
    meant = problem.settings.unknowns or problem.x_kind not in ("time", "celsius", "kelvin")
    words = _WORDS | {"value": f"{_heading(problem)}, mean"}
    return ResultTable(
        table, "Samples", words, leading=tuple(map(Quantity, _OF_SAMPLES)) if meant else ()
    )


def _sample_findings(problem: Problem, table: Table) -> list[Finding]:
    within = np.array(table["range"]) == _RANGES[0]
    names, findings = np.array(table["sample"]), []
    if outside := names[~within].tolist():
        text = (
            f"Readings of {quoted(outside)} lie outside the range of the standards, where the "
            "curve is a guess. Measure them again at another dilution."
        )
        lost = (table["read"] < table["replicates"]) & (table["read"] > 0)
        text += " A mean leaves out readings that the curve never reaches." * bool(lost.any())
        findings.append(Finding("warning", text))
    if scattered := names[within & (table["cv_percent"] > _USUAL_CV)].tolist():
        text = f"The replicates of {quoted(scattered)} disagree, with a CV above {_USUAL_CV}%."
        findings.append(Finding("warning", f"{text} Check them in the table of unknowns."))
    if unclear := names[np.isnan(table["dilution"])].tolist():
        text = f"The dilution of {quoted(unclear)} is not understood. Write it as 10 or 1:10."
        findings.append(Finding("warning", text))
    return findings


def with_samples(problem: Problem, tables: Sequence[ResultTable], answer: Finding) -> Finding:
    """A standard curve is fitted for its samples, so they come first."""
    table = next((each.table for each in tables if each.leading), None)
    if table is None or answer.level != "good":
        return answer
    unit = unit_in(problem.x_labels[0])
    read = [
        f'"{name}" {roughly(x)} {unit}'.strip() + f" ({where} the standards)" * (where != "within")
        if np.isfinite(x)
        else f'"{name}" {where} the standards'
        for name, x, where in zip(table["sample"], table["value"], table["range"], strict=True)
    ]
    if len(read) > _MOST_TOLD:
        within = table["range"].count(_RANGES[0])
        share = "all" if within == len(read) else f"{within:,} of them"
        read = [f"{counted(len(read), 'sample')}, {share} within the standards' range"]
    diluted = ", times their dilution" if (table["dilution"] != 1).any() else ""
    return replace(answer, text=f"Read off the curve{diluted}: {listed(read)}. {answer.text}")


def _unread(problem: Problem, samples: Samples, lines: list[_Line]) -> list[Finding]:
    read = {line.sample for line in lines}
    rows = samples.rows[[at not in read for at in range(len(samples.rows))]]
    if not len(rows) or not any(samples.names) or samples.are_controls:
        return []
    pool = problem.points.pool
    text = f"Not read off a curve, as they belong to none of the sets: {named_rows(pool, rows)}."
    return [Finding("warning", text, pool.places(rows))]


def _heading(problem: Problem) -> str:
    return problem.x_labels[0].replace(AMOUNT, "Concentration")


def _remark(found: Unknown) -> str:
    if not found.solutions:
        return "the curve does not reach this y"
    remarks = {
        "beyond the fitted points": found.extrapolated,
        f"one of {found.solutions} solutions": found.solutions > 1,
        "the interval has no end": np.isnan(found.ci_low + found.ci_high),
    }
    return "; ".join(text for text, applies in remarks.items() if applies)
