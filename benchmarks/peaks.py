"""Thirty peaks in 10,000 points beside lmfit, from the same start values; and errors in x at size.

MultiFit is timed from table to result, with finding its start values, its errors and its findings.
"""

import time
from functools import reduce
from operator import add

import lmfit
import numpy as np

import engine
from benchmarks.measure import report
from benchmarks.peaks_simulation import run
from engine.curves.settings import CurveSettings
from engine.curves.setup.peaks import peak_problem, selection_of
from engine.method import Inputs

PROFILES = {
    "gaussian": lambda u: np.exp(-4 * np.log(2) * u * u),
    "lorentzian": lambda u: 1 / (1 + 4 * u * u),
}


def timed(work, repeats):
    """The least CPU time, and the sum of squares."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        rss = work()
        times.append(time.process_time() - start)
    return min(times), rss


def by_lmfit(shape, x, y, first):
    def peak(x, centre, height, fwhm):
        return height * PROFILES[shape]((x - centre) / fwhm)

    models = [lmfit.Model(peak, prefix=f"p{at}_") for at in range(len(first.peaks))]
    slope, intercept = np.polyfit(x, first.system.parts(first.values, x)[-1], 1)
    start = {"slope": slope, "intercept": intercept}
    for at, own in enumerate(first.peaks):
        start |= dict(zip((f"p{at}_centre", f"p{at}_height", f"p{at}_fwhm"), own, strict=False))
    model = reduce(add, models, lmfit.models.LinearModel())
    return model.fit(y, model.make_params(**start), x=x).chisqr


def peaks(shape):
    table, truths = run(1, shape, 30, 10_000)
    off = np.random.default_rng(0).uniform(-0.1, 0.1, 30)
    centres = tuple(each.centre + by * each.fwhm for each, by in zip(truths, off, strict=True))
    found = {"x": ("x",), "y": "y", "errors": "none", "peaks": "auto"}
    given = found | {"centres": centres, "shape": shape, "baseline": "line"}
    first = selection_of(peak_problem(Inputs((table,)), CurveSettings(**given))).first_look(0)
    theirs, their_rss = timed(lambda: by_lmfit(shape, table["x"], table["y"], first), 1)
    for words, settings in (("from the same starts", given), ("with nothing given", found)):
        ours, rss = timed(
            lambda s=settings: engine.fit("curve", table, **s).value("weighted_rss"), 2
        )
        detail = f"{ours:.2f} s against {theirs:.1f} s; sums of squares {rss:.3f}, {their_rss:.3f}"
        target = "at least 5" if settings is given else "none"
        report(f"30 {shape} peaks {words}, times as fast as lmfit", theirs / ours, target, detail)


def errors_in_x():
    def seconds(points):
        rng, x = np.random.default_rng(0), np.linspace(0, 10, points)
        columns = {"x": rng.normal(x, 0.05), "y": rng.normal(2 + 5 * np.exp(-x / 2), 0.1)}
        table = engine.Table.of("decay", columns)
        settings = {"model": "exponential-decay", "variance_ratio": 4}
        return timed(lambda: engine.fit("curve", table, **settings), 2)[0]

    few, many = seconds(50_000), seconds(500_000)
    report("Errors in x, cost of 10 times the points", many / few, "about 10", f"{many:.2f} s")


if __name__ == "__main__":
    for each in PROFILES:
        peaks(each)
    errors_in_x()
