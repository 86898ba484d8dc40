"""The parameters that a few are to be chosen from."""

from dataclasses import dataclass, replace

import numpy as np

from engine.align.setup.columns import matching
from engine.align.setup.scores import Scores
from engine.align.solve.rows import Rows
from engine.data.numeric import Floats, Ints

_SAMPLE = 20_000


@dataclass(frozen=True, eq=False)
class Candidates:
    """Their empty cells count as the set's mean, so that a gappy one costs the others no rows."""

    names: tuple[str, ...]
    columns: Rows
    means: Floats  # by set and candidate
    sd: Floats  # infinite for one that is never to be chosen

    @classmethod
    @np.errstate(all="ignore")
    def of(cls, scores: Scores) -> "Candidates":
        names, match = scores.settings.parameters or (), scores.settings.match
        cells = [
            [matching.numbers(table, name, match, "parameters").values for name in names]
            for table in scores.pool.tables
        ]
        columns = Rows(cells, scores.rows.sets, len(scores.names))
        sample = columns.sample(_SAMPLE)
        values, members = columns.take(sample), np.eye(len(scores.names))[columns.sets[sample]]
        known = np.isfinite(values)
        values = np.where(known, values, 0)
        means = np.nan_to_num(members.T @ values / (members.T @ known))
        sd = np.sqrt(np.mean((known * (values - members @ means)) ** 2, axis=0))
        # Spread within the sets that is only rounding must not be blown up into a parameter.
        varies = sd > 1e-12 * np.abs(means).max(axis=0)
        filled = (members.T @ known > members.sum(axis=0)[:, None] / 2).all(axis=0)
        return cls(names, columns, means, np.where(varies & filled, sd, np.inf))

    def without(self, places: list[int]) -> "Candidates":
        sd = self.sd.copy()
        sd[places] = np.inf
        return replace(self, sd=sd)

    def take(self, rows: Ints, chosen: list[int] | None = None) -> Floats:
        """Pooled rows of some candidates, or of all, in units of their SD within the sets."""
        places = list(range(len(self.names))) if chosen is None else chosen
        cells = [[columns[at] for at in places] for columns in self.columns.tables]
        values, means = Rows(cells, rows, 0).take(rows), self.means[:, places]
        filled = np.where(np.isfinite(values), values, means[self.columns.sets[rows]])
        return np.asarray((filled - means[0]) / self.sd[places])
