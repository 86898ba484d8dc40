"""Spectra and chromatograms, counts, and errors in x."""

import numpy as np

from benchmarks.job import Job, invented, near, public
from benchmarks.peaks_simulation import SHAPES, matched, run


def simulated(seed, shape, **kind):
    table, truths = run(seed, shape, 7, **kind)

    def files(folder):
        np.savetxt(folder / "run.txt", np.column_stack([table["x"], table["y"]]), "%.6g")
        return [folder / "run.txt"]

    def is_right(result):
        peaks = result.table("peaks")
        found = matched(np.array(peaks["centre"]), truths) == list(range(len(peaks)))
        return found and near(sum(peaks["area"]), sum(each.area for each in truths), 0.03)

    return Job(f"seven {shape} peaks {' '.join(kind)}".strip(), "curve", files, is_right)


JOBS = [
    *(simulated(500 + at, shape) for at, shape in enumerate(SHAPES)),
    simulated(510, "tailing", drift=20),
    simulated(511, "gaussian", smoothing=4),
    Job(
        "a chromatogram with six peaks",
        "curve",
        public("exports/shimadzu_hplc.txt"),
        lambda result: len(result.table("peaks")) == 6 and result.value("weighted_rss") <= 2.91e9,
    ),
    Job(
        "Pearson's points with York's errors",
        "curve",
        public("curves/pearson_york.csv"),
        lambda result: near(result.value("slope"), -0.48053341, 1e-6),
    ),
    Job(
        "a line with dx and dy",
        "curve",
        invented("curves/xy_errors.csv"),
        lambda result: near(result.value("slope"), 1.967, 3e-4),
    ),
    Job(
        "Finney's insects",
        "curve",
        public("curves/finney71.csv"),
        lambda result: near(result.value("LD50"), 4.828918, 1e-6),
    ),
    Job(
        "earthworms, of which some leave without a dose",
        "curve",
        public("curves/earthworms.csv"),
        lambda result: near(result.value("LD50"), 0.292428, 1e-3),
    ),
]
