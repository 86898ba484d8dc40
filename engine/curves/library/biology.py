"""Enzyme kinetics, binding, dose-response and growth."""

import math

from engine.curves.library.entry import Entry

BINDING = (
    Entry(
        "michaelis-menten",
        "Michaelis-Menten",
        "Vmax*x/(Km + x)",
        "An enzyme's rate against the concentration of its substrate.",
        lambda data: {"Km": data.dose()},
        {"Vmax/Km": "Vmax/Km"},
        ("Km",),
    ),
    Entry(
        "substrate-inhibition",
        "Substrate inhibition",
        "Vmax*x/(Km + x*(1 + x/Ki))",
        "An enzyme whose rate falls again at high concentrations of substrate.",
        lambda data: {"Km": data.dose(), "Ki": data.span},
        {"x at the peak": "sqrt(Km*Ki)"},
        ("Km", "Ki"),
    ),
    Entry(
        "hill",
        "Hill",
        "Vmax/(1 + (K/x)^n)",
        "Cooperative binding or allosteric kinetics: half of Vmax at x = K.",
        lambda data: {"K": data.dose(), "n": 1.0},
        {"x at 10%": "K/9^(1/n)", "x at 90%": "K*9^(1/n)"},
        ("K",),
    ),
    Entry(
        "binding",
        "One-site binding",
        "Bmax*x/(Kd + x)",
        "Specific saturation binding, or the Langmuir isotherm.",
        lambda data: {"Kd": data.dose()},
        {"Ka": "1/Kd"},
        ("Kd",),
        also=("langmuir",),
    ),
    Entry(
        "total-binding",
        "One-site total binding",
        "Bmax*x/(Kd + x) + NS*x + background",
        "Saturation binding, with non-specific binding NS in proportion to x.",
        lambda data: {"Kd": data.dose(0.3)},
        {"Ka": "1/Kd"},
        ("Kd",),
    ),
    Entry(
        "two-site-binding",
        "Two-site binding",
        "Bmax1*x/(Kd1 + x) + Bmax2*x/(Kd2 + x)",
        "Two independent sites, the tighter first.",
        lambda data: {"Kd1": data.dose() / 4, "Kd2": data.dose() * 4},
        {"fraction 1": "Bmax1/(Bmax1 + Bmax2)"},
        ("Kd1", "Kd2"),
    ),
    Entry(
        "tight-binding",
        "Tight binding",
        "y0 + A*(P + x + Kd - sqrt((P + x + Kd)^2 - 4*P*x))/(2*P)",
        "The quadratic equation for ligand depletion. Fix P, the total protein, if you know it.",
        lambda data: {"P": data.dose(), "Kd": data.dose() / 2},
        {"Ka": "1/Kd"},
        ("P", "Kd"),
    ),
)

DOSE_RESPONSE = (
    Entry(
        "logistic-4",
        "Four-parameter logistic",
        "bottom + (top - bottom)/(1 + (EC50/x)^hill)",
        "Dose-response (EC50, IC50) and ELISA standard curves. x is the dose itself, and may be "
        "0. The Hill slope is negative if the curve falls.",
        lambda data: {"EC50": data.dose(), "hill": data.trend},
        {
            "log10 EC50": "log10(EC50)",
            "EC10": "EC50/9^(1/abs(hill))",
            "EC90": "EC50*9^(1/abs(hill))",
            "span": "top - bottom",
        },
        ("EC50",),
        also=("4PL", "logistic4", "dose-response", "log-logistic"),
        log_x=True,
    ),
    Entry(
        "logistic-4-log",
        "Four-parameter logistic, x as log dose",
        "bottom + (top - bottom)/(1 + 10^((logEC50 - x)*hill))",
        "Dose-response (EC50, IC50) where x is already log10 of the dose.",
        lambda data: {
            "logEC50": data.reaches(0.5),
            "hill": data.trend * data.steepness / math.log(10),
        },
        {"EC50": "10^logEC50", "span": "top - bottom"},
    ),
    Entry(
        "logistic-5",
        "Five-parameter logistic",
        "bottom + (top - bottom)/(1 + (C/x)^hill)^asymmetry",
        "A lopsided dose-response or ELISA standard curve. The EC50 is derived: it is not C.",
        lambda data: {"C": data.dose(), "hill": data.trend, "asymmetry": 1.0},
        {"EC50": "C/(2^(1/asymmetry) - 1)^(1/hill)", "span": "top - bottom"},
        ("C", "asymmetry"),
        also=("5PL", "logistic5"),
        log_x=True,
    ),
    Entry(
        "boltzmann",
        "Boltzmann sigmoid",
        "bottom + (top - bottom)/(1 + exp((x50 - x)/width))",
        "A smooth step, as in melting or channel activation. The width is negative if it falls.",
        lambda data: {"x50": data.reaches(0.5), "width": data.trend / data.steepness},
        {"steepest slope": "(top - bottom)/(4*width)"},
        also=("sigmoid",),
    ),
)

GROWTH = (
    Entry(
        "exponential-growth",
        "Exponential growth",
        "y0*exp(k*x)",
        "Growth at the constant relative rate k.",
        lambda data: {"k": data.growth},
        {"doubling time": "ln(2)/k"},
    ),
    Entry(
        "logistic-growth",
        "Logistic growth",
        "capacity/(1 + exp(-k*(x - x50)))",
        "Growth that levels off at the carrying capacity, and is half way at x50.",
        lambda data: {"k": data.trend * data.steepness, "x50": data.reaches(0.5)},
        {"doubling time": "ln(2)/k", "steepest slope": "capacity*k/4", "lag": "x50 - 2/k"},
    ),
    Entry(
        "gompertz",
        "Gompertz growth",
        "capacity*exp(-exp(-k*(x - xi)))",
        "Growth that is fastest at xi, at 37% of the capacity.",
        lambda data: {"k": 0.7 * data.trend * data.steepness, "xi": data.reaches(0.37)},
        {"steepest slope": "capacity*k/exp(1)", "lag": "xi - 1/k"},
    ),
    Entry(
        "richards",
        "Richards growth",
        "capacity/(1 + shape*exp(-k*(x - xi)))^(1/shape)",
        "Growth that is fastest at xi: logistic if the shape is 1, Gompertz as it nears 0.",
        lambda data: {"k": data.trend * data.steepness, "xi": data.reaches(0.5), "shape": 1.0},
        {"steepest slope": "capacity*k/(1 + shape)^(1 + 1/shape)"},
        ("shape",),
    ),
    Entry(
        "von-bertalanffy",
        "Von Bertalanffy growth",
        "Linf*(1 - exp(-k*(x - x0)))",
        "Length against age, approaching Linf.",
        lambda data: {"k": data.rate, "x0": float(data.x[0]) - data.gap},
        {"x at half of Linf": "x0 + ln(2)/k"},
    ),
)
