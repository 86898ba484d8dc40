"""Find delays in simulated rooms, set up as in the window, beside an interpolated GCC-PHAT.

`python -m benchmarks.delays_rooms [FOLDER...]`. Without folders it uses the rooms of the tests.
A folder holds NAME_source.wav, NAME_mic.wav and NAME_pair.wav for each NAME in its truth.json,
such as "speaker_rt0.2_snr20_g3", which gives direct, tdoa, first_order, early and spacing.
"""

import json
import os
import sys
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import soundfile
from scipy import fft

import engine
from benchmarks.measure import report
from tests.engine.delays.rooms import PER_METRE, Scene, scene
from tests.engine.delays.sounds import RATE, signals, voice
from tests.multifit_gui.delays.command import SPEECH, speech

VARIANTS = {"plain": {}, "speaker": {"loudspeaker": True}, "drift": {"ppm": 50}}


def own_scenes():
    folder = os.environ.get("MULTIFIT_REFERENCE_DATA")
    for seed, kept, snr, variant in product(range(8), (0, 0.6, 0.85), (20, 0), VARIANTS):
        sound = speech(Path(folder), SPEECH[seed % 3]) if folder else voice(50_000, seed)
        name = f"{variant}_kept{kept}_snr{snr}_g{seed}"
        yield name, scene(sound, 100 + seed, kept, -snr, **VARIANTS[variant])


def stored_scenes(folder):
    for name, truth in json.loads((folder / "truth.json").read_text()).items():
        sounds = [soundfile.read(folder / f"{name}_{p}.wav")[0] for p in ("source", "mic", "pair")]
        yield name, Scene(*sounds, *(np.array(truth[field]) for field in Scene._fields[3:]))


def gcc_phat(one, other, reach, fine=16):
    size = fft.next_fast_len(len(one) + len(other), real=True)
    spectrum = fft.rfft(other, size) * fft.rfft(one, size).conj()
    curve = fft.irfft((spectrum / (np.abs(spectrum) + 1e-15)).astype(np.complex64), fine * size)
    lags = np.arange(-int(reach * fine), int(reach * fine) + 1)
    return lags[curve[lags].argmax()] / fine


def answer(data, truth, **settings):
    try:
        result = engine.fit("delay", data, auto=True, **settings)
    except engine.InputError as error:
        return {"error": np.inf, "green": False, "said": str(error)}, np.zeros(0)
    paths = result.table("paths")
    found = {
        "error": abs(result.value("first_arrival_samples") - truth),
        "std_error": paths["std_error_samples"][paths["delay_samples"].argmin()],
        "green": result.verdict == "good",
        "drift": result.value("drift_ppm"),
        "said": result.warnings[-1].text if result.warnings else "",
    }
    return found, np.sort(paths["delay_samples"])


def measured(name, room):
    """A row for the known source, and one for the two microphones."""
    variant, _, snr, _ = name.split("_")
    within = 1 if variant == "plain" else 1.5
    about = {"name": name, "variant": variant, "snr": int(snr[3:]), "within": within}
    about["anechoic"] = not len(room.first_order)
    found, delays = answer(signals(room.source, room.heard), room.direct)
    echoes = delays[np.abs(delays - room.direct) > within][:, None]
    found |= {
        "peer": abs(gcc_phat(room.source, room.heard, 2000) - room.direct),
        "echoes": len(echoes),
        "true_echoes": (np.abs(echoes - room.early) <= within).any(axis=1).sum(),
        "recalled": (np.abs(echoes - room.first_order) <= within).any(axis=0).sum(),
    }
    yield about | found | {"job": "Known source"}
    found, _ = answer(engine.Signal("pair", room.pair, RATE), room.tdoa, spacing=room.spacing)
    found["peer"] = abs(gcc_phat(*room.pair.T, room.spacing * PER_METRE + 1) - room.tdoa)
    yield about | found | {"job": "Two microphones"}


def summarise(runs):
    runs["right"] = runs.error <= runs.within
    for job, each in runs.groupby("job"):
        peer = f"GCC-PHAT {(each.peer <= each.within).sum()}"
        report(f"{job}, right of {len(each)}", each.right.sum(), "at least the peer", peer)
        for which, part in ("all", each), ("plain", each[each.variant == "plain"]):
            peer = f"GCC-PHAT {part.peer.median():.3f}"
            report(f"  Median error in {which} scenes", part.error.median(), "below the peer", peer)
        green, clear = each[each.green], each[each.right & (each.snr == 20)]
        report("  Green but wrong in %", 100 * (~green.right).sum() / len(each), "at most 1")
        report("  Right answers at 20 dB that are green in %", 100 * clear.green.mean(), "85")
        scores = (green.error / green.std_error).dropna()
        detail = f"of {len(scores)} that have one; {(scores <= 1.96).mean():.0%} within 1.96"
        report("  Green answers over 5 standard errors off", (scores > 5).sum(), "0", detail)
        drifts = (each.drift[each.variant == "drift"] - 50).abs()
        report("  Median error of a drift of 50 ppm", drifts.median(), "none")
    known = runs[runs.job == "Known source"]
    for variant in VARIANTS:
        part = known[(known.variant == variant) & (known.snr == 20) & ~known.anechoic]
        report(f"Echo recall in %, {variant}", 100 * part.recalled.mean() / 6, "at least 80")
        precision = 100 * part.true_echoes.sum() / part.echoes.sum()
        report(f"Echo precision in %, {variant}", precision, "at least 80")
    report("False echoes in anechoic rooms", known.echoes[known.anechoic].sum(), "0")


def main(folders):
    scenes = (each for folder in folders for each in stored_scenes(Path(folder)))
    rows = [row for each in (scenes if folders else own_scenes()) for row in measured(*each)]
    summarise(runs := pd.DataFrame(rows))
    return runs


if __name__ == "__main__":
    main(sys.argv[1:])
