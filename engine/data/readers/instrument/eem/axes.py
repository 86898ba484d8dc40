"""What all readers of excitation-emission matrices share: wavelengths, saturation, notes."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.data import Array, Axis
from engine.data.numeric import Floats
from engine.data.readers.base import Reading, ReadOptions
from engine.data.samples.grids import describe_grid, in_order, with_positions
from engine.prose import counted, exact

EMISSION_ROWS, EXCITATION_ROWS = "emission-rows", "excitation-rows"
BLANK_SUBTRACTED = "The instrument has already subtracted a blank: do not subtract another."
NORMALISED = "The instrument has already normalised the intensities."
_STEPS = {BLANK_SUBTRACTED: "blank", NORMALISED: "raman"}
_SHORTEST, _LONGEST = 150.0, 1800.0  # nm, of any fluorimeter
# What instruments write where the detector is full.
_CEILINGS = (999.99, 999.999, 9999.9, 9999.99, 9999.999, 99999.9, 999999.9, 999999.999)
_WAVELENGTH = re.compile(
    r"(?:(?:x|λ|e[xm][a-z]*)[ _.=:]*)?(\d+(?:[.,]\d*)?(?:e[+-]?\d+)?) ?(?:\(?nm\)?)?", re.IGNORECASE
)


def wavelength(cell: str) -> float | None:
    """The position in a heading such as '250', '250,0 nm', 'Ex 250' or R's 'X250'."""
    match = _WAVELENGTH.fullmatch(unicodedata.normalize("NFKC", cell))
    return float(match[1].replace(",", ".")) if match else None


def is_ordered(positions: Sequence[float]) -> bool:
    steps = np.diff(positions)
    return len(positions) > 1 and bool(np.all(steps > 0) or np.all(steps < 0))


def is_light(positions: Sequence[float]) -> bool:
    """Whether these could be the wavelengths of a scan, in nm."""
    return min(positions) >= _SHORTEST and max(positions) <= _LONGEST


def is_even(positions: Sequence[float]) -> bool:
    """Whether most steps are about equal, as those of a monochromator or a detector's pixels."""
    steps = np.abs(np.diff(np.sort(positions)))
    usual = np.median(steps)
    return bool(0 < usual <= 50 and np.mean(np.abs(steps - usual) <= 0.3 * usual) >= 0.75)


def eem_array(
    name: str,
    values: Floats,
    emission: Sequence[float],
    excitation: Sequence[float],
    samples: Sequence[str] = (),
) -> Array:
    """`values` is emission by excitation, or one such matrix for each of `samples`."""
    axes = (
        Axis("sample", labels=tuple(samples) or (name,)),
        Axis("emission", tuple(map(float, emission)), unit="nm"),
        Axis("excitation", tuple(map(float, excitation)), unit="nm"),
    )
    return in_order(Array(name, values.reshape(-1, *values.shape[-2:]), axes))


def eem_reading(
    array: Array,
    options: ReadOptions,
    source: str,
    notes: Sequence[str] = (),
    ceiling: float | None = None,
) -> Reading:
    """`array` with saturated cells blanked and lacking axes given or asked for.

    `source` names the format; `ceiling` is the value that means saturation in it, if known.
    """
    asked = []
    for axis, span in zip(array.axes[1:], (options.emission, options.excitation), strict=True):
        if not axis.values and span:
            array = with_positions(array, axis.name, span)
        elif not axis.values:
            asked.append(
                f"The file does not hold its {axis.name} wavelengths. Give the first and the last."
            )
        elif span:
            asked.append(f"The file has its own {axis.name} wavelengths, and those are used.")
    array, saturated = _without_saturation(array, ceiling)
    if applied := tuple(step for note, step in _STEPS.items() if note in notes):
        array = array.with_row(0, applied=applied)
    samples = f"{counted(len(array), 'sample')}, " if len(array) > 1 else ""
    summary = f"Read as {source}: {samples}{describe_grid(array)}."
    options = replace(options, layout=options.layout or EMISSION_ROWS)
    return Reading(array, options, (summary, *asked, *notes, *saturated, *_zero_fill(array)))


def _without_saturation(array: Array, ceiling: float | None) -> tuple[Array, list[str]]:
    highest = float(np.fmax.reduce(array.values, axis=None))
    if ceiling is None:
        # Without its instrument's header, a file still shows the ceiling as a flat top.
        if highest not in _CEILINGS or np.count_nonzero(array.values == highest) < 2:
            return array, []
        ceiling = highest
    # Values above it show that the file was rescaled, or that this model reaches higher.
    full = array.values >= ceiling
    if not ceiling <= highest <= np.ceil(ceiling):
        return array, []
    note = (
        f"{counted(int(full.sum()), 'saturated cell')} (at the instrument's ceiling of "
        f"{exact(ceiling)}) will count as missing."
    )
    return replace(array, values=np.where(full, np.nan, array.values)), [note]


def _zero_fill(array: Array) -> list[str]:
    emission, excitation = (np.array(axis.values) for axis in array.axes[1:])
    if not len(emission) or not len(excitation):
        return []
    below = array.values[:, emission[:, None] < excitation]
    if below.size < 10 or np.any(below != 0):
        return []
    return [
        "Every cell with emission below excitation is exactly 0, so that part was probably "
        "filled in and not measured. The zeros are kept; scatter weights all but ignore them."
    ]
