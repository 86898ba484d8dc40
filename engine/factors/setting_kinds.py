"""The kinds of setting that only this analysis has."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from engine.prose import counted
from engine.setting_kinds import Choice, ColumnNames, DataName, Integer, Numbers, SetName, Toggle


@dataclass(frozen=True)
class Range(Numbers):
    """Two ends and perhaps a step. Empty for an axis whose positions are still unknown."""

    captions: tuple[str, ...] = ("from", "to", "step")
    optional: int = 1

    def clean(self, value: Any) -> Any:
        if isinstance(value, list | tuple) and not value:
            return ()
        numbers = super().clean(value)
        if numbers[2:] == (0,):
            raise ValueError("cannot have a step of 0")
        return numbers


@dataclass(frozen=True)
class Ridge(Numbers):
    """A ridge of scatter."""

    captions: tuple[str, ...] = ("width", "height")

    def clean(self, value: Any) -> Any:
        width, height = super().clean(value)
        if width <= 0 or not 0 <= height <= 1e6:
            raise ValueError("must have a width above 0 and a height from 0 to 1000000")
        return width, height


@dataclass(frozen=True)
class ManyColumns(ColumnNames):
    """As many as a spectrum has: too many to list."""

    def describe(self, value: Any) -> str:
        if len(value) <= 8:
            return super().describe(value)
        return f"{value[0]} to {value[-1]} ({counted(len(value), 'column')})"


@dataclass(frozen=True)
class AuxiliaryData(DataName):
    """A data set that goes with the samples, and so cannot be the only one that holds them."""


@dataclass(frozen=True)
class Blank(AuxiliaryData):
    """The window offers the samples in the same list."""


@dataclass(frozen=True)
class SampleName(SetName):
    """One of the samples; "" for none."""


@dataclass(frozen=True)
class MaxComponents(Integer):
    """The largest of the numbers of components to compare."""

    def describe(self, value: Any) -> str:
        return f"with 1 to {value} components"


@dataclass(frozen=True)
class Modes(Choice):
    """One or more of the data's modes, which the window calls by the names of their axes."""


@dataclass(frozen=True)
class ComponentCount(Integer):
    """A number, or "auto" for the one that a comparison of fits advises."""

    metavar = "N|auto"

    def clean(self, value: Any) -> Any:
        return "auto" if str(value).strip().casefold() == "auto" else super().clean(value)

    def describe(self, value: Any) -> str:
        return "chosen by comparing fits" if value == "auto" else str(value)


@dataclass(frozen=True)
class SheetBlanks(Toggle):
    """The window offers it in the list of blanks."""


@dataclass(frozen=True)
class Spectra(AuxiliaryData):
    """Absorbance spectra, which may come as a file for each sample."""

    metavar = "PATH"

    def joined(self, data: Sequence[Any], name: str) -> Any:
        from engine.data.samples.spectra import as_one_table

        return data[0] if len(data) == 1 else as_one_table(data, name)
