"""MultiFit without its window. The names in `__all__` are kept for good; the rest may change."""

from engine.api import fit, read, run, write_tables
from engine.data import Array, Axis, Signal, Table
from engine.errors import InputError
from engine.result import Result

__all__ = [
    "Array",
    "Axis",
    "InputError",
    "Result",
    "Signal",
    "Table",
    "fit",
    "read",
    "run",
    "write_tables",
]
