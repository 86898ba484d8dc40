"""Any data set as rows and columns, to be printed or previewed."""

import numpy as np

from engine.data import Array, DataSet, NumberColumn, Table
from engine.data.reshape import table_from_array


def as_table(data: DataSet, most_rows: int | None = None) -> Table:
    """A recording has a row an instant, and is cut at `most_rows`: the others cost no memory."""
    if isinstance(data, Table):
        return data
    if isinstance(data, Array):
        return table_from_array(data)
    samples = data.samples[:most_rows]
    time = NumberColumn("time_s", np.arange(len(samples)) / data.rate)
    channels = (NumberColumn.of(f"channel_{at}", each) for at, each in enumerate(samples.T, 1))
    return Table(data.name, (time, *channels))
