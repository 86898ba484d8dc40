"""What the text of a cell means: a number, a missing value or a label."""

import math
import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from engine.data import NumberColumn, TextColumn
from engine.data.readers.words import NO_RESULT

Row = list[str]


class Exact(str):
    """A cell that its file holds as a number, so that no decimal mark is in doubt."""

    __slots__ = ()


# Spreadsheets write their error cells in the user's language.
_ERROR_CELL = re.compile(
    r"#(N/[ADB]|NV|NB|Н/Д|¡?¿?[^\W\d_]+(/0)?[!?]|#+|N\.A\.?|GETTING_DATA)|Err:5\d\d", re.IGNORECASE
)
_MISSING = frozenset(
    [
        "na",
        "n/a",
        "n.a.",
        "n.a",
        "nan",
        "-nan",
        "+nan",
        "<na>",
        "null",
        "nil",
        "none",
        "missing",
        "nd",
        "n.d.",
        "n/d",
        "k.a.",
        "(blank)",
        "(null)",
        "-",
        "--",
        "---",
        ".",
        "?",
        "–",
        "—",
        "−",
        "1.#ind",
        "-1.#ind",
        "1.#qnan",
        "-1.#qnan",
        "\\n",
    ]
)
_INFINITE = ("inf", "infinity", "∞")

# Not NFKC, which would turn 10² into 102.
_PLAIN_SIGNS = str.maketrans(
    "０１２３４５６７８９．，＋－−–‐‑\u00a0\u202f\u2009’", "0123456789.,+-----   '"
)
_PLAIN = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_SHORT = re.compile(r"-?[0-9]{1,20}(?:[.,][0-9]+)?")  # the usual number, found quickly
_ZERO_PADDED = re.compile(r"0[0-9]+")
_NEAR_NUMBER = re.compile(r"[<>≤≥~≈(]=? ?[-−]?[0-9.,]+([eE][+-]?[0-9]+)?\)?|[-−]?[0-9.,]+[*-]+")
_UNSEEN = re.compile(r"\x1b\[[0-9;]*m|[\x00\x1a\u200b\u200e\u200f\ufeff]")
# How exports keep a spreadsheet from changing a cell: '=A1 and ="007".
_GUARDED = re.compile(r"'('*\s*[=+\-@].*)|=\"([^\"]*)\"", re.DOTALL)


def _spelling(mark: str, other: str) -> re.Pattern[str]:
    """Numbers with this decimal mark. Thousands marks must be alike and in their right places."""
    grouped = rf"[1-9][0-9]{{0,2}}(?P<gap>[{other} '])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*"
    if other == ",":
        grouped += r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"  # as in India: 12,34,567
    return re.compile(
        rf"(?P<sign>[+-]?) ?(?P<whole>[0-9]*|{grouped})(?:[{mark}](?P<fraction>[0-9]*))?"
        r"(?:(?:[eE]|[dD](?=[+-])| ?[×x] ?10\^)(?P<power>[+-]?[0-9]+))?"
    )


_SPELLINGS = {"point": _spelling(".", ","), "comma": _spelling(",", ".")}


def parse_number(text: str, decimal: str = "point") -> float | None:
    """The number in a cell; NaN if the cell is empty or says "missing"; None for other text."""
    if decimal == "point" and _PLAIN.fullmatch(text):
        return _finite(text)
    if decimal == "comma" and "." not in text and _SHORT.fullmatch(text):
        return float(text.replace(",", "."))
    text = text.strip().translate(_PLAIN_SIGNS)
    if is_missing(text):
        return math.nan
    found = _SPELLINGS[decimal].fullmatch(text.removeprefix("'"))  # typed to keep it as text
    if found and (found["whole"] or found["fraction"]):
        whole = re.sub("[^0-9]", "", found["whole"])
        return _finite(f"{found['sign']}{whole}.{found['fraction'] or ''}e{found['power'] or 0}")
    if text.lstrip("+-").lower() in _INFINITE:
        return -math.inf if text.startswith("-") else math.inf
    return None


def _finite(text: str) -> float | None:
    number = float(text)
    return number if math.isfinite(number) else None  # 12E345 is a label


def is_missing(text: str) -> bool:
    return not text or text.lower() in _MISSING or bool(_ERROR_CELL.fullmatch(text))


def is_number(text: str) -> bool:
    """Whether a cell holds a number under either decimal mark."""
    if _SHORT.fullmatch(text):
        return True
    if len(text) > 1000:  # a whole line, which is slow to turn down
        return False
    number = parse_number(text, "point")
    if number is None:
        number = parse_number(text, "comma")
    return number is not None and not math.isnan(number)


def resembles_number(text: str) -> bool:
    """Whether a cell is a number with a qualifier, such as <0.01, (3.2) or 4.1*."""
    return bool(_NEAR_NUMBER.fullmatch(text))


def clean_text(text: str) -> str:
    """A label without padding, unseen characters, or the apostrophe that guards it in exports."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _UNSEEN.sub("", text).replace("\u00a0", " "))
    text = text.strip()
    guarded = _GUARDED.fullmatch(text) if text.startswith(("'", "=")) else None
    return (guarded[1] or guarded[2]).strip() if guarded else text


def clean_texts(cells: list[str]) -> list[str]:
    """`clean_text` of each cell. Most need nothing, which one look at them all can show."""
    together = f"|{'|'.join(cells)}|"
    plain = together.isprintable() and unicodedata.is_normalized("NFC", together)
    starts = [sign for sign in " '=" if sign in together]
    if plain and not any(f"|{sign}" in together or f"{sign}|" in together for sign in starts):
        return cells
    return list(map(clean_text, cells))


def holds_numbers(text: TextColumn, known: float = 0) -> bool:
    """Whether these cells, beside `known` sure numbers, are better taken as numbers than labels."""
    counts = np.bincount(text.codes, minlength=len(text.labels)).tolist()
    numbers, words, failed = known, 0, 0
    for label, count in zip(text.labels, counts, strict=True):
        if is_number(label) or resembles_number(label):
            numbers += count
        elif not is_missing(label):
            # However many measurements are "<LOD", the others are still numbers.
            failed += count if NO_RESULT.fullmatch(label) else 0
            words += count
    if not numbers:
        # A column that says "NA" all the way down may name a test.
        return not words and text.labels not in (("NA",), ("ND",), ("None",))
    return numbers >= words - failed and not are_codes(text.labels)


def are_codes(labels: Sequence[str]) -> bool:
    """Whether whole numbers would lose something as numbers: 007, or an 18-digit serial."""
    return any(
        _ZERO_PADDED.fullmatch(label) or (len(label.rstrip("0")) > 15 and _is_rounded(label))
        for label in labels
        if label.isdecimal()
    ) and all(label.isdecimal() or not is_number(label) for label in labels)


def _is_rounded(digits: str) -> bool:
    return f"{float(digits):.0f}" != digits


def as_numbers(text: TextColumn, decimal: str) -> NumberColumn:
    """The cells as numbers. Those that are other text are kept as strays."""
    parsed = [parse_number(label, decimal) for label in text.labels]
    values = np.array(parsed, dtype=np.float64)[text.codes]  # None becomes NaN
    is_stray = np.array([number is None for number in parsed], dtype=bool)
    stray = {row: text.text(row) for row in np.flatnonzero(is_stray[text.codes]).tolist()}
    return NumberColumn(text.name, values, stray, text.unit)


def as_labels(text: TextColumn) -> TextColumn:
    """The cells as labels. A spreadsheet's error cells are empty; "NA" may be a name, and stays."""
    if "#" not in "".join(text.labels):
        return text
    kept = ["" if label[:1] == "#" and is_missing(label) else label for label in text.labels]
    merged = TextColumn.of(text.name, kept)
    return TextColumn(text.name, merged.codes[text.codes], merged.labels, text.unit)
