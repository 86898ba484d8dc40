"""Sound files: WAV of any depth, FLAC, MP3, Ogg, AIFF and the others that libsndfile reads."""

import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.data import Signal
from engine.data.readers.base import Reading, ReadOptions
from engine.errors import InputError
from engine.progress import Progress, Step, quiet
from engine.prose import counted

MOST_BYTES = 4 * 2**30  # of samples in memory: three hours of 48 kHz stereo
_BLOCK = 2**18
_MAGIC = re.compile(
    rb"(RIFF|RIFX|RF64)....WAVE|riff\x2e\x91\xcf\x11|FORM....AIF[FC]|fLaC[\x00\x80]|OggS\x00"
    rb"|ID3[\x02-\x04]\x00|\xff[\xe2\xe3\xf2-\xf5\xfa-\xfd].{0,400}\x00"  # MP3, tagged or bare
    rb"|(\.snd|dns\.|caff| paf|fap |2BIT|\x64\xa3|\x00[\x01-\x04]\xa3\x64).{0,40}\x00"
    rb"|FORM....(8SVX|16SV)|NIST_1A\n|PVF1\n|Creative Voice|ALawSoundFile|Extended Instrument:"
    rb"|\xf0\x7e.\x01",
    re.DOTALL,
)
# Recorders that cannot go back to fill in a length leave a number at least this large.
_UNKNOWN_LENGTH = 0x7FFF0000
_LOSSY = (
    "MP3 changes a waveform and may add silence before it. Delays between its channels hold; "
    "one between two files may be off by some 25 ms."
)


def recognises(head: bytes) -> bool:
    """Whether a file that begins with these bytes is a sound file."""
    return _MAGIC.match(head) is not None


def read(path: Path, options: ReadOptions, progress: Progress = quiet) -> list[Reading]:
    import soundfile

    try:
        with path.open("rb") as file, soundfile.SoundFile(file) as sound:
            samples = _samples(path, sound, progress)
            signal = Signal(path.stem, samples, float(sound.samplerate))
            notes = [_summary(signal, sound.subtype_info)]
            if len(samples) < sound.frames or _cut_short(sound.extra_info):
                notes.append(
                    f'"{path.name}" is shorter than its header says, so its end may be lost. '
                    "What is there was read."
                )
            if sound.format == "MP3":
                notes.append(_LOSSY)
    except soundfile.SoundFileError:
        raise InputError(
            f'"{path.name}" is damaged, or is a kind of sound file that cannot be read. '
            "Copy it again, or save it as WAV or FLAC in an audio editor."
        ) from None
    except OSError as error:
        raise InputError(
            f'"{path.name}" could not be opened: {error.strerror}. Check that it is still there '
            "and that you may read it."
        ) from None
    return [Reading(signal, options, tuple(notes))]


def _samples(path: Path, sound: Any, progress: Progress) -> NDArray[np.floating[Any]]:
    samples = _room_for(path, sound)
    filled = 0
    while filled < len(samples):
        progress(Step(f"Reading {path.name}", filled / len(samples)))
        block = sound.read(out=samples[filled : filled + _BLOCK])
        if not len(block):
            break
        if not np.isfinite(block).all():
            at = filled + int(np.argmin(np.isfinite(block).all(axis=1)))
            raise InputError(
                f'"{path.name}" is damaged: sample {at + 1:,} is not a number. '
                "Save it again from the program that made it."
            )
        filled += len(block)
    if not filled:
        raise InputError(f'"{path.name}" holds no sound. Record or copy it again.')
    return samples[:filled]


def _room_for(path: Path, sound: Any) -> NDArray[np.floating[Any]]:
    # Single precision holds up to 24 bits exactly, in half the memory.
    kind = np.dtype(np.float64 if sound.subtype in ("PCM_32", "DOUBLE") else np.float32)
    try:
        if sound.frames * sound.channels * kind.itemsize > MOST_BYTES:
            raise MemoryError
        return np.empty((sound.frames, sound.channels), kind)
    except MemoryError:
        raise InputError(
            f'"{path.name}" is too long to hold in memory, or its header does not give its true '
            "length. Cut out the part you need in an audio editor, and save it as a new file."
        ) from None


def _cut_short(log: str) -> bool:
    """The library mends a length that runs past the file's end, and says so only in its log."""
    found = re.search(r"(?:data|SSND) : (\d+) \(should be (\d+)\)", log)
    if rf64 := re.search(r"frame count (\d+) does not match .* of (\d+)", log):
        return int(rf64[1]) < int(rf64[2])
    return found is not None and int(found[2]) < int(found[1]) < _UNKNOWN_LENGTH


def _summary(signal: Signal, depth: str) -> str:
    channels = counted(signal.samples.shape[1], "channel")
    seconds = len(signal) / signal.rate
    return f"Sound: {channels}, {seconds:,.3f} s at {signal.rate:,.0f} Hz ({depth})."
