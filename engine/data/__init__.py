"""The kinds of data set. All are immutable: an edit makes a new one that shares what it can."""

from engine.data.array import Array, Axis
from engine.data.columns import Column, NumberColumn, TextColumn
from engine.data.signal import Signal
from engine.data.table import Table

DataSet = Table | Array | Signal

__all__ = ["Array", "Axis", "Column", "DataSet", "NumberColumn", "Signal", "Table", "TextColumn"]
