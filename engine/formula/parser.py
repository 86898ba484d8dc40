"""From tokens to steps, by recursive descent: one method for each level of precedence."""

import math
from collections.abc import Iterable
from difflib import get_close_matches

from engine.data.names import find_name
from engine.formula.formula import Formula, Node
from engine.formula.operations import FUNCTIONS, OTHER_SPELLINGS
from engine.formula.tokens import FormulaError, Token, tokens_of
from engine.prose import counted

MAX_DEPTH = 50

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
# Functions whose names are also everyday names of parameters.
_ALSO_NAMES = ("gamma", "min", "max", "sign", "pow", "abs")


def parse(text: str, columns: Iterable[str] = ()) -> Formula:
    """The formula in `text`; a leading "y =" is ignored.

    `columns` are names that stand for data, whatever else they could mean (pi, e, exp).
    """
    left, right = parse_equation(text, columns)
    if left is not None:
        raise FormulaError('Only a name can stand before "=".', 0)
    return right


def parse_equation(text: str, columns: Iterable[str] = ()) -> tuple[Formula | None, Formula]:
    """Both sides of "ln(y) = ...". The left is None if absent, a bare name or like "f(x)"."""
    tokens, known = tokens_of(text), tuple(columns)
    equals = next((at for at, token in enumerate(tokens) if token[:2] == ("sign", "=")), -1)
    right = _Parser(tokens[equals + 1 :], known).formula()
    if equals <= 0 or _is_title(tokens[:equals]):
        return None, right
    end = Token("end", "", tokens[equals].position)
    return _Parser([*tokens[:equals], end], known).formula(), right


def _is_title(tokens: list[Token]) -> bool:
    first, *rest = tokens
    if first.kind not in ("name", "quoted"):
        return False
    return not rest or (
        _function(first.text) is None
        and (rest[0].text, rest[-1].text) == ("(", ")")
        and all(token.kind != "sign" or token.text == "," for token in rest[1:-1])
    )


def _function(word: str) -> str | None:
    name = OTHER_SPELLINGS.get(word.lower(), word.lower())
    return name if name in FUNCTIONS else None


class _Parser:
    """Each method reads what it is named after, and returns its place among the nodes."""

    def __init__(self, tokens: list[Token], columns: tuple[str, ...]) -> None:
        self.tokens = tokens
        self.columns = columns
        self.at = 0
        self.depth = 0
        self.nodes: dict[Node, int] = {}
        self.positions: dict[str, int] = {}
        # Dose-response models call a parameter e; it is Euler's number only if always raised.
        after_e = [tokens[at + 1].text for at, t in enumerate(tokens) if t[:2] == ("name", "e")]
        self.e_is_euler = all(text == "^" for text in after_e)

    def formula(self) -> Formula:
        if self.next.kind == "end":
            raise FormulaError("The formula is empty.", self.next.position)
        self.comparison()
        if self.tokens[self.at].kind != "end":
            raise self.unexpected()
        return Formula(tuple(self.nodes), self.positions)

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    def sees(self, *signs: str) -> bool:
        return self.next.kind == "sign" and self.next.text in signs

    def take(self) -> Token:
        self.at += 1
        return self.tokens[self.at - 1]

    def add(self, node: Node) -> int:
        """A part that was met before is not added again, so it is computed once."""
        return self.nodes.setdefault(node, len(self.nodes))

    def apply(self, operation: str, *arguments: int) -> int:
        return self.add(Node(operation, arguments))

    def comparison(self) -> int:
        left = self.sum()
        if self.sees("<", "<=", ">", ">="):
            return self.apply(self.take().text, left, self.sum())
        return left

    def sum(self) -> int:
        left = self.product()
        while self.sees("+", "-"):
            left = self.apply(self.take().text, left, self.product())
        return left

    def product(self) -> int:
        left, divided = self.signed(), False
        while self.sees("*", "/") or (not divided and self.implies_product()):
            sign = self.take().text if self.sees("*", "/") else "*"
            left, divided = self.apply(sign, left, self.signed()), sign == "/"
        return left

    def implies_product(self) -> bool:
        """2x and 2(x + 1). Readers disagree on 1/2x and e^2x, so those are refused."""
        before = [token.text for token in self.tokens[max(0, self.at - 3) : self.at - 1]]
        if before[-1:] == ["^"] or before == ["^", "-"]:
            return False
        follows = self.next.kind in ("name", "quoted") or self.sees("√", *_CLOSERS)
        return follows and self.tokens[self.at - 1].kind == "number"

    def signed(self) -> int:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            message = f"A formula can be nested at most {MAX_DEPTH} deep. Simplify it."
            raise FormulaError(message, self.next.position)
        if self.sees("-", "+", "√"):
            sign, inner = self.take().text, self.signed()
            place = inner if sign == "+" else self.apply({"-": "negative"}.get(sign, "sqrt"), inner)
        else:
            place = self.power()
        self.depth -= 1
        return place

    def power(self) -> int:
        base = self.operand()
        return self.apply(self.take().text, base, self.signed()) if self.sees("^") else base

    def operand(self) -> int:
        if self.sees(*_CLOSERS):
            opener, inner = self.take(), self.comparison()
            self.close(opener)
            return inner
        token = self.take()
        if token.kind == "number":
            if math.isinf(float(token.text)):
                raise FormulaError(f"{token.text} is too large a number.", token.position)
            return self.add(Node("number", number=float(token.text)))
        if token.kind == "quoted":
            return self.name(find_name(token.text, self.columns) or token.text, token)
        if token.kind == "name":
            return self.call(token) if self.sees(*_CLOSERS) else self.word(token)
        where = "at the end" if token.kind == "end" else f'before "{token.text}"'
        raise FormulaError(f"A number or a name is missing {where}.", token.position)

    def word(self, token: Token) -> int:
        text = token.text
        if text not in self.columns:
            if text.lower() == "pi" or text == "π":
                return self.add(Node("number", name="pi", number=math.pi))
            if text == "e" and self.e_is_euler:
                return self.add(Node("number", name="e", number=math.e))
            if text in FUNCTIONS and text not in _ALSO_NAMES:
                message = f'"{text}" is a function: follow it with brackets, as in {text}(x).'
                raise FormulaError(message, token.position)
        return self.name(text, token)

    def name(self, name: str, token: Token) -> int:
        self.positions.setdefault(name, token.position)
        return self.add(Node("name", name=name))

    def call(self, token: Token) -> int:
        function = _function(token.text)
        if function is None:
            raise FormulaError(self.no_function(token.text), token.position)
        opener, arguments = self.take(), [self.comparison()]
        while self.sees(","):
            self.take()
            arguments.append(self.comparison())
        self.close(opener)
        wanted = len(FUNCTIONS[function].slopes)
        if len(arguments) != wanted:
            message = f'"{token.text}" takes {counted(wanted, "value")}, not {len(arguments)}.'
            raise FormulaError(f"{message} Write decimals with a point.", token.position)
        return self.apply(function, *arguments)

    def no_function(self, word: str) -> str:
        near = get_close_matches(word.lower().rpartition(".")[2], FUNCTIONS, 1, 0.65)
        remedy = f'Did you mean "{near[0]}"?' if near else f"To multiply, write {word}*(…)."
        return f'There is no function "{word}". {self.needs_quotes(word) or remedy}'

    def needs_quotes(self, word: str) -> str:
        longer = [name for name in self.columns if name != word and word in name.split()]
        return f'A name such as "{longer[0]}" needs its quotation marks.' if longer else ""

    def close(self, opener: Token) -> None:
        closer = _CLOSERS[opener.text]
        if self.next.kind == "end":
            message = f'This "{opener.text}" is never closed. Add a "{closer}".'
            raise FormulaError(message, opener.position)
        if not self.sees(closer):
            raise self.unexpected()
        self.take()

    def unexpected(self) -> FormulaError:
        token, before = self.next, self.tokens[self.at - 1].text
        if self.sees(*_CLOSERS.values()):
            message = f'This "{token.text}" closes no bracket of its kind.'
        elif self.sees(","):
            message = "A comma cannot stand here. Write decimals with a point, as in 0.5."
        elif self.sees("=", "<", "<=", ">", ">="):
            message = f'"{token.text}" cannot stand here. Use one at a time.'
        else:
            message = f'A sign such as * is missing between "{before}" and "{token.text}".'
            message = f"{message} {self.needs_quotes(before)}".strip()
        return FormulaError(message, token.position)
