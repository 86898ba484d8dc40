"""Bench files in the shapes that they come in, with no model named."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np

from benchmarks.job import Files, Job, invented, near, public
from engine import Result
from engine.data.numeric import Floats

DOSES = np.append(0, np.geomspace(0.1, 1000, 9))
SUBSTRATE = np.array([1.0, 2, 5, 10, 20, 50, 100])
Columns = Sequence[tuple[str, Iterable[object]]]


def simulated(columns: Callable[[], Columns]) -> Files:
    """A CSV file, with noise of 1% of each y column's height. The first column is exact."""

    def write(folder: Path) -> list[Path]:
        rng, rows = np.random.default_rng(0), []
        for at, (name, cells) in enumerate(columns()):
            if at and isinstance(cells, np.ndarray):
                cells = rng.normal(cells, 0.01 * np.ptp(cells)).round(5)
            rows.append([name, *map(str, cells)])
        path = folder / "bench.csv"
        path.write_text("\n".join(map(",".join, zip(*rows, strict=True))), encoding="utf-8")
        return [path]

    return write


def derived(result: Result, name: str, data_set: str = "") -> float:
    table = result.table("derived")
    keys = list(zip(table["name"], table["data_set"], strict=True))
    return float(dict(zip(keys, table["value"], strict=True))[name, data_set])


def inhibited(ic50: float, doses: Floats = DOSES) -> Floats:
    return 100 / (1 + doses / ic50)


def _ic50s(truths: dict[str, float]) -> Callable[[Result], bool]:
    return lambda result: all(near(result.value("EC50", n), x, 0.15) for n, x in truths.items())


def _replicates(pattern: str, marks: Iterable[str] = "123") -> Job:
    sets = {"WT": 5.0, "KO": 50.0}
    names = [(pattern.format(name, mark), ic50) for name, ic50 in sets.items() for mark in marks]
    return Job(
        f"replicates named like {names[1][0]}",
        "curve",
        simulated(lambda: [("Dose (nM)", DOSES), *((n, inhibited(x)) for n, x in names)]),
        _ic50s(sets),
    )


def _case(name: str, is_right: Callable[[Result], bool], *flags: str) -> Job:
    return Job(name, "curve", invented(f"curves/{name}"), is_right, flags)


def _rate(inhibitor: float) -> Floats:
    return 10 * SUBSTRATE / (8 * (1 + inhibitor / 4) + SUBSTRATE)


_HOURS, _MILLIVOLTS = np.arange(0, 30, 0.5), np.arange(-80.0, 41, 10)
_CULTURE = 0.1 + 1 / (1 + np.exp(-0.7 * (_HOURS - 8))) - 0.04 * np.maximum(_HOURS - 17, 0)
JOBS = [
    _case(
        "triplicates.csv",
        lambda r: (
            near(r.value("logEC50", "Vehicle"), -7.213, 1e-4)
            and near(r.value("logEC50", "Blocker"), -6.176, 1e-4)
        ),
    ),
    _case(
        "standard_curve.csv",
        lambda r: (
            near(r.value("EC50"), 21.09, 1e-3) and near(r.table("unknowns")["value"][0], 4.21, 2e-3)
        ),
    ),
    _case("auto_dose.csv", lambda r: near(r.value("EC50"), 152.4, 1e-3)),
    _case("mean_sd_n.csv", lambda r: near(r.value("EC50"), 53.5, 1e-3) and "bars" in r.arrays),
    _case("inhibitor.csv", lambda r: near(r.value("Ki"), 9.87, 1e-3)),
    _case("clock_times.csv", lambda r: r.arrays["x"].max() == 26),
    _case("arrhenius_celsius.csv", lambda r: near(r.value("Ea"), 78690, 1e-3)),
    _case("log_dose_into_dose_model.csv", lambda r: near(derived(r, "EC50"), 103.7, 1e-3)),
    _case("dose_into_log_model.csv", lambda r: near(r.value("EC50"), 3.010, 1e-3)),
    *map(_replicates, ("{}", "{}_{}", "Rep{1} {0}", "{} (rep {})")),
    _replicates("{} {}", "abc"),
    Job(
        "a column a compound",
        "curve",
        simulated(lambda: [("µM", DOSES), *((f"Drug {n}", inhibited(4**n)) for n in (1, 2))]),
        _ic50s({"Drug 1": 4, "Drug 2": 16}),
    ),
    Job(
        "a row a compound",
        "curve",
        simulated(
            lambda: [
                ("Compound", ["A", "B"]),
                *((f"{x:.4g}", 100 / (1 + x / np.array([5, 50]))) for x in DOSES),
            ]
        ),
        _ic50s({"A": 5, "B": 50}),
    ),
    Job(
        "each y with its own x",
        "curve",
        simulated(
            lambda: [
                *(("x1", DOSES), ("y1", inhibited(5))),
                *(("x2", list(3 * DOSES)), ("y2", inhibited(50, 3 * DOSES))),
            ]
        ),
        _ic50s({"y1": 5, "y2": 50}),
    ),
    Job(
        "a vehicle among the doses",
        "curve",
        simulated(lambda: [("Dose (nM)", ["Vehicle", *DOSES[1:]]), ("Signal", inhibited(5))]),
        lambda r: r.value("points") == 10 and _ic50s({"": 5})(r),
    ),
    Job(
        "rates headed by the inhibitor's concentration",
        "curve",
        simulated(lambda: [("[S]", SUBSTRATE), *((f"{n} µM", _rate(n)) for n in (0, 2, 5, 20))]),
        lambda r: near(r.value("Ki"), 4, 0.1),
    ),
    Job(
        "total and nonspecific binding",
        "curve",
        simulated(
            lambda: [
                ("Radioligand (nM)", SUBSTRATE),
                *(("Total", _rate(0) + SUBSTRATE / 20), ("Nonspecific", SUBSTRATE / 20)),
            ]
        ),
        lambda r: near(r.value("Kd"), 8, 0.15),
    ),
    Job(
        "a culture that dies back, beside its temperature",
        "curve",
        simulated(
            lambda: [
                ("Temp", 37 + np.sin(_HOURS) / 9),
                ("Hours", list(_HOURS)),
                ("OD600", _CULTURE),
            ]
        ),
        lambda r: near(derived(r, "doubling time"), np.log(2) / 0.7, 0.05),
    ),
    Job(
        "a channel's activation",
        "curve",
        simulated(
            lambda: [("V (mV)", _MILLIVOLTS), ("G", 1 / (1 + np.exp(-(_MILLIVOLTS + 20) / 9)))]
        ),
        lambda r: near(r.value("width"), 9, 0.1),
    ),
    Job(
        "uncompetitive inhibition",
        "curve",
        public("curves/vmkmki.csv"),
        lambda r: near(r.value("Ki"), 71.978, 1e-4),
    ),
    Job(
        "ryegrass",
        "curve",
        public("curves/ryegrass.csv"),
        lambda r: near(r.value("EC50"), 3.058, 1e-3),
    ),
]
