"""Using a fitted alignment: predicting scores, and converting them between the tests' scales."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.align.settings import AlignSettings
from engine.align.setup.columns import matching
from engine.align.solve.moments import Model
from engine.align.solve.prediction import Predictor, linear
from engine.data import NumberColumn, Table
from engine.data.numeric import Flags, Floats
from engine.data.pool import Pool
from engine.errors import InputError
from engine.method import Inputs
from engine.prose import counted, listed, roughly
from engine.result import Finding, Result, ResultTable

# Rounding may put the very value that set a limit a hair beyond it.
_HAIR = 1e-9
# Up to this many rows, a table stands at the top of the results and goes into reports.
_SHORT = 30
_WORDS = {
    "score": "Score",
    "predicted": "Predicted score",
    "converted": "Converted score",
    "outside_range": "Outside the fitted range (1 = yes)",
    "beyond_scale": "Beyond the scale's ends (1 = yes)",
}


@dataclass(frozen=True, eq=False)
class Alignment:
    """What a result says about new data. A range has a row of least and one of greatest values."""

    sets: tuple[str, ...]
    parameters: tuple[str, ...]
    gains: Floats
    offsets: Floats
    predictor: Predictor
    ends: Floats
    score_range: Floats
    parameter_range: Floats

    @classmethod
    def of(cls, result: Result) -> Alignment:
        sets, values = result.labels["sets"], result.table("estimates")["value"]
        gains, offsets = values[: 2 * len(sets)].reshape(-1, 2).T
        ranges = result.arrays["score_range"], result.arrays["parameter_range"]
        arrays = result.arrays
        if "predictor_lines" in arrays:
            lows, spans = arrays["predictor_lines"]
            blend, bent = arrays["predictor_weights"], result.labels["prediction"] == ("logistic",)
            predictor = Predictor(blend[:-1], np.asarray(blend[-1]), lows, spans, bent)
        else:
            weights, constant = values[2 * len(sets) : -1], np.asarray(values[-1])
            predictor = linear(Model(gains, offsets, weights, constant))
        parameters, ends = result.labels["parameters"], np.sort(arrays["ends"]).T
        return cls(sets, parameters, gains, offsets, predictor, ends, *ranges)

    @np.errstate(all="ignore")
    def predict(self, parameters: Floats, to_set: str) -> tuple[Floats, Flags]:
        """A score for each row of parameters, and which cells lie outside the fitted range."""
        scores = self.predictor.scores(parameters, np.array([self._place(to_set, "to_set")]))
        scores = np.where(np.isfinite(scores), scores, np.nan)
        return scores, _outside(parameters, self.parameter_range)

    @np.errstate(all="ignore")
    def convert(self, scores: Floats, from_set: str, to_set: str) -> tuple[Floats, Flags]:
        """The scores on another scale, and which lie outside what either test was fitted on."""
        source = self._place(from_set, "from_set")
        converted = self._on_scale(self.gains[source] * scores + self.offsets[source], to_set)
        return converted, self.beyond(scores, from_set) | self.beyond(converted, to_set)

    def beyond(self, scores: Floats, name: str) -> Flags:
        """Which scores lie outside those that a set had."""
        return _outside(scores, self.score_range[:, self.sets.index(name)])

    def off_scale(self, scores: Floats, name: str) -> Flags:
        """Which scores lie beyond the ends of a set's scale."""
        return _outside(scores, self.ends[:, self.sets.index(name)])

    def scale_span(self, name: str) -> str:
        return " to ".join(roughly(end, 4) for end in self.ends[:, self.sets.index(name)])

    def parameter_spans(self, which: Flags) -> list[str]:
        chosen = np.flatnonzero(which).tolist()
        return [f'"{self.parameters[at]}" {self.parameter_span(at)}' for at in chosen]

    def parameter_span(self, at: int) -> str:
        return " to ".join(roughly(end, 4) for end in self.parameter_range[:, at])

    def score_span(self, name: str) -> str:
        return " to ".join(roughly(end, 4) for end in self.score_range[:, self.sets.index(name)])

    def _on_scale(self, corrected: Floats, name: str) -> Floats:
        """Eq. 5 backwards. A gain of 0 has no way back."""
        at = self._place(name, "to_set")
        scores = (corrected - self.offsets[at]) / self.gains[at]
        return np.where(np.isfinite(scores), scores, np.nan)

    def _place(self, name: str, setting: str) -> int:
        if name not in self.sets:
            raise InputError(f'"{name}" takes no part in the fit. Choose another set.', setting)
        return self.sets.index(name)


def predictor_arrays(predictor: Predictor | None) -> dict[str, Floats]:
    """What `Alignment.of` needs where the estimates themselves do not predict."""
    if predictor is None:
        return {}
    return {
        "predictor_weights": np.append(predictor.weights, predictor.constant),
        "predictor_lines": np.array([predictor.lows, predictor.spans]),
    }


def _outside(values: Floats, limits: Floats) -> Flags:
    hair = _HAIR * (limits[1] - limits[0])
    return np.asarray((values < limits[0] - hair) | (values > limits[1] + hair))


def requested(alignment: Alignment, inputs: Inputs, settings: AlignSettings) -> list[Result]:
    """The predictions and conversions that the settings ask for."""
    parts = []
    if isinstance(table := inputs.others.get(settings.predict), Table):
        parts.append(_predictions(alignment, table, settings))
    if settings.convert_scores:
        typed = Table.of("", {"score": settings.convert_scores})
        parts.append(_conversions(alignment, typed, "score", settings))
    if isinstance(table := inputs.others.get(settings.convert), Table):
        parts.append(_conversions(alignment, table, settings.convert_column or "", settings))
    return parts


def _predictions(alignment: Alignment, table: Table, settings: AlignSettings) -> Result:
    columns = [column.values for column in matching.new_parameters(table, settings)]
    scores, outside = alignment.predict(np.column_stack(columns), settings.to_set or "")
    spans = alignment.parameter_spans(np.asarray(outside.any(axis=0)))
    rows = np.asarray(outside.any(axis=1))
    done = (
        f'Predicted {counted(np.isfinite(scores).sum(), "score")} for "{table.name}", on the '
        f'scale of "{settings.to_set}".'
    )
    off, ends = _off_scale(alignment, table, scores, settings.to_set or "")
    shown = _extended(table, "predictions", "predicted", scores, rows, off)
    findings = (Finding("good", done), *_range_warnings(table, scores, rows, spans), *ends)
    long = len(table) > _SHORT
    return Result(True, findings, (ResultTable(shown, "Predictions", _words(table), long),))


def _conversions(
    alignment: Alignment, table: Table, column: str, settings: AlignSettings
) -> Result:
    """A table without a name holds scores that were typed."""
    source, target = settings.from_set or "", settings.to_set or ""
    for setting, each in (("from_set", source), ("to_set", target)):
        if each in alignment.sets and np.isnan(alignment.gains[alignment.sets.index(each)]):
            raise InputError(f'Nothing links "{each}" to the others. Choose another set.', setting)
    given = table.numbers(column, "convert_column").values
    scores, outside = alignment.convert(given, source, target)
    spans = [f'"{name}" {alignment.score_span(name)}' for name in dict.fromkeys((source, target))]
    between = f'from the scale of "{source}" to that of "{target}"'
    if table.name:
        name, title = "converted_rows", "Converted rows"
        done = (
            f'Converted {counted(np.isfinite(scores).sum(), "score")} of "{table.name}" {between}.'
        )
    else:
        name, title = "converted_scores", "Converted scores"
        pairs = [
            f"{old:g} becomes {roughly(new, 4)}" for old, new in zip(given, scores, strict=True)
        ]
        done = f"Converted {between}: {listed(pairs)}."
    off, ends = _off_scale(alignment, table, scores, target)
    shown = _extended(table, name, "converted", scores, outside, off)
    findings = (Finding("good", done), *_range_warnings(table, scores, outside, spans), *ends)
    return Result(True, findings, (ResultTable(shown, title, _words(table), len(table) > _SHORT),))


def _extended(
    table: Table, name: str, column: str, scores: Floats, outside: Flags, off_scale: Flags
) -> Table:
    flags = map(NumberColumn.of, ("outside_range", "beyond_scale"), (outside, off_scale))
    return Pool((table,)).table(name, [NumberColumn(column, scores), *flags])


def _off_scale(
    alignment: Alignment, table: Table, scores: Floats, name: str
) -> tuple[Flags, list[Finding]]:
    off = alignment.off_scale(scores, name)
    if not len(rows := np.flatnonzero(off)):
        return off, []
    text = (
        f"{len(rows):,} of them {'lies' if len(rows) == 1 else 'lie'} beyond the ends of the scale "
        f"({alignment.scale_span(name)}), where no score can be. Read each as that end."
    )
    return off, [Finding("warning", text, {table.name: rows} if table.name else {})]


def _words(table: Table) -> dict[str, str]:
    """A user's own columns keep their names."""
    return {name: words for name, words in _WORDS.items() if name != "score" or not table.name}


def _range_warnings(
    table: Table, scores: Floats, outside: Flags, spans: Sequence[str]
) -> list[Finding]:
    findings = []
    if len(rows := np.flatnonzero(outside)):
        text = (
            f"{len(rows):,} of them {'lies' if len(rows) == 1 else 'lie'} outside the fitted "
            f"range ({listed(spans, 3)}), where the model is untested."
        )
        findings.append(Finding("warning", text, {table.name: rows} if table.name else {}))
    if table.name and len(rows := np.flatnonzero(np.isnan(scores))):
        text = f'{counted(len(rows), "row")} of "{table.name}" got no score, for want of a number.'
        findings.append(Finding("warning", text, {table.name: rows}))
    return findings
