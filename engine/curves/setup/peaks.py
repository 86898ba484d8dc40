"""Tables and settings, put as a search for peaks; and whether data look like peaks at all."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from engine.curves.peak_settings import SHAREABLE
from engine.curves.settings import CurveSettings
from engine.curves.setup.check import checked_model
from engine.curves.setup.errors.weights import errors_of
from engine.curves.setup.points import Points, points_of, pool_of
from engine.curves.setup.problem import Problem, problem_of
from engine.curves.solve.peaks.census import MOST_FOUND
from engine.curves.solve.peaks.detection import Spectrum
from engine.curves.solve.peaks.model import CENTRE, FORM, HEIGHT, WIDTH, Baseline, PeakModel
from engine.curves.solve.peaks.selection import Selection
from engine.curves.solve.peaks.series import by_clarity, spectrum_of, template
from engine.curves.solve.peaks.shapes import SHAPES
from engine.errors import InputError
from engine.method import Inputs
from engine.prose import counted, exact, listed, quoted, rounded

_FEWEST_POINTS = 8
_DOWN = -0.2  # the lean below which peaks are taken for dips
_QUICK_SETS, _QUICK_POINTS = 12, 20_000
_COLUMNS = dict(zip(SHAREABLE, (CENTRE, WIDTH, FORM), strict=True))
_ALIASES = {"center": "centre", "width": "fwhm"}
_PIECES = (1, 2, 3, 5, 8, 12, 18, 27)
_SPECTRUM = re.compile(
    r"wave|raman|shift|theta|θ|m/z|energy|\bk?ev\b|ppm|channel|cm.?[-⁻]|1/cm|\bnm\b", re.IGNORECASE
)
_CHROMATOGRAM = re.compile(r"retention|\br\.? ?time|\brt\b|elution", re.IGNORECASE)


def peak_problem(inputs: Inputs, settings: CurveSettings, quick: bool = False) -> Problem:
    """The points and their errors. Its model is a line, which stands in for the peaks.

    If `quick`, of no more sets and points than can be looked at after each change in the window.
    """
    plain = _plain(settings)
    model = checked_model(plain)
    points = points_of(pool_of(inputs, plain), model, plain)
    if quick:
        last = np.flatnonzero(points.counts)[:_QUICK_SETS][-1]
        points = points.take(points.pool.sets[points.rows] <= last)
    points = points.in_order()
    if quick and (step := 1 + points.counts.max() // _QUICK_POINTS) > 1:
        points = points.take(np.arange(0, len(points.y), step))
    _check_errors(settings)
    _check_points(points, settings)
    problem = problem_of(model, points, errors_of(points, model, inputs, plain), plain)
    return replace(problem, settings=replace(plain, share=_shared(settings)))


def selection_of(problem: Problem) -> Selection:
    settings, points = problem.settings, problem.system
    spectrum = spectrum_of(points, by_clarity(points)[0])
    down = spectrum.lean < _DOWN if settings.direction == "auto" else settings.direction == "down"
    model = PeakModel(
        same=(WIDTH,) * settings.same_width + (FORM,) * settings.same_shape,
        across=tuple(_COLUMNS[name] for name in settings.share),
        held=(CENTRE,) * (settings.hold_centres and bool(settings.centres)),
        sign=-1.0 if down else 1.0,
    )
    shapes = [settings.shape]
    if settings.shape == "auto":
        # In a spectrum, a tail would more likely be standing in for a neighbour or a step.
        shapes = [n for n in SHAPES if n != "tailing" or not _SPECTRUM.search(problem.x_labels[0])]
    count = settings.peaks if isinstance(settings.peaks, int) and not settings.centres else 0
    baselines = _baselines(settings, len(spectrum.x))
    x = points.x["x"]
    centres = sorted({each for each in settings.centres if x.min() <= each <= x.max()})
    return Selection(points, model, shapes, baselines, count, centres)


def looks_like_peaks(inputs: Inputs, settings: CurveSettings) -> bool:
    """Whether this is a spectrum or a chromatogram with no model. `settings` name the columns."""
    if settings.model is not None or settings.has_x_errors or settings.start or settings.fixed:
        return False
    with suppress(InputError), np.errstate(all="ignore"):
        problem = peak_problem(inputs, settings, quick=True)
        return _has_peaks(problem, spectrum_of(problem.system, by_clarity(problem.system)[0]))
    return False


def _has_peaks(problem: Problem, spectrum: Spectrum) -> bool:
    """Not a wave, a step or a stray point; and a broad hump over time is more likely a model's."""
    if len(spectrum.x) < 60 or problem.log_x:
        return False
    named = any(each.search(problem.x_labels[0]) for each in (_SPECTRUM, _CHROMATOGRAM))
    upright = Spectrum(spectrum.x, -spectrum.y) if spectrum.lean < _DOWN else spectrum
    peaks, reach = upright.candidates()[:MOST_FOUND], np.ptp(spectrum.y)
    if not named:
        level = np.mean(upright.y < upright.y.min() + 0.03 * reach) > 0.25
        steps = np.interp(peaks[:, CENTRE], spectrum.x, np.gradient(spectrum.x))
        peaks = peaks[(peaks[:, WIDTH] > 2.5 * steps) & (level or abs(spectrum.lean) > 0.33)]
    summits = upright.are_summits(peaks)
    if not peaks[summits, HEIGHT].max(initial=0) > (0.03 if named else 0.15) * reach:
        return False
    # A shoulder must be taller than a summit, to count.
    clear = peaks[peaks[:, HEIGHT] > np.where(summits, 0.03, 0.3) * peaks[:, HEIGHT].max()]
    if len(clear) != 1 or not (named or clear[0, WIDTH] < np.ptp(spectrum.x) / 6):
        return len(clear) > 1
    # The library's Gaussian has simpler names, and bands, for the one peak that it suits.
    alone = replace(selection_of(problem), points=template(problem.system, False))
    plain = alone.census.fit(replace(alone.model, baseline=Baseline(0)), clear)
    return not alone.census.is_clean(plain)


def _plain(settings: CurveSettings) -> CurveSettings:
    """Without the settings of a model, which are kept in case the user goes back to it."""
    return replace(
        settings,
        x=settings.x and settings.x[:1],
        model="line",
        start={},
        fixed={},
        bounds={},
        share=(),
        profile=False,
        robust="off",
        x_sigma="",
        variance_ratio=None,
        weight_by_curve=False,
    )


def _baselines(settings: CurveSettings, points: int) -> list[Baseline]:
    splines = [Baseline(pieces=count) for count in _PIECES if count == 1 or 25 * count <= points]
    return {
        "auto": [Baseline(1), *splines[: points // 20]],
        "none": [Baseline(-1)],
        "constant": [Baseline(0)],
        "line": [Baseline(1)],
        "polynomial": [Baseline(settings.degree)],
        "smooth": [Baseline(pieces=settings.pieces)] if settings.pieces else splines[1:] or splines,
    }[settings.baseline]


def _shared(settings: CurveSettings) -> tuple[str, ...]:
    typed = (name.casefold().removesuffix("s") for name in settings.share)
    share = {_ALIASES.get(name, name) for name in typed}
    if not share <= set(SHAREABLE):
        text = f"Sets can share the {listed(list(SHAREABLE))} of their peaks, and nothing else."
        raise InputError(text, "share")
    return tuple(name for name in SHAREABLE if name in share)


def _check_errors(settings: CurveSettings) -> None:
    if settings.errors in ("covariance", "binomial"):
        raise InputError("Peaks cannot be fitted with these errors. Choose others.", "errors")


def _check_points(points: Points, settings: CurveSettings) -> None:
    x, count = points.x["x"], len(settings.centres) or settings.peaks
    each = 4 if settings.shape in SHAPES and SHAPES[settings.shape].forms else 3
    count = count if isinstance(count, int) else 1
    needed = max(_FEWEST_POINTS, each * count + _baselines(settings, 0)[0].terms + 1)
    sets = np.split(x, np.cumsum(points.counts[points.counts > 0])[:-1])
    short = [
        n for n, own in zip(points.set_names, sets, strict=True) if len(np.unique(own)) < needed
    ]
    if short:
        raise InputError(
            f"Too few points in {quoted(short, 4)}: {counted(count, 'peak')} and this baseline "
            f"need {needed} different values of x. Fit fewer peaks, or a wider range.",
            "peaks",
        )
    if settings.centres and not any(x.min() <= centre <= x.max() for centre in settings.centres):
        raise InputError(
            f"There are no points at {listed(list(map(exact, settings.centres)))}: x runs from "
            f"{rounded(x.min())} to {rounded(x.max())}. Give centres in that range.",
            "centres",
        )
