"""Command-line flags from declared settings."""

import argparse
import glob
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from engine.errors import InputError
from engine.setting_kinds import Choice, Kind, Numbers, PerSet, Toggle
from engine.settings import Setting, declared


class Parser(argparse.ArgumentParser):
    def __init__(self, command: str, description: str) -> None:
        # Abbreviations would break whenever a later release adds a flag.
        super().__init__(f"multifit {command}".strip(), description=description, allow_abbrev=False)
        self._settings: dict[type, list[Setting]] = {}

    def add_settings(self, settings_class: type, title: str) -> None:
        """A flag for each setting, unless that flag is taken."""
        taken = {flag for action in self._actions for flag in action.option_strings}
        settings = [each for each in declared(settings_class).values() if each.flag not in taken]
        self._settings[settings_class] = settings
        group = self.add_argument_group(title)
        for each in settings:
            how: dict[str, Any] = {"action": "append", "metavar": _metavar(each.kind)}
            if isinstance(each.kind, Toggle):
                how = {"action": "store_const", "const": not each.default}
            group.add_argument(each.flag, dest=each.flag, help=_help(each), **how)

    def read(self, words: Sequence[str]) -> argparse.Namespace:
        # argparse takes "-10:30" for a flag, unless it is joined to its own.
        joined: list[str] = []
        for word in words:
            if joined and re.fullmatch(r"--[\w-]+", joined[-1]) and re.match(r"-[\d.]", word):
                joined[-1] += f"={word}"
            else:
                joined.append(word)
        options = self.parse_intermixed_args(joined)
        if "files" in options:
            options.files = [each for path in options.files for each in _expanded(path)]
        return options

    def values(self, settings_class: type, options: argparse.Namespace) -> dict[str, Any]:
        """The settings of that class which were given."""
        values: dict[str, Any] = {}
        for each in self._settings[settings_class]:
            given = getattr(options, each.flag)
            if isinstance(given, bool):
                values[each.name] = given
            elif given and each.kind.repeats:
                values[each.name] = {k: v for text in given for k, v in each.parse(text).items()}
            elif given and len(set(given)) > 1:
                raise InputError(f"{each.label} was given twice. Give it once.", each.name)
            elif given:
                values[each.name] = each.parse(given[0])
        return values

    def explain(self, error: InputError) -> str:
        """The error's message, with the flag that settles it."""
        flags = (
            f"{each.flag} {_metavar(each.kind)}".removesuffix(" ")
            for settings in self._settings.values()
            for each in settings
            if each.name == error.setting
        )
        flag = next(flags, "")
        return f"{error} (See {flag}.)" if flag else str(error)


def _expanded(path: Path) -> list[Path]:
    """Windows' shells leave *.csv to the program. There, brackets are part of a name."""
    if os.path.lexists(path) or not re.search(r"[*?]", str(path)):
        return [path]
    found = glob.glob(str(path).replace("[", "[[]"))  # noqa: PTH207 (it may be absolute)
    if not found:
        raise InputError(f'No file matches "{path}". Check the folder and the pattern.')
    return sorted(map(Path, found))


def _metavar(kind: Kind) -> str:
    if isinstance(kind, Toggle):
        return ""
    if isinstance(kind, PerSet):
        return f"NAME={_metavar(kind.each)}"
    if isinstance(kind, Choice):
        return "|".join(kind.options)
    if isinstance(kind, Numbers):
        return ":".join(re.sub(r"\W+", "_", caption).upper() for caption in kind.captions)
    return kind.metavar


def _help(setting: Setting) -> str:
    text = f"{setting.label}. {setting.help}"
    if isinstance(setting.kind, Toggle):
        text = f"Turns off: {text}" if setting.default else text
    elif isinstance(setting.default, int | float | str) and setting.default != "":
        text += f" Default: {setting.default}."
    return text.replace("%", "%%")
