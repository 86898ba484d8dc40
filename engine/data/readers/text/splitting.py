"""Lines of text into cells."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass

from engine.data.readers.cells import Row, is_number

CHARACTERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ","}
WORD = re.compile(r'"(?:[^"]|"")*"(?!\S)|[^ \t]+')
_WORD_WITH_UNIT = re.compile(r'"(?:[^"]|"")*"(?!\S)|[^ \t]+(?: [(\[][^)\]]*[)\]])?')
PHRASE = re.compile(r"[^ \t]+(?: [^ \t]+)*")
_PADDING = re.compile(r"(?<![0-9])\u00a0|\u00a0(?![0-9]{3}(?![0-9]))")
JUDGED_CELLS = 30


@dataclass(frozen=True)
class Splitter:
    """With spaces, `width` is the usual count of cells and `spans` their places, if aligned."""

    separator: str
    width: int = 0
    spans: tuple[tuple[int, int], ...] = ()
    phrases: bool = False  # whether it takes two spaces to end a cell
    wrapped: bool = False  # whether each line is in quotes, as Excel saves one it did not split

    def rows(self, text: str) -> list[Row]:
        """`text` is whole lines, each ending in a line feed."""
        if self.wrapped:
            text = "".join(unquoted(line) + "\n" for line in lines_of(text))
        if self.separator == "spaces":
            return [self._spaced(line) for line in lines_of(plain_spaces(text))]
        if self.separator == "none":
            return [[unquoted(line.strip())] for line in lines_of(text)]
        return _delimited(text, CHARACTERS[self.separator])

    def _spaced(self, line: str) -> Row:
        if line.startswith('"') and WORD.fullmatch(line.rstrip()):
            return [unquoted(line.rstrip())]
        ways = (PHRASE, WORD) if self.phrases else (WORD, _WORD_WITH_UNIT, PHRASE)
        usual: Row = ways[0].findall(line)
        if len(usual) == self.width or line.lstrip().startswith("#"):
            return [unquoted(cell) for cell in usual]
        for way in ways[1:]:
            cells = way.findall(line)
            if len(cells) == self.width and not any(map(is_glued, cells)):
                return [unquoted(cell) for cell in cells]
        return self._by_place(list(ways[0].finditer(line))) or [unquoted(c) for c in usual]

    def _by_place(self, found: list[re.Match[str]]) -> Row | None:
        """A line with empty cells, if each of the others stands under just one column."""
        row = [""] * self.width
        for cell in found:
            under = [
                at for at, (a, b) in enumerate(self.spans) if a <= cell.end() and cell.start() <= b
            ]
            if len(under) != 1 or row[under[0]]:
                return None
            row[under[0]] = unquoted(cell[0])
        return row


def plain_spaces(text: str) -> str:
    """No-break spaces as ordinary ones, except where they group thousands."""
    return _PADDING.sub(" ", text) if "\u00a0" in text else text


def lines_of(text: str) -> list[str]:
    return text.removesuffix("\n").split("\n")


def unquoted(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def _delimited(text: str, character: str) -> list[Row]:
    lines = lines_of(text)
    if '"' not in text:
        return [line.split(character) for line in lines]
    try:
        rows = list(
            csv.reader(io.StringIO(text), delimiter=character, skipinitialspace=True, strict=True)
        )
    except csv.Error:  # a quotation mark that is never closed, or text after one that is
        return [_one_line(line, character) for line in lines]
    # Two ditto marks would swallow the rows between them.
    usual = Counter(line.count(character) for line in lines).most_common(1)[0][0]
    unpaired = [line for line in lines if line.count('"') % 2]
    whole_rows = usual and all(line.count(character) == usual for line in unpaired)
    if unpaired and whole_rows:
        return [_one_line(line, character) for line in lines]
    return rows


def _one_line(line: str, character: str) -> Row:
    if line.count('"') % 2 or len(line) > csv.field_size_limit():
        return [unquoted(cell) for cell in line.split(character)]
    return next(csv.reader([line], delimiter=character, skipinitialspace=True))


def is_glued(cell: str) -> bool:
    """Whether a cell looks like several that another separator would part."""
    if is_number(cell):
        return False
    parts = re.split("[,;\t|]", cell.strip()[:200])
    if len(parts) > 1:
        return 2 * sum(map(is_number, parts)) >= len(parts)
    words = cell.split()
    return len(words) > 1 and all(map(is_number, words))
