"""What a table or a grid is called."""

import re
from collections.abc import Sequence
from itertools import dropwhile, takewhile

from engine.data.quantities.times import is_time
from engine.data.readers.cells import Row, is_missing, is_number
from engine.data.readers.tables.shape import SURE_COMMENT, filled
from engine.data.readers.words import RULE

_SECTION = re.compile(r"\[.+\]")
_LABEL = re.compile(r"(label|name):? (.+)", re.IGNORECASE)
_MARKER = re.compile(r"\W*(end|start|begin)[ _]?(of|\W*$|data|header)", re.IGNORECASE)


def title_above(rows: Sequence[Row], top: int, floor: int = 0) -> str:
    """The name that is given over row `top`, as in [Results], or else the short line above it."""
    above = [filled(rows[at]) for at in range(top - 1, max(floor, top - 20) - 1, -1)]
    above = [cells for cells in above if not (cells and all(map(RULE.fullmatch, cells)))]
    for cells in takewhile(bool, above[not any(above[:1]) :]):
        if len(cells) == 1 and _SECTION.fullmatch(cells[0]):
            return cells[0][1:-1]
    cells, higher = [*dropwhile(lambda cells: not cells, above[:4]), [], []][:2]
    if len(cells) == 1 == len(higher) and is_number(cells[0]):
        cells = higher
    if cells and SURE_COMMENT.match(cells[0]):
        cells = [" ".join(cells).lstrip("#%/ ")]
    colon = bool(cells) and cells[0].endswith(":")
    setting = len(cells) > 1 and (is_time(cells[1]) or (is_number(cells[1]) and not colon))
    most = max(1, min(3, len(filled(rows[top])) - any(rows[top][:1])))
    if not cells or setting or len(cells) > most:
        labels = (_LABEL.fullmatch(" ".join(each)) for each in above)
        return next((found[2][:60] for found in labels if found), "")
    title = " ".join(cells if colon else cells[:1]).strip(" :=*-")[:60]
    return "" if _MARKER.match(title) or is_missing(title) else title
