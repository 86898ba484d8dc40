"""Where an axis is marked, and with what words."""

import math
from collections.abc import Mapping
from dataclasses import replace

from multifit_gui.plots.painting.scale import Scale
from multifit_gui.styling.options import AxisStyle

Ticks = list[tuple[float, str]]
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_AUTOMATIC = AxisStyle()


def ticks(
    scale: Scale,
    room: float,
    words: Mapping[float, str] | None = None,
    whole: bool = False,
    style: AxisStyle = _AUTOMATIC,
) -> Ticks:
    """Marks about `room` pixels apart or more, as the axis counts them; minor ones have no text."""
    most, (low, high) = max(2.0, scale.length / room), scale.ends
    if words:
        named = [(at, text) for at, text in sorted(words.items()) if at > 0 or not scale.log]
        marks = [(math.log10(at) if scale.log else at, text) for at, text in named]
        marks = [mark for mark in marks if low <= mark[0] <= high]
        return marks[:: max(1, math.ceil(len(marks) / most))]
    if style.step and (high - low) / style.step > scale.length / 3:  # they would run together
        style = replace(style, step=None)
    if not scale.log:
        return _round_numbers(low, high, most, style, whole)
    zero = scale.zero
    if zero is None:
        return _logarithmic(low, high, most, style)
    most *= max(high - max(low, zero.resumes), 0) / (high - low)
    marks = _logarithmic(max(low, zero.resumes), high, max(most, 2), style)
    return [(zero.at, "−∞" if style.numbers == "exponent" else "0")] * (low <= zero.at) + marks


def round_step(least: float) -> float:
    power = math.floor(math.log10(least))
    return next(n * 10.0**power for n in (1, 2, 5, 10) if n * 10.0**power >= least * 0.999)


def _logarithmic(low: float, high: float, most: float, style: AxisStyle) -> Ticks:
    low, high = max(low, -300), min(high, 300)
    if low >= high:
        return []
    if style.numbers == "exponent":
        return _round_numbers(low, high, most, style, whole=high - low > 2)
    if high - low < 0.9:
        marks = _round_numbers(10**low, 10**high, most, replace(style, step=None))
        return [(math.log10(at), text) for at, text in marks if at > 0]
    return _decades(low, high, most, style)


def _round_numbers(
    low: float, high: float, most: float, style: AxisStyle, whole: bool = False
) -> Ticks:
    least = max((high - low) / most, 1.0 if whole else 0.0)
    if not 1e-300 < least < 1e300:
        return []
    step = style.step or round_step(least)
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    if last - first < 1 and not (whole and step <= 1) and not style.step:
        return _round_numbers(low, high, most * 1.5, style, whole)  # one number is no scale
    digits, _, exponent = f"{step:.5e}".partition("e")
    power = int(exponent) - len(digits.rstrip("0")) + 2  # of the step's last digit
    values = [n * step for n in range(first, last + 1)]
    size = math.floor(math.log10(max(abs(low), abs(high))))
    plain = {"plain": True, "power": False}.get(style.numbers, -4 <= size < 6 or -4 <= power <= 1)
    if plain:
        texts = [f"{value:.{max(style.decimals or 0, -power)}f}" for value in values]
    else:
        texts = [_scientific(value, min(size - power, 12), style.decimals) for value in values]
    return [(value, text.replace("-", "−")) for value, text in zip(values, texts, strict=True)]


def _decades(low: float, high: float, most: float, style: AxisStyle) -> Ticks:
    every = math.ceil(style.step or (high - low) / most)
    finer = not style.step and (3 * (high - low) <= most or high - low < 2)
    plain = {"plain": True, "power": False}.get(style.numbers, low > -4.5 and high < 5.5)
    marks = []
    for power in range(math.floor(low), math.ceil(high) + 1):
        for digit in range(1, 10) if high - low < 9 else (1,):
            value = digit * 10.0**power
            text = f"{value:.{max(style.decimals or 0, -power)}f}"
            text = text if plain else _scientific(value, 0, None).removeprefix("1×")
            shown = digit in ((1, 2, 5) if finer else (1,)) and power % every == 0
            marks.append((math.log10(value), text if shown else ""))
    return [mark for mark in marks if low - 1e-9 <= mark[0] <= high + 1e-9]


def _scientific(value: float, needed: int, wanted: int | None) -> str:
    digits, power = f"{value:.{max(needed, wanted or 0)}e}".split("e")
    digits = digits.rstrip("0").rstrip(".") if "." in digits and not wanted else digits
    return f"{digits}×10{str(int(power)).translate(_RAISED)}" if value else "0"
