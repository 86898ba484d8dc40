"""How long work reports, and how it is stopped."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Step:
    """Where the work stands. Report one at least every 100 ms, so that Stop answers.

    `preview` builds a `Result` of the fit so far for the live plots. It is called at once or not
    at all, a few times a second, so a step that nobody watches costs nothing.
    """

    text: str
    fraction: float | None = None
    preview: Callable[[], Any] | None = None


Progress = Callable[[Step], None]


def quiet(step: Step) -> None:
    """The progress callback of a caller who is not watching."""
