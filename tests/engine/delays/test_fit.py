"""Right answers on simulated recordings."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import resample

import engine
from engine.delays.method import METHOD
from engine.delays.solve import matching
from engine.errors import Stopped
from engine.method import Inputs
from tests.engine.delays.literal import delayed, design, mixed
from tests.engine.delays.sounds import (
    ECHO,
    RATE,
    assert_paths,
    band,
    fit,
    hiss,
    paths,
    said,
    signals,
    voice,
)

SOURCE = voice()
HEARD, VARIANCE = mixed(SOURCE, ECHO, -30)


@pytest.mark.parametrize(
    ("given_range", "solver"), [(None, "fast"), ((-10, 30), "fast"), ((-10, 30), "simplex")]
)
def test_figure_2(given_range, solver):
    truth = {1: 1, 8.75: 0.5}
    result = fit(SOURCE, mixed(SOURCE, truth)[0], range=given_range, solver=solver)
    assert_paths(result, truth, samples=0.002, share=0.001)
    assert result.converged and result.findings[0].level == "good"


def test_the_multiplicative_update_gives_the_same_answer():
    slow, fast = (fit(SOURCE, HEARD, range=(-2, 20), solver=s) for s in ("multiplicative", "fast"))
    np.testing.assert_allclose(paths(slow), paths(fast), rtol=1e-6)
    assert slow.value("lambda") == pytest.approx(fast.value("lambda"), rel=1e-6)


def test_tables_hold_the_units_a_user_needs():
    result = fit(SOURCE, HEARD, sound_speed=1480)
    table = result.table("paths")
    assert table.names[:3] == ("delay_samples", "delay_ms", "gain")
    np.testing.assert_allclose(table["delay_ms"], [1 / 16, 16.5 / 16], atol=1e-3)
    np.testing.assert_allclose(table["extra_path_m"], [0, 15.5 / RATE * 1480], atol=3e-3)
    np.testing.assert_allclose(table["path_m"], np.array([1, 16.5]) / RATE * 1480, atol=3e-3)
    assert result.value("noise_variance") == pytest.approx(VARIANCE, rel=0.12)
    assert result.value("noise_db") == pytest.approx(10 * np.log10(VARIANCE), abs=0.5)
    assert result.value("signal_to_noise_db") == pytest.approx(30, abs=0.5)
    assert result.value("reverberation") == pytest.approx(1.5, abs=0.1)


def test_standard_errors_match_the_scatter():
    scores = []
    for seed in range(30):
        table = fit(SOURCE, mixed(SOURCE, ECHO, -10, seed)[0], range=(-4, 20)).table("paths")
        scores += list((table["delay_samples"] - list(ECHO)) / table["std_error_samples"])
    assert 0.7 < np.sqrt(np.mean(np.square(scores))) < 1.25


@settings(max_examples=6)
@given(st.floats(-6, 6), st.floats(-6, 6), st.floats(-5, 5))
def test_volume_and_offset_change_no_delay(source_power, heard_power, offset):
    a, b = 10**source_power, 10**heard_power
    plain, scaled = fit(SOURCE, HEARD), fit(a * (SOURCE + offset), b * (HEARD - offset))
    np.testing.assert_allclose(paths(scaled), paths(plain) * [1, b / a], rtol=1e-5)
    assert scaled.value("noise_variance") == pytest.approx(plain.value("noise_variance") * b**2)


@pytest.mark.parametrize(
    "truth",
    [
        {-5000.3: 0.7, -4980: 0.3},
        {41234.6: 0.7, 41250: 0.3},
        {100: 1, 400.5: 0.5, 2100.25: 0.3},
        {700: 1, 10: 0.6},
        {1: 1, 2.5: 0.7},
        {0: 1, 65: 0.05},
    ],
)
def test_the_range_finds_the_bulk_delay_and_far_echoes(truth):
    source = voice(20_000)
    assert_paths(fit(source, mixed(np.pad(source, (0, 45_000)), truth, -40)[0]), truth)


@pytest.mark.parametrize("lag", [-17_000, -999, 0, 1000, 23_456])
def test_a_long_recording_is_searched_in_blocks(monkeypatch, lag):
    monkeypatch.setattr(matching, "_SHORTEST_BLOCK", 1000)
    source = voice(20_000)
    assert_paths(fit(source, mixed(np.pad(source, (0, 7777)), {lag: 1}, -30)[0]), {lag: 1})


@pytest.mark.parametrize("edges", [(0, 1.1), (0, 0.1), (0, 0.02), (0.2, 0.3), (0.24, 0.26)])
def test_any_band_of_frequencies(edges):
    source, truth = band(*edges), {7.3: 1, 140: 0.5}
    result = fit(source, mixed(source, truth, -30)[0])
    assert_paths(result, truth, samples=0.1)
    assert result.findings[0].level == "good"


def test_a_coarse_step_leaves_no_ripples():
    source = hiss(4000, 0.1)
    assert_paths(fit(source, mixed(source, {3.5: 1}, -30)[0], step=1), {3.5: 1})


def test_a_click_at_the_very_start():
    click = np.eye(1, 4000)[0]
    heard = np.roll(click, 30) + 0.5 * np.roll(click, 700) + hiss(4000, 0.002)
    assert_paths(fit(click, heard), {30: 1, 700: 0.5})


def test_a_short_burst_in_a_long_recording():
    burst, truth = band(0, 0.9, 300), {2000: 1, 4000.5: 0.4}
    assert_paths(fit(burst, mixed(np.pad(burst, (0, 9000)), truth, -30)[0]), truth)


def test_signals_cut_from_longer_ones():
    assert_paths(fit(SOURCE[1000:1500], mixed(SOURCE, ECHO)[0][1000:1500]), ECHO, 0.005, 0.002)


@pytest.mark.parametrize("rates", [(16_000, 44_100), (48_000, 16_000), (16_000, 8000)])
def test_different_rates_are_resampled(rates):
    source = band(0, 0.45, 8000)
    pair = source, mixed(source, {160: 1, 176.5: 0.5}, -40)[0]
    result = fit(*(resample(s, rate // 2) for s, rate in zip(pair, rates, strict=True)), rates)
    np.testing.assert_allclose(result.table("paths")["delay_ms"], [10, 176.5 / 16], atol=1e-3)
    np.testing.assert_allclose(result.table("paths")["gain"], [1, 0.5], atol=0.005)
    assert f"resampled from {max(rates)} Hz to {min(rates)} Hz" in said(result, "note")


@pytest.mark.parametrize("lengths", [(4096, 2500), (2500, 4096)])
def test_different_lengths_are_trimmed(lengths):
    result = fit(SOURCE[: lengths[0]], HEARD[: lengths[1]])
    assert_paths(result, ECHO)
    assert "trimmed" in said(result, "note")
    assert result.value("noise_variance") == pytest.approx(VARIANCE, rel=0.2)


def test_the_stretch_chooses_the_part():
    heard = np.r_[delayed(SOURCE, 3)[:2048], delayed(SOURCE, 12)[2048:]] + hiss(4096, 0.001)
    assert_paths(fit(SOURCE, heard, stretch=(0, 0.12)), {3: 1})
    assert_paths(fit(SOURCE, heard, stretch=(0.13, 99)), {12: 1})


def test_a_range_in_milliseconds():
    result = fit(SOURCE, HEARD, range=(-1, 2), range_unit="ms", step=0.1)
    np.testing.assert_allclose(result.table("filter")["lag_samples"], np.arange(-160, 321) / 10)
    assert_paths(result, ECHO)


def test_a_fixed_lambda_stays_and_thins_the_filter():
    free, none, heavy = (fit(SOURCE, HEARD, sparseness=each) for each in (None, 0, 3e4))
    assert (none.value("lambda"), heavy.value("lambda")) == (0, 3e4)
    curves = none.table("filter")
    np.testing.assert_allclose(curves["brand"], curves["nonnegative_deconvolution"], atol=1e-6)
    assert heavy.table("filter")["brand"].sum() < 0.9 * free.table("filter")["brand"].sum()
    emptied = fit(SOURCE, HEARD, sparseness=1e12)
    assert not len(emptied.table("paths")) and "fixed λ" in said(emptied, "problem")


def test_the_older_methods_are_what_they_are_called():
    source = hiss(3000, 0.1)
    heard = mixed(source, {1: 1, 9: 0.5, 14: -0.2}, -30)[0]
    result = fit(source, heard, range=(-10, 30), step=1)
    curves, rows = result.table("filter"), slice(46, -26)
    s, x = design(source, np.arange(-10, 31))[rows], heard[rows]
    expected = np.linalg.lstsq(s, x)[0]
    np.testing.assert_allclose(curves["linear_deconvolution"], expected, atol=1e-3)
    np.testing.assert_allclose(curves["nonnegative_deconvolution"], expected.clip(0), atol=0.02)
    coefficients = [np.corrcoef(column, x)[0, 1] for column in s.T]
    np.testing.assert_allclose(curves["cross_correlation"], coefficients, atol=0.01)
    phases = np.exp(1j * np.angle(np.fft.rfft(heard, 8192) * np.fft.rfft(source, 8192).conj()))
    expected = np.fft.irfft(phases)[np.arange(-10, 31)]
    np.testing.assert_allclose(curves["phase_transform"], expected, atol=0.02)
    np.testing.assert_allclose(result.table("comparison")["delay_samples"], [1] * 5, atol=0.02)


@pytest.mark.parametrize("degrees", [-60, 0, 25])
def test_direction_from_two_microphones(degrees):
    lag = 0.3 * np.sin(np.radians(degrees)) / 343 * RATE
    both = np.column_stack([SOURCE, mixed(SOURCE, {lag: 1}, -30)[0]])
    result = engine.fit("delay", engine.Signal("pair", both, RATE), spacing=0.3)
    assert result.value("direction_degrees") == pytest.approx(degrees, abs=0.2)
    assert "only approximate" in said(result, "note")
    if degrees:
        assert f'towards "channel {1 if degrees > 0 else 2}"' in said(result)


def test_a_delay_too_long_for_the_spacing_has_no_direction():
    result = fit(SOURCE, mixed(SOURCE, {30: 1}, -30)[0], spacing=0.1)
    assert np.isnan(result.value("direction_degrees"))
    assert "No direction fits" in said(result, "warning")


def test_previews_follow_the_fit_and_it_can_be_stopped():
    inputs, seen = Inputs(tuple(signals(SOURCE, HEARD))), []

    def watch(step):
        if step.preview:
            seen.append(step.preview())
        if step.text == "Iteration 3":
            raise Stopped

    with pytest.raises(Stopped):
        METHOD.fit(inputs, METHOD.guess(inputs, METHOD.settings()), watch)
    assert len(seen[-1].arrays["noise_variance"]) == 4 and not seen[-1].converged


def test_the_first_example():
    example = METHOD.examples[0]
    result = engine.fit("delay", example.simulate(), **example.settings)
    assert result.findings[0].level == "good" and not said(result, "warning", "problem")
    for key, (value, within) in example.expected.items():
        assert result.value(*key) == pytest.approx(value, abs=within)
