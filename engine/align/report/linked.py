"""The tables, findings and methods of tests that are linked by shared stimuli."""

from collections.abc import Iterator

import numpy as np

from engine.align.assess.jackknife import Linkage
from engine.align.assess.shared_stimuli import pooled_differences
from engine.align.report.tables import points_table, shared_table
from engine.align.setup.scores import Scores
from engine.align.setup.stimuli import FEWEST_SHARED
from engine.prose import counted, listed, quoted, roughly
from engine.result import (
    Estimate,
    Finding,
    ResultTable,
    Statistic,
    estimates_table,
    statistics_table,
)
from engine.version import VERSION

_FEW_SHARED = 10
# Below this correlation, under half of one test's variance is found again in the other.
_POOR = 0.7
# Shared stimuli with less than this share of a test's SD leave most of its scale untested.
_NARROW = 0.4


def tables(scores: Scores, linkage: Linkage) -> Iterator[ResultTable]:
    found = linkage.corrections
    rows = (
        Estimate(kind, name, *cells[:, at])
        for at, name in enumerate(found.names)
        for kind, cells in (("gain", found.gains), ("offset", found.offsets))
    )
    yield estimates_table(rows, {"gain": "Gain", "offset": "Offset"}, title="Gains and offsets")
    yield shared_table(linkage.shared, "Shared stimuli, each held out")
    counts = zip(("", *scores.names), (scores.rows.counts.sum(), *scores.rows.counts), strict=True)
    statistics = [
        Statistic("iterations", "", 1),
        Statistic("rmse", "", pooled_differences(linkage.shared)[0]),
        *(Statistic("points", name, count) for name, count in counts),
    ]
    yield statistics_table(statistics, {"rmse": "RMS difference, held out", "points": "Rows"})
    yield points_table(scores, [scores.corrected(found.gains[0], found.offsets[0])])


def findings(scores: Scores, linkage: Linkage) -> Iterator[Finding]:
    gains, _, low, _ = linkage.corrections.gains
    names = np.array(scores.names, dtype=object)
    if unlinked := list(names[np.isnan(gains)]):
        yield Finding(
            "warning",
            f'Nothing links {quoted(unlinked)} to "{scores.reference}", so there is no gain or '
            f"offset. A link needs {FEWEST_SHARED} or more stimuli in common with a linked test.",
        )
    if rough := list(
        names[(linkage.network.narrowest < _FEW_SHARED) | np.isnan(low) & ~np.isnan(gains)]
    ):
        yield Finding(
            "warning",
            f"The link to {quoted(rough)} rests on fewer than {_FEW_SHARED} shared stimuli, so it "
            "is rough. A dozen, from worst to best, are usually enough.",
        )
    yield from _about_links(scores, linkage)
    if len(rows := linkage.discordant):
        ((table, (row,)),) = scores.pool.places(rows[:1]).items()
        yield Finding(
            "warning",
            f"Two tests disagree far more about some stimuli than about the rest, such as row "
            f'{row + 1} of "{table}". Check those rows for slips, or exclude them.',
            scores.pool.places(rows),
            excludable=True,
        )
    after, before = pooled_differences(linkage.shared)
    if np.isfinite(after):
        cases = counted(sum(pair.stimuli for pair in linkage.shared), "case")
        yield Finding(
            "good" if after < 0.9 * before else "note",
            f"In {cases} two tests rated the same stimulus. Converted by a fit that had not seen "
            f"it, their scores differ by {roughly(after)} (RMS), against {roughly(before)} with "
            "only the scale ends mapped.",
        )
    if turned := list(names[gains < 0]):
        yield Finding("note", f"The scores of {quoted(turned)} run opposite to the reference's.")
    yield from scores.findings


def _about_links(scores: Scores, linkage: Linkage) -> Iterator[Finding]:
    poor = [pair for pair in linkage.shared if pair.stimuli >= _FEW_SHARED and pair.pearson < _POOR]
    if poor:
        pairs = [f'"{p.data_set}" and "{p.other_set}" (r = {p.pearson:.2f})' for p in poor]
        # Within two standard errors of no correlation at all.
        chance = all(p.pearson * np.sqrt(p.stimuli - 1) < 2 for p in linkage.shared)
        yield Finding(
            "problem" if chance else "warning",
            f"{listed(pairs, 3)} agree poorly on the stimuli that they share, so the gains mean "
            f'little. Check that a name in "{scores.settings.stimulus}" means the same in each.',
        )
    if copies := [pair for pair in linkage.shared if pair.rms_by_scale_ends == 0]:
        yield Finding(
            "warning",
            f'"{copies[0].data_set}" and "{copies[0].other_set}" have the very same numbers for '
            f'what they share. Check that "{scores.settings.score}" is what each test found.',
        )
    if narrow := [scores.names[at] for at in np.flatnonzero(linkage.coverage < _NARROW)]:
        yield Finding(
            "warning",
            f"The shared stimuli cover little of the scores of {quoted(narrow)}, so the line is "
            "untested over most of the scale. Share some better and some worse stimuli.",
        )


def methods(scores: Scores, linkage: Linkage) -> str:
    linked = np.isfinite(linkage.corrections.gains[0])
    unit = "source" if linkage.by_source else "shared stimulus"
    return (
        f"{scores.rows.counts[linked].sum():,} scores from {linked.sum()} tests were put on the "
        f"scale of {scores.reference} with MultiFit {VERSION}. Pairs of tests were linked by the "
        "line that matches the means and standard deviations of their scores for the stimuli that "
        "they share (linear equating). The links were combined by weighted least squares. Standard "
        f"errors and 95% intervals come from a jackknife that left out each {unit} in turn, which "
        "also gave the held-out differences."
    )
