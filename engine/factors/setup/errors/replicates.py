"""Replicates: their mean is fitted, and their spread is its error (section 3.1)."""

import re
from dataclasses import replace

import numpy as np

from engine.data import Table
from engine.data.numeric import Floats, Ints
from engine.errors import InputError
from engine.factors.settings import FactorSettings
from engine.factors.setup.layout import mean_of_present
from engine.factors.setup.samples import Samples
from engine.method import Inputs
from engine.prose import counted, quoted
from engine.result import Finding

_ENDING = re.compile(r"(\s*\(\d+\)|[\s_.-]*rep(licate)?[\s_.-]*\d+|[\s_.-]+(r?\d+|[a-z]))$", re.I)
# Of a variable's usual error. A few replicates can agree by chance, and must not rule the fit.
_LEAST_SPREAD = 0.1


def replicate_groups(inputs: Inputs, samples: Samples, settings: FactorSettings) -> dict[str, Ints]:
    """The places among `samples` of each sample's replicates, by the name that they share."""
    labels = list(samples.names)
    if settings.replicates:
        tables = inputs.of_type(Table)
        if len(tables) < len(inputs.data) or settings.samples_in == "columns":
            text = "These samples have no columns. Let replicates be found by their names."
            raise InputError(text, "replicates")
        columns = [table.column(settings.replicates, "replicates") for table in tables]
        every = [column.text(row) for column in columns for row in range(len(column))]
        labels = [every[row] or f"row {row + 1}" for row in samples.rows]
    elif len(set(labels)) == len(labels):
        labels = [_ENDING.sub("", label) or label for label in labels]
    groups: dict[str, list[int]] = {}
    for place, label in enumerate(labels):
        groups.setdefault(label, []).append(place)
    if not 1 < len(groups) < len(labels):
        found = "No two samples are" if len(groups) > 1 else "All samples would be"
        raise InputError(
            f"{found} replicates of each other ({quoted(samples.names, 3)}). Choose the column "
            "that is equal for replicates, or name them like a_1, a_2, b_1, b_2.",
            "replicates",
        )
    return {name: np.array(places) for name, places in groups.items()}


def group_means(values: Floats, groups: dict[str, Ints]) -> Floats:
    return np.array([mean_of_present(values[places]) for places in groups.values()])


def averaged(
    samples: Samples, groups: dict[str, Ints], pooled: bool
) -> tuple[Samples, Floats, Finding]:
    """Each group's mean, and that mean's standard error."""
    means = group_means(samples.values, groups)
    parts = [samples.values[places] for places in groups.values()]
    counts = np.array([np.count_nonzero(~np.isnan(part), axis=0) for part in parts])
    squares = np.array([np.nansum((p - m) ** 2, axis=0) for p, m in zip(parts, means, strict=True)])
    freedom = np.maximum(counts - 1, 0)
    squares[squares <= (1e-14 * means) ** 2] = 0.0  # equal readings, and rounding in their mean
    usual = squares.sum(axis=0) / np.maximum(freedom.sum(axis=0), 1)
    if not usual.any():
        text = "The replicates are exact copies, so they tell nothing about the errors."
        raise InputError(f"{text} Choose another source of errors.", "errors")
    usual[usual == 0] = np.median(usual[usual > 0])
    variance = np.broadcast_to(usual, means.shape)
    if not pooled:
        own = np.where(freedom > 0, squares / np.maximum(freedom, 1), usual)
        # The median, as a few very noisy samples would lift a mean far above the others.
        middle = np.median(own, axis=0)
        variance = np.maximum(own, _LEAST_SPREAD**2 * np.where(middle > 0, middle, usual))
    firsts = [places[0] for places in groups.values()]
    merged = replace(samples, values=means, names=tuple(groups), rows=samples.rows[firsts])
    text = (
        f"{counted(len(samples), 'measurement')} were averaged into {len(groups):,} samples, "
        "each cell weighted by the standard error of its mean."
    )
    if not pooled and np.median(counts) < 4:
        text += " So few replicates give rough errors; pooling them is steadier."
    return merged, np.sqrt(variance / np.maximum(counts, 1)), Finding("note", text)
