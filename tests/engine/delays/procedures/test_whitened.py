"""Sources and microphones in rooms, set up as in the window."""

import numpy as np
import pytest
import soundfile
from scipy.signal import chirp, fftconvolve, resample_poly

import engine
from tests.engine.delays.literal import delayed, mixed
from tests.engine.delays.rooms import PER_METRE, drifted, scene, through_loudspeaker
from tests.engine.delays.sounds import ECHO, RATE, assert_paths, band, fit, hiss, said, voice
from tests.multifit_gui.delays.command import SPEECH, speech

SOURCE = voice(12_000)
HEARD = mixed(SOURCE, ECHO, -30)[0]
LONG = voice(32_000, seed=2)


def auto(source, observed, *rates, **settings):
    return fit(source, observed, *rates, auto=True, **settings)


def channels(samples, **settings):
    return engine.fit("delay", engine.Signal("all", samples, RATE), auto=True, **settings)


def is_green(source, observed, **settings):
    try:
        return auto(source, observed, **settings).verdict == "good"
    except engine.InputError:
        return False


@pytest.mark.parametrize(
    "truth",
    [ECHO, {10: 1, 30: -0.35}, {-500.3: 0.7, -480: 0.3}, {100: 1, 400.5: 0.5, 5100.25: 0.3}],
)
def test_arrivals_either_way_up_and_far_apart(truth):
    result = auto(SOURCE, mixed(np.pad(SOURCE, (0, 6000)), truth, -30)[0])
    assert_paths(result, truth)
    assert result.verdict == "good"


def test_the_first_arrival_leads_and_the_strongest_is_named():
    result = auto(SOURCE, mixed(SOURCE, {100: 0.4, 260: 1}, -30)[0])
    assert result.value("first_arrival_samples") == pytest.approx(100, abs=0.05)
    assert result.value("delay_samples") == pytest.approx(260, abs=0.05)
    text = result.findings[0].text
    assert text.startswith("The first arrival is at 100.00") and "strongest is at 260.00" in text


@pytest.mark.parametrize("paths", [{120.3: 1}, {120.3: 1, 200: -0.4}])
def test_a_loudspeaker_adds_no_arrival_and_leaves_no_standard_error(paths):
    result = auto(SOURCE, through_loudspeaker(mixed(SOURCE, paths)[0]) + hiss(12_000, 0.005))
    table = result.table("paths")
    np.testing.assert_allclose(table["delay_samples"], list(paths), atol=1)
    np.testing.assert_allclose(table["gain"] / table["gain"][0], list(paths.values()), atol=0.02)
    assert np.isnan(table["std_error_samples"]).all() and result.verdict == "good"


@pytest.mark.parametrize("loudspeaker", [False, True])
def test_the_echoes_of_a_room(loudspeaker):
    room = scene(LONG, 3, loudspeaker=loudspeaker)
    result = auto(room.source, room.heard)
    delays = result.table("paths")["delay_samples"][:, None]
    assert result.value("first_arrival_samples") == pytest.approx(room.direct, abs=1)
    assert (np.abs(delays - room.first_order) < 1.5).any(axis=0).sum() >= 5
    assert (np.abs(delays - room.early) < 1.5).any(axis=1).mean() >= 0.8


@pytest.mark.parametrize("seed", [0, 2])
def test_two_microphones_in_a_room_with_or_without_their_spacing(seed):
    room = scene(LONG, seed)
    spaced, bare = channels(room.pair, spacing=room.spacing), channels(room.pair)
    for result in spaced, bare:
        assert result.table("paths")["delay_samples"] == pytest.approx([room.tdoa], abs=0.5)
    low, high = (spaced.value(f"direction_{end}_degrees") for end in ("low", "high"))
    assert low < np.degrees(np.arcsin(room.tdoa / PER_METRE / room.spacing)) < high < low + 25


def test_microphones_that_hear_mostly_the_room_are_doubted_but_not_called_unrelated():
    assert "hardly stands out" in said(channels(scene(LONG, 1, kept=0.8).pair), "warning")


def test_the_spacing_keeps_a_louder_reflection_out():
    other = mixed(SOURCE, {-3.4: 1, 60: 1.3}, -30)[0]
    result = channels(np.column_stack([SOURCE, other]), spacing=0.1)
    assert result.table("paths")["delay_samples"] == pytest.approx([-3.4], abs=0.2)


def test_a_delay_that_the_spacing_cannot_give_is_not_green():
    assert not is_green(SOURCE, mixed(SOURCE, {30: 1}, -30)[0], spacing=0.1)


def test_noise_in_both_microphones_does_not_split_the_arrival():
    both = np.column_stack([SOURCE, delayed(SOURCE, 4.4)]) + hiss((12_000, 2), 0.01)
    for auto_ in True, False:
        result = engine.fit("delay", engine.Signal("pair", both, RATE), auto=auto_, spacing=0.1)
        assert result.table("paths")["delay_samples"] == pytest.approx([4.4], abs=0.05)


def test_standard_errors_match_the_scatter():
    scores = []
    for seed in range(15):
        table = auto(SOURCE[:4096], mixed(SOURCE, ECHO, -5, seed)[0][:4096]).table("paths")
        scores += list((table["delay_samples"] - list(ECHO)) / table["std_error_samples"])
    assert 0.6 < np.sqrt(np.mean(np.square(scores))) < 1.4


@pytest.mark.parametrize("ppm", [-80, 600])
def test_clock_drift_is_measured_and_taken_out(ppm):
    result = auto(LONG, drifted(mixed(LONG, {200: 1, 260: 0.5}, -25)[0], ppm))
    assert result.value("drift_ppm") == pytest.approx(ppm, abs=1.5)
    grown = 1e-6 * ppm * RATE * result.value("delay_time_s")
    assert_paths(result, {200 + grown: 1, 260 + grown: 0.5}, samples=0.1)
    assert "ppm" in result.findings[0].text and result.verdict == "good"


def test_a_sweep_through_a_filter_shows_no_drift():
    sweep = chirp(np.arange(32_000) / RATE, 50, 2, 7500, "log")
    result = auto(sweep, through_loudspeaker(delayed(sweep, 100)) + hiss(32_000, 0.01))
    assert np.isnan(result.value("drift_ppm")) and result.value("arrivals") == 1


def test_a_piece_cut_from_a_longer_sound_has_no_echoes_at_its_pitch():
    hum = np.sin(2 * np.pi * np.arange(32_000)[:, None] * np.arange(1, 9) / 119.3).sum(axis=1)
    sound = LONG + 0.1 * hum * (np.abs(np.abs(np.arange(32_000) - 16_000) - 6000) < 1200)
    assert_paths(auto(sound[10_000:22_000], sound + hiss(32_000, 0.005)), {10_000: 1})


def test_each_further_channel_gets_its_delay():
    columns = [SOURCE, *(mixed(SOURCE, {lag: 1}, -30)[0] for lag in (2.5, -7, 300.25))]
    result = channels(np.column_stack([*columns, hiss(12_000, 0.1), 0 * SOURCE]))
    table = result.table("channels")
    assert list(table["channel"]) == [f"channel {number}" for number in range(2, 7)]
    np.testing.assert_allclose(table["delay_samples"], [2.5, -7, 300.25, np.nan, np.nan], atol=0.05)
    assert "unrelated" in table["remark"][3] and "silent" in table["remark"][4]


def test_volume_offset_and_hum_change_no_delay():
    hum = np.sin(np.arange(12_000) / 51)
    result = auto(1e9 * (SOURCE + hum + 3), 1e-9 * (HEARD - 2 * hum))
    np.testing.assert_allclose(result.table("paths")["delay_samples"], list(ECHO), atol=0.05)
    assert result.table("paths")["std_error_samples"][0] < 0.05 and result.verdict == "good"


@pytest.mark.parametrize("settings", [{}, {"range": (-10, 30)}, {"spacing": 0.3}])
@pytest.mark.parametrize("make", [lambda s: voice(12_000, s), lambda s: band(0, 0.02, 4096, s)])
def test_unrelated_signals_are_never_green(make, settings):
    assert not any(is_green(make(seed), make(seed + 50), **settings) for seed in range(3))


@pytest.mark.parametrize("lags", [(-10, 1), (10, 30), (-10, 16), (100, 140), (1e6, 1e6 + 40)])
def test_a_range_that_cuts_off_an_arrival_is_not_green(lags):
    assert not is_green(SOURCE, HEARD, range=lags)


def test_an_earlier_arrival_out_of_reach_is_pointed_out():
    result = auto(SOURCE, mixed(np.pad(SOURCE, (0, 31_000)), {100: 0.5, 30_000: 1}, -30)[0])
    assert "also match well at 100 samples" in said(result, "warning")


@pytest.mark.parametrize(("lags", "delay"), [(None, 500 - 200 * np.pi), ((400, 600), 500)])
def test_two_tones_give_the_delay_nearest_zero_or_in_the_range(lags, delay):
    sent, heard = (np.sin((np.arange(3000) - lag) / 50) for lag in (0, 500))
    result = auto(sent + hiss(3000, 0.05), 0.3 * heard + hiss(3000, 0.05, 2), range=lags)
    assert_paths(result, {delay: 0.3}, samples=1)
    assert result.verdict == "warning" and "whole periods away" in said(result, "warning")


@pytest.mark.parametrize("duty", [0, 0.8])
def test_a_square_wave_or_a_train_of_pulses_is_ambiguous(duty):
    sent, heard = (np.tanh(30 * (np.sin((np.arange(2048) - lag) / 80) - duty)) for lag in (0, 12.5))
    result = auto(sent + hiss(2048, 0.01), heard + hiss(2048, 0.01, 2))
    assert result.value("first_arrival_samples") == pytest.approx(12.5, abs=0.3)
    assert "whole periods away" in said(result, "warning")


def test_the_plain_procedure_says_when_it_is_contradicted():
    result = fit(SOURCE, mixed(SOURCE, {100: -0.3, 500: 1}, -30)[0])
    assert result.verdict != "good" and "--auto" in said(result, "warning")
    assert np.isnan(result.table("paths")["std_error_samples"]).all()


@pytest.mark.parametrize(("channel", "direct"), [(0, 863), (1, 846)])
def test_speech_through_a_measured_room_gives_its_direct_peak(reference, channel, direct):
    """In the far ear a reflection at 1,086 is higher, and the other way up."""
    response = soundfile.read(reference / "audio/brir_head_plus40deg.wav")[0][:, channel]
    source = resample_poly(speech(reference, SPEECH[2]), 441, 160)
    result = auto(source, fftconvolve(source, response), (44_100, 44_100))
    assert result.value("first_arrival_samples") == pytest.approx(direct, abs=1)
    assert result.verdict == "good"
