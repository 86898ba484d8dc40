"""Two fitted analyses of one kind, side by side."""

import math

from engine.data import Table
from engine.errors import InputError
from engine.result import VERDICT_WORDS, Finding, Result, ResultTable
from engine.session.state import Analysis
from engine.settings import described


def compared(first: Analysis, second: Analysis) -> Result:
    """What their method can say of the pair, then the settings that differ and the numbers."""
    assert first.fitted is not None and second.fitted is not None
    ours, theirs = first.fitted.result, second.fitted.result
    findings: list[Finding] = []
    tables: list[ResultTable] = []
    if first.method.compare is not None:
        try:
            verdict = first.method.compare((first.name, ours), (second.name, theirs))
            findings += verdict.findings
            tables += verdict.tables
        except InputError as error:
            findings.append(Finding("warning", str(error)))
    else:
        same = dict(first.fitted.checksums) == dict(second.fitted.checksums)
        findings.append(Finding("note", f"They fit {'the same' if same else 'different'} data."))
    for name, result in ((first.name, ours), (second.name, theirs)):
        answer = "".join(each.text for each in result.findings[:1])
        verdict_words = VERDICT_WORDS[result.verdict].lower()
        findings.append(Finding(result.verdict, f'"{name}" ({verdict_words}): {answer}'))
    words = {"first": first.name, "second": second.name}
    tables += _differences(
        described(first.fitted.settings), described(second.fitted.settings), words
    )
    for name in ("estimates", "statistics"):
        pair = [
            each for result in (ours, theirs) for each in result.tables if each.table.name == name
        ]
        if len(pair) == 2:
            tables.append(_beside(pair[0], pair[1], words))
    return Result(ours.converged and theirs.converged, tuple(findings), tuple(tables))


def _differences(
    first: list[tuple[str, str]], second: list[tuple[str, str]], words: dict[str, str]
) -> list[ResultTable]:
    ours, theirs = dict(first), dict(second)
    labels = [label for label in ours | theirs if ours.get(label) != theirs.get(label)]
    columns = {
        "Setting": labels,
        "first": [ours.get(label, "not set") for label in labels],
        "second": [theirs.get(label, "not set") for label in labels],
    }
    table = Table.of("settings", columns)
    return [ResultTable(table, "Settings that differ", words)] if labels else []


def _beside(first: ResultTable, second: ResultTable, words: dict[str, str]) -> ResultTable:
    ours, theirs = _values(first), _values(second)
    keys = list(ours | theirs)
    columns: dict[str, list[str] | list[float]] = {
        "Quantity": [name for name, _ in keys],
        "Data set": [data_set for _, data_set in keys],
        "first": [ours.get(key, math.nan) for key in keys],
        "second": [theirs.get(key, math.nan) for key in keys],
    }
    return ResultTable(Table.of(first.table.name, columns), first.title, words)


def _values(shown: ResultTable) -> dict[tuple[str, str], float]:
    rows = zip(*(shown.table[name] for name in ("name", "data_set", "value")), strict=True)
    return {(shown.heading(name), data_set): value for name, data_set, value in rows}
