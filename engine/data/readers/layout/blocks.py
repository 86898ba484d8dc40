"""Where the tables are among a file's rows: one under another, or side by side."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

from engine.data.readers.cells import Row, is_number
from engine.data.readers.layout.stacked import Block, Strip, position
from engine.data.readers.tables.shape import filled
from engine.data.readers.words import UNITS, USUAL_NAME


def find_blocks(rows: Sequence[Row], tick: Callable[[], object] = tuple) -> list[Block]:
    """The tables, in reading order. Lists of settings and notes are not among them."""
    return [each for block in Strip(rows, tick).blocks() for each in _side_by_side(rows, block)]


def _side_by_side(rows: Sequence[Row], block: Block) -> list[Block]:
    """The block, parted at each empty column that has a table of its own on either side."""
    body = rows[block.top : block.bottom]
    used: set[int] = set()
    for row in body:
        if len(used) < block.right - block.left:
            used.update(at for at in range(block.left, min(block.right, len(row))) if row[at])
    starts = [b for a, b in pairwise(sorted(used)) if b > a + 1]
    if not starts or block.borrowed or len(starts) > 200:
        return [block]
    top = max(0, block.top - 2)  # with the titles
    while top < block.top and len(filled(rows[top])) > len(starts) + 1:
        top += 1

    def within(left: int, right: int) -> list[Block]:
        found = Strip([row[left:right] for row in rows[top : block.bottom]]).blocks()
        return [
            replace(each, top=top + each.top, bottom=top + each.bottom, left=left,
                    right=left + each.right, borrowed=range(0))
            for each in found
        ]  # fmt: skip

    edges = [min(used), *starts, block.right]
    strips = [within(left, right) for left, right in pairwise(edges)]
    cuts, owner = [edges[0]], strips[0]
    for left, strip in zip(starts, strips[1:], strict=True):
        if owner and strip and _stands_alone(rows, owner[0], strip[0]):
            cuts.append(left)
            owner = strip
    if len(cuts) == 1:
        return [block]
    return [each for left, right in pairwise([*cuts, block.right]) for each in within(left, right)]


def _stands_alone(rows: Sequence[Row], left: Block, right: Block) -> bool:
    """Columns beyond a gap may be further replicates. They are a table if they have an x too."""
    if min(left.right - left.left, right.right - right.left) < 2:
        return False
    ours, theirs = (
        ["".join(row[each.left : each.left + 1]) for row in rows[each.top : each.bottom]]
        for each in (left, right)
    )
    if ours == theirs or (theirs[0] and ours[0] == theirs[0] and not is_number(ours[0])):
        return True
    name = re.split(r"[ _(\[/]", theirs[0])[0]
    values = [position(cell) for cell in theirs[1:] if cell and not UNITS.fullmatch(cell)]
    ordered = len({b > a for a, b in pairwise(values)}) == 1
    other_rows = left.top != right.top or abs(left.bottom - right.bottom) > 1
    return ordered and (other_rows or bool(USUAL_NAME.fullmatch(name)))
