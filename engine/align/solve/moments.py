"""Each set's means and covariances: all that an iteration needs to know of the rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.data.numeric import Floats, Ints


class Model(NamedTuple):
    """gain × score + offset, with a pair for each set, is near parameters · weights + constant."""

    gains: Floats
    offsets: Floats
    weights: Floats
    constant: Floats


@dataclass(frozen=True, eq=False)
class Moments:
    """Of the parameters and, last, the score. `mass` is each set's sum of squared costs.

    The shapes are (sets), (sets, columns) and (sets, columns, columns), after any axis of problems.
    """

    mass: Floats
    mean: Floats
    covariance: Floats

    @classmethod
    def from_sums(cls, sums: Floats, origins: Floats) -> Moments:
        """From each set's sums of products of (parameters, score, 1), taken from `origins`."""
        mass = sums[..., -1, -1]
        products = sums / np.where(mass > 0, mass, 1)[..., None, None]
        mean = products[..., -1, :-1]
        covariance = products[..., :-1, :-1] - mean[..., :, None] * mean[..., None, :]
        return cls(mass, origins + mean, covariance)

    @classmethod
    def stacked(cls, problems: Sequence[Moments]) -> Moments:
        parts = ((each.mass, each.mean, each.covariance) for each in problems)
        return cls(*map(np.array, zip(*parts, strict=True)))

    @cached_property
    def share(self) -> Floats:
        return np.asarray(self.mass / self.mass.sum(axis=-1, keepdims=True))

    @cached_property
    def pooled_mean(self) -> Floats:
        return np.asarray(np.vecmat(self.share, self.mean))

    @cached_property
    def pooled_covariance(self) -> Floats:
        apart = self.mean - self.pooled_mean[..., None, :]
        within = np.einsum("...s,...sij->...ij", self.share, self.covariance)
        return np.asarray(within + (self.share[..., None] * apart).mT @ apart)

    def __getitem__(self, index: Ints | tuple[Ints, ...]) -> Moments:
        """Some of the sets; with a row of them for each, several problems."""
        return Moments(self.mass[index], self.mean[index], self.covariance[index])

    def mixed(self, mixing: Floats) -> Moments:
        """The moments once the parameters are replaced by parameters @ mixing."""
        both = np.zeros(np.add(mixing.shape, 1))
        both[:-1, :-1], both[-1, -1] = mixing, 1
        return Moments(self.mass, self.mean @ both, both.T @ self.covariance @ both)

    def prediction_terms(self, model: Model) -> tuple[Floats, Floats, Floats]:
        """In each set, the predictions' mean, variance and covariance with the scores."""
        weights = model.weights[..., None, :]
        mean = np.vecdot(self.mean[..., :-1], weights) + model.constant[..., None]
        variance = np.vecdot(np.matvec(self.covariance[..., :-1, :-1], weights), weights)
        return mean, variance, np.vecdot(self.covariance[..., :-1, -1], weights)

    def squared_errors(self, model: Model) -> Floats:
        """In each set, the mean square of corrected score less prediction."""
        mean, variance, covariance = self.prediction_terms(model)
        bias = model.gains * self.mean[..., -1] + model.offsets - mean
        spread = model.gains**2 * self.covariance[..., -1, -1] - 2 * model.gains * covariance
        return np.asarray(np.maximum(spread + variance, 0) + bias**2)

    def correlations(self, model: Model) -> Floats:
        """In each set, Pearson's r of raw score and prediction; 0 where either is constant."""
        _, variance, covariance = self.prediction_terms(model)
        product = variance * self.covariance[..., -1, -1]
        return np.asarray(
            np.clip(covariance / np.sqrt(np.where(product <= 0, np.inf, product)), -1, 1)
        )

    def pooled_correlation(self, model: Model) -> float:
        """Over all sets, Pearson's r of corrected score and prediction."""
        mean, variance, covariance = self.prediction_terms(model)
        levels = model.gains * self.mean[:, -1] + model.offsets
        levels, mean = levels - self.share @ levels, mean - self.share @ mean
        spread = self.share @ (model.gains**2 * self.covariance[:, -1, -1] + levels**2)
        product = spread * (self.share @ (variance + mean**2))
        together = self.share @ (model.gains * covariance + levels * mean)
        return float(np.clip(together / np.sqrt(product), -1, 1))
