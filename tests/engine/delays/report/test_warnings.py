"""Never a confident wrong delay."""

import numpy as np
import pytest
from scipy.signal import butter, lfilter

import engine
from engine.delays.solve import brand
from tests.engine.delays.literal import delayed, mixed
from tests.engine.delays.sounds import ECHO, assert_paths, band, fit, hiss, said, voice

SOURCE = voice(8192)
HEARD = mixed(SOURCE, ECHO, -30)[0]
BAND = band(0.1, 0.6)
TIMES = np.arange(8192.0)


def refusal(source, observed, **settings):
    with pytest.raises(engine.InputError) as caught:
        fit(source, observed, **settings)
    return str(caught.value), caught.value.setting


def is_confident(source, observed, **settings):
    try:
        return fit(source, observed, **settings).findings[0].level == "good"
    except engine.InputError:
        return False


@pytest.mark.parametrize("level", [0, 0.25])
def test_silence_is_refused(level):
    silence = np.full(8192, level)
    assert '"heard" is silent' in refusal(SOURCE, silence)[0]
    assert '"sent" is silent' in refusal(silence, HEARD)[0]
    text, setting = refusal(SOURCE, np.r_[silence[:4000], HEARD[4000:]], stretch=(0, 0.2))
    assert "silent in the chosen stretch" in text and setting == "stretch"


@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_samples_that_are_no_numbers_are_refused(value):
    assert "not numbers" in refusal(SOURCE, np.where(TIMES == 77, value, HEARD))[0]


@pytest.mark.parametrize("limits", [(-0.3, 0.3), (-9, 0.2)])
def test_clipping_is_noticed(limits):
    result = fit(SOURCE, HEARD.clip(*limits))
    assert '"heard" is clipped' in said(result, "warning")
    assert result.value("delay_samples") == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("source", [np.sign(hiss(8192, 1)), np.round(SOURCE * 60) / 128])
def test_binary_and_coarse_signals_are_not_called_clipped(source):
    assert "clipped" not in said(fit(source, mixed(source, {5: 1}, -30)[0]))


@pytest.mark.parametrize("source", [SOURCE, band(0, 0.05), band(0.24, 0.26)])
def test_an_inverted_channel_is_turned_over(source):
    result = fit(source, -mixed(source, {7.3: 1}, -30)[0])
    assert_paths(result, {7.3: 1})
    assert "inverted" in said(result, "warning") and result.value("polarity") == -1


def test_a_polarity_that_cannot_be_told_is_doubted():
    quarter_turn = np.fft.irfft(1j * np.fft.rfft(source := band(0.2, 0.3)))
    assert not is_confident(source, quarter_turn + hiss(8192, 0.03))


@pytest.mark.parametrize("lags", [(-10, 1), (-10, 0), (1, 30), (3, 30)])
def test_a_best_lag_at_the_edge_is_a_problem(lags):
    result = fit(SOURCE, HEARD, range=lags)
    assert result.findings[0].level == "problem" and "edge" in said(result, "problem")


@pytest.mark.parametrize("lags", [(100, 140), (-300, -200), (1e6, 1e6 + 40)])
def test_a_range_that_misses_says_where_the_match_is(lags):
    text, setting = refusal(SOURCE, HEARD, range=lags)
    assert "at 1 sample (62.5 µs)" in text and setting == "range"


def test_a_range_that_holds_only_the_echo_is_doubted():
    assert "match better at 1 sample" in said(fit(SOURCE, HEARD, range=(10, 30)))
    assert not is_confident(SOURCE, HEARD, range=(10, 30))


def test_an_echo_at_the_edge_is_pointed_out():
    assert "weaker arrival is at the edge" in said(fit(SOURCE, HEARD, range=(-10, 16)), "warning")


@pytest.mark.parametrize("lags", [None, (-10, 30)])
@pytest.mark.parametrize(
    "make",
    [
        lambda seed: voice(2048, seed),
        lambda seed: hiss(300, 0.1, seed),
        lambda seed: band(0, 0.02, 4096, seed),
        lambda seed: hiss(4096, 0.01, seed).cumsum(),
    ],
)
def test_unrelated_signals_give_no_confident_delay(make, lags):
    assert not any(is_confident(make(seed), make(seed + 50), range=lags) for seed in range(4))


def test_one_of_several_clicks_is_no_proof():
    def clicks(*places):
        return np.isin(TIMES, places) + hiss(8192, 0.001, places[0])

    assert "one brief sound" in said(fit(clicks(900, 4000, 6100), clicks(3100)), "warning")
    assert is_confident(clicks(900, 4000, 6100), clicks(1400, 4500, 6600))
    assert is_confident(clicks(900), clicks(3100))


def test_unrelated_signals_are_called_so():
    assert "unrelated" in refusal(SOURCE, voice(8192, seed=9))[0]


@pytest.mark.parametrize("noise", [0, 0.1])
@pytest.mark.parametrize("turn", [0.02, 0.173, np.pi / 8, 2.1])
def test_a_tone_is_ambiguous(turn, noise):
    source = np.sin(turn * TIMES) + hiss(8192, noise, 1)
    result = fit(source, np.sin(turn * (TIMES - 500)) + hiss(8192, noise, 2))
    assert result.findings[0].level == "problem" and "ambiguous" in said(result, "problem")


def test_a_loop_is_ambiguous_unless_the_range_settles_it():
    loop = np.tile(hiss(1000, 0.1), 8)
    heard = np.roll(loop, 700) + hiss(8000, 0.01, 2)
    assert "every 1,000 samples" in said(fit(loop, heard), "problem")
    settled = fit(loop, heard, range=(680, 720))
    assert_paths(settled, {700: 1})
    assert settled.findings[0].level == "warning"


def test_a_delay_that_changes_is_doubted():
    heard = np.r_[delayed(SOURCE, 3)[:4096], delayed(SOURCE, 12)[4096:]] + hiss(8192, 0.003)
    result = fit(SOURCE, heard)
    assert result.findings[0].level == "warning" and "Track the delay" in said(result, "warning")


def test_two_microphones_prefer_the_direct_sound_to_a_reflection():
    first = mixed(SOURCE, {0: 1, 240: 1.2})[0] + 2 * voice(8192, seed=1)
    result = fit(first, delayed(SOURCE, -9) + 2 * voice(8192, seed=2))
    assert result.value("delay_samples") == pytest.approx(-9, abs=0.5)
    assert "taken for a reflection" in said(result, "warning")


@pytest.mark.parametrize(
    ("settings", "words", "setting"),
    [
        ({"range": (0, 1e5)}, "GB of memory", "range"),
        ({"range": (-10, 30), "step": 0.001}, "40,001 lags", "range"),
        ({"range": (30, -10)}, "lower lag to a higher", "range"),
        ({"range": (0, 0.3)}, "fewer than 3 lags", "range"),
        ({"stretch": (5, 6)}, "between 0 and 0.512 s", "stretch"),
        ({"stretch": (0.3, 0.1)}, "run forwards", "stretch"),
        ({"track": True, "frame": 10_000}, "fewer than one frame", "frame"),
        ({"rate": 16}, "cannot be resampled", "rate"),
    ],
)
def test_settings_that_cannot_work(settings, words, setting):
    text, blamed = refusal(SOURCE, HEARD, **settings)
    assert words in text and blamed == setting


def test_a_fit_cut_short_does_not_look_converged(monkeypatch):
    monkeypatch.setattr(brand, "MOST_ITERATIONS", 2)
    result = fit(SOURCE, HEARD)
    assert not result.converged and result.findings[0].level == "problem"


@pytest.mark.parametrize(
    ("source", "observed"),
    [
        (BAND, mixed(BAND, {10: 1, 30: -0.35}, -30)[0]),
        (BAND, lfilter(*butter(1, 0.1, "high"), mixed(BAND, {10: 1}, -30)[0])),
        (mixed(BAND, {-10: 1, 5: 0.5}, -40)[0], BAND),
    ],
    ids=["inverted echo", "filter", "echo in the source"],
)
def test_arrivals_that_imitate_negative_gains_are_called_artefacts(source, observed):
    result = fit(source, observed)
    assert result.value("delay_samples") == pytest.approx(10, abs=0.5)
    assert "artefacts" in said(result, "warning") and "Widen" not in said(result)
    assert result.table("paths")["extra_path_m"][0] == 0


@pytest.mark.parametrize("source", [SOURCE, BAND, band(0.2, 0.3)])
def test_many_true_arrivals_are_not_called_artefacts(source):
    truth = {10: 1, 31.5: 0.7, 48: 0.5, 66.25: 0.3}
    result = fit(source, mixed(source, truth, -30)[0])
    assert_paths(result, truth, share=0.04)
    assert "artefacts" not in said(result)


def test_a_lone_arrival_through_a_filter_has_a_rough_gain():
    result = fit(SOURCE, lfilter(*butter(1, 0.02, "high"), mixed(SOURCE, {10: 1}, -30)[0]))
    assert "Gains are then rough" in said(result, "note")


@pytest.mark.parametrize("order", [3, 4, 6])
def test_a_telephone_band_that_mimics_an_inversion_casts_doubt_on_the_delay(order):
    heard = lfilter(*butter(order, (300, 3400), "band", fs=16_000), delayed(SOURCE, 10))
    assert not is_confident(SOURCE, heard + hiss(8192, 1e-3))


def test_rough_gains_do_not_rank_two_arrivals():
    heard = lfilter(*butter(1, 0.02, "high"), mixed(SOURCE, {10: 1, 50: 0.95}, -30)[0])
    assert "nearly as strong" in said(fit(SOURCE, heard), "warning")


@pytest.mark.parametrize(("lag", "level"), [(100, "warning"), (900, "good")])
def test_a_strong_arrival_the_other_way_up_is_named_and_can_be_fitted(lag, level):
    heard = mixed(SOURCE, {500: 1, lag: -0.8}, -30)[0]
    result = fit(SOURCE, heard)
    assert result.findings[0].level == level and f"at {lag} samples" in said(result, "warning")
    alone = fit(SOURCE, heard, range=(lag - 20, lag + 20))
    assert alone.value("delay_samples") == pytest.approx(lag, abs=0.1)


def test_two_equal_arrivals_raise_no_inverted_ghost():
    assert not said(fit(SOURCE, mixed(SOURCE, {100: 1, 500: 1}, -30)[0]), "warning", "problem")


def test_swapped_files_are_pointed_out():
    assert "swap the source and the recording" in said(fit(delayed(SOURCE, 40), SOURCE), "note")


def test_hum_in_both_signals_is_blamed():
    result = fit(SOURCE + np.sin(TIMES / 51), HEARD + 2 * np.sin(TIMES / 51 + 1))
    assert result.findings[0].level == "problem" and "Hum" in said(result, "problem")


def test_a_drifting_baseline_is_not_a_moving_delay():
    result = fit(SOURCE + TIMES / 2000, HEARD + TIMES / 2000)
    assert result.value("delay_samples") == pytest.approx(1, abs=0.3)
    assert "delay changes" not in said(result)
