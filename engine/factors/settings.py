"""The settings of "Find components"."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from engine.data import Array, Table
from engine.factors.setting_kinds import (
    AuxiliaryData,
    Blank,
    ManyColumns,
    MaxComponents,
    Modes,
    Range,
    Ridge,
    SampleName,
)
from engine.factors.solve import scatter as paper
from engine.setting_kinds import Choice, ColumnName, ColumnNames, Integer, Number, Toggle
from engine.settings import ADVANCED, setting

ERRORS = {
    "equal": "All alike",
    "sigma": "Standard deviations",
    "replicates": "Replicates, cell by cell",
    "pooled": "Replicates, pooled",
    "noise": "Correlated, from noise",
    "covariance": "Covariance matrix",
}
ALONG = {
    "samples": "Samples",
    "second": "Second mode",
    "third": "Third mode",
    "sample-cells": "All cells of a sample",
    "all": "All cells",
}
MOST_COMPONENTS = 50
_NUMBERS = (Table, Array)
_CROP, _TABLE = "Crop and leave out", "Table layout"


def _errors_are(*sources: str) -> Callable[[FactorSettings], bool]:
    return lambda settings: settings.errors in (None, *sources)


def _is_eem(settings: FactorSettings) -> bool:
    return settings.emission is not None or settings.excitation is not None


@dataclass(frozen=True)
class FactorSettings:
    """What does not apply to the data, such as `emission` to a table, is left None and hidden."""

    model: str | None = setting(
        None,
        "Model",
        "PARAFAC recovers the pure spectra from three-way data, such as excitation-emission "
        "matrices. PCA sums up any data in a few orthogonal components.",
        Choice({"pca": "PCA", "parafac": "PARAFAC"}),
        follows_data=True,
    )
    components: int | None = setting(
        None,
        "Components",
        "How many components to fit: for a mixture, the number of substances in it. If you do "
        "not know, let the next setting compare several numbers.",
        Integer(1, MOST_COMPONENTS),
    )
    sweep: int | None = setting(
        None,
        "Compare fits",
        "Also fit every number of components up to this one, and compare them by explained "
        "variation, core consistency and split-half agreement. Use it to choose how many.",
        MaxComponents(2, 12),
    )
    offsets: bool = setting(
        True,
        "Fit offsets (centre the data)",
        "Give each variable a constant of its own in PCA, fitted together with the components. "
        "Turn it off if the model should pass through zero.",
        Toggle(),
        flag="--no-offsets",
        when=lambda s: s.model != "parafac",
    )
    nonnegative: bool = setting(
        False,
        "No negative values",
        "Keep PARAFAC's scores and loadings at or above zero, as amounts and spectra are. It "
        "also cures components that cancel each other.",
        Toggle(),
        when=lambda s: s.model != "pca" or s.nonnegative,
    )
    errors: str | None = setting(
        None,
        "Errors",
        "What is known of the measurement errors. Noisier cells then count for less. Pool "
        "replicates over the samples if each has only two or three.",
        Choice(ERRORS),
    )
    sigma: str = setting(
        "",
        "Standard deviations",
        "A data set laid out like the data, with the standard deviation of each cell, or with "
        "one sample that stands for all.",
        AuxiliaryData(_NUMBERS, "Choose…"),
        when=_errors_are("sigma"),
    )
    replicates: str = setting(
        "",
        "Replicates share",
        "The column that is equal for the replicates of a sample. Without one, replicates have "
        "the same name, or names that differ only in an ending such as _1 and _2.",
        ColumnName(numbers_only=False, none="Their name"),
        when=_errors_are("replicates", "pooled"),
    )
    noise: str = setting(
        "",
        "Noise recordings",
        "Repeated measurements of noise alone, laid out like the samples. The covariance of the "
        "errors is estimated from them.",
        AuxiliaryData(_NUMBERS, "Choose…"),
        when=_errors_are("noise"),
    )
    covariance: str = setting(
        "",
        "Covariance",
        "A square table with the covariance of the errors along one mode, or between all cells "
        "(counted with the last mode running fastest).",
        AuxiliaryData(_NUMBERS, "Choose…"),
        when=_errors_are("covariance"),
    )
    correlated_along: str | None = setting(
        None,
        "Correlated along",
        "The direction in which neighbouring errors go together, such as the one that a filter "
        "smoothed. The samples are the first mode; of an EEM, emission is the second.",
        Modes(ALONG),
        when=_errors_are("noise", "covariance"),
        follows_data=True,
    )
    scatter: bool = setting(
        False,
        "Weight down scatter",
        "Let Rayleigh and Raman scatter, and emission below excitation, count for little. Use it "
        "for excitation-emission matrices unless the scatter was already removed.",
        Toggle(),
        when=lambda s: _is_eem(s) or s.scatter,
    )
    rayleigh: tuple[float, float] = setting(
        paper.RAYLEIGH,
        "Rayleigh ridge",
        "The ridge where emission equals excitation: its width (a standard deviation, in nm) and "
        "its height (in ordinary errors). Raise them until the veil covers the scatter.",
        Ridge(),
        when=lambda s: s.scatter,
    )
    raman: tuple[float, float] = setting(
        paper.RAMAN,
        "Raman ridge",
        "The solvent's Raman ridge: its width (a standard deviation, in nm) and its height (in "
        "ordinary errors). Raise them if the ridge shows in the residuals.",
        Ridge(),
        when=lambda s: s.scatter,
    )
    second_order: tuple[float, float] = setting(
        paper.SECOND_ORDER,
        "Second order",
        "The ridge where emission is twice the excitation: its width in nm and its height. Give "
        "it a height if your emission range reaches that far.",
        Ridge(),
        when=lambda s: s.scatter,
    )
    emission: tuple[float, ...] | None = setting(
        None,
        "Emission (nm)",
        "The emission wavelengths to fit. A step resamples them. For a file that does not hold "
        "its wavelengths, this says what they are.",
        Range(),
        section=_CROP,
        when=_is_eem,
        follows_data=True,
    )
    excitation: tuple[float, ...] | None = setting(
        None,
        "Excitation (nm)",
        "The excitation wavelengths to fit. A step resamples them. For a file that does not hold "
        "its wavelengths, this says what they are.",
        Range(),
        section=_CROP,
        when=_is_eem,
        follows_data=True,
    )
    variable_range: tuple[float, ...] | None = setting(
        None,
        "Range",
        "The part of each spectrum to fit, such as its wavelengths. A step resamples it.",
        Range(),
        section=_CROP,
        when=lambda s: s.variable_range is not None,
        follows_data=True,
    )
    blank: str = setting(
        "",
        "Blank",
        "A measurement of the solvent alone, subtracted from every sample. Of several, the mean "
        "is subtracted.",
        Blank(_NUMBERS),
    )
    blank_sample: str = setting(
        "",
        "Blank sample",
        "The name of the sample that is the blank. It is subtracted from the others.",
        SampleName(),
    )
    saturation: float | None = setting(
        None,
        "Saturated from",
        "Readings at or above this are left out. Set it to the detector's limit if peaks are "
        "cut off flat. In excitation-emission matrices such a limit is looked for.",
        Number(),
        section=_CROP,
        follows_data=True,
    )
    skip_below_excitation: bool = setting(
        False,
        "Leave out emission below excitation",
        "Treat these cells as missing, since nothing fluoresces there. Scatter weights all but "
        "do so already.",
        Toggle(),
        section=_CROP,
        when=lambda s: _is_eem(s) or s.skip_below_excitation,
    )
    interpolate: bool = setting(
        False,
        "Interpolate to one grid",
        "Put samples that were measured at different wavelengths on the commonest grid, within "
        "the range that all of them cover.",
        Toggle(),
        section=_CROP,
    )
    concentrations: str | None = setting(
        None,
        "Known concentrations",
        "A table with a column of sample names and a column for each substance. Samples that it "
        "leaves out or empty have their concentrations predicted.",
        AuxiliaryData((Table,)),
    )
    analytes: tuple[str, ...] | None = setting(
        None,
        "Calibrate for",
        "The columns of known concentrations, in that table or beside the spectra.",
        ColumnNames(of="concentrations"),
        when=lambda s: s.analytes is not None,
        follows_data=True,
    )
    new_samples: str = setting(
        "",
        "New samples",
        "Samples that get scores and concentrations from the model without changing it. They "
        "are cropped and blank-subtracted like the others.",
        AuxiliaryData(_NUMBERS),
    )
    samples_in: str | None = setting(
        None,
        "Each sample is",
        "Whether the table has a row for each sample, or a column for each with the wavelengths "
        "down the first.",
        Choice({"rows": "A row", "columns": "A column"}),
        section=_TABLE,
        when=lambda s: s.samples_in is not None,
        follows_data=True,
    )
    sample_column: str | None = setting(
        None,
        "Sample names",
        "The column that names the samples.",
        ColumnName(numbers_only=False, none="Row numbers"),
        section=_TABLE,
        when=lambda s: s.samples_in == "rows",
        follows_data=True,
    )
    columns: tuple[str, ...] | None = setting(
        None,
        "Variables",
        "The columns that hold the measurements. Untick totals and other numbers that are not.",
        ManyColumns(),
        section=_TABLE,
        when=lambda s: s.samples_in == "rows",
        follows_data=True,
    )
    solver: str = setting(
        "auto",
        "Solver",
        "The fastest route that the weights allow, or the MILES loop as its paper gives it, "
        "which is far slower when the weights are uneven.",
        Choice({"auto": "Fastest", "miles": "MILES loop"}),
        section=ADVANCED,
    )
    starts: int = setting(
        10,
        "Starts",
        "How many starting points to try; the best fit is kept. They are the same on every run. "
        "Raise it if they disagree.",
        Integer(1, 1000),
        section=ADVANCED,
    )
    max_iterations: int | None = setting(
        None,
        "Iteration limit",
        "Where each start gives up. Raise it if the loss was still falling.",
        Integer(1, 10_000_000),
        section=ADVANCED,
        follows_data=True,
    )
    tolerance: float | None = setting(
        None,
        "Tolerance",
        "A fit has converged when the loss (in the MILES loop, the model) changes by less than "
        "this fraction. Raise it for a quicker, rougher fit.",
        Number(0, 0.1, above=True),
        section=ADVANCED,
        follows_data=True,
    )
