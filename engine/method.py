"""The record that each analysis package exports as METHOD."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

from engine.data import DataSet, Table
from engine.errors import InputError
from engine.progress import Progress
from engine.result import Finding, Result

S = TypeVar("S")
D = TypeVar("D")


@dataclass(frozen=True, eq=False)
class Inputs:
    """The data sets to fit (at least one), and by name all others, for settings to point at."""

    data: tuple[DataSet, ...]
    others: Mapping[str, DataSet] = field(default_factory=dict)

    def of_type(self, kind: type[D]) -> tuple[D, ...]:
        return tuple(each for each in self.data if isinstance(each, kind))


@dataclass(frozen=True)
class Example:
    """Simulated data, named as such, and the settings that differ from the guesses.

    `expected` maps (name, data set) of an estimate or statistic to the simulation's true value
    and how far a right fit may lie from it; the self-test checks these.
    """

    title: str
    simulate: Callable[[], Sequence[DataSet]]
    settings: Mapping[str, Any] = field(default_factory=dict)
    expected: Mapping[tuple[str, str], tuple[float, float]] = field(default_factory=dict)


class Option(NamedTuple):
    """A tick box, and the settings that it makes."""

    label: str
    help: str
    settings: Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Assembly:
    """The `data` to fit in place of some files, with what the user should check of it."""

    data: tuple[DataSet, ...]
    overview: Table
    unmatched: Table
    findings: tuple[Finding, ...]
    options: tuple[Option, ...] = ()


def _data_names(inputs: Inputs, settings: Any) -> Sequence[str]:
    return [each.name for each in inputs.data]


@dataclass(frozen=True)
class Method(Generic[S]):
    """`guess`, `check` and `set_names` run on the window's thread at each change: keep them quick.

    guess      fills in what was left open, as far as it can; it never raises, and it changes
               nothing in settings that it has completed
    check      what would stop a fit with these completed settings, each tied to its setting
    fit        gets completed settings that passed `check`
    set_names  the names that settings for each set refer to
    suggest    settings that a new analysis starts with in the window and with --auto, to suit
               those that were given, which take their place
    compare    what can be said of two results, each with its name, beyond showing both
    choose_data  of the data sets that came together, those that a new analysis starts with
    assemble   new data sets made of those that came together, if they cannot be fitted as they are
    """

    settings: type[S]
    guess: Callable[[Inputs, S], S]
    check: Callable[[Inputs, S], Sequence[InputError]]
    fit: Callable[[Inputs, S, Progress], Result]
    examples: tuple[Example, ...]
    set_names: Callable[[Inputs, S], Sequence[str]] = _data_names
    suggest: Callable[[Inputs, S], Mapping[str, Any]] = lambda inputs, given: {}
    compare: Callable[[tuple[str, Result], tuple[str, Result]], Result] | None = None
    choose_data: Callable[[Sequence[DataSet]], Sequence[DataSet]] = lambda offered: offered
    assemble: Callable[[Sequence[DataSet], S], Assembly | None] = lambda offered, given: None
