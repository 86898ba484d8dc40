"""What the library knows of each model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from engine.curves.library.landmarks import Landmarks

XKind = Literal["", "dose", "log dose", "time", "temperature", "kelvin", "celsius"]


@dataclass(frozen=True)
class Entry:
    """`name` is kept for good: sessions and scripts hold it.

    guess      start values; those of parameters that enter linearly are solved for instead
    derived    formulas of the parameters, by the name of the quantity
    positive   parameters that the search for start values keeps above zero
    bounds     bounds that hold unless the user gives others
    also       other names that people call it by
    log_x      whether it is usually drawn on a logarithmic x axis
    answer     what people fit it for, each with its unit; {x} and {y} stand for the columns' units
    physical   further parameters that make no sense below zero, though a fit may end there
    log_scale  parameters and derived quantities whose doubt is a factor, not a difference
    x_kind     what x must be for the parameters to mean what they say
    plateaus   formulas of the levels that the data should come near
    rise       for a dose-response curve, a formula that is negative if it falls: EC is then IC
    ecx        the formula of the dose that gives the {share} of the full effect
    second_x   the formula's name for a second x column, if it has one
    """

    name: str
    title: str
    formula: str
    about: str
    guess: Callable[[Landmarks], Mapping[str, float]] = lambda data: {}
    derived: Mapping[str, str] = field(default_factory=dict)
    positive: tuple[str, ...] = ()
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    also: tuple[str, ...] = ()
    log_x: bool = False
    answer: Mapping[str, str] = field(default_factory=dict)
    physical: tuple[str, ...] = ()
    log_scale: tuple[str, ...] = ()
    x_kind: XKind = ""
    plateaus: tuple[str, ...] = ()
    rise: str = ""
    ecx: str = ""
    second_x: str = ""

    @property
    def never_negative(self) -> tuple[str, ...]:
        return (*self.positive, *self.physical)

    @property
    def potency(self) -> str:
        """The dose of half the effect, by which sets are compared; empty if there is none."""
        return next((name for name in ("EC50", "LD50") if name in self.answer), "")
