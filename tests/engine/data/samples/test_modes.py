import numpy as np
import pytest

from engine.data import Array, Axis
from engine.data.samples.modes import rename_sample, samples_along, take_samples, with_axes
from engine.errors import InputError

CUBE = np.arange(24.0).reshape(2, 3, 4)
ARRAY = Array("cube", CUBE, (Axis("sample"), Axis("mode 2"), Axis("mode 3")), frozenset({1}))


def test_taken_samples_keep_their_names_and_exclusions():
    taken = take_samples(rename_sample(ARRAY, 0, "tea"), [1, 0], "part")
    assert (taken.axes[0].labels, taken.excluded) == (("2", "tea"), {0})
    np.testing.assert_array_equal(taken.values, CUBE[::-1])


def test_an_array_with_its_samples_last_becomes_fluorescence_in_order():
    turned = samples_along(ARRAY, 2)
    array = with_axes(turned, ["Ex", "Emission"], ["", ""], [(260, 250), (300, 320)])
    assert array.is_eem and not array.excluded
    assert array.axes[1:] == (
        Axis("emission", (300, 310, 320), unit="nm"),
        Axis("excitation", (250, 260), unit="nm"),
    )
    assert array.values[3, 2, 0] == CUBE[1, 2, 3]


@pytest.mark.parametrize("names", [["time", "time"], ["", "time"], ["sample", "time"]])
def test_axes_need_names_of_their_own(names):
    with pytest.raises(InputError, match="name of its own"):
        with_axes(ARRAY, names, ["", ""], [(), ()])
