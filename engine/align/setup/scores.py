"""The rows that can be used, with their sets, scales, costs and sources."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np

from engine.align.settings import AlignSettings
from engine.align.setup import costs, refusals
from engine.align.setup.columns import matching
from engine.align.setup.columns.sources import source_codes
from engine.align.setup.scales import end_to_end
from engine.align.solve.moments import Moments
from engine.align.solve.rows import Rows
from engine.data import NumberColumn, Table
from engine.data.numeric import Floats, Ints
from engine.data.pool import Pool
from engine.errors import InputError
from engine.left_out import usable_rows
from engine.method import Inputs
from engine.progress import Progress, Step, quiet
from engine.prose import counted, quoted
from engine.result import Finding


@dataclass(frozen=True, eq=False)
class Scores:
    """What every way of linking the sets starts from."""

    settings: AlignSettings
    pool: Pool
    names: tuple[str, ...]  # of the sets that have rows to fit
    rows: Rows
    costs: Floats | None
    sources: Ints | None  # a number for each row's source, where rows are related
    ends: Floats  # (worst, best) of each set
    unmeasured: tuple[str, ...]  # the sets that have no value of any parameter
    findings: tuple[Finding, ...]

    @property
    def reference(self) -> str:
        return self.settings.reference or ""

    @property
    def reference_at(self) -> int:
        return self.names.index(self.reference)

    @property
    def spans(self) -> Floats:
        """The lengths of the scales."""
        return np.asarray(np.ptp(self.ends, axis=1))

    @property
    def mean_scores(self) -> Floats:
        return self._moments.mean[:, -1]

    @property
    def score_sds(self) -> Floats:
        return np.sqrt(self._moments.covariance[:, -1, -1])

    @cached_property
    def _moments(self) -> Moments:
        return Moments.from_sums(self.rows.sums(None, None, quiet), self.rows.origins)

    def at(self, rows: Ints) -> Floats:
        """The scores in some pooled rows."""
        return Rows([columns[-1:] for columns in self.rows.tables], rows, 0).take(rows)[:, 0]

    def corrected(self, gains: Floats, offsets: Floats) -> Floats:
        """For every pooled row: a score can be corrected even if its row took no part."""
        pairs = np.full((2, len(self.pool.names)), np.nan)
        pairs[:, np.isin(self.pool.names, self.names)] = gains, offsets
        return Rows(self.rows.tables, self.pool.sets, len(self.pool.names)).corrected(*pairs)


def gather_scores(
    inputs: Inputs, settings: AlignSettings, parameters: Sequence[str], progress: Progress
) -> Scores:
    """The rows that have a score and all of `parameters`."""
    progress(Step("Checking the rows"))
    pool = Pool(inputs.of_type(Table), settings.set_column)
    unmeasured = unmeasured_sets(pool, settings) if settings.link == "parameters" else ()
    if settings.reference in unmeasured:
        text = f'"{settings.reference}" has no value of any parameter. Choose another reference.'
        raise InputError(text, "reference")
    rows, names, findings = _usable(pool, settings, parameters, unmeasured)
    if unmeasured:
        text = (
            f"Nothing links {quoted(unmeasured)} to the others, as there is no value of any "
            "parameter. Add those or, if there are shared stimuli, link by them."
        )
        findings.append(Finding("warning", text))
    if settings.reference not in names:
        text = f'Every row of "{settings.reference}" is excluded. Choose another reference set.'
        raise InputError(text, "reference")
    # Only a set with constant scores has no ends, and it cannot be fitted.
    ends = np.array([settings.scale.get(name, (0.0, 1.0)) for name in names])
    end_gains, _ = end_to_end(ends, names.index(settings.reference))
    row_costs, more = costs.row_costs(pool, rows, names, end_gains, settings)
    sources, doubts = _sources(pool, rows, names, settings)
    said = (*findings, *more, *doubts)
    return Scores(settings, pool, names, rows, row_costs, sources, ends, unmeasured, said)


def unmeasured_sets(pool: Pool, settings: AlignSettings) -> tuple[str, ...]:
    """The sets in which every parameter is empty, so long as two others are left."""
    measured = np.zeros(len(pool.names) + 1, dtype=bool)
    for name in settings.parameters or ():
        columns = [matching.numbers(t, name, settings.match, "parameters") for t in pool.tables]
        known = [np.isfinite(column.values) for column in columns]
        if all(each.all() for each in known):
            return ()
        measured[pool.sets[np.concatenate(known)]] = True
    return tuple(compress(pool.names, ~measured)) if measured[:-1].sum() > 1 else ()


def needed_columns(
    table: Table, settings: AlignSettings, parameters: Sequence[str]
) -> list[NumberColumn]:
    """The table's parameters, its score and, if costs come from one, that column."""
    wanted = [(name, "parameters") for name in parameters]
    wanted.append((settings.score or "", "score"))
    if source := costs.cost_column(settings):
        wanted.append(source)
    return [matching.numbers(table, name, settings.match, setting) for name, setting in wanted]


def _usable(
    pool: Pool, settings: AlignSettings, parameters: Sequence[str], unmeasured: Sequence[str]
) -> tuple[Rows, tuple[str, ...], list[Finding]]:
    columns = [needed_columns(table, settings, parameters) for table in pool.tables]
    usable, findings = usable_rows(pool, columns)
    if unmeasured:
        theirs = np.isin(pool.sets, [pool.names.index(name) for name in unmeasured])
        if (usable | theirs).all():  # the sets are named, so their rows need no finding
            findings = []
        usable &= ~theirs
    if settings.costs == "column":
        free = np.flatnonzero(usable & np.concatenate([each[-1].values == 0 for each in columns]))
        usable[free] = False
        if len(free):
            text = f"A cost of 0 left out {counted(len(free), 'row')}."
            findings.append(Finding("note", text, pool.places(free)))
    width = len(parameters) + 1
    values = [[column.values for column in each[:width]] for each in columns]
    rows = Rows(
        values, pool.sets if usable.all() else np.where(usable, pool.sets, -1), len(pool.names)
    )
    small = np.flatnonzero(rows.counts < refusals.FEWEST_ROWS).tolist()
    for at in small:
        own = pool.sets == at
        # Excluding all of a set's rows is how a user leaves it out.
        if pool.names[at] not in unmeasured and (not own.any() or (own & pool.included).any()):
            raise refusals.too_few_rows(pool, columns, at, int(rows.counts[at]))
    if not small:
        return rows, pool.names, findings
    kept = rows.counts > 0
    names = tuple(compress(pool.names, kept))
    if len(names) < 2:
        raise InputError("Fewer than two sets have rows that are not excluded.", "data")
    renumbered = np.append(np.cumsum(kept) - 1, -1)[rows.sets]
    return Rows(values, renumbered, len(names)), names, findings


def _sources(
    pool: Pool, rows: Rows, names: Sequence[str], settings: AlignSettings
) -> tuple[Ints | None, list[Finding]]:
    resampled = settings.bootstrap or settings.folds or settings.choose or settings.stimulus
    if not settings.source or not resampled:
        return None, []
    codes = source_codes(pool, settings)
    # A row that names no source is related to no other.
    sources = np.where(codes >= 0, codes, codes.max() + 1 + np.arange(len(codes)))
    low, high = Rows([[sources.astype(float)]], rows.sets, rows.set_count).limits(0)
    if (settings.bootstrap or settings.folds) and (single := list(compress(names, low == high))):
        raise InputError(
            f'All rows of {quoted(single)} have the same "{settings.source}", and one source '
            "cannot be resampled. Choose another column, or none.",
            "source",
        )
    named = np.bincount(rows.sets[(codes >= 0) & (rows.sets >= 0)], minlength=len(names))
    if not (lacking := list(compress(names, named == 0))):
        return sources, []
    text = (
        f'There is no "{settings.source}" in {quoted(lacking, 4)}, so the rows there were taken as '
        "unrelated. If they share sources, the intervals are too narrow: choose the column under "
        "Matching columns."
    )
    return sources, [Finding("note", text)]
