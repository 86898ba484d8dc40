"""How many simulated peaks are found, how many are invented, and how often intervals cover.

`python -m benchmarks.peaks_accuracy [RUNS [FIRST SEED]]`. Shape and baseline are automatic.
"""

import sys
from collections import Counter
from typing import Any

import numpy as np

import engine
from benchmarks.peaks_simulation import SHAPES, Truth, matched, run

KINDS: dict[str, dict[str, Any]] = {
    "white noise on a line": {},
    "counts, fitted without weights": {"counts": True},
    "a drifting baseline": {"drift": 20},
    "noise smoothed over 4 points": {"smoothing": 4},
}


def tally(seed: int, **kind: Any) -> Counter[str]:
    shape = SHAPES[seed % len(SHAPES)]
    table, truths = run(seed, shape, 1 + seed * 7 % 12, **kind)
    result = engine.fit("curve", table, x=["x"], y="y", peaks="auto")
    peaks, estimates = result.table("peaks"), result.table("estimates")
    places = matched(np.asarray(peaks["centre"]), truths)
    counts = Counter(runs=1, peaks=len(truths), found=sum(at >= 0 for at in places))
    counts["false"] = len(peaks) - counts["found"]
    counts["green"] = result.verdict == "good"
    ends = zip(estimates["ci_low"], estimates["ci_high"], strict=True)
    intervals = dict(zip(estimates["name"], ends, strict=True))
    for at, truth in zip(places, truths, strict=True):
        for name, value in zip(Truth._fields, truth, strict=True) if at >= 0 else ():
            low, high = intervals[f"{name}{at + 1}"]
            counts[name] += bool(low <= value <= high)
    return counts


def main(runs: int = 200, first: int = 0) -> None:
    for name, kind in KINDS.items():
        total = sum((tally(first + seed, **kind) for seed in range(runs)), Counter[str]())
        covered = ", ".join(f"{each} {total[each] / total['found']:.1%}" for each in Truth._fields)
        print(
            f"{name}: found {total['found']} of {total['peaks']}, {total['false']} false in {runs} "
            f"runs, {total['green']} green; intervals cover {covered}",
            flush=True,
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
