"""A data set of standard deviations, matched to the samples."""

import numpy as np

from engine.data import DataSet
from engine.data.names import name_key
from engine.data.numeric import Floats
from engine.errors import InputError
from engine.factors.settings import FactorSettings
from engine.factors.setup.auxiliary_data import on_grid
from engine.factors.setup.layout import sample_names
from engine.factors.setup.samples import Samples
from engine.prose import counted, listed, rounded
from engine.result import Finding


def given_sigma(
    data: DataSet, samples: Samples, settings: FactorSettings
) -> tuple[Floats, list[Finding]]:
    """The standard deviation of each cell; NaN where there is none, or none is needed."""
    array = on_grid(data, samples.grid, settings, "sigma")
    names = sample_names(array)
    keys, every = list(map(name_key, names)), list(map(name_key, samples.every_name))
    place = {key: row for row, key in enumerate(keys)}
    wanted = [every[row] for row in samples.rows]
    findings = []
    if len(array) == 1:
        rows = np.zeros(1, dtype=int)
    elif array.axes[0].labels and len(place) == len(keys) and place.keys() >= set(wanted):
        rows = np.array([place[key] for key in wanted])
    elif len(array) == len(every):
        rows = samples.rows
        if keys != every and array.axes[0].labels and place.keys() & set(every):
            row = next(at for at, key in enumerate(keys) if key != every[at])
            text = (
                f'The standard deviations were matched by order, so that "{names[row]}" goes with '
                f'the sample "{samples.every_name[row]}". Check the names in "{data.name}".'
            )
            findings.append(Finding("warning", text))
    else:
        raise InputError(
            f'"{data.name}" has {counted(len(array), "sample")}, but the data have '
            f"{len(every):,}. Give standard deviations for each sample, or one set for all.",
            "sigma",
        )
    sigma = array.values[rows]
    needed = ~samples.missing if len(rows) > 1 else ~samples.missing.all(axis=0, keepdims=True)
    if (wrong := needed & (sigma <= 0)).any():
        first, *cell = np.argwhere(wrong)[0]
        where = [f"{a.name} {a.text(at)}" for a, at in zip(samples.grid.axes, cell, strict=True)]
        raise InputError(
            f'"{data.name}" has a standard deviation of {rounded(sigma[first, *cell])} in row '
            f"{rows[first] + 1}, at {listed(where)}. Make each one positive, or empty it to leave "
            "its cell out.",
            "sigma",
        )
    sigma[~needed | np.isinf(sigma)] = np.nan
    if lacking := np.count_nonzero(np.isnan(sigma) & ~samples.missing):
        text = f"Left out for having no standard deviation: {counted(int(lacking), 'cell')}."
        findings.append(Finding("warning", text))
    return sigma, findings
