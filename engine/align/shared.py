"""Where two tests rated the same stimuli, how well their corrected scores agree.

The fit never uses the names, so this checks it against something that it did not see.
"""

from itertools import combinations

import numpy as np

from engine.align import matching
from engine.align.problem import Problem
from engine.data import Table
from engine.data.numeric import Floats, Ints
from engine.progress import Progress, Step
from engine.prose import counted, roughly
from engine.result import Finding, Result, ResultTable

_WORDS = {
    "data_set": "Data set",
    "other_set": "Compared with",
    "stimuli": "Shared stimuli",
    "pearson": "Pearson r",
    "mean_difference": "Mean difference",
    "rms_difference": "RMS difference",
    "rms_by_scale_ends": "RMS difference, scale ends only",
}
_MOST_PAIRS_DRAWN, _MOST_POINTS_DRAWN = 3, 1000


def shared_stimuli(problem: Problem, corrected: Floats, progress: Progress) -> Result:
    settings, names = problem.settings, problem.names
    if not settings.stimulus:
        return Result(True)
    codes, _ = matching.labels(problem.pool.tables, settings.stimulus, settings.match, "stimulus")
    by_ends = problem.rows.corrected(*problem.by_ends[:2])
    means = []
    for at in range(len(names)):
        progress(Step("Finding shared stimuli", at / len(names)))
        rows = np.flatnonzero((problem.rows.sets == at) & (codes >= 0))
        means.append(_means(codes[rows], corrected[rows], by_ends[rows]))
    lines, counts, drawn = [], [], []
    for one, other in combinations(range(len(names)), 2):
        progress(Step("Comparing shared stimuli", one / len(names)))
        _, here, there = np.intersect1d(means[one][0], means[other][0], True, True)
        if len(here):
            first, second = means[one][1][:, here], means[other][1][:, there]
            lines.append((names[one], names[other], len(here), *_agreement(first, second)))
            counts.append(len(here))
            drawn.append(np.array([first[0], second[0]])[:, :: 1 + len(here) // _MOST_POINTS_DRAWN])
    if not lines:
        text = f'No two sets share a name in "{settings.stimulus}", so none could be compared.'
        return Result(True, (Finding("note", text),))
    order = sorted(range(len(lines)), key=lambda at: -counts[at])
    cells = zip(*(lines[at] for at in order), strict=True)
    table = Table.of("shared_stimuli", dict(zip(_WORDS, cells, strict=True)))
    arrays = {f"shared_{place}": drawn[at] for place, at in enumerate(order[:_MOST_PAIRS_DRAWN])}
    return Result(True, (_finding(table),), (ResultTable(table, "Shared stimuli", _WORDS),), arrays)


def _means(codes: Ints, *columns: Floats) -> tuple[Ints, Floats]:
    """The stimuli of one set, and the mean of each column for each: some are rated twice."""
    stimuli, place, times = np.unique(codes, return_inverse=True, return_counts=True)
    return stimuli, np.array([np.bincount(place, column) / times for column in columns])


@np.errstate(all="ignore")
def _agreement(first: Floats, second: Floats) -> tuple[float, ...]:
    """Each holds the corrected scores, then the scores with only the scale ends mapped."""
    pearson = np.corrcoef(first[0], second[0])[0, 1] if first.shape[1] > 2 else np.nan
    return pearson, np.mean(second[0] - first[0]), *np.sqrt(np.mean((second - first) ** 2, axis=1))


def _finding(table: Table) -> Finding:
    after, before = (
        np.sqrt(np.average(table[name] ** 2, weights=table["stimuli"]))
        for name in ("rms_difference", "rms_by_scale_ends")
    )
    text = (
        f"In {counted(int(table['stimuli'].sum()), 'case')} two tests rated the same stimulus. "
        f"The corrected scores differ by {roughly(after)} (RMS), against {roughly(before)} "
        "with only the scale ends mapped."
    )
    if after > 1.1 * before:
        return Finding("warning", f"{text} Aligning moved them apart: doubt the gains.")
    return Finding("good" if after < before else "note", text)
