"""From tables and settings to what the solver takes, refusing what cannot be fitted."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from engine.align.settings import AlignSettings
from engine.align.setup import costs, matching, refusals
from engine.align.setup.scales import end_to_end
from engine.align.solve.basis import Basis, whiten
from engine.align.solve.inls import Rules, Start
from engine.align.solve.moments import Model, Moments
from engine.align.solve.rows import Rows
from engine.data import NumberColumn, Table
from engine.data.numeric import Floats, Ints
from engine.data.pool import Pool
from engine.errors import InputError
from engine.left_out import usable_rows
from engine.method import Inputs
from engine.progress import Progress, Step
from engine.prose import counted, quoted
from engine.result import Finding

MODEST_ROWS = 50_000
# Rounding alone moves the values by nearly this much, so a finer tolerance might never be met.
_FINEST_TOLERANCE = 1e-13


@dataclass(frozen=True, eq=False)
class Problem:
    """`moments` are weighted by the costs and `plain` are not; both are in `basis`."""

    settings: AlignSettings
    pool: Pool
    names: tuple[str, ...]  # of the sets that are fitted
    parameters: tuple[str, ...]
    rows: Rows
    costs: Floats | None
    basis: Basis
    moments: Moments
    plain: Moments
    sources: Ints | None  # a number for each row's source, where rows are related
    ends: Floats  # (worst, best) of each set
    rules: Rules
    findings: tuple[Finding, ...]

    @property
    def reference(self) -> str:
        return self.names[self.rules.reference]

    @property
    def modest(self) -> bool:
        return is_modest(len(self.pool), len(self.pool.names), len(self.parameters))

    @property
    def thorough(self) -> bool:
        """Whether to sort the rows for their ranks, which takes longer than fitting very many."""
        return len(self.pool) <= MODEST_ROWS or bool(self.settings.folds)

    @property
    def as_batch(self) -> Moments:
        """The moments as the only one of several problems."""
        return self.moments[np.arange(len(self.names))[None]]

    @property
    def by_ends(self) -> Start:
        """The scale ends mapped onto the reference's, with the error ratios asked for."""
        gains, offsets = end_to_end(self.ends, self.rules.reference)
        ratios = [self.settings.set_ratio.get(name, self.settings.ratio) for name in self.names]
        return Start(gains, offsets, self.in_own_units(np.array(ratios)))

    @property
    def start(self) -> Start:
        start = self.by_ends
        for at, name in enumerate(self.names):
            if name in self.settings.start and name != self.reference:
                start.gains[at], start.offsets[at] = self.settings.start[name]
        return start

    def start_at(self, model: Model) -> Start:
        """For refits of the same problem, which settle soonest from its solution."""
        return self.by_ends._replace(gains=model.gains, offsets=model.offsets)

    def in_own_units(self, ratios: Floats) -> Floats:
        """Mapping a set's scores by a gain multiplies their error power by its square."""
        if self.settings.own_units:
            return ratios
        return ratios / end_to_end(self.ends, self.rules.reference)[0] ** 2


def prepare(inputs: Inputs, settings: AlignSettings, progress: Progress) -> Problem:
    """The problem for completed settings that name only columns and sets that exist."""
    progress(Step("Checking the rows"))
    pool = Pool(inputs.of_type(Table), settings.set_column)
    parameters = settings.parameters or ()
    rows, names, findings = _usable(pool, settings)
    unknowns = constants_fitted(len(names), len(parameters))
    if rows.counts.sum() <= unknowns:
        raise InputError(
            f"There are only {counted(rows.counts.sum(), 'usable row')} for {unknowns} gains, "
            "offsets and weights. Choose fewer parameters, or add rows.",
            "parameters",
        )
    if settings.reference not in names:
        text = f'Every row of "{settings.reference}" is excluded. Choose another reference set.'
        raise InputError(text, "reference")
    reference = names.index(settings.reference)
    # Only a set with constant scores has no ends, and it is refused below.
    ends = np.array([settings.scale.get(name, (0.0, 1.0)) for name in names])
    row_costs, more = costs.row_costs(pool, rows, names, end_to_end(ends, reference)[0], settings)
    basis, moments = _summarise(rows, row_costs, parameters, progress)
    refusals.refuse_constant_scores(moments, names, settings)
    refusals.refuse_confounded(basis, moments, parameters)
    plain = moments if row_costs is None else basis.moments(rows, None, progress)
    tolerance = max(settings.tolerance, _FINEST_TOLERANCE)
    rules = Rules(reference, settings.step, settings.anchored, tolerance, settings.max_iterations)
    return Problem(
        settings,
        pool,
        names,
        parameters,
        rows,
        row_costs,
        basis,
        moments,
        plain,
        _sources(pool, rows, names, settings),
        ends,
        rules,
        (*findings, *more),
    )


def is_modest(rows: int, sets: int, parameters: int) -> bool:
    """Whether resampling takes only a few seconds, and so is done without being asked for."""
    products = (parameters + 2) ** 2
    return rows <= MODEST_ROWS and rows * products <= 2e7 and sets * products <= 2e4 and sets <= 100


def constants_fitted(sets: int, parameters: int) -> int:
    return parameters + 1 + 2 * (sets - 1)


def needed_columns(table: Table, settings: AlignSettings) -> list[NumberColumn]:
    """The table's parameters, its score and, if costs come from one, that column."""
    wanted = [(name, "parameters") for name in settings.parameters or ()]
    wanted.append((settings.score or "", "score"))
    if source := costs.cost_column(settings):
        wanted.append(source)
    return [matching.numbers(table, name, settings.match, setting) for name, setting in wanted]


def _usable(pool: Pool, settings: AlignSettings) -> tuple[Rows, tuple[str, ...], list[Finding]]:
    columns = [needed_columns(table, settings) for table in pool.tables]
    usable, findings = usable_rows(pool, columns)
    if settings.costs == "column":
        free = np.flatnonzero(usable & np.concatenate([each[-1].values == 0 for each in columns]))
        usable[free] = False
        if len(free):
            text = f"A cost of 0 left out {counted(len(free), 'row')}."
            findings.append(Finding("note", text, pool.places(free)))
    width = len(settings.parameters or ()) + 1
    values = [[column.values for column in each[:width]] for each in columns]
    rows = Rows(
        values, pool.sets if usable.all() else np.where(usable, pool.sets, -1), len(pool.names)
    )
    small = np.flatnonzero(rows.counts < refusals.FEWEST_ROWS).tolist()
    for at in small:
        own = pool.sets == at
        # Excluding all of a set's rows is how a user leaves it out.
        if not own.any() or (own & pool.included).any():
            raise refusals.too_few_rows(pool, columns, at, int(rows.counts[at]))
    if not small:
        return rows, pool.names, findings
    kept = rows.counts > 0
    names = tuple(compress(pool.names, kept))
    if len(names) < 2:
        raise InputError("Fewer than two sets have rows that are not excluded.", "data")
    renumbered = np.append(np.cumsum(kept) - 1, -1)[rows.sets]
    return Rows(values, renumbered, len(names)), names, findings


def _sources(pool: Pool, rows: Rows, names: Sequence[str], settings: AlignSettings) -> Ints | None:
    if not settings.source or not (settings.bootstrap or settings.folds):
        return None
    codes, labels = matching.labels(pool.tables, settings.source, settings.match, "source")
    # A row that names no source is related to no other.
    sources = np.where(codes >= 0, codes, len(labels) + np.arange(len(codes)))
    low, high = Rows([[sources.astype(float)]], rows.sets, rows.set_count).limits(0)
    if single := list(compress(names, low == high)):
        raise InputError(
            f'All rows of {quoted(single)} have the same "{settings.source}", and one source '
            "cannot be resampled. Choose another column, or none.",
            "source",
        )
    return sources


def _summarise(
    rows: Rows, costs: Floats | None, names: Sequence[str], progress: Progress
) -> tuple[Basis, Moments]:
    """The basis for these rows and each set's moments in it. `names` are the parameters'."""
    centre = rows.origins[0, :-1]
    sums = rows.sums(costs, None, progress)
    if not np.isfinite(sums).all():
        raise InputError("Some numbers are too large to square. Give them in larger units.")
    moments = Moments.from_sums(sums, rows.origins - np.append(centre, 0))
    refusals.refuse_constant_parameters(moments, centre, names)
    basis, moments = whiten(rows, costs, centre, moments, progress)
    refusals.refuse_collinear(basis, names)
    return basis, moments
