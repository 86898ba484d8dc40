"""A parsed formula: its value and its exact derivatives, on arrays."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from engine.data.numeric import Floats
from engine.formula.operations import OPERATIONS
from engine.formula.tokens import FormulaError

Values = Mapping[str, Any]


class Node(NamedTuple):
    """A "number", a "name", or an operation on the earlier nodes at the places `arguments`."""

    operation: str
    arguments: tuple[int, ...] = ()
    name: str = ""
    number: float = 0.0


@dataclass(frozen=True)
class Formula:
    """The last node is the result. `positions` tells where each name first stands in the text.

    Values are numbers or arrays that broadcast. What is undefined is NaN or infinite, silently.
    """

    nodes: tuple[Node, ...]
    positions: Mapping[str, int] = field(compare=False)

    @property
    def names(self) -> tuple[str, ...]:
        """In order of appearance."""
        return tuple(self.positions)

    def evaluate(self, values: Values) -> Floats:
        return np.asarray(self.parts(values, keep=False)[-1])

    def parts(self, values: Values, keep: bool = True) -> list[Any]:
        """The value of every node; unless `keep`, each is dropped after its last use."""
        parts: list[Any] = []
        with np.errstate(all="ignore"):
            for at, node in enumerate(self.nodes):
                if node.arguments:
                    parts.append(
                        OPERATIONS[node.operation].value(*(parts[a] for a in node.arguments))
                    )
                else:
                    parts.append(self._leaf(node, values))
                for argument in () if keep else node.arguments:
                    if self._last_use[argument] == at:
                        parts[argument] = None
        return parts

    def derivatives(self, values: Values, names: Sequence[str]) -> tuple[Floats, list[Any]]:
        """The value, and its derivative by each of `names`, which may need broadcasting."""
        parts = self.parts(values)
        with np.errstate(all="ignore"):
            slopes = self._chain_rule(parts, names, np.multiply)
            if any(np.isnan(slope).any() for slope in slopes):
                slopes = self._chain_rule(parts, names, _product_in_the_limit)
        return np.asarray(parts[-1]), slopes

    def depending_on(self, names: Collection[str]) -> list[bool]:
        """For each node, whether it changes with any of `names`."""
        depends: list[bool] = []
        for node in self.nodes:
            named = node.operation == "name" and node.name in names
            depends.append(named or any(depends[a] for a in node.arguments))
        return depends

    def is_linear_in(self, names: Collection[str]) -> bool:
        """Whether it is a constant plus a multiple of each of `names`, all at once."""
        depends = self.depending_on(names)
        for node in self.nodes:
            varying = [depends[a] for a in node.arguments]
            linear = (
                node.operation in ("+", "-", "negative")
                or (node.operation == "*" and not all(varying))
                or (node.operation == "/" and not varying[1])
                or (node.operation == "if" and not varying[0])
            )
            if any(varying) and not linear:
                return False
        return True

    def renamed(self, names: Mapping[str, str]) -> Formula:
        nodes = (
            node._replace(name=names.get(node.name, node.name))
            if node.operation == "name"
            else node
            for node in self.nodes
        )
        return Formula(tuple(nodes), {names.get(n, n): at for n, at in self.positions.items()})

    @cached_property
    def _last_use(self) -> dict[int, int]:
        return {argument: at for at, node in enumerate(self.nodes) for argument in node.arguments}

    def _leaf(self, node: Node, values: Values) -> Any:
        if node.operation == "number":
            return np.float64(node.number)
        if node.name not in values:
            raise FormulaError(f'There is no column "{node.name}".', self.positions[node.name])
        value = np.asarray(values[node.name])
        return value if value.dtype.kind == "f" else value.astype(np.float64)

    def _chain_rule(self, parts: list[Any], names: Sequence[str], times: Any) -> list[Any]:
        """From the result back to the names, so that one pass gives every derivative."""
        depends = self.depending_on(names)
        pending: dict[int, Any] = {len(parts) - 1: 1.0}
        found: dict[str, Any] = dict.fromkeys(names, 0.0)
        for at in reversed(range(len(parts))):
            if not depends[at]:
                continue
            node, outer = self.nodes[at], pending.pop(at)
            if not node.arguments:
                found[node.name] = outer if _is(found[node.name], 0.0) else found[node.name] + outer
                continue
            arguments = [parts[a] for a in node.arguments]
            for place, slope in zip(node.arguments, OPERATIONS[node.operation].slopes, strict=True):
                if depends[place]:
                    inner = slope(parts[at], *arguments)
                    both = (
                        outer if _is(inner, 1) else inner if _is(outer, 1) else times(outer, inner)
                    )
                    pending[place] = pending[place] + both if place in pending else both
        return [found[name] for name in names]


def _is(value: Any, number: float) -> bool:
    """Spares a pass over a long array where a factor is 1 or a term 0."""
    return isinstance(value, float) and value == number


def _product_in_the_limit(a: Any, b: Any) -> Any:
    """0 × ∞ arises where a curve has levelled off, as (x/c)^b has at x = 0; the slope is 0."""
    return np.where((a == 0) | (b == 0), 0.0, a * b)
