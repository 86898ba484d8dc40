"""A number for each well, as a heat map in the shape of the plate."""

from collections.abc import Mapping

import numpy as np

from engine.curves.wells import are_wells, plate_size, well_name, well_place
from engine.result import Result
from multifit_gui.plots.figure import Figure, HeatMap, Page


def plate_figure(
    values: Mapping[str, float], title: str, caption: str, levels: tuple[float, float] | None = None
) -> Figure:
    """Row A is at the top."""
    rows, columns = map(range, plate_size(values))
    by_place = {well_place(name): value for name, value in values.items()}
    cells = np.array([[by_place.get((r, c), np.nan) for r in rows[::-1]] for c in columns])
    return Figure(
        title,
        "Column",
        "Row",
        [HeatMap(np.array(columns) + 1.0, np.array(rows, float), cells, caption, levels)],
        x_ticks={column + 1.0: str(column + 1) for column in columns},
        y_ticks={float(at): well_name(row, 0)[0] for at, row in enumerate(rows[::-1])},
    )


def well_pages(result: Result) -> list[Page]:
    """Where each set is a well: the answer across the plate, which shows up edge effects."""
    sets = next((each for each in result.tables if each.table.name == "sets"), None)
    if sets is None or len(sets.table) < 6 or not are_wells(sets.table["data_set"]):
        return []
    answer = next((each for each in sets.leading if each.low), None)
    if answer is None or not np.isfinite(values := sets.table[answer.name]).any():
        return []
    # One wild well must not take all the colours.
    low, high = np.nanquantile(values, [0.05, 0.95])
    caption = sets.heading(answer.name) + f" ({answer.unit})" * bool(answer.unit)
    wells = dict(zip(sets.table["data_set"], values.tolist(), strict=True))
    figure = plate_figure(wells, "Each well's result", caption, (low, high) if low < high else None)
    return [Page("Wells", lambda _: [figure])]
