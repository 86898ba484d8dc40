"""Lines of text into cells, and which separator does that best."""

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from engine.data.readers.cells import is_number

Row = list[str]

CHARACTERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ","}
_ANNOUNCED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_WORD = re.compile(r'"[^"]*"(?!\S)|[^ \t]+')
_WORD_WITH_UNIT = re.compile(r'"[^"]*"(?!\S)|[^ \t]+(?: [(\[][^)\]]*[)\]])?')
_PHRASE = re.compile(r"[^ \t]+(?: [^ \t]+)*")
_JUDGED_LINES = 300
_JUDGED_CELLS = 30


@dataclass(frozen=True)
class Splitter:
    """With spaces, `width` is the usual count of cells and `spans` their places, if aligned."""

    separator: str
    width: int = 0
    spans: tuple[tuple[int, int], ...] = ()
    phrases: bool = False  # whether it takes two spaces to end a cell

    def rows(self, text: str) -> list[Row]:
        """`text` is whole lines, each ending in a line feed."""
        if self.separator == "spaces":
            return [self._spaced(line) for line in _lines(text)]
        if self.separator == "none":
            return [[_unquoted(line.strip())] for line in _lines(text)]
        return _delimited(text, CHARACTERS[self.separator])

    def _spaced(self, line: str) -> Row:
        ways = (_PHRASE, _WORD) if self.phrases else (_WORD, _WORD_WITH_UNIT, _PHRASE)
        usual: Row = ways[0].findall(line)
        if len(usual) == self.width or line.lstrip().startswith("#"):
            return [_unquoted(cell) for cell in usual]
        for way in ways[1:]:
            cells = way.findall(line)
            if len(cells) == self.width and not any(map(_is_glued, cells)):
                return [_unquoted(cell) for cell in cells]
        return self._by_place(list(ways[0].finditer(line))) or [_unquoted(c) for c in usual]

    def _by_place(self, found: list[re.Match[str]]) -> Row | None:
        """A line with empty cells, if each of the others stands under just one column."""
        row = [""] * self.width
        for cell in found:
            under = [
                at for at, (a, b) in enumerate(self.spans) if a < cell.end() and cell.start() < b
            ]
            if len(under) != 1 or row[under[0]]:
                return None
            row[under[0]] = _unquoted(cell[0])
        return row


def _lines(text: str) -> list[str]:
    return text.removesuffix("\n").split("\n")


def _unquoted(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def _delimited(text: str, character: str) -> list[Row]:
    lines = _lines(text)
    if '"' not in text:
        return [line.split(character) for line in lines]
    try:
        rows = list(csv.reader(io.StringIO(text), delimiter=character, skipinitialspace=True))
    except csv.Error:
        return [_one_line(line, character) for line in lines]
    # A lone quotation mark (a ditto, or inches) would swallow the rows after it.
    usual = Counter(line.count(character) for line in lines).most_common(1)[0][0]
    unpaired = [line for line in lines if line.count('"') % 2]
    whole_rows = usual and all(line.count(character) == usual for line in unpaired)
    if unpaired and (whole_rows or (len(unpaired) % 2 and len(rows) < len(lines))):
        return [_one_line(line, character) for line in lines]
    return rows


def _one_line(line: str, character: str) -> Row:
    if line.count('"') % 2 or len(line) > csv.field_size_limit():
        return [_unquoted(cell) for cell in line.split(character)]
    return next(csv.reader([line], delimiter=character, skipinitialspace=True))


def splitter_for(text: str, separator: str | None) -> Splitter:
    """The way to split a file that begins with `text`; its separator is guessed if None."""
    lines = _lines(text)
    # A long preamble must not outvote the table.
    step = max(1, len(lines) // _JUDGED_LINES)
    sample = "\n".join(lines[:40] + lines[40::step]) + "\n"
    announced = _ANNOUNCED.match(text)
    if separator is None and announced:
        separator = {v: k for k, v in CHARACTERS.items()}.get(announced[1])
    separator = separator or _guess(sample)
    return _space_splitter(_lines(sample)) if separator == "spaces" else Splitter(separator)


def _guess(text: str) -> str:
    lines = [line for line in _lines(text) if line.strip() and not line.startswith("# ")]
    text = "\n".join(lines) + "\n"
    tried = {name: Splitter(name).rows(text) for name, c in CHARACTERS.items() if c in text}
    tried["spaces"] = _space_splitter(lines).rows(text)
    scores = {name: _score(rows) for name, rows in tried.items()}
    numbers = sum(is_number(_unquoted(line.strip())) for line in lines)
    scores["none"] = numbers + (0 < numbers < len(lines))
    if not any(scores.values()):  # labels only
        alike = {name: _usual_width(rows, labels=True)[1] for name, rows in tried.items()}
        return next((name for name in tried if name != "spaces" and alike[name]), "none")
    best = max(scores.values())
    # Tabs and semicolons are seldom there by chance; commas and spaces often are.
    rare = [name for name in ("tab", "semicolon") if scores.get(name, 0) >= 0.8 * best]
    return rare[0] if rare else max(scores, key=lambda name: scores[name])


def _numbers_in(row: Row) -> int:
    return sum(map(is_number, row[:_JUDGED_CELLS]))


def _usual_width(rows: Sequence[Row], labels: bool = False) -> tuple[int, int]:
    """The count of cells in the rows that hold most of the numbers, and how many rows have it."""
    weights: Counter[int] = Counter()
    for row in rows:
        if len(row) > 1:
            # Prose with a number in it counts for little.
            weights[len(row)] += labels or 1000 * _numbers_in(row) ** 2 // len(row[:_JUDGED_CELLS])
    width = max(weights, key=lambda width: weights[width]) if weights.total() else 0
    return width, sum(len(row) == width for row in rows if row)


def _score(rows: Sequence[Row]) -> float:
    """About how many of the rows look like those of one table, with its heading."""
    width, _ = _usual_width(rows)
    score, heading = 0.0, 0.0
    for row in rows:
        if len(row) > 1 and _numbers_in(row):
            glued = any(map(_is_glued, row[:_JUDGED_CELLS]))
            score += (1.0 if len(row) == width else 0.3) * (0.4 if glued else 1.0)
        elif width and len(row) == width:
            heading = 1.0
    return score + heading


def _is_glued(cell: str) -> bool:
    """Whether a cell looks like several that another separator would part."""
    if is_number(cell):
        return False
    parts = re.split("[,;\t|]", cell.strip()[:200])
    if len(parts) > 1:
        return 2 * sum(map(is_number, parts)) >= len(parts)
    words = cell.split()
    return len(words) > 1 and all(map(is_number, words))


def _space_splitter(lines: Sequence[str]) -> Splitter:
    width, alike = _usual_width([_WORD.findall(line) for line in lines])
    wide = [_PHRASE.findall(line) for line in lines]
    wide_width, wide_alike = _usual_width(wide)
    phrases = (
        wide_width not in (0, width)
        and wide_alike >= alike
        and not any(_is_glued(cell) for row in wide if len(row) == wide_width for cell in row[:30])
    )
    way, width = (_PHRASE, wide_width) if phrases else (_WORD, width)
    full = [found for line in lines if len(found := list(way.finditer(line))) == width]
    full = [found for found in full if _numbers_in([cell[0] for cell in found])]
    spans = [
        (min(cell.start() for cell in column), max(cell.end() for cell in column))
        for column in zip(*full, strict=True)
    ]
    aligned = all(left[1] < right[0] for left, right in zip(spans, spans[1:], strict=False))
    return Splitter("spaces", width, tuple(spans) if aligned else (), phrases)
