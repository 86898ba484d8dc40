"""SᵀS, Sᵀx and xᵀx of eq. 2, without ever forming S."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import fft

from engine.data.numeric import Floats, Ints
from engine.delays.solve.grid import Grid
from engine.delays.solve.sampling.channel import BLOCK, Channel, Checkpoint, blocks, no_checkpoint


@dataclass(frozen=True, eq=False)
class Moments:
    """All that the fit needs of a stretch: SᵀS (`gram`), Sᵀx (`cross`), xᵀx (`energy`) and N.

    `at_taps` has the same for the whole-sample lags from which the others were blended.
    """

    gram: Floats
    cross: Floats
    energy: float
    points: int
    at_taps: Moments | None = None

    @property
    def usable(self) -> bool:
        """Whether both have sound, and some lag would lower the misfit."""
        return bool(self.energy > 0 and self.gram.diagonal().max() > 0 and self.cross.max() > 0)

    def misfit(self, gains: Floats) -> float:
        """‖x - Sα‖²."""
        return max(self.energy + float(gains @ (self.gram @ gains - 2 * self.cross)), 0.0)

    def inverted(self) -> Moments:
        """The same with x upside down."""
        return replace(self, cross=-self.cross, at_taps=self.at_taps and self.at_taps.inverted())


def moments(
    source: Channel,
    observed: Channel,
    rows: range,
    grid: Grid,
    checkpoint: Checkpoint = no_checkpoint,
) -> Moments:
    """The sums over these `rows` of the recording, about their means: an offset is not sound."""
    first, span = int(grid.taps[0]), int(grid.taps[-1] - grid.taps[0]) + 1
    products = np.zeros((2, span))  # of the first tap, and of x, with every tap
    source_sum = observed_sum = energy = 0.0
    for start, stop in blocks(rows.start, rows.stop, max(BLOCK, 4 * span)):
        checkpoint()
        wide = source.cut(start - first - span + 1, stop - first)
        x = observed.cut(start, stop)
        size = fft.next_fast_len(len(wide), real=True)
        spectra = fft.rfft(wide, size) * fft.rfft([wide[span - 1 :], x], size).conj()
        products += fft.irfft(spectra, size)[:, span - 1 :: -1]
        source_sum += wide[span - 1 :].sum()
        observed_sum += x.sum()
        energy += float(x @ x)
    # One tap later, a column gains a sample at the stretch's head and loses one at its tail.
    head = source.cut(rows.start - first - span + 1, rows.start - first)[::-1].copy()
    tail = source.cut(rows.stop - first - span + 1, rows.stop - first)[::-1].copy()
    places = grid.taps - first
    sums = (source_sum + np.concatenate(([0], np.cumsum(head - tail))))[places]
    gram = _tap_gram(products[0], head, tail, places, checkpoint)
    gram -= np.outer(sums, sums / len(rows))
    cross = products[1, places] - sums * observed_sum / len(rows)
    taps = Moments(gram, cross, max(energy - observed_sum**2 / len(rows), 0.0), len(rows))
    blended = grid.blend(grid.blend(gram, checkpoint).T, checkpoint)
    return replace(taps, gram=blended, cross=grid.blend(cross), at_taps=taps)


def _tap_gram(
    row: Floats, head: Floats, tail: Floats, places: Ints, checkpoint: Checkpoint
) -> Floats:
    """The taps' products from the first `row` of them: each row follows from the one above."""
    upper = np.zeros((len(places), len(places)))
    at = 0
    for index, place in enumerate(places.tolist()):
        checkpoint()
        if place == at + 1:
            row = row[:-1] + head[at] * head[at:] - tail[at] * tail[at:]
        elif place > at:  # across the gap to a far echo, all those steps at once
            row = row[: at - place] + _slid(head[at:], place - at) - _slid(tail[at:], place - at)
        at = place
        upper[index, index:] = row[places[index:] - place]
    upper += np.triu(upper, 1).T
    return upper


def _slid(values: Floats, count: int) -> Floats:
    """The products of the first `count` values with those 0, 1, 2... places later."""
    from scipy.signal import correlate

    return np.asarray(correlate(values, values[:count], "valid", "fft"), np.float64)
