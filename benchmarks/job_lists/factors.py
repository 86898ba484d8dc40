"""Folders of fluorescence, from the instrument's files to the components."""

import numpy as np

from benchmarks.fluorescence_folder import waters, write_folder
from benchmarks.job import Job, invented, near, public

_FMAX = np.array([[50, 20], [20, 60], [70, 70], [35, 10]])  # at 280/350 and 330/440 nm


def _peaks(result):
    table = result.table("components")
    return list(zip(table["excitation_peak"], table["emission_peak"], strict=True))


def _has_peaks(*wanted):
    def is_right(result):
        found = np.array(_peaks(result))
        close = [(np.abs(found - each) <= 6).all(axis=1).any() for each in wanted]
        return len(found) == len(wanted) and all(close)

    return is_right


def _has_fmax(dilutions=(1, 1, 1, 1), baseline=0.0):
    """Sorted, as the files' order differs. A `baseline` that is left in may add to each."""

    def is_right(result):
        table = result.table("fmax")
        found = np.column_stack([table[name] for name in table.names[1:]])
        found = found[:, np.argsort(_peaks(result), axis=0)[:, 1]] / np.c_[list(dilutions)]
        return found.shape == _FMAX.shape and np.allclose(
            np.sort(found, axis=0), np.sort(_FMAX, axis=0), 0.02, 0.2 + 2 * baseline
        )

    return is_right


def _river(components, samples, seed):
    truth = waters(components, samples, seed)
    return Job(
        f"{samples} simulated waters with {components} fluorophores, seed {seed}",
        "factors",
        lambda folder: [write_folder(folder, truth, seed)],
        lambda result: len(_peaks(result)) == components and truth.congruences(result).min() > 0.98,
    )


JOBS = [
    Job("a creek named Blanchard", "factors", invented("factors/creeks"), _has_fmax(baseline=2)),
    Job("three exports a sample", "factors", invented("factors/aqualog_folder"), _has_fmax()),
    Job("a blank for each day", "factors", invented("factors/two_days"), _has_fmax()),
    Job("a project", "factors", invented("factors/project"), _has_peaks((280, 350), (330, 440))),
    Job(
        "a log of dilutions",
        "factors",
        invented("factors/with_log"),
        _has_fmax((1, 2, 10, 5), baseline=2),
    ),
    Job(
        "matrices with no top row",
        "factors",
        invented("factors/no_header"),
        _has_fmax(baseline=2),
        ["--excitation", "240:390"],
    ),
    Job(
        "random concentrations",
        "factors",
        invented("factors/r2"),
        lambda result: result.table("calibration")["r_squared_cv"][0] < 0,
    ),
    Job(
        "eemR's indices",
        "factors",
        public("instruments/dom_with_blank"),
        lambda result: near(result.table("indices")["HIX"][0], 7.3726605, 0.001),
        ["--path-length", "5"],
    ),
    Job(
        "all of Dorrit",
        "factors",
        public("factors/dorrit/eems"),
        _has_peaks((255, 286), (275, 361), (280, 316), (285, 331)),
    ),
    *(_river(*each) for each in ((2, 12, 1), (3, 20, 2), (4, 30, 3), (5, 40, 4), (5, 60, 5))),
]
