"""What the library knows of each model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from engine.curves.library.landmarks import Landmarks


@dataclass(frozen=True)
class Entry:
    """`name` is kept for good: sessions and scripts hold it.

    guess     start values; those of parameters that enter linearly are solved for instead
    derived   formulas of the parameters, by the name of the quantity
    positive  parameters that the search for start values keeps above zero
    bounds    bounds that hold unless the user gives others
    also      other names that people call it by
    log_x     whether it is usually drawn on a logarithmic x axis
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
