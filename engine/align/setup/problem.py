"""From tables and settings to what the solver takes, refusing what cannot be fitted."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from engine.align.settings import AlignSettings
from engine.align.setup import refusals
from engine.align.setup.scales import end_to_end
from engine.align.setup.scores import Scores, gather_scores
from engine.align.solve.basis import Basis, whiten
from engine.align.solve.inls import Rules, Start
from engine.align.solve.moments import Model, Moments
from engine.align.solve.rows import Rows
from engine.data.numeric import Floats
from engine.errors import InputError
from engine.method import Inputs
from engine.progress import Progress
from engine.prose import counted

MODEST_ROWS = 50_000
# Rounding alone moves the values by nearly this much, so a finer tolerance might never be met.
_FINEST_TOLERANCE = 1e-13


@dataclass(frozen=True, eq=False)
class Problem(Scores):
    """`moments` are weighted by the costs and `plain` are not; both are in `basis`."""

    parameters: tuple[str, ...]
    basis: Basis
    moments: Moments
    plain: Moments
    rules: Rules

    @cached_property
    def _moments(self) -> Moments:
        return self.plain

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
    parameters = settings.parameters or ()
    scores = gather_scores(inputs, settings, parameters, progress)
    rows, names = scores.rows, scores.names
    unknowns = constants_fitted(len(names), len(parameters))
    if rows.counts.sum() <= unknowns:
        raise InputError(
            f"There are only {counted(rows.counts.sum(), 'usable row')} for {unknowns} gains, "
            "offsets and weights. Choose fewer parameters, or add rows.",
            "parameters",
        )
    basis, moments = _summarise(rows, scores.costs, parameters, progress)
    refusals.refuse_constant_scores(moments, names, settings)
    refusals.refuse_confounded(basis, moments, parameters)
    plain = moments if scores.costs is None else basis.moments(rows, None, progress)
    tolerance = max(settings.tolerance, _FINEST_TOLERANCE)
    rules = Rules(
        scores.reference_at, settings.step, settings.anchored, tolerance, settings.max_iterations
    )
    given = {each.name: getattr(scores, each.name) for each in fields(Scores)}
    return Problem(
        **given, parameters=parameters, basis=basis, moments=moments, plain=plain, rules=rules
    )


def is_modest(rows: int, sets: int, parameters: int) -> bool:
    """Whether resampling takes only a few seconds, and so is done without being asked for."""
    products = (parameters + 2) ** 2
    return rows <= MODEST_ROWS and rows * products <= 2e7 and sets * products <= 2e4 and sets <= 100


def constants_fitted(sets: int, parameters: int) -> int:
    return parameters + 1 + 2 * (sets - 1)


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
