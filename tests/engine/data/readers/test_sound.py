import struct
import wave

import numpy as np
import pytest
import soundfile

from engine.data.readers import sound
from engine.data.readers.base import ReadOptions
from engine.errors import InputError, Stopped

SOUND = np.random.default_rng(0).uniform(-0.9, 0.9, (3000, 2))


def read(path):
    (reading,) = sound.read(path, ReadOptions())
    return reading


@pytest.fixture
def wav(tmp_path):
    soundfile.write(tmp_path / "prise é.wav", SOUND, 8000)
    return tmp_path / "prise é.wav"


@pytest.mark.parametrize(
    ("container", "depth", "error"),
    [
        ("WAV", "PCM_U8", 2**-7),
        ("WAV", "PCM_16", 2**-15),
        ("WAVEX", "PCM_24", 2**-23),
        ("WAV", "PCM_32", 2**-31),
        ("RF64", "FLOAT", 2**-24),
        ("W64", "DOUBLE", 0),
        ("FLAC", "PCM_24", 2**-23),
        ("AIFF", "PCM_16", 2**-15),
    ],
)
def test_every_depth_is_read_at_full_scale_one(tmp_path, container, depth, error):
    path = tmp_path / "take.dat"
    soundfile.write(path, SOUND, 44100, depth, format=container)
    assert sound.recognises(path.read_bytes()[:16])
    reading = read(path)
    assert (reading.data.name, reading.data.rate, len(reading.notes)) == ("take", 44100, 1)
    assert np.abs(reading.data.samples - SOUND).max() <= error


def test_a_file_from_another_writer(tmp_path):
    with wave.open(str(tmp_path / "mono.wav"), "wb") as file:
        file.setparams((1, 2, 16000, 0, "NONE", ""))
        file.writeframes(struct.pack("<3h", -32768, 0, 16384))
    assert read(tmp_path / "mono.wav").data.samples.tolist() == [[-1], [0], [0.5]]


@pytest.mark.parametrize("head", [b"", b"RIFF,WAVE\n1,2\n", b"RIFF\0\0\0\0AVI ", b"fLaC,x\n"])
def test_other_files_are_not_recognised(head):
    assert not sound.recognises(head)


def test_a_file_cut_short_is_read_with_a_note(wav):
    wav.write_bytes(wav.read_bytes()[: 44 + 4000])
    reading = read(wav)
    assert len(reading.data) == 1000
    assert "shorter than its header says" in reading.notes[1]


@pytest.mark.parametrize(("size", "cause"), [(0, "damaged"), (20, "damaged"), (44, "no sound")])
def test_a_stump_is_refused(wav, size, cause):
    wav.write_bytes(wav.read_bytes()[:size])
    with pytest.raises(InputError, match=f"prise é.wav.*{cause}"):
        read(wav)


def test_a_broken_flac_is_refused(tmp_path):
    path = tmp_path / "take.flac"
    soundfile.write(path, SOUND, 8000)
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(InputError, match="damaged"):
        read(path)


def test_a_sample_that_is_no_number_is_named(tmp_path):
    soundfile.write(tmp_path / "take.wav", [0, 0.5, np.nan], 8000, "FLOAT")
    with pytest.raises(InputError, match="sample 3 is not a number"):
        read(tmp_path / "take.wav")


def test_too_long_and_missing_files_are_refused(wav, monkeypatch):
    monkeypatch.setattr(sound, "MOST_BYTES", 1000)
    with pytest.raises(InputError, match="too long"):
        read(wav)
    with pytest.raises(InputError, match="could not be opened"):
        read(wav.with_name("gone.wav"))


def test_reading_can_be_stopped(wav):
    def stop(step):
        raise Stopped

    with pytest.raises(Stopped):
        sound.read(wav, ReadOptions(), stop)


def test_an_mp3_is_read_with_a_word_on_its_timing(files, cases):
    reading = files.read(cases / "files/s.mp3")
    assert (len(reading.data), reading.data.rate) == (8000, 8000)
    assert "MP3 changes a waveform" in reading.notes[-1]


@pytest.mark.parametrize("kind", ["AU", "CAF", "W64", "NIST", "VOC", "IRCAM", "PAF", "PVF", "AVR"])
def test_the_other_containers_are_known_by_their_content(files, kind):
    samples = np.arange(-50, 50) / 64
    soundfile.write(files.folder / "take.bin", samples, 8000, "PCM_16", format=kind)
    assert files.read(files.folder / "take.bin").data.samples[:, 0].tolist() == samples.tolist()


def test_an_rf64_that_was_cut_short_says_so(files, cases):
    assert "shorter than its header" in files.read(cases / "files/cut_rf64.wav").notes[-1]
