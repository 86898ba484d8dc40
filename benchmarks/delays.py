"""Find delays: tracking against real time and the paper's loop, and one very long stretch."""

from functools import partial

import numpy as np

import engine
from benchmarks.measure import peak_bytes, report, seconds
from engine.delays.solve import brand
from engine.delays.solve.moments import Moments
from engine.delays.solve.plain.frames import TOLERANCE
from tests.engine.delays import literal
from tests.engine.delays.rooms import scene
from tests.engine.delays.sounds import ECHO, RATE, fit, signals, voice

FRAME = 2048
LAGS = np.arange(-10, 30.25, 0.25)
UPDATES = [125 * 2**n for n in range(8)]  # of eq. 16, in each iteration of the paper's loop


def papers_loop(s, x, updates):
    """Stopped at the tolerance that tracking uses."""
    return literal.brand(s, x, len(LAGS), x.var() / 100, updates, TOLERANCE)


def direct(gains):
    near = np.abs(LAGS - 1) <= 2
    return gains[near] @ LAGS[near] / gains[near].sum()


def papers_seconds(s, x):
    """With S ready made, and the fewest updates that give the same answer, in three senses."""
    sums, times = Moments(s.T @ s, s.T @ x, x @ x, len(x)), {}
    *_, exact = brand.iterate(sums, brand.first_guess(sums))
    for updates in UPDATES:
        gains, *found = papers_loop(s, x, updates)
        delay = abs(direct(gains) - direct(exact.gains)) <= 0.01
        levels = np.allclose(found, [exact.sparseness, exact.noise_variance], TOLERANCE, 0)
        filter_ = np.abs(gains - exact.gains).sum() <= 0.05 * exact.gains.sum()
        taken = seconds(partial(papers_loop, s, x, updates), 2)
        for sense, same in enumerate([delay, delay and levels, delay and levels and filter_]):
            if same or updates == UPDATES[-1]:
                times.setdefault(sense, taken)
        if len(times) == 3:
            break
    return [times[sense] for sense in range(3)]


def whitened_tracking(source):
    """Set up as in the window, in a room."""
    room = scene(source, 0)
    pair, both = engine.Signal("pair", room.pair, RATE), signals(room.source, room.heard)
    for name, data, spacing in ("a source", both, None), ("two microphones", pair, room.spacing):
        work = partial(engine.fit, "delay", data, auto=True, track=True, spacing=spacing)
        truth = room.tdoa if spacing else room.direct
        right = np.mean(np.abs(work().table("track")["delay_samples"] - truth) < 1)
        speed, detail = len(source) / RATE / seconds(work), f"{right:.0%} of frames right"
        report(f"Tracking {name}, times faster than real time", speed, "at least 20", detail)


def tracking():
    source = voice(160 * FRAME)
    heard = literal.mixed(source, ECHO, -20)[0]
    work = partial(fit, source, heard, range=(-10, 30), step=0.25, track=True)
    ours, lasts = seconds(work), len(source) / RATE
    delays = work().table("track")["delay_samples"]
    assert np.abs(delays - 1).max() < 0.1
    report(
        "Plain tracking, times faster than real time", lasts / ours, "at least 20", f"{ours:.2f} s"
    )

    whitened_tracking(source)
    s, frames = (
        literal.design(source[: 10 * FRAME], LAGS),
        np.arange(FRAME, 9 * FRAME).reshape(8, -1),
    )
    theirs, ours = np.mean([papers_seconds(s[f], heard[f]) for f in frames], 0), ours / len(delays)
    senses = {
        "the delay alone, to 0.01 sample": "none",
        "the delay, and λ and σ² to 1%": "at least 10",
        "those, and the filter to 5%": "at least 10",
    }
    for (sense, target), taken in zip(senses.items(), theirs, strict=True):
        detail = f"{1000 * taken:.0f} ms against {1000 * ours:.1f} ms a frame"
        report(f"Times faster than the paper's loop run to {sense}", taken / ours, target, detail)


def recording(minutes, rate=48_000, lag=300_000):
    random, count = np.random.default_rng(0), minutes * 60 * rate
    sound = 0.05 * random.standard_normal(count + lag + 40, np.float32)
    sound[1:] += 0.9 * sound[:-1]
    heard = 0.8 * sound[40 : count + 40] + 0.4 * sound[:count]
    heard += 0.02 * random.standard_normal(count, np.float32)
    return engine.Signal("long", np.column_stack([sound[lag + 40 :], heard]), rate)


def long_stretch():
    work = partial(engine.fit, "delay", recording(1), auto=True)
    short = seconds(work, 2)
    data = recording(10)
    work = partial(engine.fit, "delay", data, auto=True)
    long = seconds(work, 1)
    detail = f"{long:.1f} s against {short:.2f} s"
    report("Ten minutes at 48 kHz, times one minute", long / short, "about 10", detail)
    results = []
    held = peak_bytes(lambda: results.append(work())) + data.samples.nbytes
    np.testing.assert_allclose(results[0].table("paths")["delay_samples"], [300_000, 300_040], 1e-7)
    ratio, detail = held / (8 * data.samples.size), f"{held / 1e6:.0f} MB with the samples"
    report("Its memory, times the samples as float64", ratio, "under 5", detail)


if __name__ == "__main__":
    tracking()
    long_stretch()
