"""Where an axis is marked, and with what words."""

import math
from collections.abc import Mapping

from multifit_gui.plots.painting.scale import Scale

Ticks = list[tuple[float, str]]
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def ticks(
    scale: Scale, room: float, words: Mapping[float, str] | None = None, whole: bool = False
) -> Ticks:
    """Marks about `room` pixels apart or more, as the axis counts them; minor ones have no text."""
    most = max(2.0, scale.length / room)
    if words:
        named = [(at, text) for at, text in sorted(words.items()) if at > 0 or not scale.log]
        marks = [(math.log10(at) if scale.log else at, text) for at, text in named]
        marks = [mark for mark in marks if scale.low <= mark[0] <= scale.high]
        return marks[:: max(1, math.ceil(len(marks) / most))]
    if not scale.log:
        return _round_numbers(scale.low, scale.high, most, whole)
    low, high = max(scale.low, -300), min(scale.high, 300)
    if low >= high:
        return []
    if high - low < 0.9:
        return [(math.log10(at), text) for at, text in _round_numbers(10**low, 10**high, most)]
    return _decades(low, high, most)


def _round_numbers(low: float, high: float, most: float, whole: bool = False) -> Ticks:
    least = max((high - low) / most, 1.0 if whole else 0.0)
    if not 1e-300 < least < 1e300:
        return []
    power = math.floor(math.log10(least))
    step = next(n * 10.0**power for n in (1, 2, 5, 10) if n * 10.0**power >= least * 0.999)
    if math.floor(high / step) - math.ceil(low / step) < 1 and not (whole and step <= 1):
        return _round_numbers(low, high, most * 1.5, whole)  # one number is no scale
    power = math.floor(math.log10(step * 1.001))
    values = [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
    size = math.floor(math.log10(max(abs(low), abs(high))))
    if -4 <= size < 6 or -4 <= power <= 1:
        texts = [f"{value:.{max(0, -power)}f}" for value in values]
    else:
        texts = [_scientific(value, min(size - power, 12)) for value in values]
    return [(value, text.replace("-", "−")) for value, text in zip(values, texts, strict=True)]


def _decades(low: float, high: float, most: float) -> Ticks:
    every = math.ceil((high - low) / most)
    named = (1, 2, 5) if 3 * (high - low) <= most or high - low < 2 else (1,)
    plain = low > -4.5 and high < 5.5
    marks = []
    for power in range(math.floor(low), math.ceil(high) + 1):
        for digit in range(1, 10) if high - low < 9 else (1,):
            value = digit * 10.0**power
            text = f"{value:.{max(0, -power)}f}" if plain else _scientific(value, 0)
            shown = digit in named and power % every == 0
            marks.append((math.log10(value), text.removeprefix("1×") if shown else ""))
    return [mark for mark in marks if low <= mark[0] <= high]


def _scientific(value: float, decimals: int) -> str:
    digits, power = f"{value:.{max(decimals, 0)}e}".split("e")
    digits = digits.rstrip("0").rstrip(".") if "." in digits else digits
    return f"{digits}×10{str(int(power)).translate(_RAISED)}" if value else "0"
