"""The paper's costs, which multiply the residuals, and the scores' confidence intervals."""

from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from engine.align.settings import AlignSettings
from engine.align.setup.columns import matching
from engine.align.solve.rows import Rows
from engine.data.numeric import Flags, Floats
from engine.data.pool import Pool
from engine.errors import InputError
from engine.prose import counted
from engine.result import Finding

# For each kind of costs that is read from a column: the setting that names it, and what it holds.
COST_COLUMNS = {
    "column": ("cost_column", "costs"),
    "sd": ("sd", "standard deviations"),
    "interval": ("interval", "confidence intervals"),
}


def cost_column(settings: AlignSettings) -> tuple[str, str] | None:
    """The column that the costs come from, if any, and the setting that names it."""
    if settings.costs not in COST_COLUMNS:
        return None
    setting, holds = COST_COLUMNS[settings.costs]
    if not getattr(settings, setting):
        raise InputError(f"Choose the column of {holds} that the costs come from.", setting)
    return getattr(settings, setting), setting


def vote_counts(pool: Pool, settings: AlignSettings) -> Floats:
    """For each row, from the votes column or else the size of its test's panel; NaN if unknown."""
    sizes = np.array([*(settings.panel_size.get(name, np.nan) for name in pool.names), np.nan])
    if not settings.votes:
        return sizes[pool.sets]
    votes = matching.optional_numbers(pool.tables, settings.votes, settings.match, "votes")
    return np.where(np.isfinite(votes), votes, sizes[pool.sets])


def half_widths(pool: Pool, settings: AlignSettings) -> Floats | None:
    """Of each score's 95% interval, on its own scale: NaN where unknown, None if all are."""
    widths = None
    if settings.sd and (settings.votes or settings.panel_size):
        sd = matching.optional_numbers(pool.tables, settings.sd, settings.match, "sd")
        votes = vote_counts(pool, settings)
        votes = np.where(votes >= 2, votes, np.nan)
        distinct = np.unique(votes)
        widths = (
            sd * (stdtrit(distinct - 1, 0.975) / np.sqrt(distinct))[distinct.searchsorted(votes)]
        )
    if settings.interval:
        given = matching.optional_numbers(
            pool.tables, settings.interval, settings.match, "interval"
        )
        widths = given if widths is None else np.where(np.isfinite(given), given, widths)
    return None if widths is None else np.where(widths >= 0, widths, np.nan)


def row_costs(
    pool: Pool, rows: Rows, names: Sequence[str], end_gains: Floats, settings: AlignSettings
) -> tuple[Floats | None, list[Finding]]:
    """A cost for each row, or None if all are alike, and what was done to get them."""
    if settings.costs == "equal":
        return (1 / np.sqrt(rows.counts))[rows.sets], []
    if (source := cost_column(settings)) is None:
        return None, []
    column, setting = source
    used = rows.sets >= 0
    values = matching.optional_numbers(pool.tables, column, settings.match, setting)
    values[~used] = 1
    _refuse(pool, values < 0, f'a negative number in "{column}"', setting)
    if settings.costs == "column":
        return values / values[used].max(), []

    errors, findings = _floored(pool, rows, names, values, column, setting)
    if settings.costs == "sd":
        votes = np.where(used, vote_counts(pool, settings), 1)
        if np.isfinite(votes[used]).any():
            remedy = "Give its test's votes for each score, or exclude the row."
            _refuse(pool, ~(votes > 0), "no number of votes", "panel_size", remedy)
            errors /= np.sqrt(votes)
        else:
            text = "No numbers of votes were given, so the costs take them to be all alike."
            findings.append(Finding("note", text))
    # On the reference's scale, or a test scored 0 to 100 would count for next to nothing.
    errors *= np.abs(end_gains)[rows.sets]
    return errors[used].min() / errors, findings


def _floored(
    pool: Pool, rows: Rows, names: Sequence[str], errors: Floats, column: str, setting: str
) -> tuple[Floats, list[Finding]]:
    """An error bar of 0 would be an infinite cost: it becomes the smallest other in its set."""
    zero = np.flatnonzero(errors == 0)
    if not len(zero):
        return errors, []
    errors[zero] = np.nan
    smallest, _ = Rows([[errors]], rows.sets, rows.set_count).limits(0)
    if np.isnan(smallest).any():
        name = names[int(np.isnan(smallest).argmax())]
        text = f'Column "{column}" is 0 in every row of "{name}". Choose other costs.'
        raise InputError(text, setting)
    errors[zero] = smallest[rows.sets[zero]]
    text = (
        f'Column "{column}" is 0 in {counted(len(zero), "row")}, which would count infinitely. '
        "The smallest other value of the same set was used there."
    )
    return errors, [Finding("note", text, pool.places(zero))]


def _refuse(
    pool: Pool, wrong: Flags, fault: str, setting: str, remedy: str = "Correct or exclude it."
) -> None:
    if wrong.any():
        ((table, rows),) = pool.places(np.flatnonzero(wrong)[:1]).items()
        raise InputError(f'Row {rows[0] + 1} of "{table}" has {fault}. {remedy}', setting)
