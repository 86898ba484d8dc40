"""One peak on a level baseline, or several on a sloping one."""

from typing import NamedTuple

from engine.curves.library.entry import Entry
from engine.curves.library.landmarks import Landmarks


class _Shape(NamedTuple):
    """In the formulas, # stands for the peak's number."""

    name: str
    title: str
    about: str
    formula: str
    width: str
    width_in_fwhm: float
    derived: dict[str, str]


_SHAPES = (
    _Shape(
        "gaussian",
        "Gaussian",
        "A bell with the standard deviation sigma.",
        "height#*exp(-((x - centre#)/sigma#)^2/2)",
        "sigma",
        0.42,
        {"FWHM": "sqrt(8*ln(2))*abs(sigma#)", "area": "sqrt(2*pi)*height#*abs(sigma#)"},
    ),
    _Shape(
        "lorentzian",
        "Lorentzian",
        "A resonance line, with the half width hwhm at half height.",
        "height#/(1 + ((x - centre#)/hwhm#)^2)",
        "hwhm",
        0.5,
        {"FWHM": "2*abs(hwhm#)", "area": "pi*height#*abs(hwhm#)"},
    ),
    _Shape(
        "pseudo-voigt",
        "Pseudo-Voigt",
        "A Gaussian plus a Lorentzian (the fraction eta) of the same half width, hwhm.",
        # The centre comes before eta, as peaks are numbered by their first nonlinear parameter.
        "height#*(exp(-ln(2)*((x - centre#)/hwhm#)^2)*(1 - eta#)"
        " + eta#/(1 + ((x - centre#)/hwhm#)^2))",
        "hwhm",
        0.5,
        {
            "FWHM": "2*abs(hwhm#)",
            "area": "height#*abs(hwhm#)*(eta#*pi + (1 - eta#)*sqrt(pi/ln(2)))",
        },
    ),
)


def _peaks(shape: _Shape, count: int) -> Entry:
    numbers = [""] if count == 1 else [str(n) for n in range(1, count + 1)]
    mixes = [f"eta{n}" for n in numbers if "eta#" in shape.formula]

    def guess(data: Landmarks) -> dict[str, float]:
        values: dict[str, float] = {}
        for n, (centre, fwhm) in zip(numbers, data.peaks(count), strict=True):
            values |= {f"centre{n}": centre, shape.width + n: fwhm * shape.width_in_fwhm}
        return values | dict.fromkeys(mixes, 0.5)

    baseline = "baseline" if count == 1 else "baseline + slope*x"
    several = " The peaks are numbered from left to right, and stand on a sloping baseline."
    return Entry(
        shape.name if count == 1 else f"{shape.name}-{count}",
        f"{shape.title} peak" if count == 1 else f"{count} {shape.title} peaks",
        " + ".join([baseline, *(shape.formula.replace("#", n) for n in numbers)]),
        shape.about + (several if count > 1 else ""),
        guess,
        {
            f"{name} {n}".strip(): formula.replace("#", n)
            for n in numbers
            for name, formula in shape.derived.items()
        },
        tuple(shape.width + n for n in numbers),
        dict.fromkeys(mixes, (0.0, 1.0)),
        answer={f"centre{n}": "{x}" for n in numbers} | ({"FWHM": "{x}"} if count == 1 else {}),
    )


PEAKS = tuple(_peaks(shape, count) for count in range(1, 7) for shape in _SHAPES)
