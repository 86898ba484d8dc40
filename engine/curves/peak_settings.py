"""The choices that a fit of peaks offers."""

from dataclasses import dataclass
from typing import Any

from engine.setting_kinds import Integer, Kind

MOST_PEAKS = 200
SHAPE_WORDS = {
    "gaussian": "Gaussian",
    "lorentzian": "Lorentzian",
    "pseudo-voigt": "Pseudo-Voigt",
    "voigt": "Voigt",
    "tailing": "Tailing (EMG)",
}
BASELINE_WORDS = {
    "none": "None",
    "constant": "Constant",
    "line": "Line",
    "polynomial": "Polynomial",
    "smooth": "Smooth (spline)",
}
# What sets can have in common, by its name among the shared parameters.
SHAREABLE = {"centre": "Centres", "fwhm": "Widths", "shape": "Shapes"}


@dataclass(frozen=True)
class PeakCount(Kind):
    """A number of peaks, "auto" for as many as there are, or "" to fit a model instead."""

    metavar = "N|auto"

    def clean(self, value: Any) -> Any:
        if isinstance(value, str) and value.strip().casefold() in ("", "auto", "none"):
            return value.strip().casefold().replace("none", "")
        try:
            return Integer(1, MOST_PEAKS).clean(value)
        except ValueError:
            raise ValueError(f'must be "auto" or a whole number from 1 to {MOST_PEAKS}') from None

    def describe(self, value: Any) -> str:
        return "as many as are found or marked" if value == "auto" else str(value)
