"""`multifit delay` as a function, and the reference recordings that it is run on."""

import csv

import numpy as np
import soundfile

from multifit_gui.launch import main
from tests.engine.delays.sounds import RATE

SPEECH = ["aew_a0001", "aew_a0002", "axb_a0004"]
PAPER = ["--range=-10:30", "--step", "0.25"]
# The least and most of the other measurements of each delay, in samples.
TWO_CHANNELS = {
    "twomic_sweep_head_minus40deg": (11, 12),
    "brir_head_0deg": (-3, -3),
    "brir_head_plus40deg": (-17, -14),
}


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def delay(folder, *words):
    """The arrivals as (delay, gain) and the statistics, from the files that were written."""
    assert main(["delay", *map(str, words), "--out", str(folder / "out")]) == 0
    paths = [[float(r["delay_samples"]), float(r["gain"])] for r in rows(folder / "out/paths.csv")]
    statistics = {
        r["name"]: float(r["value"] or "nan") for r in rows(folder / "out/statistics.csv")
    }
    return np.array(paths), statistics


def written(folder, source, observed):
    for name, samples in ("sent", source), ("heard", observed):
        soundfile.write(folder / f"{name}.wav", samples, RATE, "FLOAT")
    return folder / "sent.wav", folder / "heard.wav"


def speech(reference, name):
    return soundfile.read(reference / f"audio/cmu_arctic_us_{name}.wav")[0]


def stretch(reference, seed):
    """2,048 samples of speech, from another place for each seed up to 19."""
    return speech(reference, SPEECH[seed % 3])[5000 + 1500 * seed :][:2048]
