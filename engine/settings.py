"""Settings are declared once; panel, flags, session entries and validation come from that."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, TypeVar

from engine.errors import InputError
from engine.prose import listed
from engine.setting_kinds import Kind

ADVANCED = "Advanced"
S = TypeVar("S")


@dataclass(frozen=True)
class Setting:
    name: str
    default: Any
    label: str
    help: str
    kind: Kind
    flag: str
    section: str
    when: Callable[[Any], bool]
    follows_data: bool
    empty: str
    decisive: bool

    def clean(self, value: Any) -> Any:
        if value is None and self.default is None:
            return None
        try:
            return self.kind.clean(value)
        except ValueError as error:
            raise InputError(f"{self.label} {error}.", self.name) from None

    def parse(self, text: str) -> Any:
        try:
            return self.kind.parse(text)
        except ValueError as error:
            raise InputError(f"{self.label} {error}.", self.name) from None


def setting(
    default: Any,
    label: str,
    help: str,
    kind: Kind,
    *,
    flag: str = "",
    section: str = "",
    when: Callable[[Any], bool] = lambda settings: True,
    follows_data: bool = False,
    empty: str = "",
    decisive: bool = False,
) -> Any:
    """Declare a field of a frozen settings dataclass.

    default       None (or an empty dict) leaves the value to the method's `guess`
    help          what it does and when to change it: the tooltip and the flag's help
    flag          where it is not the field's name with dashes
    section       the fold of the panel that holds it, if it is not always in view
    when          whether it applies, given the other settings; the panel hides it if not
    follows_data  guess it afresh for every fit; other guesses are kept once they were fitted
    empty         what its boxes say while they are empty, in place of "automatic" or captions
    decisive      the answer may be wrong without what the window suggests for it, so a call that
                  does not ask for the suggestions is warned
    """

    def declare(name: str) -> Setting:
        dashed = flag or "--" + name.replace("_", "-")
        return Setting(
            name, default, label, help, kind, dashed, section, when, follows_data, empty, decisive
        )

    return field(default_factory=lambda: default, metadata={"declare": declare})


def declared(settings: Any) -> dict[str, Setting]:
    """The declarations of a settings class or instance, by name and in order."""
    return {each.name: each.metadata["declare"](each.name) for each in fields(settings)}


def values_of(settings: Any) -> dict[str, Any]:
    return {each.name: getattr(settings, each.name) for each in fields(settings)}


def build(settings_class: type[S], values: Mapping[str, Any]) -> S:
    """Settings from plain values, each checked against its declaration."""
    known = declared(settings_class)
    for name in values:
        if name not in known:
            raise InputError(f'There is no setting "{name}". There are {listed(list(known), 60)}.')
    return settings_class(**{name: known[name].clean(value) for name, value in values.items()})


def described(settings: Any) -> list[tuple[str, str]]:
    """Each setting that applies and has a value, as its label and the value in words."""
    lines = [
        (each.label, each.kind.describe(value))
        for each in declared(settings).values()
        if each.when(settings) and (value := getattr(settings, each.name)) is not None
    ]
    return [(label, words) for label, words in lines if words]
