"""Words that the user formatted: italic, bold, raised or lowered."""

from __future__ import annotations

import html
import re
from collections.abc import Iterable
from typing import NamedTuple

TAGS = ("b", "i", "sup", "sub")
_TAG = re.compile(f"<(/?)({'|'.join(TAGS)})>")
_RAISED = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED, "−0123456789")


class Run(NamedTuple):
    text: str
    tags: frozenset[str] = frozenset()


class RichText(str):
    """As a string it is its plain words. Only text of this type is ever drawn formatted."""

    runs: tuple[Run, ...]

    @classmethod
    def of(cls, markup: str) -> RichText:
        """`markup` is HTML with the four `TAGS` and no others."""
        first, *rest = _TAG.split(markup)
        runs, tags = [Run(html.unescape(first))], frozenset[str]()
        for closing, tag, text in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
            tags = tags - {tag} if closing else tags | {tag}
            runs.append(Run(html.unescape(text), tags))
        made = cls("".join(each.text for each in runs))
        made.runs = tuple(each for each in runs if each.text)
        return made


def markup_of(runs: Iterable[Run]) -> str:
    def wrapped(run: Run) -> str:
        text = html.escape(run.text, quote=False)
        for tag in (each for each in TAGS if each in run.tags):
            text = f"<{tag}>{text}</{tag}>"
        return text

    return "".join(map(wrapped, runs))


def runs_of(text: str) -> tuple[Run, ...]:
    """A power of ten is raised too: the usual fonts lack most of Unicode's raised digits."""
    if isinstance(text, RichText):
        return text.runs
    if power := re.fullmatch(f"(.*10)([{_RAISED}]+)", text):
        return Run(power[1]), Run(power[2].translate(_LOWERED), frozenset({"sup"}))
    return (Run(text),)
