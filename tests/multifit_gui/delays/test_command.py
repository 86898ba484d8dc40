"""`multifit delay` on files, among them the reference recordings."""

import numpy as np
import pytest
import soundfile
from scipy.signal import fftconvolve, resample_poly

import engine
from multifit_gui.launch import main
from tests.engine.delays import literal
from tests.engine.delays.sounds import ECHO, RATE, assert_paths, fit, voice
from tests.multifit_gui.delays.command import (
    PAPER,
    SPEECH,
    TWO_CHANNELS,
    delay,
    rows,
    speech,
    stretch,
    written,
)


@pytest.mark.parametrize(
    ("name", "depth"), [("a.wav", "PCM_16"), ("a.wav", "PCM_U8"), ("a.flac", "PCM_24")]
)
def test_one_stereo_file(tmp_path, name, depth):
    both = np.column_stack([voice(), literal.mixed(voice(), ECHO, -30)[0]])
    soundfile.write(tmp_path / name, both, RATE, depth)
    paths, statistics = delay(tmp_path, tmp_path / name)
    np.testing.assert_allclose(paths, list(ECHO.items()), atol=0.03)
    assert {"iterations", "points", "noise_variance", "lambda"} <= set(statistics)
    assert_paths(engine.run(tmp_path / "out/session.multifit")["Delays 1"], ECHO)


def test_a_table_is_tracked_to_a_file(tmp_path):
    both = np.column_stack([literal.mixed(voice(), ECHO, -30)[0], voice()])
    np.savetxt(tmp_path / "rig.csv", both, delimiter=",", header="out,in", comments="")
    delay(tmp_path, tmp_path / "rig.csv", "--rate", 1024, "--source", "in", "--track")
    track = [
        (float(r["time_s"]), float(r["delay_samples"])) for r in rows(tmp_path / "out/track.csv")
    ]
    np.testing.assert_allclose(track, [(1, 1), (3, 1)], atol=0.03)


def test_a_refusal_writes_nothing(tmp_path, capsys):
    files = written(tmp_path, voice(), voice(seed=1))
    assert main(["delay", *map(str, files), "--out", str(tmp_path / "out")]) == 2
    assert "unrelated" in capsys.readouterr().err and not (tmp_path / "out").exists()


@pytest.mark.parametrize("name", SPEECH)
@pytest.mark.parametrize("flags", [[], PAPER])
def test_figure_2_on_speech(tmp_path, reference, name, flags):
    source = speech(reference, name)[8000:10048]
    files = written(tmp_path, source, literal.mixed(source, {1: 1, 8.75: 0.5})[0])
    paths = delay(tmp_path, *files, *flags)[0]
    np.testing.assert_allclose(paths, [(1, 1), (8.75, 0.5)], atol=0.002)


@pytest.mark.parametrize("noise_db", [-40, -20, -5])
def test_equation_35_on_speech(reference, noise_db):
    ratios, levels = [], []
    for seed in range(20):
        source = stretch(reference, seed)
        observed, variance = literal.mixed(source, ECHO, noise_db, seed)
        result = fit(source, observed, range=(-10, 30), step=0.25)
        direct, echo = result.table("paths")["delay_samples"]
        assert abs(direct - 1) <= 0.25 and abs(echo - 16.5) <= 0.5
        assert result.value("iterations") <= 9
        ratios.append(result.value("noise_variance") / variance)
        levels.append(161 / result.value("lambda"))
    assert 0.99 <= np.median(ratios) <= 1.12 and 1.5 <= np.median(levels) <= 1.85


@pytest.mark.parametrize("name", TWO_CHANNELS)
@pytest.mark.parametrize("flags", [[], ["--range=-40:40"]])
def test_two_channel_recordings(tmp_path, reference, name, flags):
    low, high = TWO_CHANNELS[name]
    paths, statistics = delay(tmp_path, reference / f"audio/{name}.wav", *flags)
    assert low - 0.5 <= paths[0, 0] <= high + 0.5 and statistics["polarity"] == 1


def test_a_real_reflection_is_not_passed_off_as_the_direct_sound(reference):
    """The far ear's response peaks at sample 863, and higher, the other way up, at 1,086."""
    response = soundfile.read(reference / "audio/brir_head_plus40deg.wav")[0][:, 0]
    source = resample_poly(speech(reference, SPEECH[0]), 441, 160)
    first, second, *_ = fit(source, fftconvolve(source, response), (44_100, 44_100)).findings
    assert first.level == "warning" and "earlier, at 863 samples" in second.text


def test_different_utterances_are_unrelated(reference):
    for first, second in zip(SPEECH, [*SPEECH[1:], SPEECH[0]], strict=True):
        with pytest.raises(engine.InputError, match="unrelated"):
            fit(speech(reference, first), speech(reference, second))
