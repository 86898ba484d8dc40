"""From data sets and settings to the arrays that the solvers take."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.data import Axis
from engine.data.numeric import Floats
from engine.errors import InputError
from engine.factors.settings import FactorSettings
from engine.factors.setup.concentrations import known_concentrations
from engine.factors.setup.corrections.findings import correction_findings
from engine.factors.setup.errors.covariance import estimated_covariance, given_covariance, modes_of
from engine.factors.setup.errors.replicates import averaged, group_means, replicate_groups
from engine.factors.setup.errors.sigma import given_sigma
from engine.factors.setup.layout import mean_of_present
from engine.factors.setup.samples import Samples, gather, new_samples
from engine.factors.solve.model import Structure
from engine.factors.solve.scatter import scatter_sigma, well_below
from engine.factors.solve.search import Search
from engine.factors.solve.weights import CellWeights, CorrelatedWeights, Weights
from engine.method import Inputs
from engine.prose import counted, quoted
from engine.result import Finding

_ERROR_OF_ZEROS = 2.0  # in ordinary errors: they should steady the spectra, and not shape them
_ERROR_OF_GAPS = 20.0


@dataclass(frozen=True, eq=False)
class Problem:
    """`known` has a column for each of the settings' analytes. `notes` tell what was done.

    `unaveraged` are the samples before their replicates were averaged.
    """

    settings: FactorSettings
    samples: Samples
    weights: Weights
    known: Floats
    notes: tuple[Finding, ...]
    unaveraged: Samples
    new: tuple[Samples, Weights] | None = None

    @cached_property
    def values(self) -> Floats:
        """The data as solvers take them."""
        return zero_filled(self.samples)

    @cached_property
    def points(self) -> int:
        return int(np.count_nonzero(~self.samples.missing))

    @property
    def structure(self) -> Structure:
        chosen = self.settings
        parafac = chosen.model == "parafac"
        count = chosen.components if isinstance(chosen.components, int) else 1
        unimodal = chosen.unimodal and parafac
        nonnegative = chosen.nonnegative or unimodal
        return Structure(count, parafac, chosen.offsets and not parafac, nonnegative, unimodal)

    @property
    def is_fluorescence(self) -> bool:
        """Whether this is PARAFAC of excitation-emission matrices."""
        return self.structure.parafac and self.samples.grid.measured.is_eem

    @property
    def can_screen(self) -> bool:
        return self.is_fluorescence and not self.search.paper_loop

    @property
    def is_weighted(self) -> bool:
        chosen = self.settings
        multiplied = any(each.multiplies for each in self.samples.corrections)
        return chosen.errors != "equal" or chosen.scatter or chosen.normalise != "no" or multiplied

    def with_components(self, count: int) -> Problem:
        problem = replace(self, settings=replace(self.settings, components=count))
        vars(problem)["values"] = self.values  # not a second copy
        return problem

    @property
    def search(self) -> Search:
        chosen = self.settings
        limit = chosen.max_iterations or Search.max_iterations
        tolerance = chosen.tolerance or Search.tolerance
        return Search(chosen.starts, chosen.solver == "miles", limit, tolerance)


def zero_filled(samples: Samples) -> Floats:
    return (
        np.where(samples.missing, 0.0, samples.values) if samples.missing.any() else samples.values
    )


def scatter_of(axes: tuple[Axis, ...], settings: FactorSettings) -> Floats:
    ridges = settings.rayleigh, settings.raman, settings.second_order, settings.second_raman
    sigma = scatter_sigma(axes[0].values, axes[1].values, *ridges)
    if settings.zero_below:
        sigma[well_below(axes[0].values, axes[1].values)] = _ERROR_OF_ZEROS
    return sigma


def most_components(shape: tuple[int, ...], parafac: bool, offsets: bool) -> int:
    """As many as data of this shape can determine."""
    if parafac:
        return max(math.prod(shape) // (sum(shape) - 2), 1)
    return min(shape[0] - offsets, math.prod(shape[1:]))


def prepare_samples(inputs: Inputs, settings: FactorSettings) -> tuple[Samples, list[Finding]]:
    samples, notes = gather(inputs, settings)
    if settings.model != "none":
        _require_samples(samples)
    elif not len(samples):
        raise InputError("There is no sample with values. Add or include one.", "data")
    return samples, [*notes, *correction_findings(samples, settings)]


def prepare(inputs: Inputs, settings: FactorSettings) -> Problem:
    samples, notes = prepare_samples(inputs, settings)
    unaveraged = samples
    sigma: Floats = np.ones((1,) * samples.values.ndim)
    by_replicates = settings.errors in ("replicates", "pooled")
    groups = replicate_groups(inputs, samples, settings) if by_replicates else {}
    known = np.empty((len(samples), 0))
    if settings.analytes:
        alias = {place: name for name, places in groups.items() for place in places.tolist()}
        aliases = [alias.get(place, name) for place, name in enumerate(samples.names)]
        known, said = known_concentrations(inputs, samples, aliases, settings)
        notes += said
    if groups:
        known = group_means(known, groups)
        samples, sigma, note = averaged(samples, groups, settings.errors == "pooled")
        notes.append(note)
    elif settings.errors == "sigma":
        sigma, said = given_sigma(inputs.others[settings.sigma], samples, settings)
        notes += said
        if (np.isnan(sigma) & ~samples.missing).any():
            samples = replace(samples, values=np.where(np.isnan(sigma), np.nan, samples.values))
            _require_samples(samples)
    elif settings.errors == "equal" and 1 < len(set(samples.names)) <= len(samples) / 2:
        text = "Samples share names. If they are replicates, choose those as the source of errors."
        notes.append(Finding("note", text))
    if not groups:  # the spread of replicates was taken after the corrections
        sigma = sigma * samples.gains()
    missing = samples.missing
    if settings.scatter:
        ridges = scatter_of(samples.grid.axes, settings)
        if settings.zero_below and not settings.skip_below_excitation:
            # Scatter that was cut from every sample leaves room for false peaks too.
            cut = missing.all(axis=0)
            ridges, missing = np.where(cut, _ERROR_OF_GAPS, ridges), missing & ~cut
        sigma = sigma * ridges
    if settings.normalise != "no":
        sigma = sigma * _sample_errors(samples, sigma, settings.normalise == "root")
    weights: Weights = CellWeights.of(sigma, missing)
    if settings.errors in ("noise", "covariance"):
        if np.ptp(sigma) or sigma.flat[0] != 1:
            text = "Correlated errors cannot be combined with normalising, or with corrections"
            raise InputError(f"{text} other than a blank. Turn those off.", "errors")
        modes = modes_of(settings.correlated_along or "second", samples.values.ndim)
        if settings.errors == "noise":
            matrix, note = estimated_covariance(inputs.others[settings.noise], samples, modes)
            notes.append(note)
        else:
            matrix = given_covariance(inputs.others[settings.covariance], samples, modes)
        weights = CorrelatedWeights(matrix, modes, samples.missing)
    problem = Problem(settings, samples, weights, known, tuple(notes), unaveraged)
    _require_room(problem)
    if not settings.new_samples:
        return problem
    new = new_samples(inputs, samples, settings)
    notes += [each for each in correction_findings(new, settings) if each.level == "warning"]
    return replace(problem, notes=tuple(notes), new=(new, _weights_for(new, weights, sigma)))


def _sample_errors(samples: Samples, sigma: Floats, root: bool) -> Floats:
    """The standard deviation of each sample's cells, as weighted so far, or its square root."""
    each = zip(samples.values, np.broadcast_to(sigma, samples.values.shape), strict=True)
    spreads = np.array([np.nanstd(values / errors) for values, errors in each])
    spreads[spreads == 0] = spreads.max() or 1.0
    return (np.sqrt(spreads) if root else spreads).reshape(-1, *[1] * (sigma.ndim - 1))


def _weights_for(new: Samples, weights: Weights, sigma: Floats) -> Weights:
    """New samples are taken to have the errors of a typical fitted one."""
    if isinstance(weights, CellWeights):
        return CellWeights.of(np.exp(mean_of_present(np.log(sigma)))[None], new.missing)
    if 0 not in weights.modes:
        return CorrelatedWeights(weights.covariance, weights.modes, new.missing)
    count = len(weights.missing)
    size = len(weights.covariance) // count
    within = np.einsum("ijik->jk", weights.covariance.reshape(count, size, count, size)) / count
    return CorrelatedWeights(within, weights.modes[1:], new.missing)


def _require_samples(samples: Samples) -> None:
    if len(samples) < 2:
        raise InputError(
            f"There must be at least 2 samples with values, not {len(samples)}. Add or include "
            "more: of excitation-emission matrices, the whole folder. A file that has a sample in "
            "each row must be read as a table.",
            "data",
        )
    empty = samples.missing.reshape(len(samples), -1).all(axis=1)
    if empty.any():
        names = quoted([samples.names[place] for place in np.flatnonzero(empty)])
        raise InputError(f"There are no standard deviations for {names}. Add them.", "sigma")


def _require_room(problem: Problem) -> None:
    structure, values = problem.structure, problem.samples.values
    most = most_components(values.shape, structure.parafac, structure.offsets)
    if structure.components > most:
        size = " × ".join(f"{length:,}" for length in values.shape[1:])
        raise InputError(
            f"{len(values):,} samples of {size} values can determine {counted(most, 'component')} "
            "at most. Fit fewer, or add samples.",
            "components",
        )
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    if not (high > low if structure.offsets else (high > 0) | (low < 0)).any():
        what = "the same" if structure.offsets else "zero"
        raise InputError(f"All samples are {what}, so there are no components to find.", "data")
    if structure.nonnegative and not (high > 0).any():
        raise InputError("The data have no positive values. Allow negative ones.", "nonnegative")
