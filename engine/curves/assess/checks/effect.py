"""Whether the curve does better than a constant."""

from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from engine.curves.assess.checks.scatter import Scatter
from engine.curves.solve.likelihood import Deviance
from engine.curves.solve.reweighting import pulls, robust_scales
from engine.data.numeric import Flags, Floats


class Effect(NamedTuple):
    """`chance` is that of so good a fit to scatter alone (the F test). By set:

    flat       y does not change with x
    saturated  flat, but where the other sets end at their highest dose
    missed     y does change, but the curve follows it no better than a constant
    faint      the curve stands out too little from the scatter to be sure
    """

    chance: Floats
    flat: Flags
    saturated: Flags
    missed: Flags
    faint: Flags


def effect(scatter: Scatter, hidden: Flags) -> Effect:
    """`hidden` flags the sets in which something else shows that y is no mere scatter."""
    system = scatter.system
    rss, total = _sums(scatter)
    own = (~system.held & ~system.shared).sum(axis=1)
    freedom, extra = scatter.spread.freedom, np.maximum((~system.held).sum(axis=1) - 1, 1)
    variance, freedom = scatter.moderated(system.per_fit(rss), freedom)
    if scatter.problem.settings.absolute:  # unless the scatter belies the error bars
        trusted = ~(variance > 2)
        variance, freedom = np.where(trusted, 1, variance), np.where(trusted, 1e6, freedom)
    whole = not system.falls_apart and not own.any()
    if whole:
        rss, total = system.per_fit(rss), system.per_fit(total)
    level = total <= np.square(4 * system.roundings)
    gain = np.maximum(total - rss, 0) / extra
    chance = np.where(level, 1, fdtrc(extra, freedom, gain / variance))
    if not _can_vary(scatter):
        chance = np.where(rss > 1.01 * total, 1.0, 0.0)
    # A curve that can bend to any point gains more from scatter than its parameters count for.
    linear = (system.linear | system.held).all()
    unexplained = level | (rss > 0.1 * total)
    poor = (chance > (0.05 if linear else 0.01)) & unexplained
    poor |= _dwarfed(scatter) & (rss > 0.2 * total)
    varies = ~level & (hidden | _varies(scatter, total)) & ~_dwarfed(scatter)
    flat = poor & ~varies & (not whole or system.set_count == 1)
    faint = ~poor & (chance > np.where(unexplained & (not linear), 0.003, 0.05))
    if not system.falls_apart and not whole:  # a faint set leans on the others
        faint &= faint.all()
    return Effect(chance, flat, _saturated(scatter, flat), poor & ~flat, faint)


def _can_vary(scatter: Scatter) -> bool:
    system = scatter.system
    return system.formula.depending_on(system.x)[-1] and not system.held.all()


def _sums(scatter: Scatter) -> tuple[Floats, Floats]:
    """Each set's sums of squares about its curve, and about its mean."""
    system = scatter.system
    if isinstance(system.misfit, Deviance):
        return scatter.sums, system.misfit.about_the_mean(system)
    if system.cholesky is not None and system.set_count == 1:
        ones, y = system.whitened(np.ones(len(system.y))), system.whitened(system.y)
        return scatter.sums, system.summed(np.square(y - ones * (ones @ y) / (ones @ ones)))
    if system.cholesky is not None:
        plain = (system.y - scatter.fitted) * system.root_weights
        return system.summed(np.square(plain)), system.variation
    if not scatter.robust:
        return scatter.sums, system.variation
    z = scatter.residuals / robust_scales(scatter.residuals, system)[system.sets]
    weights = pulls("cauchy", z)[0] * np.square(system.root_weights)
    means = (system.summed(weights * system.y) / system.summed(weights))[system.sets]
    rss, total = (system.summed(weights * (system.y - f) ** 2) for f in (scatter.fitted, means))
    return rss, total


def _varies(scatter: Scatter, total: Floats) -> Flags:
    """Whatever the model: neighbours are alike, or y ranges wider than the usual scatter."""
    system, (usual, lent) = scatter.system, scatter.prior
    if system.set_count == 1 and scatter.sums[0] < 0.5 * total[0] and len(system.y) > 1000:
        return np.array([True])
    counts = system.counts
    smooth = (1 - system.roughness(system.y)) > 2.6 * np.sqrt((counts - 2) / (counts**2 - 1))
    wide = lent > 0 and fdtrc(counts - 1, lent, total / (counts - 1) / usual) < 0.001
    return np.asarray(smooth | wide)


def _dwarfed(scatter: Scatter) -> Flags:
    """The sets of a screen that barely move beside the others, as a blank well drifts."""
    system = scatter.system
    if not scatter.is_screen:
        return np.zeros(system.set_count, dtype=bool)
    starts = system.edges[:-1]
    spans = np.maximum.reduceat(system.y, starts) - np.minimum.reduceat(system.y, starts)
    poor = scatter.sums > 0.2 * system.variation
    return np.asarray(poor & (spans < 0.03 * np.quantile(spans, 0.75)))


def _saturated(scatter: Scatter, flat: Flags) -> Flags:
    system, entry = scatter.system, scatter.problem.model.entry
    clear = ~flat & (scatter.sums < 0.1 * system.variation)
    if not (entry and entry.ecx and flat.any() and clear.any()):
        return np.zeros_like(flat)
    ends = (system.edges[:-1], system.edges[1:] - 1)
    first, last = (scatter.fitted[at[clear]] for at in ends)
    # Nearly all must agree on the level of no effect. A dose of 0 shows it directly.
    none = np.quantile(first, [0.15, 0.85], method="nearest")
    apart = np.abs(system.means - system.means.clip(*none))
    undosed = (system.x["x"][ends[0]] == 0) & (entry.x_kind == "dose")
    return np.asarray(flat & ~undosed & (np.abs(system.means - np.median(last)) < 0.5 * apart))
