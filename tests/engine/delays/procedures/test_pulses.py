"""Oscilloscope traces: their axes and units, echoes from one trace, and onsets."""

import numpy as np
import pytest
from scipy.signal import hilbert

import engine
from engine.delays.setup.time_axis import time_words
from tests.engine.delays.scope import TIMES, air, plate, pulses, table
from tests.engine.delays.sounds import said


def fit(data, **settings):
    return engine.fit("delay", data, auto=True, **settings)


@pytest.mark.parametrize("auto", [True, False])
@pytest.mark.parametrize("start", [5, 5.0037])
def test_two_files_are_put_on_their_common_axis(start, auto):
    later = start + np.arange(2000) / 100
    sent = table("sent", a=pulses({0: 1}, noise=0.001))
    heard = table("heard", later, b=pulses({8.437: 0.2}, later, 0.001, 1))
    result = engine.fit("delay", [sent, heard], auto=auto)
    assert result.table("paths")["delay_us"] == pytest.approx([8.437], abs=5e-4)
    assert "8.437 µs" in result.findings[0].text and "common time axis" in said(result, "note")


def test_volts_are_compared_with_millivolts():
    data = table(units=("V", "mV"), a=pulses({0: 1}), b=1000 * pulses({8.437: 0.2}, seed=1))
    assert fit(data).table("paths")["gain"] == pytest.approx([0.2], rel=0.02)


def test_the_stretch_is_on_the_files_axis_only_if_a_unit_is_given():
    data = table(a=pulses({0: 1}), b=pulses({4: 0.5, 11: 0.5}, seed=1))
    own = fit(data, time_unit="us", stretch=(10, 12.5))
    elapsed = fit(data, stretch=(4.5e-6, 8e-6))
    assert own.table("paths")["delay_us"] == pytest.approx([11], abs=0.001)
    assert elapsed.table("paths")["delay_us"] == pytest.approx([4], abs=0.001)


def test_times_with_too_few_digits_still_give_the_rate():
    data = table(times=TIMES.round(1), a=pulses({0: 1}), b=pulses({8: 0.5}, seed=1))
    assert fit(data).value("sample_rate") == pytest.approx(1e8, rel=0.002)


@pytest.mark.parametrize(
    ("seconds", "step", "words"),
    [
        (3.2e-9, 1e-9, "3.2 ns"),
        (8.437e-6, 1e-8, "8.437 µs"),
        (-0.02, 1, "-20 ms"),
        (900, 1, "15 min"),
    ],
)
def test_times_are_in_the_unit_that_suits(seconds, step, words):
    assert time_words(seconds, step) == words


def test_a_reference_pulse_gives_inverted_echoes_and_their_spacing():
    truth = plate(4, 6.78)
    result = fit(table(reference=pulses({0: 1}), plate=pulses(truth, seed=1)), sound_speed=5900)
    np.testing.assert_allclose(result.table("paths")["delay_us"], list(truth), atol=0.002)
    np.testing.assert_allclose(result.table("paths")["gain"], list(truth.values()), atol=0.01)
    assert result.value("thickness_mm") == pytest.approx(20, abs=0.01)


@pytest.mark.parametrize("auto", [True, False])
def test_one_trace_gives_a_spacing_and_with_a_speed_a_thickness(auto):
    data = table(scan=pulses(plate(4, 6.78)))
    bare, steel = (engine.fit("delay", data, auto=auto, sound_speed=c) for c in (None, 5900))
    assert bare.value("echo_spacing_us") == pytest.approx(6.78, abs=0.001)
    assert "thickness_mm" not in bare.table("statistics")["name"]
    assert "20.00 mm" in steel.findings[0].text and steel.verdict == "good"


def test_the_spacings_standard_error_matches_its_scatter():
    scores = []
    for seed in range(12):
        result = fit(table(scan=pulses(plate(4, 6.78), noise=0.015, seed=seed)))
        error = result.value("echo_spacing_us") - 6.78
        scores.append(error / result.value("echo_spacing_std_error_us"))
    assert 0.4 < np.sqrt(np.mean(np.square(scores))) < 1.6


@pytest.mark.parametrize("pulse", [None, (-0.8, 1.2)])
def test_a_clipped_transmit_pulse_and_a_delay_line_do_not_enter_the_spacing(pulse):
    trace = (pulses({0: 9}, width=0.4) + pulses(plate(7.3, 3.39, 5), seed=1)).clip(-1, 1)
    result = fit(table(scan=trace), pulse=pulse)
    assert result.value("echo_spacing_us") == pytest.approx(3.39, abs=0.002)


def test_a_faint_echo_halfway_does_not_halve_the_spacing():
    result = fit(table(scan=pulses({2: 1, 8.2: 0.03, 14.4: 0.5}, noise=0.001)))
    assert result.value("echo_spacing_us") == pytest.approx(12.4, abs=0.002)


def test_a_phase_shift_at_each_bounce_widens_the_interval():
    echoes = [hilbert(pulses({at: gain}, noise=0)) for at, gain in plate(4, 6.78).items()]
    trace = sum((each * np.exp(0.25j * n)).real for n, each in enumerate(echoes))
    result = fit(table(scan=trace + pulses({0: 0})))
    error = abs(result.value("echo_spacing_us") - 6.78)
    assert 0.003 < error < 2 * result.value("echo_spacing_std_error_us")


def test_a_flaw_is_pointed_out():
    result = fit(table(scan=pulses({**plate(2, 7), 5.1: 0.35})))
    assert result.value("echo_spacing_us") == pytest.approx(7, abs=0.002)
    assert "3.1 µs" in said(result, "warning")


def test_a_wandering_baseline_is_no_echo():
    trace = pulses(plate(4, 6.78)) + 0.1 * np.exp(-(TIMES + 2) / 6)
    result = fit(table(scan=trace), pulse=(3.3, 4.7))
    np.testing.assert_allclose(result.table("paths")["gain"], (-0.55) ** np.arange(1, 4), atol=0.01)


@pytest.mark.parametrize(
    ("arrivals", "settings", "words"),
    [
        ({4: 1}, {}, "does not hold two signals"),
        ({4: 1}, {"procedure": "pulse-echo"}, "No pulse stands out"),
        ({4: 1}, {"pulse": (3, 5)}, "No echo"),
        (plate(4, 6), {"pulse": (40, 50)}, "between -2 and 28 µs"),
        (plate(4, 6), {"pulse": (3, 27.9)}, "no room for echoes"),
    ],
)
def test_one_trace_that_cannot_give_a_spacing(arrivals, settings, words):
    with pytest.raises(engine.InputError, match=words):
        fit(table(scan=pulses(arrivals)), **settings)


@pytest.mark.parametrize(
    ("crosstalk", "noise", "quality"), [(0, 0.001, 12), (0.3, 0.001, 12), (0, 0.003, 25)]
)
def test_a_ringing_transducer_gives_its_onset_and_says_so(crosstalk, noise, quality):
    result = fit(air(875, crosstalk, noise, quality=quality))
    (delay,), (error,) = (result.table("paths")[n] for n in ("delay_samples", "std_error_samples"))
    assert abs(delay - 875) < 2 * error < 60
    assert "This is an onset" in said(result) and "onset" in result.methods
    assert result.value("ringing_hz") == pytest.approx(40e3, rel=0.02)


def test_ringing_too_faint_for_an_onset_is_not_green():
    assert fit(air(875, noise=0.008, seed=40, quality=40)).verdict != "good"


def test_a_narrow_band_that_arrives_unchanged_is_a_copy_and_no_onset():
    result = fit(table(a=pulses({3: 1}, width=1.5), b=pulses({15.03: 0.5}, width=1.5, seed=1)))
    assert result.table("paths")["delay_us"] == pytest.approx([12.03], abs=0.001)
