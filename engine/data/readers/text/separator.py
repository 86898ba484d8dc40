"""Which separator parts a text best."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby, pairwise

from engine.data.readers.amounts import is_amount, split_unit
from engine.data.readers.cells import Row, is_missing, is_number
from engine.data.readers.layout.plates import find_grids
from engine.data.readers.text.splitting import (
    CHARACTERS,
    JUDGED_CELLS,
    PHRASE,
    WORD,
    Splitter,
    is_glued,
    lines_of,
    plain_spaces,
    unquoted,
)
from engine.data.readers.words import UNITS
from engine.errors import InputError

_ANNOUNCED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_NAMES_WITH_COMMAS = re.compile(r"[^\W\d][^,]*(,[^\s\d,][^,]*)+")
_PAIR = re.compile(r"([-−]?[0-9.]+),([0-9]+)[0-9.eE+-]*")
_WRAPPED = re.compile(r'"([^"]|"")*"')
# One number with thousands marks and any signs about it: (1,234,567) or US$ 1 234 567.
_GROUPED = re.compile(r"[^\w,;]*([A-Z]{0,3}[$€£¥] ?)?\d{1,3}([, ]\d{3})+([.,]\d+)?[^\d,;]*")
_JUDGED_LINES = 120
_LONG_LINE = 50_000  # characters; a few such lines say enough


def splitter_for(text: str, separator: str | None, decimal: str | None = None) -> Splitter:
    """The way to split a file that begins with `text`; its separator is guessed if None."""
    lines = lines_of(text)
    # A long preamble must not outvote the table.
    lines = lines[:40] + lines[40 :: max(1, len(lines) // _JUDGED_LINES)]
    long = [at for at, line in enumerate(lines) if len(line) > _LONG_LINE]
    lines = lines[: long[3]] if long[3:] else lines
    if separator != "none" and all(_WRAPPED.fullmatch(line) for line in lines if line):
        inner = [unquoted(line) for line in lines]
        found = separator or _guess(inner, decimal or "comma")
        one_column = all(map(is_number, filter(None, inner[1:])))
        if found in CHARACTERS and (not one_column or _NAMES_WITH_COMMAS.fullmatch(inner[0])):
            return Splitter(found, wrapped=True)
    announced, guessed = _ANNOUNCED.match(text), separator is None
    if guessed and announced:
        separator = {v: k for k, v in CHARACTERS.items()}.get(announced[1])
    separator = separator or _guess(lines, decimal)
    if guessed and separator == "spaces" and _has_tabbed_plate(lines):
        separator = "tab"
    return _space_splitter(lines) if separator == "spaces" else Splitter(separator)


def check_pairs(source: str, text: str) -> list[str]:
    """Lines like 1,5 with no names above may be one column. A note if they are likely two."""
    lines = _without_prose([line.strip(" ,") for line in lines_of(text)])
    named = bool(lines) and ", " in lines[0] and lines[0].count(",") == 1  # "rate, net": one name?
    lines = lines[named:]
    pairs = [found for line in lines if is_number(line) and (found := _PAIR.fullmatch(line))]
    if not lines or len(pairs) < len(lines):
        return []
    firsts = [int(pair[1].replace("−", "-").replace(".", "") or 0) for pair in pairs]
    steps = {b - a for a, b in pairwise(firsts)}
    like_thousands = all(len(pair[2]) == 3 for pair in pairs)
    doubt = f'Lines such as "{lines[0]}" may hold two numbers, or one with a comma in it.'
    if not named and len(steps) > 1 and (like_thousands or min(steps) * max(steps) < 0):
        raise InputError(
            f"{source} has no names to show how many columns there are. {doubt} Choose commas as "
            "the separator for two, or none for one.",
            "separator",
        )
    return [f"{doubt} They were read as two; if that is wrong, choose no separator."]


def _without_prose(lines: Sequence[str]) -> list[str]:
    """No blank lines or comments; nor, around bare numbers, a title or notes that stand apart."""
    lines = [line for line in lines if not line.startswith(("# ", "% "))]
    blocks = [list(block) for filled, block in groupby(lines, lambda t: bool(t.strip())) if filled]
    every = [line for block in blocks for line in block]
    bare = [line for block in blocks if all(map(is_number, block)) for line in block]
    rest = [line for line in every if not is_number(line)]
    apart = len(bare) + len(rest) == len(every) and len(bare) > len(rest)
    prose = all(len(line.split()) > 2 and line.count(",") < len(line.split()) / 2 for line in rest)
    return bare if apart and prose else every


def _guess(lines: Sequence[str], decimal: str | None) -> str:
    lines = _without_prose(lines)
    text = "\n".join(lines) + "\n"
    if lines and all(map(is_number, lines)):
        padded = any(re.search(",0[0-9]", line) for line in lines)  # as in 1,05
        if padded or decimal == "comma" or len({line.count(",") for line in lines}) > 1:
            return "none"
    if is_one_column(lines):
        return "none"
    tried = {name: Splitter(name).rows(text) for name, c in CHARACTERS.items() if c in text}
    tried["spaces"] = _space_splitter(lines).rows(text)
    scores = {name: _score(rows) for name, rows in tried.items()}
    numbers = sum(is_number(unquoted(line.strip())) for line in lines)
    scores["none"] = numbers + (0 < numbers < len(lines))
    if 2 * sum(len(WORD.findall(plain_spaces(line))) == 1 for line in lines) >= len(lines):
        # Its words are those of a title or a note.
        scores["spaces"] = min(scores["spaces"], numbers)
    if scores.get("comma") and any(map(_NAMES_WITH_COMMAS.fullmatch, lines[:20])):
        scores["none"] = 0  # beneath "x,y", 1,5 is two numbers
    if not any(scores.values()):  # labels only
        alike = {name: _usual_width(rows, labels=True)[1] for name, rows in tried.items()}
        return next((name for name in tried if name != "spaces" and alike[name]), "none")
    if "tab" in tried and _names_by_tabs(tried["tab"], tried["spaces"]):
        scores["tab"] = max(scores["tab"], scores["spaces"])
    even = [
        name for name, rows in tried.items() if len({len(row) for row in rows if any(row)}) == 1
    ]
    if even and "spaces" not in even and len(tried[even[0]][0]) > 1 and not scores[even[0]]:
        scores[even[0]] = scores["spaces"]  # labels that end in a number, as "Standard 800" does
    best = max(scores.values())
    # Tabs and semicolons are seldom there by chance; commas and spaces often are.
    rare = [name for name in ("tab", "semicolon") if scores.get(name, 0) >= 0.8 * best]
    return rare[0] if rare else max(scores, key=lambda name: scores[name])


def _has_tabbed_plate(lines: Sequence[str]) -> bool:
    """Spaces would close up its empty wells."""
    text = "\n".join(lines) + "\n"
    return "\t\t" in text and bool(find_grids(Splitter("tab").rows(text)))


def _names_by_tabs(tabbed: Sequence[Row], spaced: Sequence[Row]) -> bool:
    """Whether tabs part the numbers as spaces would, and a row of names as well."""
    width, alike = _usual_width(tabbed)
    pairs = zip(tabbed, spaced, strict=False)
    same = sum(len(a) == width and [c.strip() for c in a if c] == b for a, b in pairs)
    names = (row for row in tabbed if len(row) - width in (0, 1) and all(row[:width]))
    return 2 * same > alike and any(not _numbers_in(row) for row in names)


def is_one_column(lines: Sequence[str], copied: bool = False) -> bool:
    """Whether each line is one amount, such as $1,234, whatever commas and spaces it holds.

    A spreadsheet parts `copied` cells with tabs, so 1,5 is then one number. In a file it may be
    two, unless it stands under a name such as "Mass, kg".
    """
    if not lines or any("\t" in line for line in lines) or _NAMES_WITH_COMMAS.fullmatch(lines[0]):
        return False
    first, *rest = (line.strip() for line in lines)
    if copied:
        cells = [line for line in rest or [first] if line]
        whole = sum(is_number(c) or is_missing(c) or bool(_GROUPED.fullmatch(c)) for c in cells)
        return 2 * whole > len(cells) or split_unit(cells) is not None
    filled = [line for line in rest if not is_missing(line)]
    if re.search("[;|]", first) or not filled or not all(map(is_amount, filled)):
        return False
    name, _, unit = first.rpartition(", ")
    if name:
        return "," not in name and len(name) > 2 and bool(UNITS.fullmatch(unit))
    return not any(map(is_number, filled)) and any("," in line for line in filled)


def _numbers_in(row: Row) -> int:
    return sum(map(is_number, row[:JUDGED_CELLS]))


def _usual_width(rows: Sequence[Row], labels: bool = False) -> tuple[int, int]:
    """The count of cells in the rows that hold most of the numbers, and how many rows have it."""
    weights: Counter[int] = Counter()
    for row in rows:
        if len(row) > 1:
            # Prose with a number in it counts for little.
            weights[len(row)] += labels or 1000 * _numbers_in(row) ** 2 // len(row[:JUDGED_CELLS])
    width = max(weights, key=lambda width: weights[width]) if weights.total() else 0
    return width, sum(len(row) == width for row in rows if row)


def _score(rows: Sequence[Row]) -> float:
    """About how many of the rows look like those of one table, with its heading."""
    width, _ = _usual_width(rows)
    score, heading = 0.0, 0.0
    for row in rows:
        if len(row) > 1 and _numbers_in(row):
            glued = any(map(is_glued, row[:JUDGED_CELLS]))
            score += (1.0 if len(row) == width else 0.3) * (0.4 if glued else 1.0)
        elif width and len(row) == width and any(row[1:]):
            heading = 1.0
    return score + heading


def _space_splitter(lines: Sequence[str]) -> Splitter:
    lines = [plain_spaces(line) for line in lines]
    width, alike = _usual_width([WORD.findall(line) for line in lines])
    wide = [PHRASE.findall(line) for line in lines]
    wide_width, wide_alike = _usual_width(wide)
    phrases = (
        wide_width not in (0, width)
        and wide_alike >= alike
        and not any(is_glued(cell) for row in wide if len(row) == wide_width for cell in row[:30])
    )
    way, width = (PHRASE, wide_width) if phrases else (WORD, width)
    full = [found for line in lines if len(found := list(way.finditer(line))) == width]
    full = [found for found in full if _numbers_in([cell[0] for cell in found])]
    spans = [
        (min(cell.start() for cell in column), max(cell.end() for cell in column))
        for column in zip(*full, strict=True)
    ]
    aligned = all(left[1] < right[0] for left, right in pairwise(spans))
    return Splitter("spaces", width, tuple(spans) if aligned else (), phrases)
