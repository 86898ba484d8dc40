"""The ranges and ridges that the window starts with."""

import numpy as np
import pytest

from benchmarks.fluorescence_folder import bell, waters
from engine.factors.setup.survey.ranges import useful_ranges
from engine.factors.setup.survey.ridges import fitted_ridges
from engine.factors.solve.scatter import RAYLEIGH, scatter_sigma

TRUTH = waters(2, 6, seed=0, step=4)
EM, EX = TRUTH.em, TRUTH.ex
CLEAN = np.einsum("if,jf,kf->ijk", TRUTH.fmax, TRUTH.emission, TRUTH.excitation)
NOISE = np.random.default_rng(0).normal(0, 5, CLEAN.shape)


def test_dark_and_noisy_ends_are_cropped_and_the_fluorescence_is_kept():
    em, ex = useful_ranges(CLEAN + NOISE * np.where(EX < 245, 10, 1), EM, EX)
    assert not ex[0] and ex[1] and EX[ex][-1] < 450 and EM[em][-1] < 650
    assert (CLEAN[:, em][..., ex] ** 2).sum() > 0.998 * (CLEAN[..., 1:] ** 2).sum()


def test_a_band_far_to_the_red_is_kept_but_not_a_gratings_second_image():
    protein = np.multiply.outer(TRUTH.fmax[:, 1], TRUTH.excitation[:, 1])[:, None]
    near = protein * bell(EM, 320, 12)[:, None] + NOISE
    chlorophyll = np.multiply.outer(
        TRUTH.fmax[:, 0], np.outer(bell(EM, 660, 10), bell(EX, 430, 20))
    )
    assert EM[useful_ranges(near + chlorophyll, EM, EX)[0]][-1] > 680
    image = 0.3 * protein * bell(EM, 640, 24)[:, None]
    assert EM[useful_ranges(near + image, EM, EX)[0]][-1] < 580


@pytest.mark.parametrize("width", [2.5, 5])
def test_ridges_cover_the_scatter_in_any_units(width):
    scatter = 5000 * (bell(EM[:, None], EX, width) + 0.2 * bell(EM[:, None], 2 * EX, width))
    ridges = fitted_ridges(CLEAN + NOISE + scatter, EM, EX)
    sigma = scatter_sigma(EM, EX, **ridges)
    assert (scatter / sigma).max() < 0.02 * CLEAN.max()
    assert np.mean(sigma[EM[:, None] > EX] < 1.5) > 0.7
    assert fitted_ridges(1e-6 * (CLEAN + NOISE + scatter), EM, EX) == ridges


@pytest.mark.parametrize("values", [CLEAN + NOISE, 0 * CLEAN, np.nan * CLEAN])
def test_without_scatter_the_papers_ridge_stays(values):
    assert fitted_ridges(values, EM, EX)["rayleigh"] == RAYLEIGH
    assert all(kept.any() for kept in useful_ranges(values, EM, EX))
