"""The settings that a new analysis starts with in the window and with --auto."""

from typing import Any

from engine.data import Array
from engine.data.grids import is_blank
from engine.factors.settings import FactorSettings
from engine.factors.setup.guess import concentrations_table
from engine.factors.setup.layout import sample_names
from engine.factors.solve.scatter import RAYLEIGH
from engine.method import Inputs


def suggest(inputs: Inputs, given: FactorSettings) -> dict[str, Any]:
    """Known concentrations; and for EEMs, scatter weights, no negative values and a blank."""
    settings: dict[str, Any] = {}
    if known := concentrations_table(inputs.data, list(inputs.others.values())):
        settings["concentrations"] = known
    arrays = inputs.of_type(Array)
    if not arrays or not all(each.is_eem for each in arrays):
        return settings
    settings |= {"scatter": True, "nonnegative": True}
    emission, excitation = (axis.values for axis in arrays[0].axes[1:])
    if emission and excitation and max(emission) > 2 * min(excitation):
        settings["second_order"] = RAYLEIGH
    if blanks := [each.name for each in arrays if is_blank(each.name) and len(each) == 1]:
        settings["blank"] = blanks[0] if len(blanks) == 1 and len(arrays) > 1 else ""
    elif len(blanks := [n for each in arrays for n in sample_names(each) if is_blank(n)]) == 1:
        settings["blank_sample"] = blanks[0]
    return settings
