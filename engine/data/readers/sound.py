"""Sound files: WAV of any depth, FLAC, and AIFF and Ogg, which the same library reads."""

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
    rb"(RIFF|RIFX|RF64)....WAVE|riff\x2e\x91\xcf\x11|FORM....AIF[FC]|fLaC[\x00\x80]|OggS\x00",
    re.DOTALL,
)
# Recorders that cannot go back to fill in a length leave a number at least this large.
_UNKNOWN_LENGTH = 0x7FFF0000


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
    return found is not None and int(found[2]) < int(found[1]) < _UNKNOWN_LENGTH


def _summary(signal: Signal, depth: str) -> str:
    channels = counted(signal.samples.shape[1], "channel")
    seconds = len(signal) / signal.rate
    return f"Sound: {channels}, {seconds:,.3f} s at {signal.rate:,.0f} Hz ({depth})."
