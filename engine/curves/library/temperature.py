"""Melting, and rates against temperature."""

from engine.curves.library.entry import Entry, XKind
from engine.curves.library.landmarks import Landmarks

_ZERO_CELSIUS = 273.15


def _melting(name: str, kind: XKind, unit: str) -> Entry:
    zero = _ZERO_CELSIUS if kind == "celsius" else 0
    x, middle = (f"({each} + {zero})" if zero else each for each in ("x", "Tm"))

    def guess(data: Landmarks) -> dict[str, float]:
        steepest = data.steepest
        return {"Tm": steepest, "dH": 0.008314 * (steepest + zero) ** 2 * 20 / data.span}

    divisor = f"(1 + exp(dH/0.008314462618*(1/{x} - 1/{middle})))"
    return Entry(
        name,
        f"Two-state melting, x in {unit}",
        f"yN + mN*x + (yU - yN + (mU - mN)*x)/{divisor}",
        "Thermal unfolding between the sloping baselines of the native (N) and unfolded (U) "
        "states. Tm is the midpoint, and dH the van 't Hoff enthalpy in kJ/mol.",
        guess,
        {"dS": f"dH/{middle}"},
        ("dH",),
        answer={"Tm": unit, "dH": "kJ/mol"},
        x_kind=kind,
    )


def _arrhenius(name: str, title: str, kind: XKind, unit: str) -> Entry:
    zero = _ZERO_CELSIUS if kind == "celsius" else 0
    return Entry(
        name,
        title,
        f"A*exp(-Ea/(8.314462618*{f'(x + {zero})' if zero else 'x'}))",
        f"A rate constant against temperature in {unit}. The activation energy Ea is in J/mol.",
        lambda data: {"Ea": -8.314 * data.log_slope(1 / (data.x + zero))},
        {"ln A": "ln(A)", "Ea in kJ/mol": "Ea/1000"},
        answer={"Ea in kJ/mol": ""},
        physical=("A",),
        x_kind=kind,
    )


MELTING = (
    _melting("two-state-melting", "celsius", "°C"),
    _melting("two-state-melting-kelvin", "kelvin", "K"),
)
TEMPERATURE = (
    *MELTING,
    Entry(
        "boltzmann",
        "Boltzmann sigmoid",
        "bottom + (top - bottom)/(1 + exp((x50 - x)/width))",
        "A smooth step, as in melting or channel activation. The width is negative if it falls.",
        lambda data: {"x50": data.reaches(0.5), "width": data.trend / data.steepness},
        {"steepest slope": "(top - bottom)/(4*width)"},
        also=("sigmoid",),
        answer={"x50": "{x}"},
        plateaus=("bottom", "top"),
    ),
    _arrhenius("arrhenius", "Arrhenius", "kelvin", "kelvin"),
    _arrhenius("arrhenius-celsius", "Arrhenius, x in °C", "celsius", "°C"),
)
