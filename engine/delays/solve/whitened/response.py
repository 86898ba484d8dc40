"""The weighted sums from which a response is fitted, by frequency."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from engine.data.numeric import Flags, Floats, Ints

Complexes = NDArray[np.complex128]


@dataclass(frozen=True, eq=False)
class Response:
    """Sᵀx (`cross`) and SᵀS (`power`) as spectra, at some `bins` of a transform of this `size`.

    `energy` is xᵀx, and `points` is N. Paths may lie from `low` to `high`; the sums hold for a
    `margin` beyond, in which the noise can be seen as far as those lags were `heard`. In a
    `causal` response, reverberation only follows the paths.
    """

    size: int
    bins: Ints
    cross: Complexes
    power: Floats
    energy: float
    points: int
    low: float
    high: float
    margin: float
    heard: tuple[float, float] = (-math.inf, math.inf)
    causal: bool = False

    @cached_property
    def frequencies(self) -> Floats:
        """In radians a sample."""
        return np.asarray(2 * np.pi * self.bins / self.size, np.float64)

    @cached_property
    def step(self) -> float:
        """A distance between lags that follows the highest frequency closely."""
        return self.size / self._fine_size

    @cached_property
    def lags(self) -> Floats:
        first, last = self.low - self.margin, self.high + self.margin
        return np.arange(math.floor(first / self.step), last / self.step + 1) * self.step

    @cached_property
    def allowed(self) -> Flags:
        """Which of the lags a path may have."""
        return (self.low - self.step < self.lags) & (self.lags < self.high + self.step)

    @cached_property
    def frequency(self) -> float:
        """The root mean square of the frequencies."""
        return math.sqrt(self.power @ self.frequencies**2 / self.power.sum())

    @cached_property
    def resolution(self) -> float:
        """The lag at which the envelope of one arrival has fallen to half."""
        envelope = np.abs(
            self.curve(self.power, np.arange(self._fine_size // 2, dtype=np.float64) * self.step)
        )
        at = int(np.argmax(np.append(envelope, 0) < envelope[0] / 2))
        beyond = envelope[at] if at < len(envelope) else 0
        return float(at - (envelope[0] / 2 - beyond) / (envelope[at - 1] - beyond)) * self.step

    def curve(self, spectrum: Complexes | Floats, lags: Floats | None = None) -> Complexes:
        """An analytic correlation at multiples of `step`, scaled so that a peak is a gain."""
        padded = np.zeros(self._fine_size, complex)
        padded[self.bins] = spectrum / self.power.sum()
        places = np.rint((self.lags if lags is None else lags) / self.step).astype(int)
        return np.asarray(fft.ifft(padded, norm="forward")[places % len(padded)], np.complex128)

    def turns(self, delays: Floats) -> Complexes:
        """The spectrum of each delay, as a column."""
        # A product of two small tables is several times quicker than an exponential for each bin.
        rates, (high, low) = -2j * np.pi / self.size * delays, np.divmod(self.bins, 64)
        coarse = np.exp(np.outer(64 * np.arange(high[-1] + 1), rates))
        return np.asarray(coarse[high] * np.exp(np.outer(np.arange(64), rates))[low], np.complex128)

    def normal_equations(self, columns: Complexes) -> tuple[Floats, Floats]:
        """SᵀS and Sᵀx, where each column of S is the source under the filter of that spectrum."""
        rooted = columns * np.sqrt(self.power)[:, None]
        stacked = np.vstack([rooted.real, rooted.imag])
        return stacked.T @ stacked, (self.cross.conj() @ columns).real

    @cached_property
    def _fine_size(self) -> int:
        return int(fft.next_fast_len(8 * int(self.bins[-1] + 1)))
