"""The delay, frame by frame."""

import numpy as np
import pytest
from scipy.signal import resample

import engine
from engine.delays.method import METHOD
from tests.engine.delays.literal import delayed, mixed
from tests.engine.delays.sounds import RATE, fit, hiss, said, voice

SOURCE = voice(20 * 2048)
NOISE = hiss(len(SOURCE), 0.003)
DRIFTING = resample(SOURCE, len(SOURCE) + 20)[: len(SOURCE)] + NOISE


def test_a_passing_talker_is_followed():
    example = METHOD.examples[1]
    result = engine.fit("delay", example.simulate(), **example.settings)
    track = result.tables[0].table
    first, *_, last = track["direction_degrees"]
    assert f"{first:.1f}° to {last:.1f}°" in said(result, "good")
    assert not said(result, "warning", "problem")
    np.testing.assert_allclose(track["direction_degrees"], track["time_s"] * 15 - 60, atol=1)


def test_a_drifting_clock_is_followed_at_any_bulk_delay():
    result = fit(SOURCE, np.r_[hiss(8192, 0.003), DRIFTING], track=True)
    track = result.table("track")
    assert np.isnan(track["delay_samples"][:4]).all()
    drift = (track["time_s"][4:] * RATE - 8192) * 20 / len(SOURCE)
    np.testing.assert_allclose(track["delay_samples"][4:], 8192 + drift, atol=0.3)
    assert result.findings[0].text.startswith("The delay was tracked in 20 of 24 frames")


def test_a_jump_is_followed():
    heard = np.r_[delayed(SOURCE, 3)[:20480], delayed(SOURCE, 500.5)[20480:]] + NOISE
    delays = fit(SOURCE, heard, track=True, frame=4096).table("track")["delay_samples"]
    np.testing.assert_allclose(delays, np.repeat([3, 500.5], 5), atol=0.05)


def test_frames_beyond_a_given_range_get_no_delay():
    track = fit(SOURCE, DRIFTING, track=True, range=(-5, 10)).table("track")
    np.testing.assert_allclose(track["delay_samples"][:9], np.arange(9) + 0.5, atol=0.3)
    assert np.isnan(track["delay_samples"][10:]).all() and "edge" in track["remark"][-1]


def test_a_frame_does_not_depend_on_the_one_before():
    loudness = np.repeat(np.resize([1, 1e-4], 20), 2048)
    track = fit(SOURCE, loudness * (delayed(SOURCE, 4) + NOISE), track=True).table("track")
    np.testing.assert_allclose(track["gain"], loudness[::2048], rtol=0.02)
    levels = 20 * np.log10(0.003 * loudness[::2048])
    np.testing.assert_allclose(track["noise_db"], levels, atol=0.8)


def test_silent_and_unrelated_frames_get_no_delay():
    heard = delayed(SOURCE, 4) + NOISE
    heard[2048:4096], heard[8192:10240] = 0, voice(2048, seed=3)
    track = fit(SOURCE, -heard, track=True).table("track")
    assert (track["remark"][1], track["remark"][4]) == ("silent", "no clear match")
    assert np.isnan(track["delay_samples"][[1, 4]]).all()
    np.testing.assert_allclose(np.delete(track["delay_samples"], [1, 4]), 4, atol=0.05)


def test_a_track_that_jumps_about_is_doubted():
    result = fit(SOURCE, mixed(SOURCE, {1: 1, 15: 1}, -20)[0], track=True)
    assert "jumps about" in said(result, "warning")


def test_unrelated_signals_are_not_tracked():
    with pytest.raises(engine.InputError, match="unrelated"):
        fit(SOURCE, voice(len(SOURCE), seed=5), track=True)


def test_whitened_frames_follow_a_drifting_source_and_give_the_drift():
    result = fit(SOURCE, DRIFTING, track=True, auto=True)
    track = result.table("track")
    drift = track["time_s"] * RATE * 20 / len(SOURCE)
    np.testing.assert_allclose(track["delay_samples"], drift, atol=0.3)
    assert result.value("drift_ppm") == pytest.approx(2e7 / len(SOURCE), abs=2)
    assert "488 ppm" in result.findings[0].text
