"""A model rewritten to have a derived quantity as a parameter, so that it can be held."""

import math

from engine.formula import Formula
from engine.formula.formula import Node

# For an operation whose result is r, the formula's other argument being o: the first argument,
# and the second. The base of a power would lose its sign.
_INVERSES: dict[str, tuple[object, ...]] = {
    "+": (("-", "r", "o"), ("-", "r", "o")),
    "-": (("+", "r", "o"), ("-", "o", "r")),
    "*": (("/", "r", "o"), ("/", "r", "o")),
    "/": (("*", "r", "o"), ("/", "o", "r")),
    "^": (None, ("/", ("ln", "r"), ("ln", "o"))),
    "negative": (("negative", "r"),),
    "exp": (("ln", "r"),),
    "ln": (("exp", "r"),),
    "log10": (("exp", ("*", math.log(10), "r")),),
    "sqrt": (("*", "r", "r"),),
}


def substituted(model: Formula, quantity: Formula, name: str) -> Formula | None:
    """`model`, in which the parameter `name` now stands for the `quantity`.

    None unless the quantity's formula can be solved for that parameter, step by step.
    """
    nodes, depends = list(quantity.nodes), quantity.depending_on([name])

    def added(part: object, known: dict[str, int]) -> int:
        if isinstance(part, str):
            return known[part]
        if isinstance(part, tuple):
            nodes.append(Node(part[0], tuple(added(each, known) for each in part[1:])))
        elif isinstance(part, float):
            nodes.append(Node("number", number=part))
        return len(nodes) - 1

    at, result = len(nodes) - 1, len(nodes)
    nodes.append(Node("name", name=name))
    while (node := nodes[at]).arguments:
        sides = [side for side, each in enumerate(node.arguments) if depends[each]]
        inverse = _INVERSES.get(node.operation, (None,) * 3)[sides[0]]
        if len(sides) > 1 or inverse is None:
            return None
        other = node.arguments[sides[0] - 1]
        result = added(inverse, {"r": result, "o": other})
        at = node.arguments[sides[0]]
    places: list[int] = []
    for node in model.nodes:
        nodes.append(node._replace(arguments=tuple(places[each] for each in node.arguments)))
        places.append(result if node.operation == "name" and node.name == name else len(nodes) - 1)
    return Formula(_needed(nodes, places[-1]), model.positions)


def _needed(nodes: list[Node], last: int) -> tuple[Node, ...]:
    """The nodes that the `last` is made of."""
    used = {last}
    for at in range(last, -1, -1):
        used |= set(nodes[at].arguments if at in used else ())
    places = {old: new for new, old in enumerate(sorted(used))}
    return tuple(
        nodes[at]._replace(arguments=tuple(places[each] for each in nodes[at].arguments))
        for at in places
    )
