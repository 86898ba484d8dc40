"""Which channels and columns are taken, and at what rate."""

import numpy as np
import pytest

import engine
from engine.delays.method import METHOD
from engine.delays.report.plot_data import outline
from engine.delays.setting_kinds import ChannelName
from engine.method import Inputs
from tests.engine.delays.literal import mixed
from tests.engine.delays.sounds import ECHO, RATE, assert_paths, hiss, signals, voice

SOURCE = voice(2000)
HEARD = mixed(SOURCE, ECHO, -40)[0]
ROWS = np.arange(2000.0)


def table(**first):
    return engine.Table.of("rig", {**first, "drive": SOURCE, "sensor": HEARD})


def guessed(*data, **settings):
    inputs = Inputs(data)
    once = METHOD.guess(inputs, METHOD.settings(**settings))
    assert METHOD.guess(inputs, once) == once
    return once


@pytest.mark.parametrize(
    "times",
    [
        {"time": ROWS / 500},
        {"Time (ms)": 2 * ROWS + 7},
        {"t_us": 2000 * ROWS},
        {"time [s]": ROWS / 500},
    ],
)
def test_a_time_column_gives_the_rate(times):
    result = engine.fit("delay", table(**times))
    assert_paths(result, ECHO)
    assert result.value("sample_rate") == 500
    assert result.value("delay_ms") == pytest.approx(2, abs=0.01)


@pytest.mark.parametrize("first", [{}, {"count": ROWS}, {"time (fortnights)": ROWS}])
def test_columns_without_times_need_a_rate(first):
    with pytest.raises(engine.InputError, match="no sample rate") as caught:
        engine.fit("delay", table(**first))
    assert caught.value.setting == "rate"
    assert_paths(engine.fit("delay", table(**first), rate=100), ECHO)


def test_a_shorter_column_ends_early():
    data = engine.Table.of("rig", {"a": SOURCE, "b": np.where(ROWS < 1500, HEARD, np.nan)})
    assert_paths(engine.fit("delay", data, rate=100), ECHO)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (
            engine.Table.of("rig", {"a": SOURCE, "b": np.where(ROWS == 41, np.nan, HEARD)}),
            'Row 42 of "b" has no number',
        ),
        (engine.Table("rig", table().columns, frozenset({6})), "Row 7 is excluded"),
        (table(time=ROWS + 5 * (ROWS >= 100)), '"time" jumps or stands still at row 101'),
        (engine.Signal("mono", SOURCE[:, None], 100), "does not hold two signals"),
        (engine.Table.of("empty", {}), "does not hold two signals"),
        (engine.Signal("short", np.ones((5, 2)), 100), "only 5 samples"),
    ],
)
def test_unusable_data_are_refused(data, words):
    with pytest.raises(engine.InputError, match=words):
        engine.fit("delay", data, rate=100)


def test_channels_are_chosen_by_name():
    four = engine.Signal("four", np.column_stack([HEARD, hiss(2000, 1), SOURCE, SOURCE]), RATE)
    assert_paths(engine.fit("delay", four, source="Channel 3"), ECHO)
    with pytest.raises(engine.InputError, match='Choose from "channel 1"'):
        engine.fit("delay", four, source="left")
    with pytest.raises(engine.InputError, match="both the source and the recording"):
        engine.fit("delay", four, source="channel 2", observed="channel 2")


def test_the_recording_is_taken_from_the_second_file():
    stereo = [engine.Signal(name, np.column_stack([SOURCE, HEARD]), RATE) for name in "ab"]
    settings = guessed(*stereo)
    assert (settings.source, settings.observed) == ("a: channel 1", "b: channel 1")
    assert (settings.rate, settings.stretch) == (RATE, (0, 0.125))


def test_the_window_takes_a_file_called_source_for_the_source():
    data = tuple(reversed(signals(SOURCE, HEARD)))
    assert guessed(*data).source == "heard"
    assert guessed(*data, **METHOD.suggest(Inputs(data), METHOD.settings())).observed == "heard"


@pytest.mark.parametrize(
    ("names", "suggested"),
    [(["Mic", "talker"], {"source": "talker"}), (["mic 1", "mic 2"], {}), (["mic"], {})],
)
def test_the_window_does_not_take_a_microphone_for_the_source(names, suggested):
    data = tuple(engine.Signal(name, SOURCE[:, None], RATE) for name in names)
    assert METHOD.suggest(Inputs(data), METHOD.settings()) == {"procedure": "auto", **suggested}


def test_names_follow_renaming():
    kind = ChannelName()
    assert kind.renamed("a: channel 1", "a", "b") == "b: channel 1"
    assert kind.renamed("ab: channel 1", "a", "b") == "ab: channel 1"
    assert kind.column_renamed("rig: drive", "drive", "in") == "rig: in"


def test_a_long_waveform_keeps_its_peaks():
    samples = np.zeros(1_000_003, np.float32)
    samples[[500_001, -1]] = 0.5, -0.25
    times, values = outline(samples, 1000)
    assert len(times) <= 1_000_000 and (values.max(), values.min()) == (0.5, -0.25)
    assert times[values.argmax()] == pytest.approx(500, abs=0.02)
