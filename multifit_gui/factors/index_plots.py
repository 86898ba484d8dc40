"""The fluorescence indices and peaks of each sample."""

from collections.abc import Sequence

import numpy as np

from engine.data import Axis, Table
from engine.factors.assess.indices import PEAKS
from multifit_gui.factors.axes import ticks
from multifit_gui.plots.figure import Figure, Page, Points

_FIGURES = (
    ("Fluorescence index", "FI", ["FI"]),
    ("Biological index", "BIX", ["BIX"]),
    ("Humification index", "HIX", ["HIX"]),
    ("Peaks", "Intensity", list(PEAKS)),
)


def indices(table: Table) -> list[Page]:
    """No page if none of them was measured."""
    names = table["sample"]
    x, words = np.arange(1.0, len(table) + 1), ticks(Axis("sample", labels=tuple(names)))
    shown = [each for each in _FIGURES if not np.isnan([table[c] for c in each[2]]).all()]

    def figure(title: str, y_label: str, columns: Sequence[str]) -> Figure:
        layers = [
            Points(x, table[column], column * (len(columns) > 1), n, names=() if words else names)
            for n, column in enumerate(columns)
        ]
        return Figure(title, "Sample", y_label, layers, x_ticks=words, whole_x=True)

    return [Page("Indices", lambda _: [figure(*each) for each in shown], 2)] if shown else []
