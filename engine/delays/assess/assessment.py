"""A fit together with its diagnostics: what every procedure gives."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from engine.data.numeric import Floats
from engine.delays.assess.echo_series import EchoSeries
from engine.delays.assess.movement import Track, other_delay
from engine.delays.assess.periodicity import repeat_of, rests_on_one_click
from engine.delays.setup.problem import Problem
from engine.delays.solve.sampling.channel import Channel, Checkpoint
from engine.delays.solve.sampling.drift import Drift
from engine.delays.solve.solution import Arrival
from engine.delays.solve.waveforms.onset import Onset


class Levels(NamedTuple):
    """The power of the noise and of the fitted sound, over this many `points` of the recording."""

    noise_variance: float
    power: float
    explained: float
    points: int

    @property
    def noise_db(self) -> float:
        """Against full scale."""
        return 10 * math.log10(self.noise_variance)

    @property
    def signal_to_noise_db(self) -> float:
        return 10 * math.log10(self.power) - self.noise_db if self.power > 0 else math.nan


class ChannelDelay(NamedTuple):
    """A channel's first arrival, and the `reason` that it has none or a doubtful one."""

    name: str
    arrival: Arrival | None
    reason: str


@dataclass(eq=False, kw_only=True)
class Assessment:
    """The strongest of the `arrivals` is first. `curves` has each method's values at the `lags`.

    `moved_to` is a delay that only parts of the recording have, and `repeat` the period of a
    sound that repeats itself; `one_click` says that the match rests on one of several.
    """

    problem: Problem
    arrivals: list[Arrival]
    levels: Levels
    converged: bool
    iterations: int
    polarity: int = 1
    microphones: bool = False
    track: Track = field(default_factory=lambda: Track(0))
    lags: Floats = field(default_factory=lambda: np.zeros(0))
    curves: dict[str, Floats] = field(default_factory=dict)
    drift: Drift | None = None
    series: EchoSeries | None = None
    channels: list[ChannelDelay] = field(default_factory=list)
    moved_to: int | None = None
    repeat: float | None = None
    one_click: bool = False

    @property
    def first(self) -> Arrival:
        return min(self.arrivals)

    @property
    def direction(self) -> tuple[float, float, float]:
        """That of the first arrival in degrees, and the ends of its 95% interval."""
        first = self.first
        delay, margin = np.array([first.delay]), 1.96 * first.std_error
        if self.drift and self.drift.clear:  # the clocks may have agreed at any instant
            margin += self.drift.total / 2
        angle = self.problem.directions(delay, max(0.25, 2 * margin))[0]
        low, high = self.problem.directions(delay + np.array([-margin, margin]), math.inf)
        return (float(angle), float(low), float(high)) if np.isfinite(angle) else (math.nan,) * 3

    @property
    def thickness(self) -> float | None:
        """In metres, from the echoes' spacing, if a speed of sound was given."""
        if self.series is None or self.problem.settings.sound_speed is None:
            return None
        return self.series.spacing * self.problem.sound_speed / self.problem.rate / 2

    def look_for_rivals(
        self, source: Channel, rows: range, part: range, sound: Floats, checkpoint: Checkpoint
    ) -> None:
        """Other delays that fit those `rows` as well. `sound` is the fit to one `part` of them."""
        best, observed = self.arrivals[0], self.problem.observed
        lag, heard = round(best.delay), observed.cut(part.start, part.stop)
        around = source.later(lag).cut(part.start - len(part), part.stop + len(part))
        self.repeat = repeat_of(sound, heard)
        self.one_click = rests_on_one_click(
            np.sign(sound @ around[len(part) : -len(part)]) * around, heard
        )
        if self.repeat is None:
            self.moved_to = other_delay(source, observed, rows, lag, checkpoint)


@dataclass(eq=False, kw_only=True)
class OnsetAssessment(Assessment):
    """The pulse `heard` begins at `first_row` of the recording, and its onset at `instant`."""

    onset: Onset
    instant: float
    first_row: int
    heard: Floats
