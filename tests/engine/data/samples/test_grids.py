import numpy as np
import pytest

from engine.data import Array, Axis
from engine.data.samples.grids import regrid, stack_arrays, with_positions
from engine.errors import InputError


def plane(name, emission, excitation, samples=1, excluded=()):
    """Linear in both wavelengths, so that interpolation has an exact answer."""
    emission, excitation = np.array(emission, float), np.array(excitation, float)
    values = np.tile(2 * emission[:, None] + 3 * excitation, (samples, 1, 1))
    axes = (
        Axis("sample", labels=tuple(f"{name}-{n}" for n in range(samples))),
        Axis("emission", tuple(emission), unit="nm"),
        Axis("excitation", tuple(excitation), unit="nm"),
    )
    return Array(name, values, axes, frozenset(excluded))


def test_stacking_keeps_names_and_exclusions():
    grid = ([300, 310], [250, 260, 270])
    stack = stack_arrays([plane("a", *grid), plane("b", *grid, 2, [1]), plane("a", *grid)], "all")
    assert stack.values.shape == (4, 2, 3)
    assert stack.axes[0].labels == ("a", "b-0", "b-1", "a (2)")
    assert stack.excluded == {2}


def test_single_precision_positions_are_the_same_grid():
    arrays = [plane("a", [230, 232.03], [250]), plane("b", [230, 232.0299988], [250])]
    assert len(stack_arrays(arrays, "all")) == 2


def test_samples_on_another_grid_are_named():
    arrays = [plane("odd", [301, 311], [250]), *(plane(n, [300, 310], [250]) for n in "ab")]
    with pytest.raises(InputError, match='"odd" has emission 301 to 311 nm'):
        stack_arrays(arrays, "all")


def test_interpolation_uses_the_commonest_grid_within_the_shared_range():
    odd = plane("odd", np.arange(303, 400, 7), [245, 255, 275])
    usual = plane("usual", [300, 310, 320], [250, 260, 270], 2)
    stack = stack_arrays([odd, usual], "all", interpolate=True)
    assert stack.axes[1].values == (310, 320)
    np.testing.assert_allclose(stack.values, plane("", [310, 320], [250, 260, 270], 3).values)


def test_grids_that_do_not_overlap_cannot_be_interpolated():
    with pytest.raises(InputError, match="no emission range in common"):
        stack_arrays([plane("a", [1, 2], [1]), plane("b", [3, 4], [1])], "all", interpolate=True)


def test_regridding_spreads_a_missing_cell_only_to_values_that_need_it():
    array = plane("a", [300, 310, 320, 330], [0])
    array.values[0, 1] = np.nan
    found = regrid(array, "emission", [290, 300, 305, 320, 325, 330, 331]).values.ravel()
    np.testing.assert_array_equal(found, [np.nan, 600, np.nan, 640, 650, 660, np.nan])


def test_a_descending_axis_is_set_and_put_in_order():
    array = plane("a", [300], [1, 2, 3])
    placed = with_positions(array, "excitation", (260, 250, 5))
    assert placed.axes[2].values == (250, 255, 260)
    np.testing.assert_array_equal(placed.values, array.values[:, :, ::-1])


@pytest.mark.parametrize("span", [(250, 270, 5), (250, 260, 0), (250, 250)])
def test_positions_must_match_the_length_of_the_axis(span):
    with pytest.raises(InputError, match="excitation position"):
        with_positions(plane("a", [300], [1, 2, 3]), "excitation", span)
