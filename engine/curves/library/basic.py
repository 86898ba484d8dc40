"""Lines, polynomials, powers, exponentials and waves."""

import numpy as np

from engine.curves.library.entry import Entry


def _polynomial(degree: int, name: str = "") -> Entry:
    terms = ["b0", "b1*x", *(f"b{power}*x^{power}" for power in range(2, degree + 1))]
    vertex = {"x at the vertex": "-b1/(2*b2)", "y at the vertex": "b0 - b1^2/(4*b2)"}
    return Entry(
        name or f"polynomial-{degree}",
        name.capitalize() or f"Polynomial of degree {degree}",
        " + ".join(terms),
        "A smooth curve for interpolation. Its coefficients seldom mean anything alone.",
        derived={2: vertex, 3: {"x at the inflection": "-b2/(3*b3)"}}.get(degree, {}),
        also=(f"polynomial-{degree}", f"poly{degree}"),
    )


def _exponentials(count: int, word: str) -> Entry:
    numbers = range(1, count + 1)
    lifetimes = {f"half-life {n}": f"ln(2)/k{n}" for n in numbers}
    lifetimes |= {f"time constant {n}": f"1/k{n}" for n in numbers}
    total = " + ".join(f"A{n}" for n in numbers)
    return Entry(
        f"exponential-decay-{count}",
        f"{word.capitalize()} exponential decays",
        "plateau + " + " + ".join(f"A{n}*exp(-k{n}*x)" for n in numbers),
        f"The sum of {word} decays, the slowest first. Fix the plateau at 0 if there is none.",
        lambda data: {f"k{n}": data.rate * 5 ** (n - (count + 1) / 2) for n in numbers},
        lifetimes | {f"fraction {n}": f"A{n}/({total})" for n in numbers},
        tuple(f"k{n}" for n in numbers),
        also={2: ("biexponential", "double exponential"), 3: ("triple exponential",)}[count],
        answer={f"half-life {n}": "{x}" for n in numbers},
        plateaus=("plateau",),
    )


LINES = (
    Entry(
        "line",
        "Straight line",
        "intercept + slope*x",
        "Linear regression, as for a calibration line.",
        derived={"x intercept": "-intercept/slope"},
        also=("linear", "polynomial-1", "poly1"),
        answer={"slope": "{y}/{x}", "intercept": "{y}"},
    ),
    Entry(
        "proportional",
        "Line through the origin",
        "slope*x",
        "y in proportion to x.",
        answer={"slope": "{y}/{x}"},
    ),
    Entry(
        "constant",
        "Constant",
        "mean",
        "The weighted mean of y, to compare other fits with.",
        answer={"mean": "{y}"},
    ),
    Entry(
        "two-lines",
        "Two joined lines",
        "y0 + slope1*min(x - x0, 0) + slope2*max(x - x0, 0)",
        "Segmented regression: the slope changes at the breakpoint (x0, y0).",
        lambda data: {"x0": float(data.x.mean())},
        {"change of slope": "slope2 - slope1"},
        answer={"x0": "{x}", "slope1": "{y}/{x}", "slope2": "{y}/{x}"},
    ),
    _polynomial(2, "quadratic"),
    _polynomial(3, "cubic"),
    *(_polynomial(degree) for degree in range(4, 11)),
    Entry(
        "power-law",
        "Power law",
        "A*x^exponent",
        "Scaling and allometry; a straight line on log-log axes. Also the Freundlich isotherm.",
        lambda data: {"exponent": data.log_slope(np.log(data.x))},
        also=("power",),
        answer={"exponent": "", "A": ""},
    ),
    Entry("logarithm", "Logarithm", "a + b*ln(x)", "A straight line on a log x axis.", log_x=True),
)

_LIFETIME = {"half-life": "ln(2)/k", "time constant": "1/k"}
_RATE = {"half-life": "{x}", "k": "1/{x}"}
EXPONENTIALS = (
    Entry(
        "exponential-decay",
        "Exponential decay",
        "plateau + A*exp(-k*x)",
        "First-order decay to a plateau. Fix the plateau at 0 if there is none.",
        lambda data: {"k": data.rate},
        _LIFETIME | {"y at x = 0": "plateau + A"},
        also=("exponential", "exponential-decay-1", "one-phase decay"),
        answer=_RATE,
        physical=("k",),
        plateaus=("plateau",),
    ),
    _exponentials(2, "two"),
    _exponentials(3, "three"),
    Entry(
        "exponential-rise",
        "Exponential rise to a plateau",
        "y0 + A*(1 - exp(-k*x))",
        "One-phase association: from y0 at x = 0, rising by A.",
        lambda data: {"k": data.rate},
        _LIFETIME | {"plateau": "y0 + A"},
        answer=_RATE,
        physical=("k",),
        plateaus=("y0 + A",),
    ),
    Entry(
        "second-order-decay",
        "Second-order decay",
        "y0/(1 + k*y0*x)",
        "A reaction whose rate is k·y², so that 1/y is a line. Each half-life doubles the last.",
        lambda data: {"y0": data.first, "k": data.rate / (data.first or 1)},
        {"half-life": "1/(k*y0)"},
        answer={"k": "", "half-life": "{x}"},
        physical=("k", "y0"),
        x_kind="time",
    ),
    Entry(
        "stretched-exponential",
        "Stretched exponential",
        "plateau + A*exp(-(x/tau)^beta)",
        "Kohlrausch relaxation, or Weibull decay: a spread of rates if beta is below 1.",
        lambda data: {"tau": data.dose(0.63), "beta": 1.0},
        {"half-life": "tau*ln(2)^(1/beta)", "mean time": "tau*gamma(1 + 1/beta)"},
        ("tau", "beta"),
        answer={"tau": "{x}", "beta": ""},
    ),
    Entry(
        "rise-and-decay",
        "Rise and decay",
        "A*(exp(-ke*x) - exp(-ka*x))",
        "The Bateman function, as after an oral dose. ka is taken to be the faster rate.",
        lambda data: {"ke": 2 / data.span, "ka": 3 / (data.x[data.y.argmax()] or data.gap)},
        {"half-life": "ln(2)/ke", "x at the peak": "ln(ka/ke)/(ka - ke)", "area": "A/ke - A/ka"},
        ("ke", "ka"),
        answer={"half-life": "{x}", "ke": "1/{x}", "ka": "1/{x}"},
        x_kind="time",
    ),
)

WAVES = (
    Entry(
        "sine",
        "Sine wave",
        "baseline + amplitude*sin(2*pi*frequency*x + phase)",
        "A steady oscillation. The frequency is in cycles per unit of x, the phase in radians.",
        lambda data: data.wave,
        {"period": "1/frequency"},
        ("frequency",),
        answer={"period": "{x}", "amplitude": "{y}"},
    ),
    Entry(
        "damped-sine",
        "Damped sine wave",
        "baseline + amplitude*exp(-k*x)*sin(2*pi*frequency*x + phase)",
        "An oscillation that dies away at the rate k.",
        lambda data: data.wave | {"k": 2 / data.span},
        {"period": "1/frequency", **_LIFETIME, "quality factor": "pi*frequency/k"},
        ("frequency",),
        answer={"period": "{x}", "time constant": "{x}"},
        physical=("k",),
    ),
)
