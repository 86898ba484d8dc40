"""Telling a panel's raw votes from parameters."""

import re
from collections.abc import Sequence

import numpy as np

from engine.align.setup.columns.roles import number_columns, role
from engine.data import NumberColumn, Table
from engine.data.numeric import Floats

_VIEWER_LETTERS = ("s", "u", "o", "obs", "sub", "vp")
_FEWEST_VIEWERS, _VOTES_SEEN = 4, 300
# Up to 100, whole numbers may well be measurements. It takes more columns to look like a panel.
_FEWEST_ON_SLIDERS = 8


def viewer_columns(table: Table) -> list[str]:
    """The columns that each hold one viewer's votes.

    They agree with one another and with any column of scores, and are named like viewers, hold
    whole numbers on a rating scale, or have that column for their mean.
    """
    free = [c for c in number_columns(table) if role(c.name) in ("", "viewer", "score")]
    by_stem: dict[str, list[NumberColumn]] = {}
    for column in free:
        if (stem := " ".join(re.sub(r"\d+", " ", column.name).casefold().split())) != column.name:
            by_stem.setdefault(stem.strip("_-#.() "), []).append(column)
    unnamed = [c for c in free if not role(c.name) and _are_ratings(c.values[:_VOTES_SEEN])]
    sliders = [c for c in free if not role(c.name) and _are_ratings(c.values[:_VOTES_SEEN], 100)]
    if len(sliders) >= _FEWEST_ON_SLIDERS:
        by_stem["slider"] = sliders
    for stem, group in [*by_stem.items(), ("", unnamed)]:
        named = role(stem) == "viewer" or stem in ("vote", "rating")
        if len(group) >= (2 if named else _FEWEST_VIEWERS):
            scores = [c for c in free if role(c.name) == "score" and c not in group]
            if _are_votes(group, scores, named, stem in _VIEWER_LETTERS):
                return [column.name for column in group]
    return []


def _are_ratings(cells: Floats, most: int = 10) -> bool:
    cells = cells[np.isfinite(cells)]
    return bool(len(cells) and (np.abs(cells) <= most).all() and (cells == cells.round()).all())


@np.errstate(all="ignore")
def _are_votes(
    group: Sequence[NumberColumn], scores: Sequence[NumberColumn], named: bool, lettered: bool
) -> bool:
    if named:
        return True
    cells = cast_votes(np.array([column.values[:_VOTES_SEEN] for column in group]))
    known = np.isfinite(cells)
    mean = np.where(known, cells, 0).sum(axis=0) / known.sum(axis=0)
    # The spread of the means must be well beyond what unrelated columns would give.
    scatter = np.sum(np.where(known, cells - mean, 0) ** 2) / np.sum(known.sum(axis=0) - 1)
    rated = np.isfinite(mean)
    if not rated.any() or not mean[rated].var() > 2 * scatter / known.sum(axis=0)[rated].mean():
        return False
    whole = _are_ratings(cells, 100)
    for score in scores:
        both = rated & np.isfinite(given := score.values[:_VOTES_SEEN])
        if both.sum() > 2:
            same = np.sqrt(np.mean((given - mean)[both] ** 2)) < 0.03 * given[both].std()
            if same or (whole and abs(np.corrcoef(given[both], mean[both])[0, 1]) > 0.9):
                return True
    return not scores and (whole or lettered)


def cast_votes(cells: Floats) -> Floats:
    """Without codes for "did not vote": a lone negative number, or a 99 far off the scale."""
    values, counts = np.unique(cells[np.isfinite(cells)], return_counts=True)
    if len(values) < 4:
        return cells
    # Beside 0 and 1, a -1 may be a true vote, unless it is a spike below a long scale.
    spike = values[-1] > 5 and counts[0] > 2 * counts[1]
    low = values[0] < 0 <= values[1] and (values[1] - values[0] > 1 or spike)
    high = values[-1] in (99, 999, 9999) and values[-1] > 5 * values[-2]
    return np.where((low & (cells == values[0])) | (high & (cells == values[-1])), np.nan, cells)
