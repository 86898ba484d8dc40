"""The settings of a curve fit."""

from collections.abc import Mapping
from dataclasses import dataclass

from engine.curves import setting_kinds
from engine.curves.library import find_entry
from engine.curves.peak_settings import BASELINE_WORDS, SHAPE_WORDS, PeakCount
from engine.data import Array, Table
from engine.setting_kinds import (
    Choice,
    ColumnName,
    DataName,
    Integer,
    Number,
    NumberList,
    Text,
    Toggle,
)
from engine.settings import ADVANCED, setting

ERRORS = {
    "none": "All alike (unweighted)",
    "sigma": "A column of SD or SE",
    "weight": "A column of weights",
    "1/y": "Relative: weight 1/y",
    "1/y2": "Relative: weight 1/y²",
    "replicates": "Scatter of replicates",
    "covariance": "A covariance matrix",
    "poisson": "Counts (Poisson)",
    "binomial": "So many out of so many",
}
# The power of |y| to which the variance is proportional.
RELATIVE = {"1/y": 1, "1/y2": 2}
# Errors that come in the units of y, and so give χ² a meaning of its own.
MEASURED = ("sigma", "replicates", "covariance")
COUNTS = ("poisson", "binomial")
MOST_ITERATIONS = 2000
_RANGE = "Range, blank and control"
_PEAKS = "More about the peaks"
_MORE = "Intervals and unknowns"


@dataclass(frozen=True)
class CurveSettings:
    x: tuple[str, ...] | None = setting(
        None,
        "x column",
        "What you set or varied: time, dose, wavelength. Your own formula can use several "
        "columns by their names, and may call the first one x.",
        setting_kinds.XColumns(),
    )
    time_unit: str | None = setting(
        None,
        "Time in",
        "The unit in which times are counted, and so that of rates and doubling times. Clock "
        "times and dates count from the first.",
        Choice({"s": "Seconds", "min": "Minutes", "h": "Hours", "d": "Days"}),
        when=lambda s: s.time_unit is not None,
    )
    y: str | tuple[str, ...] | None = setting(
        None,
        "y column",
        "What you measured. Choose several if sets, wells or replicates stand side by side.",
        setting_kinds.Columns(),
        decisive=True,
    )
    y_grouping: str = setting(
        "names",
        "y columns are",
        "How several y columns go together. By their names, WT_1 and WT_2 are replicates of the "
        "set WT, as are columns under one heading, and each well is a set.",
        Choice(
            {
                "names": "Grouped by their names",
                "sets": "Each a set of its own",
                "replicates": "Replicates of one set",
            }
        ),
        when=lambda s: len(s.y_columns) > 1,
    )
    set_column: str | tuple[str, ...] = setting(
        "",
        "Sets",
        "The column that says which set a row belongs to, if a table holds several. Each set "
        "gets its own curve. With several columns, each combination is a set.",
        setting_kinds.Columns(numbers_only=False, none="Each table is one set"),
        flag="--set",
        decisive=True,
    )
    wells: Mapping[str, str] = setting(
        {},
        "Plate",
        "What the wells hold: Blank, Control 0%, Control 100%, a standard such as "
        "'Standard @ 62.5', or a sample's name, with its dilution as in 'Mouse 1 1:20'.",
        setting_kinds.WellLabels(),
    )
    errors: str | None = setting(
        None,
        "Errors in y",
        "What you know of each point's uncertainty; less certain points then count less. Choose "
        "Poisson for counts, binomial for so many out of so many, and 1/y² if the scatter is a "
        "constant percentage.",
        Choice(ERRORS),
    )
    sigma: str | None = setting(
        None,
        "SD or SE column",
        "The column with each point's standard deviation or standard error σ, in the units of y. "
        "The point gets the weight 1/σ².",
        ColumnName(),
        when=lambda s: s.errors == "sigma",
    )
    weight: str | None = setting(
        None,
        "Weight column",
        "The column that multiplies each squared residual: 2 counts a point twice, and 0 leaves "
        "it out. Only ratios matter.",
        ColumnName(),
        when=lambda s: s.errors == "weight",
    )
    covariance: str = setting(
        "",
        "Covariance",
        "For correlated errors: a square matrix with a row and a column for each row of the data, "
        "in the same order.",
        DataName((Table, Array), none="Choose…"),
        when=lambda s: s.errors in ("covariance", None),
    )
    trials: str = setting(
        "",
        "Out of",
        "The column with the number tested, of which y counts those that responded, died or "
        "germinated. The model then gives the share that responds, from 0 to 1.",
        ColumnName(none="1 (y is 0 or 1)"),
        when=lambda s: s.errors in ("binomial", None),
        decisive=True,
    )
    overdispersion: bool = setting(
        False,
        "Allow for overdispersion",
        "Widen the intervals by as much as the counts scatter more than chance alone makes them, "
        "as when dishes or litters differ (quasi-likelihood).",
        Toggle(),
        when=lambda s: s.errors in COUNTS,
    )
    x_sigma: str = setting(
        "",
        "Errors in x",
        "The column with the standard deviation or standard error of each x, 0 where it is exact. "
        "Distances from the curve are then measured in both x and y (orthogonal distance "
        "regression).",
        ColumnName(none="None (x is exact)"),
        when=lambda s: (
            not (s.fits_peaks or s.errors in COUNTS or (s.wells and not s.x_sigma))
            and s.variance_ratio is None
        ),
        decisive=True,
    )
    bars: str = setting(
        "",
        "Error bars to draw",
        "A column of SD or SE that is drawn, but does not weight the points. The SD of a few "
        "replicates is too rough a measure to weight by.",
        ColumnName(none="None"),
        section=_RANGE,
        when=lambda s: s.errors not in MEASURED,
    )
    absolute_errors: bool = setting(
        False,
        "Trust the size of the error bars",
        "Take the error bars as absolute. Otherwise only their ratios count, and standard errors "
        "are rescaled by the scatter about the curve. Use it if you know the errors well.",
        Toggle(),
        when=lambda s: s.errors in MEASURED,
    )
    weight_by_curve: bool = setting(
        False,
        "Take y for the weights from the curve",
        "Weight by the fitted y instead of the measured one, which favours points that happen to "
        "lie low. Use it for small counts, zeros or a scatter above a few percent.",
        Toggle(),
        when=lambda s: not s.fits_peaks and s.errors in RELATIVE,
    )
    peaks: int | str = setting(
        "",
        "Peaks",
        "Fit any number of peaks on a baseline, in place of a model: so many, or as many as stand "
        "clear of the noise. On the plot, a click adds one and a right click removes it.",
        PeakCount(),
        when=lambda s: s.fits_peaks or not (s.errors == "binomial" or s.has_x_errors or s.wells),
        decisive=True,
    )
    shape: str = setting(
        "auto",
        "Peak shape",
        "Spectral lines are mostly Lorentzian or Voigt, diffraction peaks pseudo-Voigt, and "
        "chromatographic peaks Gaussian or tailing (an exponentially modified Gaussian).",
        Choice({"auto": "The one that fits best", **SHAPE_WORDS}),
        when=lambda s: s.fits_peaks,
    )
    baseline: str = setting(
        "auto",
        "Baseline",
        "What the peaks stand on. It is fitted along with them. The more it can bend, the more "
        "it can take from broad peaks.",
        Choice({"auto": "A line, bent if need be", **BASELINE_WORDS}),
        when=lambda s: s.fits_peaks,
    )
    degree: int = setting(
        2,
        "Degree",
        "Of the polynomial baseline: 2 is a parabola.",
        Integer(2, 12),
        when=lambda s: s.fits_peaks and s.baseline == "polynomial",
    )
    pieces: int | None = setting(
        None,
        "Spline pieces",
        "The smooth baseline is made of so many equal pieces. Keep each several times as wide as "
        "a peak.",
        Integer(1, 100),
        when=lambda s: s.fits_peaks and s.baseline == "smooth",
    )
    same_width: bool = setting(
        False,
        "All peaks equally wide",
        "Fit one FWHM for all peaks, as when the instrument sets it. It helps to tell overlapping "
        "peaks apart.",
        Toggle(),
        when=lambda s: s.fits_peaks,
    )
    same_shape: bool = setting(
        False,
        "All peaks of the same shape",
        "Fit one Lorentzian share, or one amount of tailing, for all peaks.",
        Toggle(),
        when=lambda s: s.fits_peaks and s.shape not in ("gaussian", "lorentzian"),
    )
    centres: tuple[float, ...] = setting(
        (),
        "Peaks near",
        "Where the peaks are, roughly: one is fitted for each, and no others. Clicks on the plot "
        "fill this in.",
        NumberList(),
        section=_PEAKS,
        when=lambda s: s.fits_peaks,
        empty="automatic",
    )
    hold_centres: bool = setting(
        False,
        "Hold the centres there",
        "Fit only heights and widths, where you know the exact places.",
        Toggle(),
        section=_PEAKS,
        when=lambda s: bool(s.centres),
    )
    direction: str = setting(
        "auto",
        "Peaks point",
        "Down for dips, as in a transmission spectrum. Their heights and areas are negative.",
        Choice({"auto": "As the data do", "up": "Up", "down": "Down"}),
        section=_PEAKS,
        when=lambda s: s.fits_peaks,
    )
    model: str | None = setting(
        None,
        "Model",
        "A model from the library, such as line, exponential-decay, michaelis-menten, logistic-4 "
        "or gaussian, or your own formula, such as a*exp(-x/tau) + c. Any name in it that is "
        "not an x column is a parameter.",
        setting_kinds.ModelText(),
        when=lambda s: not s.fits_peaks,
    )
    check_model: bool = setting(
        False,
        "Check the choice of model",
        "Guess the model from the kind of experiment, and warn if another usual one fits about as "
        "well, or better. It is on while the model is a guess.",
        Toggle(),
        section=ADVANCED,
        when=lambda s: not s.fits_peaks,
    )
    start: Mapping[str, float] = setting(
        {},
        "Start value",
        "Where the fit begins. MultiFit searches for any that you leave out, so give one only to "
        "steer the fit to a certain minimum. P[set] means one set alone.",
        setting_kinds.StartValues(),
        when=lambda s: not s.fits_peaks,
    )
    fixed: Mapping[str, float] = setting(
        {},
        "Fixed value",
        "Hold a parameter at a value that you know, instead of fitting it. P[set] means one set "
        "alone.",
        setting_kinds.ParameterValues(),
        flag="--fix",
        when=lambda s: not s.fits_peaks,
    )
    bounds: Mapping[str, tuple[float | None, float | None]] = setting(
        {},
        "Bounds",
        "The lowest and highest value that a parameter may take. Leave one empty for no limit.",
        setting_kinds.ParameterBounds(),
        when=lambda s: not s.fits_peaks,
    )
    share: tuple[str, ...] = setting(
        (),
        "Shared parameters",
        "Fit one value for all sets (a global fit) instead of one for each.",
        setting_kinds.ParameterNames(),
    )
    x_range: tuple[float | None, float | None] | None = setting(
        None,
        "Fit x from, to",
        "Fit only the points in this range of x. Leave an end empty for no limit, or drag the "
        "ends on the Start curve page.",
        setting_kinds.XRange(),
        section=_RANGE,
    )
    up_to_top: bool = setting(
        False,
        "Fit each set only up to its top",
        "Leave out the decline of a set that rises and then clearly falls: the death phase of a "
        "culture, or the aggregation of a melted protein.",
        Toggle(),
        section=_RANGE,
        decisive=True,
    )
    blank: str = setting(
        "",
        "Subtract blank",
        "What to subtract from y: the mean of the rows or wells with a label, a column, a number, "
        "or x=0 for each set's mean at that x. With a control, it is 0%.",
        setting_kinds.Reference(),
        section=_RANGE,
        empty="Nothing",
        decisive=True,
    )
    control: str = setting(
        "",
        "Normalise to",
        "The control that stands for 100%: the mean of the rows or wells with a label, a column, "
        "a number, or x=0 for each set's mean at that x. The data stay as they are.",
        setting_kinds.Reference(),
        section=_RANGE,
        empty="Nothing",
    )
    zero_label: str = setting(
        "",
        "Word for x = 0",
        "A word in the x column that stands for no dose, such as Vehicle or DMSO.",
        Text(),
        section=_RANGE,
        when=lambda s: bool(s.zero_label),
    )
    plate_map: str = setting(
        "",
        "Plate map",
        "A grid or a sheet that says what each well holds. Its columns can serve as x, as the "
        "sets and as the wells' labels.",
        DataName((Table,)),
        section=_RANGE,
    )
    profile: bool = setting(
        False,
        "Profile-likelihood intervals",
        "Find each 95% interval by refitting instead of from the standard error. It is slower, "
        "and more accurate with few or noisy points, where intervals are lopsided.",
        Toggle(),
        section=_MORE,
        when=lambda s: not s.fits_peaks,
    )
    profile_if_quick: bool = setting(
        False,
        "Only where they are quick",
        "Large fits, screens and robust fits get intervals from the standard error instead.",
        Toggle(),
        section=_MORE,
        when=lambda s: not s.fits_peaks and s.profile,
    )
    ec: tuple[float, ...] = setting(
        (),
        "EC or IC at %",
        "Further levels of effect whose dose you want: 20, 80 gives the EC20 and the EC80, which "
        "are called IC20 and IC80 if the curve falls.",
        NumberList(),
        section=_MORE,
        when=lambda s: bool((entry := find_entry(s.model or "")) and entry.ecx),
        empty="such as 20, 80",
    )
    unknowns: tuple[float, ...] = setting(
        (),
        "Find x at y",
        "Measured y values whose x you want, as from a standard curve. Rows of the table that "
        "have a y but no x are read off too.",
        NumberList(),
        section=_MORE,
        when=lambda s: not s.fits_peaks,
    )
    variance_ratio: float | None = setting(
        None,
        "Deming ratio",
        "For Deming regression, where x has errors too but no error bars: the variance of the "
        "errors in y over that of the errors in x. Use 1 for two equally precise methods.",
        Number(0, above=True),
        section=ADVANCED,
        when=lambda s: not s.fits_peaks and s.errors not in COUNTS,
        empty="x is exact",
    )
    dilution: float = setting(
        1.0,
        "Dilution of samples",
        "The factor by which all unknowns were diluted, and by which the table of samples "
        "multiplies them. A column named Dilution, or a well's label, gives each a further one.",
        Number(0, above=True),
        section=_MORE,
        when=lambda s: not s.fits_peaks,
    )
    reference: str = setting(
        "",
        "Potency relative to",
        "The set that the others' EC50s are compared with. Otherwise it is the one named like a "
        "control, or the first by name.",
        setting_kinds.ReferenceSet(),
        section=_MORE,
        when=lambda s: bool((entry := find_entry(s.model or "")) and entry.potency),
    )
    robust: str = setting(
        "off",
        "Robust loss",
        "Lets outliers count less. Huber limits their pull; Cauchy all but ignores gross ones.",
        Choice({"off": "Off (least squares)", "huber": "Huber", "cauchy": "Cauchy"}),
        section=ADVANCED,
        when=lambda s: not s.fits_peaks,
    )
    max_iterations: int = setting(
        MOST_ITERATIONS,
        "Iteration limit",
        "The fit gives up after this many. Raise it only if a fit was still improving.",
        Integer(1, 1_000_000),
        section=ADVANCED,
    )
    seed: int = setting(
        0,
        "Random seed",
        "The search for start values repeats exactly with the same seed. Change it to search "
        "other places.",
        Integer(0, 2**32 - 1),
        section=ADVANCED,
        when=lambda s: not s.fits_peaks,
    )

    @property
    def y_columns(self) -> tuple[str, ...]:
        return self.y if isinstance(self.y, tuple) else (self.y,) if self.y else ()

    @property
    def set_columns(self) -> tuple[str, ...]:
        names = self.set_column
        return names if isinstance(names, tuple) else (names,) if names else ()

    @property
    def error_columns(self) -> tuple[str, ...]:
        """The columns that say how sure each point is."""
        return tuple(filter(None, (self.sigma, self.weight, self.bars, self.trials, self.x_sigma)))

    @property
    def fits_peaks(self) -> bool:
        return bool(self.peaks or self.centres)

    @property
    def absolute(self) -> bool:
        if self.errors in COUNTS:
            return not self.overdispersion
        return self.absolute_errors and self.errors in MEASURED

    @property
    def has_x_errors(self) -> bool:
        return self.errors not in COUNTS and bool(self.x_sigma or self.variance_ratio)
