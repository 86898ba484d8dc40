"""Every set of a screen or a plate at a glance."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.prose import roughly
from engine.result import Level
from multifit_gui.curves.figures.traces import Traces
from multifit_gui.plots.figure import Figure, Page

_AT_ONCE = 96
_LEVELS: dict[str, Level] = {"": "good", "good": "good", "check": "warning", "failed": "problem"}
_KEY = {"warning": "? check", "problem": "× failed", "note": "– no effect, or skipped"}


def screen_pages(traces: Traces, banded: bool) -> tuple[Page, Page]:
    """The gallery, and the page of one set at a time that it opens."""
    statuses = _statuses(traces)

    def alone(at: int) -> list[Figure]:
        first, *rest = (traces.bands if banded else traces.fit)([at])
        title = ": ".join(filter(None, statuses[traces.names[at]]))
        return [replace(first, title=f"{traces.names[at]}, {title}") if title else first, *rest]

    levels = {name: _LEVELS.get(status, "note") for name, (status, _) in statuses.items()}
    each = Page("Each set", alone, frames=traces.names, start=0)
    return _gallery(traces, levels, each.title), each


def _gallery(traces: Traces, levels: dict[str, Level], opens: str) -> Page:
    names, places = list(levels), {name: at for at, name in enumerate(traces.names)}
    sheets = [names[at : at + _AT_ONCE] for at in range(0, len(names), _AT_ONCE)]
    shared = _shared_range(traces)

    def figures(at: int) -> Sequence[Figure]:
        return [small(name) for name in sheets[at]]

    def small(name: str) -> Figure:
        figure = Figure(name, traces.x_label, traces.y_label, ())
        if name in places:
            figure = traces.alone(places[name])
            figure = replace(figure, y_range=shared or figure.y_range)
        return replace(figure, title=name, small=True, level=levels[name])

    scale = "each on its own scale"
    if shared:
        scale = f"all from {roughly(shared[0])} to {roughly(shared[1])}"
    key = "; ".join(words for level, words in _KEY.items() if level in levels.values())
    note = f"{traces.y_label} ({scale}) against {traces.x_label}"
    note += f"{' on a logarithmic axis' * traces.log_x}.{f' Marks: {key}.' * bool(key)}"
    # Twelve columns are a plate's, and have room only for names as short as a well's.
    columns = math.ceil(math.sqrt(1.5 * len(sheets[0])))
    columns = min(columns, 12 if max(map(len, names)) <= 6 else 8)
    frames = [f"{each[0]} to {each[-1]}" for each in sheets] if len(sheets) > 1 else []
    return Page("Gallery", figures, columns, frames=frames, start=0, opens=opens, note=note)


def _statuses(traces: Traces) -> dict[str, tuple[str, str]]:
    """Status and reason by name, with the sets that were not fitted in their places."""
    result = traces.result
    table = next((each.table for each in result.tables if each.table.name == "sets"), None)
    if table is None or not set(traces.names) <= set(table["data_set"]):
        return dict.fromkeys(traces.names, ("", ""))
    statuses = zip(table["status"], table["reason"], strict=True)
    return dict(zip(table["data_set"], statuses, strict=True))


def _shared_range(traces: Traces) -> tuple[float, float] | None:
    """One scale, on which a flat set looks flat; unless sets of unlike size would be squashed."""
    y, starts = traces.arrays["y"], traces.arrays["edges"][:-1]
    lows, highs = np.minimum.reduceat(y, starts), np.maximum.reduceat(y, starts)
    low, high = float(lows.min()), float(highs.max())
    if not np.quantile(highs - lows, 0.9) > 0.25 * (high - low):
        return None
    return low - 0.06 * (high - low), high + 0.06 * (high - low)
