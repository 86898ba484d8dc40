"""Errors in x: from a column, or from their ratio to the errors in y."""

import math
import re
from collections.abc import Sequence

import numpy as np

from engine.curves.settings import MEASURED, CurveSettings
from engine.curves.setup.guessing.column_names import number_columns
from engine.curves.setup.points import Points
from engine.curves.solve.orthogonal import OrthogonalDistance
from engine.data import Table
from engine.data.numeric import Floats
from engine.errors import InputError
from engine.result import Finding

_ERROR = r"(sd|se|sem|std|stdev|stderr|sig|sigma|σ|err|errors?|unc|uncertainty|delta|δ|±)"


def x_error_column(tables: Sequence[Table], x: str) -> str:
    """A column named as the error of x: dx, ex, x_err, "SD of time". Empty if there is none."""
    of = f"(x|{re.escape(_bare(x))})"
    pattern = re.compile(f"({_ERROR}(of|in)?|[desu]){of}|{of}{_ERROR}")
    for name in number_columns(tables):
        if name != x and pattern.fullmatch(_bare(name)):
            cells = np.concatenate([table.numbers(name).values for table in tables])
            if (cells > 0).any() and not (cells < 0).any():
                return name
    return ""


def _bare(name: str) -> str:
    """Without its unit, its case and all that parts its words."""
    return re.sub(r"\s[(\[].*[)\]]$|[^\w±]|_", "", name.casefold())


def distance_of(points: Points, sigma: Floats, settings: CurveSettings) -> OrthogonalDistance:
    """`sigma` holds the errors in y."""
    if settings.variance_ratio:
        return OrthogonalDistance(np.abs(sigma) / math.sqrt(settings.variance_ratio))
    x_sigma = points.pool.numbers(settings.x_sigma, "x_sigma")[points.rows]
    wrong = ~(np.isfinite(x_sigma) & (x_sigma >= 0))
    if wrong.any():
        raise InputError(
            f'The error in column "{settings.x_sigma}" is empty or negative in '
            f"{points.named(wrong)}. Correct those cells (0 means that x is exact), or exclude "
            "the rows.",
            "x_sigma",
        )
    return OrthogonalDistance(x_sigma)


def unused_x_errors(points: Points, settings: CurveSettings) -> tuple[Finding, ...]:
    """Error bars for x alone cannot be weighed against the scatter in y."""
    if settings.errors != "none" or settings.fits_peaks or len(points.pool.tables[0].names) > 50:
        return ()
    name = x_error_column(points.pool.tables, (settings.x or ("",))[0])
    text = (
        f'"{name}" looks like the errors in x, but x was taken as exact. To use it, give y error '
        "bars too, and choose it for the errors in x."
    )
    return (Finding("note", text),) if name else ()


def x_error_findings(settings: CurveSettings) -> tuple[Finding, ...]:
    if settings.variance_ratio or settings.errors in MEASURED:
        return ()
    taken = "1" if settings.errors == "none" else "1/√weight"
    text = (
        f"There are error bars for x but none for y, whose errors were taken to be {taken}. The "
        "answer depends on that: give y a column of SD or SE too, or give a variance ratio."
    )
    return (Finding("warning", text),)
