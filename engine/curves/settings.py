"""The settings of a curve fit."""

from collections.abc import Mapping
from dataclasses import dataclass

from engine.curves import setting_kinds
from engine.curves.library import find_entry
from engine.data import Array, Table
from engine.setting_kinds import Choice, ColumnName, DataName, Integer, Number, NumberList, Toggle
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
    y: str | None = setting(
        None,
        "y column",
        "What you measured. If sets or replicates stand side by side in several columns, first "
        "use Data > Columns to rows.",
        ColumnName(),
    )
    set_column: str = setting(
        "",
        "Sets",
        "The column that says which set a row belongs to, if a table holds several. Each set "
        "gets its own curve.",
        ColumnName(numbers_only=False, none="Each table is one set"),
        flag="--set",
        decisive=True,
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
        when=lambda s: s.errors not in COUNTS and s.variance_ratio is None,
        decisive=True,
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
        when=lambda s: s.errors in RELATIVE,
    )
    model: str | None = setting(
        None,
        "Model",
        "A model from the library, such as line, exponential-decay, michaelis-menten, logistic-4 "
        "or gaussian, or your own formula, such as a*exp(-x/tau) + c. Any name in it that is "
        "not an x column is a parameter.",
        setting_kinds.ModelText(),
    )
    start: Mapping[str, float] = setting(
        {},
        "Start value",
        "Where the fit begins. MultiFit searches for any that you leave out, so give one only to "
        "steer the fit to a certain minimum. P[set] means one set alone.",
        setting_kinds.StartValues(),
    )
    fixed: Mapping[str, float] = setting(
        {},
        "Fixed value",
        "Hold a parameter at a value that you know, instead of fitting it. P[set] means one set "
        "alone.",
        setting_kinds.ParameterValues(),
        flag="--fix",
    )
    bounds: Mapping[str, tuple[float | None, float | None]] = setting(
        {},
        "Bounds",
        "The lowest and highest value that a parameter may take. Leave one empty for no limit.",
        setting_kinds.ParameterBounds(),
    )
    share: tuple[str, ...] = setting(
        (),
        "Shared parameters",
        "Fit one value for all sets (a global fit) instead of one for each.",
        setting_kinds.ParameterNames(),
    )
    profile: bool = setting(
        False,
        "Profile-likelihood intervals",
        "Find each 95% interval by refitting instead of from the standard error. It is slower, "
        "and more accurate with few or noisy points, where intervals are lopsided.",
        Toggle(),
        section=_MORE,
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
    )
    variance_ratio: float | None = setting(
        None,
        "Deming ratio",
        "For Deming regression, where x has errors too but no error bars: the variance of the "
        "errors in y over that of the errors in x. Use 1 for two equally precise methods.",
        Number(0, above=True),
        section=ADVANCED,
        when=lambda s: s.errors not in COUNTS,
        empty="x is exact",
    )
    robust: str = setting(
        "off",
        "Robust loss",
        "Lets outliers count less. Huber limits their pull; Cauchy all but ignores gross ones.",
        Choice({"off": "Off (least squares)", "huber": "Huber", "cauchy": "Cauchy"}),
        section=ADVANCED,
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
    )

    @property
    def absolute(self) -> bool:
        if self.errors in COUNTS:
            return not self.overdispersion
        return self.absolute_errors and self.errors in MEASURED

    @property
    def has_x_errors(self) -> bool:
        return self.errors not in COUNTS and bool(self.x_sigma or self.variance_ratio)
