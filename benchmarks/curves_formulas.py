"""Formulas from several fields, none in the library, with true values to simulate them at."""

import numpy as np

from engine import Table
from engine.formula import parse

_EVEN, _DECADES = np.linspace(0.1, 10, 80), np.geomspace(0.01, 100, 50)
_KELVIN = np.linspace(290, 370, 60)

# The values are in the order in which their names first appear.
FORMULAS = {
    "Antoine": ("10^(A - B/(C + x))", np.linspace(1, 100, 40), (8.07, 1730, 233)),
    "Planck": ("a/x^5/(exp(b/x) - 1)", np.linspace(300, 2500, 60), (3e16, 2480)),
    "Sellmeier": ("sqrt(1 + B*x^2/(x^2 - C))", np.linspace(0.3, 2, 40), (1.04, 0.006)),
    "Lennard-Jones": ("4*eps*((s/x)^12 - (s/x)^6)", np.linspace(3.3, 8, 50), (0.01, 3.4)),
    "Morse": ("D*(1 - exp(-a*(x - r)))^2 + c", np.linspace(0.5, 4, 50), (4.5, 1.9, 0.74, -4)),
    "diode": ("I*(exp(x/V) - 1) + x/R", np.linspace(-0.5, 0.6, 60), (1e-9, 0.04, 2000)),
    "resonance": ("A/sqrt((w^2 - x^2)^2 + (g*x)^2)", _EVEN * 100, (1e5, 430, 35)),
    "Fano": ("A*(q*g + x - m)^2/(g^2 + (x - m)^2) + c", _EVEN + 500, (2, 1.5, 0.4, 504, 1)),
    "single slit": ("A*(sin(k*(x - m))/(k*(x - m)))^2 + c", _EVEN, (5, 2.2, 5.43, 0.2)),
    "beats": ("a*sin(u*x + p) + b*sin(v*x + q)", _EVEN, (2, 5.1, 1, 1.2, 6.3, -2)),
    "chirp": ("a*sin(u*x + v*x^2 + p)", _EVEN, (2, 1.5, 0.3, 0.5)),
    "Rabi": ("A*exp(-(x/T)^2)*cos(w*x) + c", _EVEN, (0.5, 6, 7.3, 0.5)),
    "correlation": ("1 + 1/N/(1 + x/t)/sqrt(1 + x/(25*t))", _DECADES, (4, 0.3)),
    "Carreau": ("a + (b - a)*(1 + (t*x)^2)^((n - 1)/2)", _DECADES, (2, 100, 3, 0.4)),
    "Herschel-Bulkley": ("s + K*x^n", _DECADES, (12, 3, 0.55)),
    "van Genuchten": ("r + (s - r)/(1 + (a*x)^n)^(1 - 1/n)", _DECADES * 100, (0.1, 0.4, 0.02, 1.8)),
    "titration": ("(a + b*10^(x - pK))/(1 + 10^(x - pK))", _EVEN + 2, (0.2, 0.9, 7.2)),
    "melting": ("f + (u - f)/(1 + exp(H/8.314*(1/x - 1/T)))", _KELVIN, (-20, -4, 3e5, 331)),
    "Vogel-Fulcher": ("A*exp(B/(x - T))", _KELVIN, (0.03, 520, 150)),
    "Avrami": ("A*(1 - exp(-k*x^n))", _EVEN * 60, (1, 2e-7, 2.7)),
    "hormesis": ("c + (d - c + f*x)/(1 + (x/m)^b)", _DECADES, (1, 10, 8, 1.2, 2.2)),
    "log-normal": ("A/x*exp(-(ln(x) - m)^2/(2*s^2))", _EVEN * 30, (500, 4.2, 0.4)),
    "gamma variate": ("A*x^a*exp(-x/b)", _EVEN * 6, (2, 3, 4.5)),
    "tailed peak": ("A*exp(-k*(x - m))*erfc((m - x)/s)", _EVEN, (5, 0.8, 3, 0.5)),
    "two edges": ("a*erf((x - m)/s) + b*tanh((x - n)/t) + c", _EVEN, (2, 3, 0.4, -1, 7, 0.8, 5)),
    "critical point": ("A*abs(x - T)^b + c", _KELVIN, (3, 326.3, 0.6, 1)),
    "lag, then rise": ("c + A*(1 - exp(-k*max(x - t, 0)))", _EVEN, (1, 4, 0.7, 2.45)),
    "catenary": ("a*cosh((x - m)/a) + c", _EVEN, (3, 4, -2)),
    "Hill, typed": ("V*x^n/(K^n + x^n)", _DECADES, (80, 2.5, 3)),
    "seasons": ("a + b*x + c*cos(2*pi*(x - d)/P)", _EVEN + 2000, (-2700, 1.5, 3, 0.3, 1)),
}
# A change of units changes what these formulas can draw, since they hold constants or reuse one.
TIED_TO_UNITS = {"Sellmeier", "correlation", "titration", "catenary", "ENSO", "Roszman1"}


def simulated(name, seed=0):
    """The formula, a table with 1% noise, and the true values."""
    text, x, values = FORMULAS[name]
    formula = parse(text)
    truth = dict(zip([each for each in formula.names if each != "x"], values, strict=True))
    curve = formula.evaluate({"x": x, **truth})
    y = np.random.default_rng(seed).normal(curve, 0.01 * np.ptp(curve))
    return text, Table.of(name, {"x": x, "y": y}), truth
