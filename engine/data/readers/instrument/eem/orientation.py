"""Which edge of a matrix is emission, when the file's format does not say."""

import re
from collections.abc import Sequence

import numpy as np

from engine.data.numeric import Floats
from engine.data.readers.instrument.eem.axes import EMISSION_ROWS, EXCITATION_ROWS
from engine.data.reshape import light_axis

_SCATTER_WIDTH = 20.0  # nm on each side of emission = excitation


def named_first(corner: str) -> str:
    """The axis that a corner cell such as 'Em\\Ex' names first, which is the rows' by custom."""
    return next(filter(None, map(light_axis, re.split(r"[/\\|,;_ -]+", corner))), "")


def guess_layout(
    values: Floats, down: Sequence[float], across: Sequence[float], corner: str
) -> tuple[str, str]:
    """The likelier layout and a sentence that says why. No one clue holds for every file."""
    ends = np.sign([min(down) - min(across), max(down) - max(across)])
    steps = [np.ptp(each) / (len(each) - 1) for each in (down, across)]
    named = {"emission": 1, "excitation": -1, "": 0}[named_first(corner)]
    whole = [all(float(2 * nm).is_integer() for nm in each) for each in (down, across)]
    falling = [each[0] > each[-1] for each in (down, across)]
    # Positive where a clue says that emission runs down the rows.
    votes = {
        "the corner cell says so": 8 * named,
        "emission has the longer wavelengths": 2 * np.sign(ends.sum()),
        "the signal then lies at emission above excitation": 2 * _stokes(values, down, across),
        "emission has the uneven steps of a detector's pixels": 1.75 * (whole[1] - whole[0]),
        "excitation is scanned downwards": 1.5 * (falling[1] - falling[0]),
        "emission has the finer steps": np.sign(round(steps[1] - steps[0], 6)),
    }
    side = 1 if sum(votes.values()) >= 0 else -1
    reason = max(votes, key=lambda clue: side * votes[clue])
    why = f"because {reason}" if votes[reason] else "but nothing in the file shows it: check this"
    rows = "Emission" if side > 0 else "Excitation"
    layout = EMISSION_ROWS if side > 0 else EXCITATION_ROWS
    return layout, f"{rows} was taken to run down the rows, {why}."


def has_scatter_ridge(values: Floats, down: Sequence[float], across: Sequence[float]) -> bool:
    """Whether Rayleigh scatter stands out along equal wavelengths, as in no other table."""
    shift = np.abs(np.subtract.outer(down, across))
    size = np.nan_to_num(np.abs(values))
    on, beside = shift <= _SCATTER_WIDTH / 4, (shift > _SCATTER_WIDTH) & (shift <= 60)
    crossed = on.any(axis=0) & beside.any(axis=0)
    peaks = [
        size[on[:, at], at].max() > 3 * np.median(size[beside[:, at], at])
        for at in np.flatnonzero(crossed)
    ]
    spread = np.ptp(np.array(across)[crossed]) if peaks else 0
    return len(peaks) >= 5 and spread > 2 * _SCATTER_WIDTH and bool(np.mean(peaks) >= 0.8)


def _stokes(values: Floats, down: Sequence[float], across: Sequence[float]) -> int:
    """1 if the signal lies where the row's wavelength is the longer, -1 if the column's, or 0."""
    shift = np.subtract.outer(down, across)
    size = np.nan_to_num(np.abs(values))
    rows, columns = (
        np.quantile(size[side], 0.9) if side.any() else 0.0
        for side in (shift > _SCATTER_WIDTH, shift < -_SCATTER_WIDTH)
    )
    return int(rows > 2 * columns) - int(columns > 2 * rows)
