"""The kinds of setting that only Find delays has."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from engine.setting_kinds import SetName


@dataclass(frozen=True)
class ChannelName(SetName):
    """A channel or column: by its own name, or as "data set: channel" if there are several sets."""

    metavar = "CHANNEL"

    def renamed(self, value: Any, old: str, new: str) -> Any:
        if value == old or (value and value.startswith(f"{old}: ")):
            return new + value[len(old) :]
        return value

    def column_renamed(self, value: Any, old: str, new: str) -> Any:
        if value == old or (value and value.endswith(f": {old}")):
            return value[: -len(old)] + new
        return value
