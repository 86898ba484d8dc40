"""Random values at which every parameter matters, whatever the units of x and y.

The formula is walked from the top with a wish for the size of each part. The whole should be
about as large as y; the terms of a sum about as large as each other, or they cancel somewhere
among the data; what goes into exp() about 1; a wave should turn as the data do. Each wish is
passed down until it reaches a parameter, and that gives the parameter its value.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from engine.curves.solve.search.sample import Sample
from engine.data.numeric import Flags, Floats, Ints

WAVES = ("sin", "cos", "tan")
_ARITHMETIC = ("+", "-", "*", "/", "negative", "abs", "sqrt", "name", "number")
_MEETINGS = ("+", "-", "min", "max", "<", "<=", ">", ">=")


class _Wish(NamedTuple):
    """For each candidate, the `size` of a part at the first of two `rows` or, where `across`,
    of its change between them. Unless `signed`, a parameter is more often positive than not.
    `total` is what a sum should come to, where that is not its size.
    """

    size: Floats
    rows: Ints
    across: Flags
    signed: Flags
    total: Floats | None = None

    def of(self, size: Any) -> _Wish:
        return self._replace(size=size, total=None)


def drawn(
    sample: Sample, values: Floats, interest: Floats, turns: Floats, rng: np.random.Generator
) -> Floats:
    """`values` with each column of NaN filled in.

    `interest` favours some points as places for peaks and steps, and `turns` lists likely angular
    frequencies along the first x column.
    """
    drawing = _Drawing(sample, values.copy(), interest, turns, rng)
    wish = drawing.wish(np.ones(len(values)))
    drawing.settle(len(sample.formula.nodes) - 1, wish.of(sample.y[wish.rows[:, 0]]))
    return drawing.values


class _Drawing:
    def __init__(
        self,
        sample: Sample,
        values: Floats,
        interest: Floats,
        turns: Floats,
        rng: np.random.Generator,
    ) -> None:
        self.sample, self.values, self.turns, self.rng = sample, values, turns, rng
        self.count, self.nodes = len(values), sample.formula.nodes
        self.odds = np.cumsum(interest / (interest.sum() or 1) + 1 / len(interest))
        self.varies = sample.formula.depending_on(
            [n for n, v in sample.known.items() if np.ndim(v)]
        )
        self.open = {n for n, v in zip(sample.names, values[0], strict=True) if np.isnan(v)}
        self.is_open = sample.formula.depending_on(self.open)

    def chance(self, share: float) -> Flags:
        return self.rng.random(self.count) < share

    def decades(self, low: float, high: float) -> Floats:
        return 10 ** self.rng.uniform(low, high, self.count)

    def wish(self, size: Floats, across: float = 0.0) -> _Wish:
        rows = self.rng.integers(len(self.odds), size=(self.count, 2))
        rows[:, 0] = np.searchsorted(self.odds, self.rng.random(self.count) * self.odds[-1])
        return _Wish(size, rows, self.chance(across), np.zeros(self.count, dtype=bool))

    def at_rows(self, at: int, rows: Ints) -> Floats:
        part = self.sample.formula.parts(self.sample.arguments(self.values, rows))[at]
        return np.broadcast_to(part, rows.shape)

    def size(self, at: int, wish: _Wish, of: Any = np.positive) -> Floats:
        first, second = of(self.at_rows(at, wish.rows)).T
        return np.asarray(np.where(wish.across & self.varies[at], first - second, first))

    def urgency(self, at: int) -> int:
        """Parts that find their own size go first, and plain factors make up the rest."""
        node = self.nodes[at]
        if not self.is_open[at] or not self.varies[at]:
            return 4 if self.is_open[at] else 0
        plain_power = node.operation == "^" and not self.is_open[node.arguments[1]]
        own = 2 if node.operation in _MEETINGS else 3 if node.operation in _ARITHMETIC else 1
        inner = [self.urgency(a) for a in node.arguments if self.is_open[a]]
        return min([3 if plain_power and not self.varies[node.arguments[1]] else own, *inner])

    def settle(self, at: int, wish: _Wish) -> None:
        """Give values to the open parameters in this part."""
        if not self.is_open[at]:
            return
        operation, arguments = self.nodes[at][:2]
        if operation == "name":
            self.assign(self.nodes[at].name, wish)
        elif operation in _MEETINGS:
            self.meeting(operation, arguments, wish)
        elif operation in ("*", "/"):
            self.product(operation, arguments, wish)
        elif operation in ("^", "pow"):
            self.power(arguments[0], arguments[1], wish)
        elif operation in ("negative", "abs", "if"):
            for argument in arguments:
                self.settle(argument, wish.of(-wish.size) if operation == "negative" else wish)
        elif operation == "sqrt":
            self.settle(arguments[0], wish.of(wish.size**2))
        elif operation == "exp":
            self.exponent(arguments[0], None, wish)
        elif operation in WAVES and self.varies[at]:
            self.settle(arguments[0], self.phase())
        else:
            self.settle(arguments[0], self.wish(self.decades(-1, 1.2), across=0.3))

    def assign(self, name: str, wish: _Wish) -> None:
        at = self.sample.names.index(name)
        low, high = self.sample.low[at], self.sample.high[at]
        # A few plain numbers as well, for formulas that this reasoning does not fit.
        usable = np.isfinite(wish.size) & (wish.size != 0) & ~self.chance(0.04)
        value = np.where(usable, wish.size, self.decades(-1.5, 1.5))
        value = np.where(wish.signed, value, np.abs(value) * np.where(self.chance(0.75), 1, -1))
        if np.isfinite(high - low):
            inside = self.rng.uniform(low, high, self.count)
        else:
            inside = low + np.abs(value) if np.isfinite(low) else high - np.abs(value)
        self.values[:, at] = np.where((low < value) & (value < high), value, inside)
        self.open.remove(name)
        self.is_open = self.sample.formula.depending_on(self.open)

    def meeting(self, operation: str, arguments: tuple[int, ...], wish: _Wish) -> None:
        first, second = sorted(arguments, key=self.urgency)
        self.settle(first, wish)
        if not self.is_open[second]:
            return
        fresh = self.wish(wish.size)
        here, there = self.at_rows(first, fresh.rows).T
        nearby = here + (there - here) * self.decades(-2.5, 0.3) * self.rng.choice(
            [-1, 1], self.count
        )
        total = wish.size if wish.total is None else wish.total
        if operation == "+":
            cancelling, completing = -nearby, total - here
        else:
            cancelling, completing = nearby, here - total if first == arguments[0] else here + total
        cancels, completes = self.chance(0.25 if operation == "+" else 0.65), self.chance(0.2)
        alike = here * 10 ** self.rng.normal(0, 0.9, self.count)
        size = np.where(cancels, cancelling, np.where(completes, completing, alike))
        self.settle(second, fresh._replace(size=size, signed=cancels | completes))

    def product(self, operation: str, arguments: tuple[int, ...], wish: _Wish) -> None:
        first, second = sorted(arguments, key=self.urgency)
        self.settle(first, self.wish(np.ones(self.count)))
        if not self.is_open[second]:
            return
        known = self.size(first, wish)
        if operation == "*":
            size = wish.size / known
        else:
            size = known / wish.size if first == arguments[0] else wish.size * known
        self.settle(second, wish.of(size))

    def power(self, base: int, exponent: int, wish: _Wish) -> None:
        if self.is_open[exponent]:
            self.settle(base, self.wish(self.decades(-0.3, 0.3)))
            self.exponent(exponent, base, wish)
        elif self.varies[exponent]:
            fresh = self.wish(self.decades(-1.2, 1.2) * self.rng.choice([-1, 1], self.count), 0.6)
            size = np.exp(fresh.size / self.size(exponent, fresh))
            self.settle(base, fresh._replace(size=size, signed=self.chance(1)))
        else:
            self.settle(base, wish.of(np.abs(wish.size) ** (1 / self.size(exponent, wish))))

    def exponent(self, at: int, base: int | None, wish: _Wish) -> None:
        fresh = self.wish(self.decades(-1.2, 1.7), across=0.6)
        per_unit = 1.0 if base is None else self.size(base, fresh, lambda v: np.log(np.abs(v)))
        total = np.log(np.abs(wish.size)) / per_unit
        if base is not None and self.varies[base]:  # as in x^b, where b is mostly a small number
            size = np.where(self.chance(0.6), self.decades(-0.8, 0.8), fresh.size / per_unit)
            self.settle(at, fresh.of(size))
        elif self.varies[at]:
            self.settle(at, fresh._replace(size=fresh.size / per_unit, total=total))
        else:
            self.settle(at, fresh._replace(size=total, signed=self.chance(1)))

    def phase(self) -> _Wish:
        """By how much a wave's phase advances from one end of the data to the other."""
        x = next(iter(self.sample.known.values()))
        fastest = np.pi * len(np.unique(self.sample.whole[0]))
        size = self.decades(-0.3, float(np.log10(fastest)))
        if len(self.turns):
            seen = self.rng.choice(self.turns, self.count) * np.ptp(x)
            size = np.where(self.chance(0.5), seen + self.rng.normal(0, 0.5, self.count), size)
        ends = np.tile([x.argmax(), x.argmin()], (self.count, 1))
        return _Wish(size, ends, self.chance(1), self.chance(0))
