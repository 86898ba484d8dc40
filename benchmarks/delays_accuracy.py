"""Find delays against the paper's two experiments, SciPy, and real recordings."""

import contextlib
import io
import os
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.optimize import nnls

from benchmarks.measure import report
from engine.delays.solve import brand
from engine.delays.solve.moments import Moments
from engine.delays.solve.nonnegative import SOLVERS, multiplicative, simplex
from engine.delays.solve.sampling.channel import no_checkpoint
from tests.engine.delays import literal
from tests.engine.delays.sounds import ECHO
from tests.multifit_gui.delays import command
from tests.multifit_gui.delays.command import PAPER, TWO_CHANNELS, rows, stretch, written

LAGS = np.arange(-10, 30.25, 0.25)
SEEDS = range(20)
NOISE_DB = (-40, -20, -5)


def delay(folder, *words):
    with contextlib.redirect_stderr(io.StringIO()):
        return command.delay(folder, *words)


def figure_2(reference, folder):
    truth, errors = {1: 1, 8.75: 0.5}, []
    for seed in SEEDS:
        source = stretch(reference, seed)
        files = written(folder, source, literal.mixed(source, truth)[0])
        errors += [delay(folder, *files, *flags)[0] - list(truth.items()) for flags in ([], PAPER)]
    delays, gains = np.abs(errors).max(axis=0).T
    report("Figure 2, largest error of a delay in samples", delays.max(), "0.05", "40 fits")
    report("Figure 2, largest error of a gain in %", 100 * max(gains / [1, 0.5]), "2")


def equation_35(reference, folder, noise_db):
    runs = []
    for seed in SEEDS:
        source = stretch(reference, seed)
        observed, variance = literal.mixed(source, ECHO, noise_db, seed)
        paths, found = delay(folder, *written(folder, source, observed), *PAPER)
        both = len(paths) == 2 and (np.abs(paths[:, 0] - list(ECHO)) <= [0.25, 0.5]).all()
        peaks = {row["name"]: row["delay_samples"] for row in rows(folder / "out/comparison.csv")}
        correlated = abs(float(peaks["cross_correlation"]) - 1) <= 0.25
        ratio = found["noise_variance"] / variance
        runs.append([both, correlated, ratio, found["reverberation"], found["iterations"]])
    both, correlated, *others = np.transpose(runs)
    detail = f"cross-correlation finds the direct one in {correlated.sum():.0f}"
    report(f"Eq. 35 at {noise_db} dB, fits with just the two paths", both.sum(), "20", detail)
    targets = {"σ² over the truth": "0.99 to 1.12", "M/λ": "1.5 to 1.8", "iterations": "6 to 9"}
    for (name, target), values in zip(targets.items(), others, strict=True):
        spread = f"{values.min():.3g} to {values.max():.3g}"
        report(f"  Median {name}", np.median(values), target, spread)


def problems(reference):
    for seed, noise_db in enumerate(2 * NOISE_DB):
        source = stretch(reference, seed)
        s, x = literal.design(source, LAGS), literal.mixed(source, ECHO, noise_db, seed)[0]
        yield s, x, Moments(s.T @ s, s.T @ x, x @ x, len(x))


def solvers(reference):
    alone = {"multiplicative, unfinished": multiplicative, "simplex, unfinished": simplex}
    for name, solver in (SOLVERS | alone).items():
        gaps, breaches = [], []
        for s, x, sums in problems(reference):
            gains = solver(sums.gram, -sums.cross, np.zeros(len(LAGS)), no_checkpoint)
            gaps.append(abs(np.sum((x - s @ gains) ** 2) / nnls(s, x, maxiter=10**5)[1] ** 2 - 1))
            linear = sums.cross.max() / 100 - sums.cross
            gains = solver(sums.gram, linear, np.zeros(len(LAGS)), no_checkpoint)
            slope = (sums.gram @ gains + linear) / sums.cross.max()
            breaches += [-gains.min(), -slope.min(), np.abs(gains * slope).max()]
        target = "none" if name in alone else "1e-9"
        report(f"Solver {name}, relative gap to nnls's objective", max(gaps), target)
        report("  Largest breach of the KKT conditions", max(breaches), target)


def papers_loop(reference):
    apart = []
    for s, x, sums in problems(reference):
        *_, ours = brand.iterate(sums, brand.first_guess(sums))
        _, *theirs = literal.brand(s, x, 100, x.var() / 10, 10_000, 1e-3)
        apart.append(np.abs(np.divide([ours.sparseness, ours.noise_variance], theirs) - 1).max())
    report("Largest difference of λ or σ² from the literal loop in %", 100 * max(apart), "1")


def wrong_starts(reference):
    apart = []
    for _, _, sums in problems(reference):
        *_, right = brand.iterate(sums, brand.first_guess(sums))
        levels = np.array([right.sparseness, right.noise_variance])
        for factors in (1e3, 1e3), (1e3, 1e-3), (1e-3, 1e3), (1e-3, 1e-3):
            sparseness, variance = levels * factors
            start = replace(brand.first_guess(sums, sparseness), noise_variance=variance)
            *_, state = brand.iterate(sums, start)
            apart.append(np.abs([state.sparseness, state.noise_variance] / levels - 1).max())
    report("Starts wrong by 1,000, largest change of λ or σ² in %", 100 * max(apart), "0.1")


def two_channels(reference, folder):
    for name, (low, high) in TWO_CHANNELS.items():
        paths = delay(folder, reference / f"audio/{name}.wav")[0]
        measured = f"near {low}" if low == high else f"near {low} to {high}"
        report(f"{name}.wav, strongest delay in samples", paths[0, 0], measured)


if __name__ == "__main__":
    if "MULTIFIT_REFERENCE_DATA" not in os.environ:
        print("Find delays: set MULTIFIT_REFERENCE_DATA to measure accuracy on real recordings.")
        raise SystemExit
    reference = Path(os.environ["MULTIFIT_REFERENCE_DATA"])
    with tempfile.TemporaryDirectory() as scratch:
        figure_2(reference, Path(scratch))
        for noise_db in NOISE_DB:
            equation_35(reference, Path(scratch), noise_db)
        two_channels(reference, Path(scratch))
    solvers(reference)
    papers_loop(reference)
    wrong_starts(reference)
