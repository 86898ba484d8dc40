"""Enzyme kinetics, inhibition and binding."""

from engine.curves.library.entry import Entry


def _inhibition(kind: str, denominator: str, about: str, **more: float) -> Entry:
    return Entry(
        f"{kind}-inhibition",
        f"{kind.capitalize()} inhibition",
        f"Vmax*x/({denominator})",
        f"Rate against substrate x at several concentrations I of an inhibitor that {about}.",
        lambda data: {"Km": data.dose(), "Ki": data.second_dose, **more},
        {"alpha*Ki": "alpha*Ki"} if more else {},
        ("Km", "Ki", *more),
        also=(kind,),
        answer={"Ki": "{I}", **dict.fromkeys(more, ""), "Km": "{x}", "Vmax": "{y}"},
        x_kind="dose",
        second_x="I",
    )


KINETICS = (
    Entry(
        "michaelis-menten",
        "Michaelis-Menten",
        "Vmax*x/(Km + x)",
        "An enzyme's rate against the concentration of its substrate.",
        lambda data: {"Km": data.dose()},
        {"Vmax/Km": "Vmax/Km"},
        ("Km",),
        answer={"Km": "{x}", "Vmax": "{y}"},
        x_kind="dose",
        plateaus=("Vmax",),
    ),
    Entry(
        "substrate-inhibition",
        "Substrate inhibition",
        "Vmax*x/(Km + x*(1 + x/Ki))",
        "An enzyme whose rate falls again at high concentrations of substrate.",
        lambda data: {"Km": data.dose(), "Ki": data.span},
        {"x at the peak": "sqrt(Km*Ki)"},
        ("Km", "Ki"),
        answer={"Km": "{x}", "Vmax": "{y}", "Ki": "{x}"},
        x_kind="dose",
    ),
    Entry(
        "hill",
        "Hill",
        "Vmax/(1 + (K/x)^n)",
        "Cooperative binding or allosteric kinetics: half of Vmax at x = K.",
        lambda data: {"K": data.dose(), "n": 1.0},
        {"x at 10%": "K/9^(1/n)", "x at 90%": "K*9^(1/n)"},
        ("K",),
        answer={"K": "{x}", "n": "", "Vmax": "{y}"},
        log_scale=("K", "x at 10%", "x at 90%"),
        x_kind="dose",
        plateaus=("Vmax",),
        ecx="K*({share}/(1 - {share}))^(1/n)",
    ),
)

INHIBITION = (
    _inhibition("competitive", "Km*(1 + I/Ki) + x", "binds only the free enzyme"),
    _inhibition("uncompetitive", "Km + x*(1 + I/Ki)", "binds only the enzyme-substrate complex"),
    _inhibition("noncompetitive", "(Km + x)*(1 + I/Ki)", "binds enzyme and complex alike"),
    _inhibition(
        "mixed",
        "Km*(1 + I/Ki) + x*(1 + I/(alpha*Ki))",
        "binds the enzyme with Ki and the complex with alpha*Ki",
        alpha=1.0,
    ),
    Entry(
        "morrison",
        "Morrison (tight-binding inhibitor)",
        "v0*(1 - (E + x + Ki - sqrt((E + x + Ki)^2 - 4*E*x))/(2*E))",
        "Rate against an inhibitor that the enzyme depletes. Fix E, the active enzyme, if you know "
        "it. Ki is the apparent one: for a competitive inhibitor, divide it by 1 + S/Km.",
        lambda data: {"E": data.dose(), "Ki": data.dose() / 2},
        {"IC50": "Ki + E/2"},
        ("E", "Ki"),
        answer={"Ki": "{x}", "E": "{x}"},
        x_kind="dose",
    ),
)

BINDING = (
    Entry(
        "binding",
        "One-site binding",
        "Bmax*x/(Kd + x)",
        "Specific saturation binding, or the Langmuir isotherm.",
        lambda data: {"Kd": data.dose()},
        {"Ka": "1/Kd"},
        ("Kd",),
        also=("langmuir",),
        answer={"Kd": "{x}", "Bmax": "{y}"},
        x_kind="dose",
        plateaus=("Bmax",),
    ),
    Entry(
        "total-binding",
        "One-site total binding",
        "Bmax*x/(Kd + x) + NS*x + background",
        "Saturation binding, with non-specific binding NS in proportion to x.",
        lambda data: {"Kd": data.dose(0.3)},
        {"Ka": "1/Kd"},
        ("Kd",),
        answer={"Kd": "{x}", "Bmax": "{y}"},
        x_kind="dose",
    ),
    Entry(
        "two-site-binding",
        "Two-site binding",
        "Bmax1*x/(Kd1 + x) + Bmax2*x/(Kd2 + x)",
        "Two independent sites, the tighter first.",
        lambda data: {"Kd1": data.dose() / 4, "Kd2": data.dose() * 4},
        {"fraction 1": "Bmax1/(Bmax1 + Bmax2)"},
        ("Kd1", "Kd2"),
        answer={"Kd1": "{x}", "Kd2": "{x}"},
        x_kind="dose",
        plateaus=("Bmax1 + Bmax2",),
    ),
    Entry(
        "tight-binding",
        "Tight binding",
        "y0 + A*(P + x + Kd - sqrt((P + x + Kd)^2 - 4*P*x))/(2*P)",
        "The quadratic equation for ligand depletion. Fix P, the total protein, if you know it.",
        lambda data: {"P": data.dose(), "Kd": data.dose() / 2},
        {"Ka": "1/Kd"},
        ("P", "Kd"),
        answer={"Kd": "{x}"},
        x_kind="dose",
        plateaus=("y0 + A",),
    ),
)
