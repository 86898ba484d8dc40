"""The settings of "Find components"."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from engine.data import Array, Table
from engine.factors.setting_kinds import (
    AuxiliaryData,
    Blank,
    ComponentCount,
    ManyColumns,
    MaxComponents,
    Modes,
    Range,
    Ridge,
    SampleName,
    SheetBlanks,
    Spectra,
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
_VALIDATION, _RIDGES, _CORRECTIONS = (
    "Constraints and validation",
    "Scatter ridges",
    "More corrections",
)


def _errors_are(*sources: str) -> Callable[[FactorSettings], bool]:
    return lambda settings: settings.errors in (None, *sources)


def _is_eem(settings: FactorSettings) -> bool:
    return settings.emission is not None or settings.excitation is not None


def _for_eems(name: str) -> Callable[[FactorSettings], bool]:
    """A setting that is on stays in view for other data, where `check` objects to it."""
    return lambda settings: _is_eem(settings) or bool(getattr(settings, name))


def _has_model(settings: FactorSettings) -> bool:
    return settings.model != "none"


def _weights_scatter(settings: FactorSettings) -> bool:
    return _has_model(settings) and settings.scatter


@dataclass(frozen=True)
class FactorSettings:
    """What does not apply to the data, such as `emission` to a table, is left None and hidden."""

    model: str | None = setting(
        None,
        "Model",
        "PARAFAC recovers the pure spectra from three-way data, such as excitation-emission "
        "matrices. PCA sums up any data in a few orthogonal components. Fluorescence "
        "indices need no model.",
        Choice({"pca": "PCA", "parafac": "PARAFAC", "none": "None: indices only"}),
        follows_data=True,
    )
    components: int | str | None = setting(
        None,
        "Components",
        "How many components to fit: for a mixture, the number of substances in it. With auto, "
        "several numbers are fitted, and the largest that passes the tests is kept.",
        ComponentCount(1, MOST_COMPONENTS),
        when=_has_model,
        decisive=True,
    )
    sweep: int | None = setting(
        None,
        "Compare fits",
        "Also fit every number of components up to this one, and compare them by split halves, "
        "residuals and the spectra's shape. Use it to choose how many.",
        MaxComponents(2, 12),
        when=_has_model,
    )
    offsets: bool = setting(
        True,
        "Fit offsets (centre the data)",
        "Give each variable a constant of its own in PCA, fitted together with the components. "
        "Turn it off if the model should pass through zero.",
        Toggle(),
        flag="--no-offsets",
        when=lambda s: s.model in (None, "pca"),
    )
    nonnegative: bool = setting(
        False,
        "No negative values",
        "Keep PARAFAC's scores and loadings at or above zero, as amounts and spectra are. It "
        "also cures components that cancel each other.",
        Toggle(),
        when=lambda s: _has_model(s) and (s.model != "pca" or s.nonnegative),
    )
    unimodal: bool = setting(
        False,
        "Unimodal emission",
        "Allow each emission spectrum one peak only, and no negative values. Use it when a "
        "component has two peaks that more components do not part.",
        Toggle(),
        section=_VALIDATION,
        when=lambda s: s.model == "parafac" and (_is_eem(s) or s.unimodal),
    )
    split_half: bool = setting(
        False,
        "Validate by split halves",
        "Fit six halves of the samples apart (S4C6T3), and see whether they give the same "
        "spectra. Comparing fits always does this.",
        Toggle(),
        section=_VALIDATION,
        when=lambda s: s.model == "parafac",
    )
    normalise: str = setting(
        "no",
        "Normalise samples",
        "Give each sample an error as large as the spread of its cells, or its square root, so "
        "that strong samples do not rule the fit. Scores stay in the data's units.",
        Choice({"no": "No", "sd": "By their SD", "root": "By the root of their SD"}),
        section=_VALIDATION,
        when=_has_model,
    )
    errors: str | None = setting(
        None,
        "Errors",
        "What is known of the measurement errors. Noisier cells then count for less. Pool "
        "replicates over the samples if each has only two or three.",
        Choice(ERRORS),
        when=_has_model,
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
        when=lambda s: _has_model(s) and (_is_eem(s) or s.scatter),
    )
    rayleigh: tuple[float, float] = setting(
        paper.RAYLEIGH,
        "Rayleigh ridge",
        "The ridge where emission equals excitation: its width (a standard deviation, in nm) and "
        "its height (in ordinary errors). Raise them until the veil covers the scatter.",
        Ridge(),
        section=_RIDGES,
        when=_weights_scatter,
    )
    raman: tuple[float, float] = setting(
        paper.RAMAN,
        "Raman ridge",
        "The solvent's Raman ridge: its width (a standard deviation, in nm) and its height (in "
        "ordinary errors). Raise them if the ridge shows in the residuals.",
        Ridge(),
        section=_RIDGES,
        when=_weights_scatter,
    )
    second_order: tuple[float, float] = setting(
        paper.SECOND_ORDER,
        "Second order",
        "The ridge where emission is twice the excitation: its width in nm and its height. Give "
        "it a height if your emission range reaches that far.",
        Ridge(),
        section=_RIDGES,
        when=_weights_scatter,
    )
    second_raman: tuple[float, float] = setting(
        paper.SECOND_RAMAN,
        "Second-order Raman",
        "The ridge at twice the Raman wavelength: its width in nm and its height. Give it a "
        "height if your emission range reaches that far.",
        Ridge(),
        section=_RIDGES,
        when=_weights_scatter,
    )
    zero_below: bool = setting(
        False,
        "Zeros below excitation",
        "Take emission more than 20 nm below the excitation to be zero. This keeps spectra from "
        "growing false peaks where no cell counts.",
        Toggle(),
        section=_RIDGES,
        when=_weights_scatter,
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
    sheet_blanks: bool | None = setting(
        None,
        "Blanks of the sample sheet",
        "Subtract from each sample the blank that was found for it in its folder.",
        SheetBlanks(),
        decisive=True,
    )
    inner_filter: bool | None = setting(
        None,
        "Correct the inner filter",
        "Make up for the light that each sample absorbs, from its absorbance spectrum. Turn it "
        "off if the instrument's software has done so.",
        Toggle(),
        when=_for_eems("inner_filter"),
        decisive=True,
    )
    path_length: float = setting(
        1.0,
        "Path length (cm)",
        "The path of the cuvette in which absorbance was measured. Fluorescence is taken to be "
        "measured in one of 1 cm.",
        Number(0, 1000, above=True),
        when=lambda s: bool(s.inner_filter or s.path_length != 1),
    )
    raman_units: bool = setting(
        False,
        "Raman units",
        "Divide each sample by the area of water's Raman peak in its blank, so that days and "
        "instruments can be compared.",
        Toggle(),
        when=_for_eems("raman_units"),
    )
    raman_area: str = setting(
        "eemr",
        "Raman area",
        "At excitation 350 nm: emission 371 to 427 nm as in eemR, or 378 to 424 nm less a "
        "baseline as in drEEM. Choose that of the work you compare with.",
        Choice({"eemr": "As in eemR", "dreem": "As in drEEM"}),
        section=_CORRECTIONS,
        when=lambda s: s.raman_units,
    )
    dilution: bool | None = setting(
        None,
        "Multiply by dilution",
        "Multiply each sample by its dilution factor in the sample sheet of the Data tab.",
        Toggle(),
        section=_CORRECTIONS,
        when=_for_eems("dilution"),
    )
    absorbance: str = setting(
        "",
        "Absorbance",
        "Absorbance spectra named like the samples, in place of those in the sample sheet: a "
        "table with a column for each, or on the command line a folder.",
        Spectra(_NUMBERS, "From the sample sheet"),
        section=_CORRECTIONS,
        when=_for_eems("absorbance"),
    )
    excitation_correction: str = setting(
        "",
        "Excitation factors",
        "The instrument's spectral correction: a table of excitation wavelengths and factors to "
        "multiply by. Leave it out if the instrument applies them itself.",
        AuxiliaryData((Table,)),
        section=_CORRECTIONS,
        when=_for_eems("excitation_correction"),
    )
    emission_correction: str = setting(
        "",
        "Emission factors",
        "The instrument's spectral correction: a table of emission wavelengths and factors to "
        "multiply by. Leave it out if the instrument applies them itself.",
        AuxiliaryData((Table,)),
        section=_CORRECTIONS,
        when=_for_eems("emission_correction"),
    )
    indices: bool = setting(
        False,
        "Indices and peaks",
        "Add a table of FI, BIX, HIX, the peaks B, T, A, M and C, and from absorbance a254, "
        "E2:E3 and the spectral slopes.",
        Toggle(),
        when=lambda s: s.indices or (_has_model(s) and _is_eem(s)),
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
        "are cropped and corrected like the others.",
        AuxiliaryData(_NUMBERS),
        section=_VALIDATION,
        when=_has_model,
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
        when=_has_model,
    )
    starts: int = setting(
        10,
        "Starts",
        "How many starting points to try; the best fit is kept. They are the same on every run. "
        "Raise it if they disagree.",
        Integer(1, 1000),
        section=ADVANCED,
        when=_has_model,
    )
    max_iterations: int | None = setting(
        None,
        "Iteration limit",
        "Where each start gives up. Raise it if the loss was still falling.",
        Integer(1, 10_000_000),
        section=ADVANCED,
        when=_has_model,
        follows_data=True,
    )
    tolerance: float | None = setting(
        None,
        "Tolerance",
        "A fit has converged when the loss (in the MILES loop, the model) changes by less than "
        "this fraction. Raise it for a quicker, rougher fit.",
        Number(0, 0.1, above=True),
        section=ADVANCED,
        when=_has_model,
        follows_data=True,
    )
