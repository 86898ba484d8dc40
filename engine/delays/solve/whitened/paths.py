"""Least squares for a few paths: their delays, their gains and the filter that they share."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import fft
from scipy.ndimage import median_filter

from engine.data.numeric import Flags, Floats
from engine.delays.solve.sampling.channel import Checkpoint
from engine.delays.solve.solution import Arrival
from engine.delays.solve.whitened.response import Complexes, Response

_CLEAR = 4.0  # standard errors; an echo is sought among far fewer lags than the bulk delay
DISPERSED = 4.0  # chance gives four bands this much about once in 300
_SURE = 6.0
_FAINTEST = 0.02  # of the strongest gain
_FINEST = 0.005  # samples: about what interpolating between samples is good for
_RAYLEIGH = 1.1774  # the median size of complex noise, in standard deviations
_MOST = 48
_KNOTS = 16


@dataclass(frozen=True, eq=False)
class Paths:
    """`shape` is the spectrum of the common filter, or None if the source arrives unchanged."""

    plain: Response
    delays: Floats
    gains: Floats
    shape: Complexes | None = None

    @cached_property
    def response(self) -> Response:
        """The sums for the source as the filter leaves it."""
        if self.shape is None:
            return self.plain
        cross, power = self.plain.cross * self.shape.conj(), self.plain.power * abs(self.shape) ** 2
        return replace(self.plain, cross=cross, power=power)

    @cached_property
    def train(self) -> Complexes:
        return self.plain.turns(self.delays) @ self.gains

    @cached_property
    def left(self) -> Complexes:
        """What no path accounts for, as a gain at each lag."""
        return self.response.curve(self.response.cross - self.response.power * self.train)

    @cached_property
    def floor(self) -> Floats:
        """The standard error of a gain at each lag: the level of noise and reverberation there."""
        return self.local_level(self.left)

    @property
    def explained(self) -> float:
        sums = self.response
        return float((self.train.conj() @ (2 * sums.cross - sums.power * self.train)).real)

    @property
    def dispersion(self) -> float:
        """How far the strongest path's delay differs between bands, in standard errors."""
        sums, strongest = self.response, np.abs(self.gains).argmax()
        near = np.abs(sums.lags - self.delays[strongest]) < 200 * sums.resolution
        pulls = sums.frequencies * (sums.cross - sums.power * self.train)
        turns = sums.turns(self.delays[[strongest]])[:, 0].conj()
        shares = np.cumsum(sums.power * sums.frequencies) / (sums.power @ sums.frequencies)
        scores = []
        for low, high in (0, 0.02), (0.02, 0.1), (0.1, 0.4), (0.4, 0.8), (0.8, 1):
            band = (low < shares) & (shares <= high)
            chance = np.median(np.abs(sums.curve(pulls * band)[near])) / _RAYLEIGH
            slight = 2 * _FINEST * self.gains[strongest] * (sums.power * band) @ sums.frequencies**2
            scale = np.hypot(chance * sums.power.sum(), slight) + 1e-300
            scores.append(((pulls * band) @ turns).imag / scale)
        return float(np.linalg.norm(scores))

    def skew(self, delay: float) -> float:
        """How far the envelope of the path at this delay lies from its carrier, if clearly so."""
        sums, at = self.response, np.abs(self.delays - delay).argmin()
        mean = sums.power @ sums.frequencies / sums.power.sum()
        spread = sums.frequency**2 - mean**2
        turned = sums.turns(self.delays[[at]])[:, 0].conj()
        across = ((sums.cross - sums.power * self.train) @ turned).imag / sums.power.sum()
        chance = self.at(self.floor)[at] * np.sqrt(spread) / sums.frequency
        return float(across / self.gains[at] * mean / spread) if abs(across) > 3 * chance else 0.0

    def taps(self) -> tuple[Floats, int]:
        """The paths and their filter at whole lags, and the first of those lags."""
        sums = self.plain
        spectrum = np.zeros(sums.size // 2 + 1, complex)
        spectrum[sums.bins] = self.train if self.shape is None else self.train * self.shape
        first = round((sums.low + sums.high - sums.size) / 2)
        return np.roll(np.asarray(fft.irfft(spectrum, sums.size), np.float64), -first), first

    def local_level(self, curve: Complexes) -> Floats:
        lags, every = self.plain.lags, max(round(self.response.resolution / self.plain.step), 1)
        heard = np.flatnonzero((self.plain.heard[0] <= lags) & (lags <= self.plain.heard[1]))
        places = (heard if len(heard) else np.arange(len(lags)))[::every]
        # The reverberation that comes after a path says little of what disturbs it.
        earlier = 35 if self.plain.causal and len(places) > 121 else 0
        medians = median_filter(np.abs(curve[places]), 121, mode="reflect", origin=earlier)
        medians = np.maximum(medians, 1e-9 * np.abs(self.gains).max() + 1e-150)
        return np.asarray(np.interp(lags, lags[places], medians / _RAYLEIGH))

    def at(self, curve: Floats) -> Floats:
        return np.interp(self.delays, self.plain.lags, curve)

    def arrivals(self, bulk: int) -> list[Arrival]:
        """The strongest first, `bulk` samples later."""
        sums, sizes = self.response, np.abs(self.gains)
        # What is left at nearby lags pulls on a delay just as the same at its own lag would.
        pulls = sums.curve(sums.frequencies * (sums.cross - sums.power * self.train))
        errors = self.at(self.local_level(pulls)) / (sizes * sums.frequency**2)
        errors = np.hypot(errors, _FINEST)
        rows = np.column_stack(
            [self.delays + bulk, self.gains, errors, sizes / self.at(self.floor)]
        )
        return [Arrival(*row) for row in rows[np.argsort(-sizes)].tolist()]


def highest_path(response: Response, sign: int) -> Paths:
    """The one path of this sign that accounts for most."""
    heights = np.where(response.allowed, sign * response.curve(response.cross).real, -np.inf)
    return _step(_step(Paths(response, response.lags[[heights.argmax()]], np.ones(1))))


def likely_paths(response: Response, checkpoint: Checkpoint) -> Paths:
    """With a common filter if that accounts for clearly more than the source as it is."""
    bare, shaped = (_pursue(response, filtered, checkpoint) for filtered in (False, True))
    noise = np.average(shaped.at(shaped.floor) ** 2, weights=shaped.gains**2) * response.power.sum()
    gained = shaped.explained - bare.explained
    return shaped if gained > max(100 * noise, 0.02 * shaped.explained) else bare


def _pursue(response: Response, filtered: bool, checkpoint: Checkpoint) -> Paths:
    """Take in the highest peaks that are left, round by round, until none stands clear."""
    heights = response.curve(response.cross) * response.allowed
    sizes = np.abs(heights)
    # A later peak may be several echoes that coincide, whose shape is not the filter's.
    start = response.lags[np.argmax(sizes >= (0.6 if filtered else 1) * sizes.max())]
    near = np.abs(response.lags - start) <= 2 * response.resolution + response.step
    paths = Paths(response, response.lags[[np.abs(heights.real * near).argmax()]], np.ones(1))
    paths = _with_shape(_step(paths)) if filtered else _step(paths)
    for _ in range(12):
        checkpoint()
        new = _peaks(paths)[: _MOST - len(paths.delays)]
        if not len(new):
            break
        before = paths
        paths = settle(replace(paths, delays=np.append(paths.delays, new)), checkpoint, 2)
        if paths.explained < (1 + 1e-6) * before.explained:
            break
    return _on_best_lobes(settle(paths, checkpoint, 4), checkpoint)


def _on_best_lobes(paths: Paths, checkpoint: Checkpoint) -> Paths:
    """In a narrow band, a path can settle half a cycle from its place and the other way up."""
    sums = paths.response
    if sums.resolution * sums.frequency < 4:
        return paths
    for at in np.argsort(-np.abs(paths.gains))[:6]:
        for way in (1, -1):
            hop = way * np.pi / sums.frequency * (np.arange(len(paths.delays)) == at)
            while True:
                checkpoint()
                moved = _step(_step(replace(paths, delays=paths.delays + hop)))
                if moved.explained <= (1 + 1e-9) * paths.explained:
                    break
                paths = moved
    return paths


def settle(paths: Paths, checkpoint: Checkpoint, steps: int) -> Paths:
    """Improve the fit, and drop each path that is too faint or part of a stronger one."""
    for _ in range(steps):
        checkpoint()
        paths = _step(paths)
        if paths.shape is not None:
            paths = _with_shape(paths)
        while not (kept := _distinct(paths, paths.delays, np.abs(paths.gains))).all():
            paths = _step(replace(paths, delays=paths.delays[kept]))
    return paths


def convincing(paths: Paths) -> Paths:
    """Without the paths that chance could give among so many lags.

    Where there clearly are echoes, a fainter peak after the first arrival is likely to be one too.
    """
    clearances = np.abs(paths.gains) / paths.at(paths.floor)
    sure = (clearances > _SURE) | (clearances == clearances.max())
    # The first arrival is the answer, and the sound's own pitch leaves faint peaks before it.
    strong = np.abs(paths.gains) > 0.25 * np.abs(paths.gains).max()
    # A filter that has taken in an echo leaves a ghost as much earlier, which the data lack.
    seen = paths.at(np.abs(paths.plain.curve(paths.plain.cross))) / np.abs(paths.gains)
    leads = (clearances > np.where(strong, 8.5, 15)) & (seen > 0.6 * seen[clearances.argmax()])
    leads |= clearances == clearances.max()
    kept = (paths.delays >= paths.delays[leads].min()) & (sure | (sure.sum() >= 3))
    return paths if kept.all() else _step(replace(paths, delays=paths.delays[kept]))


def _peaks(paths: Paths) -> Floats:
    """The lags of the highest peaks that are left, the highest first."""
    heights = np.abs(paths.left.real)
    padded = np.pad(heights, 1)
    tops = (heights >= padded[:-2]) & (heights > padded[2:]) & (heights > _CLEAR * paths.floor)
    tops &= paths.plain.allowed
    chosen = np.flatnonzero(tops)[np.argsort(-heights[tops])][:300]
    lags, sizes = paths.plain.lags[chosen], heights[chosen]
    known = len(paths.delays)
    every, heights = np.append(paths.delays, lags), np.append(np.abs(paths.gains), sizes)
    kept = _distinct(paths, every, heights)[known:]
    return np.asarray(lags[kept & (sizes > sizes[kept].max(initial=0) / 3)])


def _distinct(paths: Paths, delays: Floats, sizes: Floats) -> Flags:
    """Which stand clear of the noise, and of what a stronger neighbour may leave over."""
    apart = np.abs(delays - delays[:, None]) / paths.response.resolution
    # A fitted filter is never quite that of each path, so it leaves more.
    spill = np.where(apart < 2, 1, (0.3 if paths.shape is None else 0.7) / np.maximum(apart, 2))
    ranks = np.argsort(np.argsort(-sizes))
    hidden = ((sizes[:, None] <= spill * sizes) & (ranks[:, None] > ranks)).any(axis=1)
    floor = np.interp(delays, paths.plain.lags, paths.floor)
    loud = (sizes > _CLEAR * floor) & (sizes > _FAINTEST * sizes.max())
    return np.asarray((loud & ~hidden) | (ranks == 0))


def _step(paths: Paths) -> Paths:
    """One Gauss-Newton step in the delays, and the gains that go with it."""
    sums, count = paths.response, len(paths.delays)
    turns, rate = sums.turns(paths.delays), sums.frequency
    slopes = -1j * (sums.frequencies / rate)[:, None] * turns
    gram, cross = sums.normal_equations(np.hstack([turns, slopes]))
    values = np.linalg.solve(gram + 1e-9 * sums.power.sum() * np.eye(2 * count), cross)
    gains, pulls = values[:count], values[count:]
    moves = np.clip(pulls / np.where(gains, gains, np.inf), -0.7, 0.7) / rate
    return replace(paths, delays=np.clip(paths.delays + moves, sums.low, sums.high), gains=gains)


def _with_shape(paths: Paths) -> Paths:
    """The smooth filter that suits these paths best, with its peak at lag 0 and a gain of 1."""
    from scipy.interpolate import BSpline

    sums = paths.plain
    # Knots lie close at low frequencies, where filters ring longest, and where the sound is.
    heard = np.abs(sums.cross) ** 2 / np.maximum(sums.power, sums.power.mean() / 10)
    density = (
        heard / heard.sum() + (octaves := 1 / (sums.bins + sums.bins[-1] / 100)) / octaves.sum()
    )
    places = np.cumsum(density) / density.sum()
    knots = np.arange(-2, _KNOTS + 1) / (_KNOTS - 2)
    basis = BSpline.design_matrix(np.minimum(places, 1), knots, 2).toarray()
    gram = basis.T @ (basis * (sums.power * np.abs(paths.train) ** 2)[:, None])
    gram += 1e-6 * gram.diagonal().max() * np.eye(len(gram))
    shape = basis @ np.linalg.solve(gram, (paths.train.conj() * sums.cross) @ basis)
    near = np.arange(-200, 201, dtype=np.float64) * sums.step
    pulse = sums.curve(sums.power * shape, near).real
    # A ringing pulse has lobes of both signs, and an upright one is the likelier.
    upright = np.sign(paths.gains[np.abs(paths.gains).argmax()]) * pulse
    at = 1 + int(np.maximum(upright, -0.75 * upright)[1:-1].argmax())
    before, peak, after = pulse[at - 1 : at + 2]
    shift = near[at] + sums.step * np.clip(
        (before - after) / (2 * (before - 2 * peak + after)), -1, 1
    )
    gain = np.sign(peak) * np.sqrt(sums.power @ np.abs(shape) ** 2 / sums.power.sum())
    shape *= np.exp(1j * sums.frequencies * shift) / gain
    return Paths(
        sums, np.clip(paths.delays + shift, sums.low, sums.high), paths.gains * gain, shape
    )
