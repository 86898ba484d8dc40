"""The tables of a result. Their names and their columns' names are those of the CSV files."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from engine.data import Table
from engine.data.names import unique_name
from engine.data.numeric import Floats
from engine.data.samples.modes import places
from engine.factors.assess.assessment import Assessment, SampleScores
from engine.factors.report.indices import indices_table
from engine.factors.solve.model import seen_loadings
from engine.result import ResultTable, Statistic, statistics_table

_LONG = 60  # samples
_WORDS = {
    "sample": "Sample",
    "component": "Component",
    "components": "Components",
    "explained_percent": "Variation explained (%)",
    "weighted_rss": "Weighted sum of squares",
    "residual_sd": "Weighted residual SD",
    "degrees_of_freedom": "Degrees of freedom",
    "samples": "Samples",
    "starts": "Starts",
    "starts_agreeing": "Starts that reached this fit",
    "core_consistency": "Core consistency (%)",
    "split_half": "Odd against even samples",
    "s4c6t3": "Split-half agreement",
    "converged": "Converged",
    "emission_peak": "Emission peak (nm)",
    "excitation_peak": "Excitation peak (nm)",
    "analyte": "Analyte",
    "known_samples": "Known samples",
    "r_squared_fitted": "R², as fitted",
    "r_squared_cv": "R², cross-validated",
    "comparison": "Halves",
    "congruence": "Lowest split-half congruence",
    "unsound": "Implausible components",
    "rmsec": "RMSEC",
    "rmsecv": "RMSECV",
    "rmsecv_ordinary": "RMSECV of ordinary PCA",
    "known": "Known",
    "predicted": "Predicted",
    "cross_validated": "Cross-validated",
    "cross_validated_ordinary": "Ordinary PCA, cross-validated",
    "leverage": "Leverage",
    "residual": "Weighted residual (RMS)",
    "offset": "Offset",
    "emission": "Emission (nm)",
    "excitation": "Excitation (nm)",
    "variable": "Variable",
}


def tables(assessment: Assessment) -> Iterator[ResultTable]:
    groups = [(assessment.new, "new_", " of new samples")] if assessment.new else []
    groups.append((assessment.fitted, "", ""))
    yield _components(assessment)
    if assessment.comparisons:
        yield _split_half(assessment)
    if assessment.candidates:
        yield _sweep(assessment)
    if assessment.indices:
        settings, names = assessment.problem.settings, assessment.problem.unaveraged.names
        yield indices_table(names, assessment.indices, settings.raman_units)
    if assessment.calibrations:
        yield _calibration(assessment)
        yield from (_concentrations(assessment, *group) for group in groups)
        yield _calibration_points(assessment)
    yield _statistics(assessment)
    for group in groups:
        yield from _of_samples(assessment, *group)
    yield from _loadings(assessment)


def _table(name: str, title: str, columns: Mapping[str, Any], long: bool = False) -> ResultTable:
    numbered = {n: n.replace("_", " ").capitalize() for n in columns if n.startswith("component_")}
    words = {key: _WORDS[key] for key in columns if key in _WORDS}
    return ResultTable(Table.of(name, columns), title, words | numbered, long)


def _filled(columns: Mapping[str, Sequence[float]]) -> dict[str, Any]:
    """Without the columns that do not apply."""
    return {name: cells for name, cells in columns.items() if not np.isnan(cells).all()}


def _by_component(matrix: Floats) -> dict[str, Floats]:
    return {f"component_{n}": np.ascontiguousarray(each) for n, each in enumerate(matrix.T, 1)}


def _components(assessment: Assessment) -> ResultTable:
    numbers = range(len(assessment.shares))
    columns: dict[str, Any] = {"component": [n + 1 for n in numbers]}
    columns["explained_percent"] = assessment.shares
    if peaks := assessment.peaks:
        columns |= {"excitation_peak": peaks.excitation, "emission_peak": peaks.emission}
    if made := assessment.comparisons:
        columns["congruence"] = np.min([each.congruences for each in made], axis=(0, 1))
    if assessment.problem.structure.parafac and assessment.calibrations:
        followed = (
            [c.analyte for c in assessment.calibrations if c.component == n] for n in numbers
        )
        columns["analyte"] = [", ".join(names) for names in followed]
    return _table("components", "Components", columns)


def _split_half(assessment: Assessment) -> ResultTable:
    made, count = assessment.comparisons or (), len(assessment.shares)
    columns: dict[str, Any] = {
        "component": np.repeat(np.arange(1, count + 1), len(made)),
        "comparison": [" against ".join(each.names) for each in made] * count,
    }
    modes, words = np.array([each.congruences for each in made]).transpose(1, 2, 0), {}
    for axis, values in zip(assessment.problem.samples.grid.axes, modes, strict=True):
        columns[name := unique_name(axis.name, columns)] = values.ravel()
        words[name] = f"Congruence: {axis.name}"
    table = _table("split_half", "Split-half validation", columns)
    return replace(table, words={**table.words, **words})


def _sweep(assessment: Assessment) -> ResultTable:
    every = assessment.candidates
    numbers: dict[str, Sequence[float]] = {
        "components": [each.components for each in every],
        "weighted_rss": [each.solution.loss for each in every],
        "explained_percent": [100 * (1 - each.solution.loss / assessment.total) for each in every],
        "core_consistency": [each.core_consistency for each in every],
        "split_half": [e.comparisons[0].lowest if e.comparisons else math.nan for e in every],
    }
    words = ["yes" if each.solution.converged else "no" for each in every]
    columns = {**_filled(numbers), "converged": words, "unsound": [e.unsound for e in every]}
    if assessment.problem.structure.parafac:
        columns |= _filled({"s4c6t3": [each.split_half for each in every]})
    table = _table("sweep", "How many components", columns)
    return replace(table, words={**table.words, "weighted_rss": "Loss"})


def _calibration(assessment: Assessment) -> ResultTable:
    every, centred = assessment.calibrations, assessment.problem.structure.offsets
    numbers = {
        "known_samples": [each.count for each in every],
        "r_squared": [each.r_squared(each.predicted, centred) for each in every],
        "rmsec": [each.error(each.predicted) for each in every],
        "rmsecv": [each.error(each.held_out) for each in every],
    }
    optional = {
        "rmsecv_ordinary": [each.error(each.ordinary) for each in every],
        "component": [math.nan if c.component is None else c.component + 1 for c in every],
    }
    columns = {"analyte": [each.analyte for each in every], **numbers, **_filled(optional)}
    columns["r_squared_fitted"] = [each.r_squared(each.predicted) for each in every]
    columns["r_squared_cv"] = [each.r_squared(each.held_out) for each in every]
    table = _table("calibration", "Calibration", columns)
    about = "R² with intercept" if centred else "R² about zero (uncentred)"
    return replace(table, words={**table.words, "r_squared": about})


def _statistics(assessment: Assessment) -> ResultTable:
    solution = assessment.solution
    values = {
        "iterations": len(solution.losses) - 1,
        "points": assessment.problem.points,
        "samples": len(assessment.problem.samples),
        "components": len(assessment.shares),
        "weighted_rss": solution.loss,
        "degrees_of_freedom": assessment.freedom,
        "residual_sd": assessment.residual_sd,
        "explained_percent": assessment.explained,
        "core_consistency": assessment.core_consistency,
        "starts": len(solution.start_losses),
        "starts_agreeing": solution.agreeing,
    }
    rows = [Statistic(name, "", value) for name, value in values.items() if not math.isnan(value)]
    return statistics_table(rows, _WORDS)


def _of_samples(
    assessment: Assessment, scored: SampleScores, prefix: str, of: str
) -> Iterator[ResultTable]:
    names = scored.samples.names

    def table(name: str, title: str, columns: Mapping[str, Any]) -> ResultTable:
        return _table(prefix + name, title + of, {"sample": names, **columns}, len(names) > _LONG)

    yield table("scores", "Scores", _by_component(scored.scores))
    if assessment.peaks:
        yield table("fmax", "Fmax", _by_component(scored.scores * assessment.peaks.height))
    yield table("leverage", "Leverage", {"leverage": scored.leverage, "residual": scored.residual})


def _concentrations(
    assessment: Assessment, scored: SampleScores, prefix: str, of: str
) -> ResultTable:
    columns: dict[str, Any] = {"sample": scored.samples.names}
    for each in assessment.calibrations:
        columns[unique_name(each.analyte, columns)] = each.predict(scored.scores)
    table, title = Table.of(f"{prefix}concentrations", columns), f"Predicted concentrations{of}"
    return ResultTable(table, title, {"sample": _WORDS["sample"]}, len(table) > _LONG)


def _calibration_points(assessment: Assessment) -> ResultTable:
    every, names = assessment.calibrations, assessment.problem.samples.names
    columns: dict[str, Any] = {
        "sample": names * len(every),
        "analyte": [each.analyte for each in every for _ in names],
        "known": np.concatenate([each.known for each in every]),
        "predicted": np.concatenate([each.predicted for each in every]),
        "cross_validated": np.concatenate([each.held_out for each in every]),
    }
    if ordinary := [each.ordinary for each in every if each.ordinary is not None]:
        columns["cross_validated_ordinary"] = np.concatenate(ordinary)
    return _table("calibration_points", "Known and predicted", columns, long=True)


def _loadings(assessment: Assessment) -> Iterator[ResultTable]:
    """A position at which no sample has a value has empty loadings."""
    model, samples = assessment.solution.model, assessment.problem.samples
    unseen, grid = np.asarray(samples.missing.all(axis=0)), samples.grid
    positions: dict[str, Any] = {}
    for axis, length in zip(grid.axes, grid.shape, strict=True):
        cells = np.array(axis.labels, dtype=object) if axis.labels else places(axis, length)
        positions[unique_name(axis.name, positions)] = cells
    loadings = seen_loadings(model, ~unseen)
    if assessment.problem.structure.parafac:
        for name, each in zip(positions, loadings, strict=True):
            columns = {name: positions[name], **_by_component(each)}
            yield _table(f"loadings_{name}", f"Loadings: {name}", columns, long=True)
        return
    grids = np.meshgrid(*positions.values(), indexing="ij")
    where = {name: each.ravel() for name, each in zip(positions, grids, strict=True)}
    columns = where | _by_component(loadings[0])
    yield _table("_".join(["loadings", *where]), "Loadings", columns, long=True)
    if model.offsets is not None:
        offsets = np.where(unseen.ravel(), np.nan, model.offsets)
        yield _table("offsets", "Offsets", where | {"offset": offsets}, long=True)
