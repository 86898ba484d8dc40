"""Simulated tests to try the analysis on."""

import numpy as np

from engine.data import Table
from engine.method import Example

LABS = ("Lab A (simulated)", "Lab B (simulated)", "Lab C (simulated)")
SCALES = ("MOS 1-5 (simulated)", "Slider 0-100 (simulated)", "DMOS (simulated)")
GAINS = (1.0, 2.0, 0.9)
OFFSETS = (0.0, -1.0, -0.7)
WEIGHTS = {"sharpness": 0.2, "contrast": 0.4, "smoothness": 0.8}
CONSTANT = 0.4


def paper_simulation(seed: int = 1) -> list[Table]:
    """Section 3.1 of Voran (2002): three tests of 40 rows, with noise in the scores alone."""
    random = np.random.default_rng(seed)
    tables = []
    for name, gain, offset in zip(LABS, GAINS, OFFSETS, strict=True):
        parameters = random.uniform(size=(40, len(WEIGHTS))).round(4)
        quality = parameters @ list(WEIGHTS.values()) + CONSTANT
        scores = (quality + random.normal(0, 0.05, 40) - offset) / gain
        columns = dict(zip(WEIGHTS, parameters.T, strict=True))
        tables.append(Table.of(name, {"score": scores.round(4), **columns}))
    return tables


def three_scales(seed: int = 1) -> list[Table]:
    """Panels of 24 that rate overlapping clips from 1 to 5, from 0 to 100 and by DMOS."""
    random = np.random.default_rng(seed)
    blur, blocking, noise = random.uniform(size=(3, 200)).round(3)
    quality = 5 - 1.8 * blur - 1.3 * blocking - 0.8 * noise + random.normal(0, 0.1, 200)
    tests = [
        (SCALES[0], "mos", slice(0, 80), 1.0, 0.0),
        (SCALES[1], "rating", slice(60, 140), 0.05, 0.8),
        (SCALES[2], "dmos", slice(120, 200), -0.042, 5.2),
    ]
    tables = []
    for name, score, clips, gain, offset in tests:
        votes = (quality[clips, None] + random.normal(0, 0.6, (80, 24)) - offset) / gain
        columns = {
            "clip": [f"clip {number + 1}" for number in range(200)[clips]],
            score: votes.mean(axis=1).round(2),
            "sd": votes.std(axis=1, ddof=1).round(2),
            "votes": np.full(80, 24),
            "blur": blur[clips],
            "blocking": blocking[clips],
            "noise": noise[clips],
        }
        tables.append(Table.of(name, columns))
    return tables


EXAMPLES = (
    Example(
        "Three scales, one of them reversed",
        three_scales,
        {"prediction": "best"},
        {("gain", SCALES[1]): (0.05, 0.005), ("gain", SCALES[2]): (-0.042, 0.004)},
    ),
    Example(
        "Three labs, as in the INLS paper",
        paper_simulation,
        {"ratio": 10, "scale": dict.fromkeys(LABS, (0, 3))},
        {
            ("gain", LABS[1]): (GAINS[1], 0.25),
            ("gain", LABS[2]): (GAINS[2], 0.1),
            ("offset", LABS[1]): (OFFSETS[1], 0.25),
            ("offset", LABS[2]): (OFFSETS[2], 0.25),
            **{(name, ""): (weight, 0.08) for name, weight in WEIGHTS.items()},
            ("constant", ""): (CONSTANT, 0.08),
        },
    ),
)
