"""Alignment against the paper's own loop, a published result, and simulated truth."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np

import engine
from benchmarks.measure import report
from engine.align.examples import CONSTANT, GAINS, OFFSETS, WEIGHTS, paper_simulation
from tests.engine.align import literal
from tests.engine.align.problems import CHAIN, chain, fit, random_tables, textured, transcribed

TRUTH = [GAINS[1], OFFSETS[1], GAINS[2], OFFSETS[2], *WEIGHTS.values(), CONSTANT]
# Tu et al. (2021) give each line on a scale from 0 (best) to 1 (worst). Last, the scale's ends.
VIDEVAL = {"KoNViD-1k": (1.1241, -0.0993, 1, 5), "LIVE-VQC": (0.7132, 0.0253, 0, 100)}


def against_the_paper(problems=300):
    worst = 0
    for seed in range(problems):
        tables = random_tables(seed, sets=2 + seed % 4, parameters=1 + seed % 5)
        names, step = [table.name for table in tables], list(literal.STEPS)[seed % 3]
        ratios = 10 ** np.random.default_rng(seed).uniform(-1, 1, len(tables))
        by_set = {"set_ratio": dict(zip(names, ratios, strict=True)), "own_units": True}
        result = fit(tables, step=step, costs="column", **({} if step == "ls" else by_set))
        expected = transcribed(tables, ratios, [table["cost"] for table in tables], step=step)
        worst = max(worst, np.abs(result.table("estimates")["value"] - expected).max())
    report("Align, largest difference from the literal loop", worst, "1e-8", f"{problems} problems")


def against_videval(folder):
    (table,) = engine.read(folder / "scores" / "ugc-video" / "ugc_video_tidy.csv")
    table = replace(table, excluded=frozenset(np.flatnonzero(table["niqe_outlier"]).tolist()))
    result = fit(table, parameters=["niqe"], step="jem", ratio=0)
    for name, (slope, intercept, worst, best) in VIDEVAL.items():
        gain, offset = result.value("gain", name), result.value("offset", name)
        ours = gain * (best - worst) / 4, (5 - gain * best - offset) / 4
        apart = np.abs(np.subtract(ours, (slope, intercept))).max()
        detail = "{:.4f} and {:.4f}".format(*ours)
        report(
            f"Align, {name}: difference from VIDEVAL's line", apart, "5e-5, its rounding", detail
        )


def against_the_truth(seeds=1000):
    values, covered = [], []
    for seed in range(seeds):
        table = fit(paper_simulation(seed), ratio=10, bootstrap=1000, seed=seed).table("estimates")
        values.append(table["value"][2:])
        covered.append((table["ci_low"][2:] <= TRUTH) & (table["ci_high"][2:] >= TRUTH))
    detail = f"{seeds:,} simulations of section 3.1"
    bias = np.abs(np.mean(values, axis=0) - TRUTH).max()
    report("Align, largest bias of 8 estimates", bias, "none set", detail)
    shares = 100 * np.mean(covered, axis=0)
    for which, share in (("least", shares.min()), ("most", shares.max())):
        report(f"Align, % of 95% intervals covering the truth, {which}", share, "90 to 98", detail)


def linked_chains(seeds=500):
    for shared in (12, 30):
        covered = []
        for seed in range(seeds):
            table = engine.fit("align", chain(seed, shared)).table("estimates")
            covered.append((table["ci_low"][2:] <= CHAIN[2:]) & (table["ci_high"][2:] >= CHAIN[2:]))
        shares = 100 * np.mean(covered, axis=0)
        what = f"Align, {shared} shared stimuli: % of 95% intervals covering the truth, least"
        report(what, shares.min(), "90 to 98", f"most {shares.max():.1f}")


def reported_errors(seeds=60):
    """With 47 candidates, of which 45 only tell the sources apart."""
    reported, found = [], []
    for seed in range(seeds):
        new = textured(seed + seeds, sources=300)[0]
        result = engine.fit("align", textured(seed), auto=True, predict=new, bootstrap=0)
        reported.append(result.table("comparison")["k_fold"][-1])
        errors = result.table("predictions")["predicted"] - new["mos"]
        found.append(25 * np.sqrt(np.mean(errors**2)))
    detail = f"{np.mean(reported):.1f}% and {np.mean(found):.1f}%"
    ratio = np.mean(reported) / np.mean(found)
    report("Align, reported error / error on new sources", ratio, "1 or a little over", detail)


def predictions_of_ntia(folder):
    data = engine.read(folder / "scores" / "ntia-camera-images" / "ntia_camera_images_tidy.csv")
    table = engine.fit("align", data, auto=True).table("comparison")
    errors = dict(zip(table["name"], table["k_fold"], strict=True))
    detail = ", ".join(f"{name} {error:.1f}" for name, error in errors.items())
    report("Align, cross-validated error on NTIA, %", errors["chosen"], "at most 17.3", detail)


def main():
    against_the_paper()
    linked_chains()
    reported_errors()
    if folder := os.environ.get("MULTIFIT_REFERENCE_DATA"):
        against_videval(Path(folder))
        predictions_of_ntia(Path(folder))
    else:
        print("Set MULTIFIT_REFERENCE_DATA to compare with the published VIDEVAL gains.")
    against_the_truth()


if __name__ == "__main__":
    main()
