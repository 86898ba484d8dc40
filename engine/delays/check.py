"""What can be guessed and checked without reading the samples through."""

from __future__ import annotations

import contextlib
import math
import re
from dataclasses import replace
from typing import Any

import numpy as np

from engine.data import Table
from engine.delays.feeds import Feed, feed_named, feeds, own_rate, time_column, uneven_row
from engine.delays.lags import chosen_lags
from engine.delays.settings import DelaySettings
from engine.errors import InputError
from engine.method import Inputs
from engine.prose import counted, rounded

FEWEST_SAMPLES = 32
_MOST_SAMPLES = 2**30  # after resampling
_SOURCE_WORDS = re.compile(r"source|src|\bref|original|clean|stimulus|played|sent|\bdry|input")
_RECORDING_WORDS = re.compile(r"record|\bmic|observ|heard|captur|receiv|\bwet|output|sensor")


def guess(inputs: Inputs, settings: DelaySettings) -> DelaySettings:
    with contextlib.suppress(InputError):  # `check` says what is wrong
        settings = _with_feeds(inputs, settings)
        if settings.source is None or settings.observed is None:
            return settings
        source, observed = chosen_feeds(inputs, settings)
        rates = [own_rate(source.data), own_rate(observed.data)]
        if settings.rate is None and any(rates):
            # The lower, since the other channel holds nothing above half of it. A table is
            # never resampled.
            own = [r for r, f in zip(rates, (source, observed), strict=True) if r and f.column]
            settings = replace(settings, rate=min(own or filter(None, rates)))
        if settings.stretch is None and settings.rate and observed.rate(settings.rate) > 0:
            seconds = len(observed.samples) / observed.rate(settings.rate)
            # To a tenth of a sample: further digits would only clutter the panel and the report.
            digits = math.ceil(math.log10(settings.rate)) + 1
            settings = replace(settings, stretch=(0.0, round(seconds, digits)))
    return settings


def suggest(inputs: Inputs, given: DelaySettings) -> dict[str, Any]:
    """Files dropped together come in no meaningful order, so a name may tell the source."""
    named = [name for name in feeds(inputs) if _SOURCE_WORDS.search(name.casefold())]
    plain = _with_feeds(inputs, DelaySettings())
    heard = [
        bool(_RECORDING_WORDS.search(f"{n}".casefold())) for n in (plain.source, plain.observed)
    ]
    if not named and plain.observed and heard == [True, False]:
        named = [plain.observed]
    return {"source": named[0]} if len(named) == 1 and named[0] != plain.source else {}


def check(inputs: Inputs, settings: DelaySettings) -> list[InputError]:
    source, observed = chosen_feeds(inputs, settings)
    if source.name == observed.name:
        text = f'"{source.name}" is both the source and the recording. Choose another for one.'
        return [InputError(text, "observed")]
    _check_feed(source, "source", settings)
    _check_feed(observed, "observed", settings)
    if settings.rate is None:
        text = "The columns have no sample rate. Give the number of rows a second."
        return [InputError(text, "rate")]
    if source.column and observed.column:
        rates = own_rate(source.data), own_rate(observed.data)
        if rates[0] and rates[1] and abs(rates[0] / rates[1] - 1) > 1e-3:
            raise InputError(
                f'The times of "{source.data.name}" and "{observed.data.name}" have different '
                "steps. Put both tables on one time step.",
                "rate",
            )
    rows = chosen_rows(settings, round(_length(observed, settings.rate)))
    if settings.track and settings.frame > len(rows):
        raise InputError(
            f"The stretch has {counted(len(rows), 'sample')}, fewer than one frame. "
            "Shorten the frame, or turn tracking off.",
            "frame",
        )
    chosen_lags(settings)
    return []


def chosen_feeds(inputs: Inputs, settings: DelaySettings) -> tuple[Feed, Feed]:
    named = {"source": settings.source, "observed": settings.observed}
    found = [feed_named(inputs, name, role) for role, name in named.items() if name is not None]
    if len(found) < 2:
        raise InputError(
            f'"{inputs.data[0].name}" does not hold two signals. A delay needs a source and a '
            "recording: add a second file, or use a stereo file or two columns of numbers.",
            "data",
        )
    return found[0], found[1]


def chosen_rows(settings: DelaySettings, length: int) -> range:
    """The stretch, as samples of a recording that has `length` of them."""
    assert settings.stretch is not None and settings.rate is not None
    start, stop = (round(min(max(end * settings.rate, 0), length)) for end in settings.stretch)
    if stop - start < FEWEST_SAMPLES:
        raise InputError(
            f"The stretch must run forwards and hold at least {FEWEST_SAMPLES} samples. "
            f"Choose it between 0 and {rounded(length / settings.rate)} s.",
            "stretch",
        )
    return range(start, stop)


def _with_feeds(inputs: Inputs, settings: DelaySettings) -> DelaySettings:
    """The first signal is the source. The recording is in the next data set, if there is one."""
    signals = [feed for feed in feeds(inputs).values() if not feed.counts_rows]
    names = {role: getattr(settings, role) for role in ("source", "observed")}
    taken = [feed_named(inputs, name) for name in names.values() if name is not None]
    for role, name in names.items():
        free = [feed for feed in signals if all(feed.name != each.name for each in taken)]
        if name is None and free:
            taken.append(min(free, key=lambda feed: any(feed.data is t.data for t in taken)))
            names[role] = taken[-1].name
    return replace(settings, **names)


def _length(feed: Feed, rate: float) -> float:
    return len(feed.samples) * rate / feed.rate(rate)


def _check_feed(feed: Feed, role: str, settings: DelaySettings) -> None:
    if isinstance(feed.data, Table):
        _check_rows(feed, feed.data, role)
    elif not feed.data.rate > 0:
        raise InputError(f'The sample rate of "{feed.data.name}" must be above 0.', role)
    if len(feed.samples) < FEWEST_SAMPLES:
        raise InputError(
            f'"{feed.name}" has only {counted(len(feed.samples), "sample")}. '
            f"Use a signal with at least {FEWEST_SAMPLES}.",
            role,
        )
    if settings.rate and settings.rate != feed.rate(settings.rate):
        fits = FEWEST_SAMPLES <= _length(feed, settings.rate) <= _MOST_SAMPLES
        if not (fits and 1 / 100 <= settings.rate / feed.rate(settings.rate) <= 100):
            raise InputError(
                f'"{feed.name}" cannot be resampled from {rounded(feed.rate(settings.rate))} Hz '
                f"to {rounded(settings.rate)} Hz. Use a rate nearer its own.",
                "rate",
            )


def _check_rows(feed: Feed, table: Table, role: str) -> None:
    """A signal cannot skip a row: all later samples would be early."""
    assert feed.column is not None
    missing = ~np.isfinite(feed.samples)
    times = time_column(table)
    if missing.any():
        fault = f'Row {int(missing.argmax()) + 1:,} of "{feed.column.name}" has no number'
        remedy = "Fill it in, or delete it with the rows before or after it."
    elif table.excluded:
        fault = f"Row {min(table.excluded) + 1:,} is excluded"
        remedy = "Include it again, and use the stretch to leave a part out."
    elif times is not None and (row := uneven_row(times)) is not None:
        fault = f'"{times.name}" jumps or stands still at row {row + 1:,}'
        remedy = "Mend the times, or delete that column and give the sample rate."
    else:
        return
    raise InputError(
        f'{fault} in "{table.name}", and a signal needs evenly spaced samples. {remedy}', role
    )
