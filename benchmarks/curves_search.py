"""How often a fit with no start values reaches the best minimum known, and how long it takes."""

import time

import engine
from benchmarks import curves_formulas, curves_library
from benchmarks.curves_nist import NONLINEAR, certified, is_minimum
from benchmarks.measure import report

OTHER_UNITS = ((1e-9, 1e6), (1e6, 1e-9))


def reached(table, model, best, units=(1, 1), seed=0):
    """Whether the sum of squares `best` is reached with x and y multiplied by `units`."""
    x = [name for name in table.names if name != "y"]
    scaled = {name: table[name] * units[name == "y"] for name in table.names}
    result = engine.fit("curve", engine.Table.of("t", scaled), x=x, y="y", model=model, seed=seed)
    rss = result.value("weighted_rss") / (1 if model.startswith("log[y]") else units[1] ** 2)
    return result.converged and is_minimum(rss, best, table["y"])


def nist_case(name):
    system = certified(name)
    return engine.read(system.path)[0], system.formula, system.rss


def simulated_case(model, table, truth):
    """The best minimum known is the one reached from the true values."""
    x = [name for name in table.names if name != "y"]
    best = engine.fit("curve", table, x=x, y="y", model=model, start=truth)
    return table, model, best.value("weighted_rss")


def tally(what, cases, variants, target="all"):
    missed, times = [], []
    for name, case in cases.items():
        for units, seed in variants:
            start = time.perf_counter()
            missed += [] if reached(*case, units, seed) else [name]
            times.append(time.perf_counter() - start)
    detail = f"slowest {max(times):.1f} s; missed: {', '.join(missed) or 'none'}"
    report(f"{what}, minima found of {len(times)}", len(times) - len(missed), target, detail)


def main():
    nist = {name: nist_case(name) for name in NONLINEAR.split()}
    formulas = {
        name: simulated_case(*curves_formulas.simulated(name)) for name in curves_formulas.FORMULAS
    }
    library = {
        name: simulated_case(*curves_library.simulated(name, 0.03))
        for name in curves_library.TRUTHS
    }
    tally("NIST", nist, [((1, 1), 0)], "at least 25, each within 10 s")
    tally("NIST with other seeds", nist, [((1, 1), 1), ((1, 1), 2)])
    tally("Other formulas", formulas, [((1, 1), 0)])
    free = {k: v for k, v in (nist | formulas).items() if k not in curves_formulas.TIED_TO_UNITS}
    tally("Both in other units", free, [(units, 0) for units in OTHER_UNITS])
    tally("Library models with 3% noise", library, [((1, 1), 0)])


if __name__ == "__main__":
    main()
