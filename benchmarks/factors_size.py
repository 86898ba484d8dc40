"""200 samples of 250 x 60: memory, cost an iteration, and how often Stop is heard."""

import time
from dataclasses import replace

import numpy as np

from benchmarks.measure import peak_bytes, report, seconds
from engine import Array, Axis
from engine.data.array import SampleRow
from engine.factors.setup.corrections.correction import Correction
from engine.factors.solve.alternating import Alternation, alternate
from engine.factors.solve.model import Structure
from engine.factors.solve.scatter import ridge_lines, scatter_sigma
from engine.factors.solve.starts import starts
from engine.session import Session
from engine.session.plan import new_analysis, plan

EMISSION, EXCITATION = np.linspace(280, 529, 250), np.linspace(240, 358, 60)
PEAKS = ((330, 275), (360, 285), (410, 310), (440, 255), (470, 340))


def mixtures(count):
    """Five fluorophores, with a few saturated cells so that each sample has its own weights."""
    random = np.random.default_rng(0)
    em, ex = np.array(PEAKS).T
    emission = np.exp(-0.5 * ((EMISSION[:, None] - em) / 30) ** 2)
    excitation = np.exp(-0.5 * ((EXCITATION[:, None] - ex) / 25) ** 2)
    values = np.einsum("if,jf,kf->ijk", random.uniform(10, 100, (count, 5)), emission, excitation)
    values += random.normal(size=values.shape)
    values[values > 170] = np.nan
    axes = Axis("emission", tuple(EMISSION)), Axis("excitation", tuple(EXCITATION))
    return Array("mixtures", values, (Axis("sample"), *axes))


def with_sheet(array):
    """Each sample with an absorbance spectrum and a dilution, and every ten with a blank."""
    random = np.random.default_rng(1)
    nm = np.arange(230.0, 600)
    water = 20 * np.exp(-0.5 * ((EMISSION[:, None] - ridge_lines(EXCITATION)[1]) / 4) ** 2)
    blanks = [
        Array(f"blank {n}", (water + random.normal(size=water.shape))[None], array.axes)
        for n in range(len(array) // 10)
    ]
    axes = Axis("sample"), Axis("wavelength", tuple(nm))
    rows = []
    for at in range(len(array)):
        absorbance = random.uniform(0.02, 0.2) * np.exp(-0.015 * (nm[None] - 250))
        spectrum = Array(f"absorbance {at}", absorbance, axes)
        rows.append(SampleRow("", (blanks[at // 10],), spectrum, 1 + at % 3))
    gains = np.array([Correction(absorbance=r.absorbance).gain(array.axes[1:]) for r in rows])
    return replace(array, values=array.values / gains + water, sheet=tuple(rows))


def whole_fit(array, what, **settings):
    session = Session((array,))
    chosen = {"components": 5, "scatter": True, "starts": 2, **settings}
    analysis = new_analysis(session, "factors", [array.name], chosen)
    peak = peak_bytes(lambda: plan(session, analysis).result())
    heard = [time.perf_counter()]  # in a run of its own, as tracing memory slows Python
    plan(session, analysis).result(lambda step: heard.append(time.perf_counter()))
    heard.append(time.perf_counter())
    times = 1 + peak / array.values.nbytes
    report(f"{what}: memory, with the data, over the data", times, "under 10")
    whole = f"whole fit {heard[-1] - heard[0]:.1f} s"
    report(f"{what}: longest wait for Stop, s", np.diff(heard).max(), "under 1", whole)


def iteration_seconds(array):
    missing = np.isnan(array.values)
    values, cells = np.nan_to_num(array.values), ~missing / scatter_sigma(EMISSION, EXCITATION) ** 2
    form = Structure(5, parafac=True)
    steps, start = Alternation(values, cells, form), next(starts(values, cells, form))

    def twenty():
        descent = alternate(steps, start)
        for _ in range(21):
            next(descent)

    return seconds(twenty) / 20


def main():
    array = mixtures(200)
    whole_fit(array, "PARAFAC", nonnegative=True)
    whole_fit(array, "PARAFAC by the MILES loop", solver="miles", max_iterations=20)
    whole_fit(array, "PCA", model="pca")
    corrections = {"sheet_blanks": True, "inner_filter": True, "raman_units": True}
    window = {"components": "auto", "starts": 10, "nonnegative": True, "zero_below": True}
    window |= {"normalise": "root", "indices": True}
    whole_fit(with_sheet(array), "Corrected, compared and validated", **corrections, **window)
    small, large = iteration_seconds(mixtures(100)), iteration_seconds(mixtures(400))
    detail = f"{1000 * small:.0f} ms and {1000 * large:.0f} ms"
    report("An iteration on 400 samples over one on 100", large / small, "about 4", detail)


if __name__ == "__main__":
    main()
