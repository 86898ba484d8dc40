"""What the corrections did, and what is missing or doubtful about them."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.data import Array, Axis
from engine.data.numeric import Flags, Floats
from engine.data.samples.blanks import clear_readings
from engine.factors.settings import FactorSettings
from engine.factors.setup.corrections.correction import measured_range, raman_area
from engine.factors.setup.samples import Samples
from engine.prose import counted, quoted, roughly
from engine.result import Finding, Level

_TOO_DARK = 1.5  # absorbance at emission plus at excitation, per cm
_MATTERS = 1.2  # a factor that is worth a warning
_LOPSIDED = 3  # times as far below zero as above
_NOTICEABLE = 0.03  # of a usual sample's peak


def correction_findings(samples: Samples, settings: FactorSettings) -> Iterator[Finding]:
    if not samples.grid.measured.is_eem:
        return
    yield from _blanks(samples, settings)
    yield from _inner_filter(samples, settings)
    yield from _raman(samples, settings)
    diluted = [row.dilution != 1 for row in samples.sheet]
    if settings.dilution:
        yield from _about(samples, diluted, "note", "Multiplied by their dilution factors: {}.")
    else:
        text = "Diluted, by the sample sheet, but not multiplied back: {}. Turn on Dilution."
        yield from _about(samples, diluted, "warning", text)
    for doubt in dict.fromkeys(text for row in samples.sheet for text in row.doubts.values()):
        marked = [doubt in row.doubts.values() for row in samples.sheet]
        yield from _about(samples, marked, "warning", f"Check the sample sheet for {{}}: {doubt}.")
    first = samples.corrections[0]
    if any(first.spectral) and (cells := int(np.isnan(first.gain(samples.grid.axes)).sum())):
        text = f"{counted(cells, 'cell')} of each sample lie beyond the spectral correction factors"
        yield Finding("warning", f"{text}, and were left out. Crop to the factors' range.")


def _about(
    samples: Samples, marked: Sequence[bool] | Flags, level: Level, text: str
) -> Iterator[Finding]:
    places = np.flatnonzero(marked)
    if len(places):
        names = quoted([samples.names[at] for at in places], 4)
        names = f"all {len(places):,} samples" if len(places) == len(samples) > 4 else names
        yield Finding(level, text.replace("{}", names), samples.places(samples.rows[places]))


def _blanks(samples: Samples, settings: FactorSettings) -> Iterator[Finding]:
    done = np.array(["blank" in row.applied for row in samples.sheet])
    now = np.array([bool(each.blanks) for each in samples.corrections])
    text = "The instrument had subtracted a blank already from {}. Choose no blank."
    yield from _about(samples, done & now, "warning", text)
    yield from _about(samples, done & ~now, "note", "The instrument subtracted the blank from {}.")
    at_hand = np.array([bool(row.blanks) for row in samples.sheet]) & ~done
    text = "The sample sheet has a blank for {}, which was not subtracted."
    yield from _about(samples, at_hand & ~now.any(), "note", text)
    if now.any() or done.any():
        text = (
            "No blank was subtracted from {}, unlike the others. Give them one in the sample sheet."
        )
        yield from _about(samples, ~done & ~now, "warning", text)
    text = (
        "The blank fluoresces more than {}, where subtracting it left mostly negative values. It "
        "may be contaminated, which lowers the other samples too: look at it under Corrections."
    )
    outshone = [has and _is_negative(samples, at) for at, has in enumerate(now)]
    yield from _about(samples, outshone, "warning", text)
    if now.any() and not (settings.blank or settings.blank_sample):
        names = list(dict.fromkeys(b.name for each in samples.corrections for b in each.blanks))
        yield Finding(
            "note", f"Blanks were subtracted as the sample sheet says: {quoted(names, 3)}."
        )


def _is_negative(samples: Samples, at: int) -> bool:
    """Whether a sample dips further below zero than noise would, and by enough to matter."""
    low, high = _extremes(samples, at)
    if not -low > _LOPSIDED * max(high, 0):
        return False
    some = range(0, len(samples), 1 + len(samples) // 20)
    return bool(-low > _NOTICEABLE * np.median([_extremes(samples, each)[1] for each in some]))


def _extremes(samples: Samples, at: int) -> Floats:
    one = Array("", samples.values[at : at + 1], (Axis("sample", (1.0,)), *samples.grid.axes))
    readings = clear_readings(one, 0)
    return np.quantile(readings, [0.02, 0.98]) if readings.size else np.zeros(2)


def _inner_filter(samples: Samples, settings: FactorSettings) -> Iterator[Finding]:
    done = np.array(["inner filter" in row.applied for row in samples.sheet])
    yield from _about(samples, done, "note", "The instrument corrected the inner filter of {}.")
    if not settings.inner_filter:
        at_hand = np.array([bool(row.absorbance) for row in samples.sheet]) & ~done
        text = "The sample sheet has absorbance for {}, but the inner filter was not corrected."
        yield from _about(samples, at_hand, "note", text)
        return
    axes = samples.grid.axes
    now = np.array([each.absorbance is not None for each in samples.corrections])
    text = "Not corrected for the inner filter, for lack of absorbance: {}. See the sample sheet."
    yield from _about(samples, ~now & ~done, "warning", text)
    if not now.any():
        return
    em, ex = (np.array(axis.values) for axis in axes)
    emits = em[:, None] >= ex
    totals = (each.total_absorbance(axes) for each in samples.corrections)
    darkest = np.array([(total * emits).max() for total in totals])
    factors = 10 ** (darkest / 2)
    yield Finding(
        "note",
        f"The inner filter was corrected by factors up to {roughly(factors.max())}, for an "
        f"absorbance cuvette of {settings.path_length:g} cm.",
    )
    text = (
        f"Absorbance is too high for the inner-filter correction in {{}}: up to "
        f"{roughly(darkest.max())} per cm at emission plus excitation, where {_TOO_DARK:g} is the "
        "limit. Check the path length, crop the shortest excitations, or dilute."
    )
    yield from _about(samples, darkest > _TOO_DARK, "warning", text)
    spans = [
        measured_range(c.absorbance) if c.absorbance else (0, np.inf) for c in samples.corrections
    ]
    lows, highs = np.array(spans).T
    text = (
        f"Absorbance does not cover the wavelengths fitted for {{}}: it runs from {lows.max():g} "
        f"to {highs.min():g} nm. Beyond that, the nearest value measured was used. Crop to this "
        "range, or measure further."
    )
    short = (lows > ex.min() + 0.5) | (highs < max(em.max(), ex.max()) - 0.5)
    yield from _about(samples, short, "warning", text)
    processed = np.array(["processing" in row.applied for row in samples.sheet])
    text = (
        "The instrument's software processed {}, and may have corrected the inner filter already. "
        "If it did, turn that correction off."
    )
    yield from _about(samples, processed & now & (factors > _MATTERS), "warning", text)


def _raman(samples: Samples, settings: FactorSettings) -> Iterator[Finding]:
    done = ["raman" in row.applied for row in samples.sheet]
    if settings.raman_units:
        text = "The instrument had normalised {} already, so they keep the units that it gave them."
        yield from _about(samples, done, "warning", text)
        return
    blanks = {row.blanks for row in samples.sheet if row.blanks and "raman" not in row.applied}
    if len(blanks) < 2:
        return
    # Less its baseline, so that a blank with no Raman peak gives nothing to compare.
    peaks = np.array([raman_area(each, (None, None), "dreem") for each in blanks])
    wholes = np.array([raman_area(each, (None, None), "eemr") for each in blanks])
    if (peaks > 0.2 * np.abs(wholes)).all() and peaks.max() > _MATTERS * peaks.min():
        yield Finding(
            "warning",
            f"The blanks' Raman peaks differ by a factor of {roughly(peaks.max() / peaks.min(), 2)}"
            ", so the samples' intensities are not on one scale. Turn on Raman units.",
        )
