"""A formula's text cut into numbers, names and signs."""

import re
from typing import Literal, NamedTuple

from engine.errors import InputError

MAX_LENGTH = 2000

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LETTER = rf"[^\W\d{_RAISED}]"
_NAME = rf"{_LETTER}(?:[^\W{_RAISED}]|\.(?={_LETTER}))*"
_TOKEN = re.compile(
    rf"""(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)
    |(?P<name>{_NAME})
    |(?P<quoted>"(?:[^"]|"")+"|'[^']+'|`[^`]+`|“[^”]+”|‘[^’]+’)
    |(?P<raised>⁻?[{_RAISED}]+)
    |(?P<sign>\*\*|<=|>=|[-+*/^()\[\]{{}},;=<>−–×·⋅∗÷≤≥√])""",
    re.VERBOSE,
)
_PLAIN_SIGNS = str.maketrans("−–×·⋅∗÷;" + "⁻" + _RAISED, "--****/," + "-0123456789")
_LONG_SIGNS = {"**": "^", "≤": "<=", "≥": ">="}


class FormulaError(InputError):
    """A mistake at `position`, counted in characters from 0."""

    def __init__(self, message: str, position: int, setting: str = "") -> None:
        super().__init__(message, setting)
        self.position = position


class Token(NamedTuple):
    kind: Literal["number", "name", "quoted", "sign", "end"]
    text: str
    position: int


def spelled(name: str) -> str:
    """A column's name as a formula must have it: in quotes, unless it is one plain word."""
    return name if re.fullmatch(_NAME, name) else '"' + name.replace('"', '""') + '"'


def tokens_of(text: str) -> list[Token]:
    if len(text) > MAX_LENGTH:
        raise FormulaError(f"A formula can have at most {MAX_LENGTH:,} characters.", MAX_LENGTH)
    tokens: list[Token] = []
    at = 0
    while at < len(text):
        if text[at].isspace():
            at += 1
            continue
        found = _TOKEN.match(text, at)
        if found is None:
            raise FormulaError(_unknown(text[at]), at)
        tokens += _read(found.lastgroup, found.group(), at)
        at = found.end()
    return [*tokens, Token("end", "", len(text.rstrip()))]


def _read(kind: str | None, word: str, at: int) -> list[Token]:
    plain = word.translate(_PLAIN_SIGNS)
    if kind == "name":
        return [Token("name", word, at)]
    if kind == "quoted":
        return [Token("quoted", word[1:-1].replace('""', '"'), at)]
    if kind == "raised":
        return [Token("sign", "^", at), Token("number", plain, at)]
    if kind == "number":
        return [Token("number", plain, at)]
    return [Token("sign", _LONG_SIGNS.get(plain, plain), at)]


def _unknown(character: str) -> str:
    if character in "\"'`“‘":
        return "This quotation mark is never closed. Put one at each end of the column's name."
    shown = character if character.isprintable() else f"U+{ord(character):04X}"
    return (
        f'"{shown}" has no meaning in a formula. Remove it or, if it is part of the name of a '
        "column, put that name in quotation marks."
    )
