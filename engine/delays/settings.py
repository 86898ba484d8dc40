"""The settings of Find delays."""

from __future__ import annotations

from dataclasses import dataclass

from engine.delays.setting_kinds import ChannelName
from engine.setting_kinds import Choice, Integer, Number, Numbers, Toggle
from engine.settings import ADVANCED, setting


@dataclass(frozen=True)
class DelaySettings:
    source: str | None = setting(
        None,
        "Source",
        "The sound as it was sent out, or the first of two microphones: a mono file's name, "
        '"channel 1" or a column. Delays are counted from it.',
        ChannelName(),
        follows_data=True,
    )
    observed: str | None = setting(
        None,
        "Recording",
        "The channel or column in which the source arrives. A positive delay means that it "
        "arrives later here than in the source.",
        ChannelName(),
        follows_data=True,
    )
    rate: float | None = setting(
        None,
        "Sample rate (Hz)",
        "Samples a second. Give it for table columns that have no time column. Sound files "
        "carry their own; those at another rate are resampled to this one.",
        Number(0, 1e15, above=True),
        empty="rows a second",
        follows_data=True,
    )
    stretch: tuple[float, float] | None = setting(
        None,
        "Stretch (s)",
        "The part of the recording to analyse, in seconds; you can drag it on the waveform. "
        "Narrow it to leave out other sounds, or if the source moves.",
        Numbers(("from", "to")),
        follows_data=True,
    )
    range: tuple[float, float] | None = setting(
        None,
        "Range of lags",
        "The lowest and highest delay to look for. Leave it empty to centre the range on the "
        "bulk delay, however large that is, and to take in clear echoes further off.",
        Numbers(("from", "to")),
        empty="automatic",
    )
    range_unit: str = setting(
        "samples",
        "Range is in",
        "The unit of the range of lags. Results come in both.",
        Choice({"samples": "Samples", "ms": "Milliseconds"}),
    )
    step: float | None = setting(
        None,
        "Step (samples)",
        "The distance between neighbouring lags. Left empty it is a quarter of a sample, or "
        "coarser for a wide range or a dull sound. A finer step takes more time and memory.",
        Number(0.001, 1),
    )
    spacing: float | None = setting(
        None,
        "Microphone spacing (m)",
        "If the channels are two microphones, the distance between them in metres. Give it to "
        "get the direction of the sound.",
        Number(0, 1e9, above=True),
        empty="optional",
    )
    track: bool = setting(
        False,
        "Track the delay over time",
        "Also fit the recording frame by frame. Use it when the source moves or clocks drift.",
        Toggle(),
    )
    frame: int = setting(
        2048,
        "Frame (samples)",
        "The length of each tracked frame. Longer frames cope better with noise; shorter ones "
        "follow faster movement.",
        Integer(256, 2**20),
        when=lambda settings: settings.track,
    )
    sound_speed: float = setting(
        343.0,
        "Speed of sound (m/s)",
        "Turns delays into path lengths and a direction. 343 is air at 20 °C; water is about 1480.",
        Number(0, 1e9, above=True),
        section=ADVANCED,
    )
    sparseness: float | None = setting(
        None,
        "Fixed sparseness λ",
        "Leave it empty to estimate λ from the data. A larger value gives fewer and weaker "
        "arrivals, and 0 plain nonnegative deconvolution.",
        Number(0, 1e100),
        flag="--lambda",
        section=ADVANCED,
    )
    solver: str = setting(
        "fast",
        "Solver",
        "How the most likely filter is found. All three reach the same one; the slower two are "
        "those of the paper, for comparison.",
        Choice(
            {
                "fast": "Active set (fast)",
                "multiplicative": "Multiplicative update",
                "simplex": "Modified simplex",
            }
        ),
        section=ADVANCED,
    )
