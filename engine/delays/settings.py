"""The settings of Find delays."""

from __future__ import annotations

from dataclasses import dataclass

from engine.delays.setting_kinds import ChannelName
from engine.setting_kinds import Choice, Integer, Number, Numbers, Toggle
from engine.settings import ADVANCED, setting

AIR = 343.0  # m/s
ELAPSED = "elapsed"
_PROCEDURES = {
    "auto": "Tell from the signals",
    "source": "A source and its recording",
    "microphones": "Microphones, no clean source",
    "pulse-echo": "Pulse and echoes in one trace",
    "plain": "Plain BRAND, as in the paper",
}
_TIME_UNITS = {"ns": "ns", "us": "µs", "ms": "ms", "s": "s", "min": "min"}


def has_microphones(settings: DelaySettings) -> bool:
    """Whether the signals may be two microphones."""
    return settings.procedure not in ("source", "pulse-echo")


def _has_two(settings: DelaySettings) -> bool:
    return settings.procedure != "pulse-echo"


@dataclass(frozen=True)
class DelaySettings:
    procedure: str = setting(
        "plain",
        "Procedure",
        "What the signals are. With a clean source you get its echoes too; microphones give the "
        "delay between them. All but the plain procedure whiten the signals, and allow for a "
        "loudspeaker, inverted echoes and clock drift.",
        Choice(_PROCEDURES),
    )
    source: str | None = setting(
        None,
        "Source",
        "The sound as it was sent out, or the first of two microphones: a mono file's name, "
        '"channel 1" or a column. Delays are counted from it.',
        ChannelName(),
        when=_has_two,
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
    pulse: tuple[float, float] | None = setting(
        None,
        "Pulse",
        "The part of the trace that serves as the source; you can drag it on the waveform. Take "
        "in one whole pulse that is not clipped, such as the first echo.",
        Numbers(("from", "to")),
        when=lambda settings: not _has_two(settings),
        follows_data=True,
    )
    stretch: tuple[float, float] | None = setting(
        None,
        "Stretch",
        "The part of the recording to analyse; you can drag it on the waveform. Narrow it to "
        "leave out other sounds, or if the source moves.",
        Numbers(("from", "to")),
        follows_data=True,
    )
    time_unit: str = setting(
        ELAPSED,
        "Times are in",
        "The unit of the stretch and the pulse: seconds from the first sample, or a unit on the "
        "file's own time axis, which need not start at 0.",
        Choice(
            {ELAPSED: "s, from the first sample"}
            | {name: f"{symbol}, on the file's axis" for name, symbol in _TIME_UNITS.items()}
        ),
    )
    range: tuple[float, float] | None = setting(
        None,
        "Range of lags",
        "The lowest and highest delay to look for. Leave it empty to centre the range on the "
        "bulk delay, however large that is, and to take in its echoes.",
        Numbers(("from", "to")),
        section=ADVANCED,
        empty="automatic",
    )
    range_unit: str = setting(
        "samples",
        "Range is in",
        "The unit of the range of lags. Results come in both.",
        Choice(
            {"samples": "Samples", "ms": "Milliseconds", "us": "Microseconds", "ns": "Nanoseconds"}
        ),
        section=ADVANCED,
    )
    step: float | None = setting(
        None,
        "Step (samples)",
        "The distance between neighbouring lags. Left empty it is a quarter of a sample, or "
        "coarser for a wide range or a dull sound. A finer step takes more time and memory.",
        Number(0.001, 1),
        section=ADVANCED,
    )
    spacing: float | None = setting(
        None,
        "Microphone spacing (m)",
        "If the channels are two microphones, the distance between them in metres. Give it to "
        "get the direction of the sound, and to keep to the delays that it allows.",
        Number(0, 1e9, above=True),
        when=has_microphones,
        empty="optional",
    )
    sound_speed: float | None = setting(
        None,
        "Speed of sound (m/s)",
        "Turns delays into path lengths and a direction; left empty it is 343, for air at 20 °C. "
        "Give it to get a thickness from echoes: about 1480 in water and 5900 in steel.",
        Number(0, 1e9, above=True),
        empty="optional",
    )
    track: bool = setting(
        False,
        "Track the delay over time",
        "Also fit the recording frame by frame. Use it when the source moves or clocks drift.",
        Toggle(),
        when=_has_two,
    )
    frame: int = setting(
        2048,
        "Frame (samples)",
        "The length of each tracked frame. Longer frames cope better with noise; shorter ones "
        "follow faster movement.",
        Integer(256, 2**20),
        when=lambda settings: settings.track and _has_two(settings),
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
