"""A link by shared stimuli, refitted without each of them: intervals and a held-out check."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import stdtrit

from engine.align.assess.corrections import Corrections
from engine.align.assess.shared_stimuli import SharedPair, agreement
from engine.align.setup.scores import Scores
from engine.align.setup.stimuli import Overlap, overlaps, stimulus_codes, usable_links
from engine.align.solve.linking import Network, link, network
from engine.align.solve.moments import Model, Moments
from engine.data.numeric import Flags, Floats, Ints
from engine.progress import Progress, Step

_MOST_GROUPS = 200
_FEWEST_SOURCES = 5
# In widths that hold four fifths of the residuals: 6 SD, if they are normal.
_FAR, _FEWEST_TO_SCREEN = 4.7, 10


@dataclass(frozen=True, eq=False)
class Linkage:
    """Gains and offsets are NaN for the sets that nothing links to the reference.

    `shared` compares each stimulus by a fit that did not see it.
    """

    network: Network
    corrections: Corrections
    shared: list[SharedPair]
    coverage: Floats  # the largest SD of a set's shared scores, over that of all its scores
    discordant: Ints  # the pooled rows of stimuli on which two sets disagree wildly
    by_source: bool


@np.errstate(all="ignore")
def link_by_stimuli(
    scores: Scores, progress: Progress, found: Sequence[Overlap] | None = None
) -> Linkage:
    codes = stimulus_codes(scores.pool, scores.settings)
    links = usable_links(scores, overlaps(scores, codes, progress) if found is None else found)
    group_of, by_source = _groups(scores, codes, links)
    count = group_of.max() + 1
    origins = np.array([each.scores.mean(axis=1) for each in links])
    sums = np.zeros((count, len(links), 3, 3))
    for at, each in enumerate(links):
        progress(Step("Linking the tests", at / len(links)))
        cells = np.column_stack([each.scores.T - origins[at], np.ones(len(each.stimuli))])
        np.add.at(sums[:, at], group_of[each.stimuli], cells[:, :, None] * cells[:, None, :])
    moments = Moments.from_sums(sums.sum(axis=0), origins)
    pairs = np.array([(each.one, each.other) for each in links])
    chain = network(pairs, moments, len(scores.names), scores.reference_at)
    gains, offsets = link(chain, moments)

    rest = Moments.from_sums(sums.sum(axis=0) - sums, origins)
    # What is left of a link's spread may be only rounding, once the one unlike score is out.
    rest.covariance[np.abs(rest.covariance) < 1e-10 * np.abs(moments.covariance)] = 0
    refits = np.empty((2, count, len(gains)))
    for at in range(count):
        progress(Step("Leaving out each stimulus", at / count))
        refits[:, at] = link(chain, rest[np.array(at)])

    def error(values: Floats) -> Floats:
        return np.asarray(np.sqrt((count - 1) * values.var(axis=0)))

    units = replace(moments, mass=np.count_nonzero(sums[..., -1, -1], axis=0).astype(float))
    narrowest = network(pairs, units, len(gains), scores.reference_at).narrowest
    t = stdtrit(np.minimum(narrowest, count) - (1 if by_source else 2), 0.975)
    log_error, offset_error = error(np.log(np.abs(refits[0]))), error(refits[1])
    gain_ends = np.sort(gains * np.exp(np.outer([-1, 1], t * log_error)), axis=0)
    offset_ends = offsets + np.outer([-1, 1], t * offset_error)
    corrections = Corrections(
        scores.names,
        np.array([gains, np.abs(gains) * log_error, *gain_ends]),
        np.array([offsets, offset_error, *offset_ends]),
        error(refits[0] * scores.mean_scores + refits[1]),
    )
    links = [each for each in links if chain.signs[each.one]]

    # A scale that turned out to run the other way is compared with its ends swapped.
    lengths = np.diff(scores.ends)[:, 0]
    turned = gains * lengths * lengths[scores.reference_at] < 0
    oriented = replace(scores, ends=np.where(turned[:, None], scores.ends[:, ::-1], scores.ends))
    shared = [
        agreement(oriented, each, *refits[:, group_of[each.stimuli]])._replace(
            corrected=agreement(oriented, each, gains, offsets).corrected
        )
        for each in links
    ]
    coverage = np.full(len(gains), np.nan)
    for each in links:
        np.fmax.at(coverage, [each.one, each.other], each.scores.std(axis=1))
    discordant = np.zeros(len(codes), dtype=bool)
    for each in links:
        theirs = np.isin(scores.rows.sets, (each.one, each.other))
        discordant |= theirs & np.isin(codes, each.stimuli[_discordant(each.scores)])
    coverage /= scores.score_sds
    return Linkage(chain, corrections, shared, coverage, np.flatnonzero(discordant), by_source)


def link_every_group(
    scores: Scores, found: Sequence[Overlap], known: Model, progress: Progress
) -> Corrections | None:
    """A group that shares nothing with the reference hangs from one of its sets, as `known`."""
    links, names = [each for each in found if each.links], scores.names
    if not links:
        return None
    gains, offsets = np.full((2, 4, len(names)), np.nan)
    errors, through = np.full(len(names), np.nan), np.full(len(names), "", dtype=object)
    while links:
        members = {at for each in links for at in (each.one, each.other)}
        first = scores.reference_at if scores.reference_at in members else min(members)
        settings = replace(scores.settings, reference=names[first])
        group = link_by_stimuli(replace(scores, settings=settings), progress, links).corrections
        own = np.isfinite(group.gains[0])
        links = [each for each in links if not own[each.one]]
        if first != scores.reference_at:
            own[first], through[own] = False, names[first]
        gain, offset = known.gains[first], known.offsets[first]
        for whole, part, shift in ((gains, group.gains, 0), (offsets, group.offsets, offset)):
            value, error, *ends = gain * part[:, own]
            whole[:, own] = value + shift, np.abs(error), *np.sort(ends, axis=0) + shift
        errors[own] = abs(gain) * group.level_errors[own]
    return Corrections(names, gains, offsets, errors, tuple(through))


def _discordant(scores: Floats) -> Flags:
    """The stimuli far from a line that they cannot pull, and that hold most of the error."""
    if scores.shape[1] < _FEWEST_TO_SCREEN:
        return np.zeros(scores.shape[1], dtype=bool)
    low, high = np.quantile(scores, [0.2, 0.8], axis=1, keepdims=True)
    ours, theirs = (scores - np.median(scores, axis=1, keepdims=True)) / (high - low)
    slope = np.nanmedian(
        (theirs - np.roll(theirs, len(ours) // 2)) / (ours - np.roll(ours, len(ours) // 2))
    )
    residuals = theirs - slope * ours
    squares = (residuals - np.median(residuals)) ** 2
    far = squares > _FAR**2 * np.quantile(squares, 0.8) + 0.01
    return np.asarray(far & (squares[far].sum() > squares.sum() / 2))


def _groups(scores: Scores, codes: Ints, links: Sequence[Overlap]) -> tuple[Ints, bool]:
    """The group in which each shared stimulus is left out: its source's, if there are enough."""
    units = np.arange(codes.max() + 1)
    by_source = False
    if scores.sources is not None:
        rated = (codes >= 0) & (scores.rows.sets >= 0)
        sources = np.full(len(units), scores.sources.max())
        np.minimum.at(sources, codes[rated], scores.sources[rated])
        by_source = all(len(np.unique(sources[each.stimuli])) >= _FEWEST_SOURCES for each in links)
        units = sources if by_source else units
    shared = np.unique(units[np.concatenate([each.stimuli for each in links])])
    return np.minimum(np.searchsorted(shared, units), len(shared) - 1) % _MOST_GROUPS, by_source
