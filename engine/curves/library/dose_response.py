"""Dose-response and standard curves."""

import math
from collections.abc import Callable
from dataclasses import replace

from engine.curves.library.entry import Entry
from engine.curves.library.landmarks import Landmarks

_ODDS = "({share}/(1 - {share}))"


def _two_steps(
    name: str, title: str, about: str, middles: Callable[[Landmarks], tuple[float, float]]
) -> tuple[Entry, Entry]:
    """For x as the dose, and as its logarithm."""
    steps = ("EC50_1", "EC50_2")
    hills = {"hill1": 1.5, "hill2": 1.5}
    plain = Entry(
        name,
        title,
        "y0 + span1/(1 + (EC50_1/x)^hill1) + span2/(1 + (EC50_2/x)^hill2)",
        about,
        lambda data: hills | {n: x or data.gap for n, x in zip(steps, middles(data), strict=True)},
        {"plateau": "y0 + span1 + span2"},
        (*steps, *hills),
        log_x=True,
        answer=dict.fromkeys(steps, "{x}"),
        log_scale=steps,
        x_kind="dose",
    )
    logged = Entry(
        f"{name}-log",
        f"{title}, x as log dose",
        "y0 + span1/(1 + 10^((logEC50_1 - x)*hill1)) + span2/(1 + 10^((logEC50_2 - x)*hill2))",
        f"{about} x is already log10 of the dose.",
        lambda data: hills | {f"log{n}": x for n, x in zip(steps, middles(data), strict=True)},
        {n: f"10^log{n}" for n in steps} | dict(plain.derived),
        tuple(hills),
        answer=plain.answer,
        log_scale=steps,
        x_kind="log dose",
    )
    return plain, logged


def _quantal(name: str, formula: str, derived: dict[str, str], ecx: str = "") -> Entry:
    return Entry(
        name,
        f"{name.capitalize()} (share that responds)",
        formula,
        f"The share, from 0 to 1, that responds to a dose: its {name} is a line in ln(dose).",
        lambda data: {"LD50": data.dose(), "slope": data.trend},
        derived,
        ("LD50",),
        log_x=True,
        answer={"LD50": "{x}"},
        log_scale=("LD50", *derived),
        x_kind="dose",
        ecx=ecx,
    )


_LOGIT = _quantal(
    "logit",
    "1/(1 + (LD50/x)^slope)",
    {"LD10": "LD50/9^(1/abs(slope))", "LD90": "LD50*9^(1/abs(slope))"},
    f"LD50*{_ODDS}^(1/abs(slope))",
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
        answer={"EC50": "{x}"},
        log_scale=("EC50", "EC10", "EC90"),
        x_kind="dose",
        plateaus=("bottom", "top"),
        rise="(top - bottom)*hill",
        ecx=f"EC50*{_ODDS}^(1/abs(hill))",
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
        answer={"EC50": "{x}"},
        log_scale=("EC50",),
        x_kind="log dose",
        plateaus=("bottom", "top"),
        rise="(top - bottom)*hill",
        ecx=f"10^logEC50*{_ODDS}^(1/abs(hill))",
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
        answer={"EC50": "{x}"},
        log_scale=("EC50",),
        x_kind="dose",
        plateaus=("bottom", "top"),
        rise="(top - bottom)*hill",
        ecx="C/(if(hill > 0, {share}, 1 - {share})^(-1/asymmetry) - 1)^(1/hill)",
    ),
    *_two_steps(
        "biphasic",
        "Biphasic dose-response",
        "Two steps the same way, from y0 at no dose. A span is negative if its step falls.",
        lambda data: (data.reaches(0.25), data.reaches(0.75)),
    ),
    *_two_steps(
        "bell-shaped",
        "Bell-shaped dose-response",
        "A step one way and then one back, as in hormesis or the hook effect.",
        lambda data: data.flanks,
    ),
    _LOGIT,
    replace(
        _LOGIT,
        name="logit-background",
        title="Logit with a natural response",
        formula="background + (1 - background)/(1 + (LD50/x)^slope)",
        about="As the logit, where a share responds even without a dose (Abbott's correction).",
        bounds={"background": (0, 1)},
    ),
    replace(
        _LOGIT,
        name="logit-maximum",
        title="Logit with a maximum",
        formula="maximum/(1 + (LD50/x)^slope)",
        about="As the logit, where a share never responds, as seeds that do not germinate.",
        bounds={"maximum": (0, 1)},
    ),
    Entry(
        "logit-linear",
        "Logistic regression",
        "1/(1 + exp(slope*(x50 - x)))",
        "The share that responds, whose logit is a line in x itself: a log dose or a temperature.",
        lambda data: {
            "x50": data.x.mean(),
            "slope": 4 * data.trend / (data.x.max() - data.x.min()),
        },
        answer={"x50": "{x}"},
    ),
    _quantal(
        "probit",
        "erfc(slope*ln(LD50/x)/sqrt(2))/2",
        {"LD10": "LD50/exp(1.2815516/abs(slope))", "LD90": "LD50*exp(1.2815516/abs(slope))"},
    ),
)
