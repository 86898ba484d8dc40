import numpy as np
import pytest

from engine import Table
from engine.session import Session
from engine.session.plan import new_analysis, plan
from multifit_gui.curves.plots import pages


@pytest.mark.parametrize("far_off", [True, False])
def test_iterations_are_replayed_only_if_the_curve_moves(far_off):
    x = np.linspace(0.1, 5, 20)
    session = Session().add_data([Table.of("T", {"x": x, "y": 9 * x / (1 + x) + np.sin(9 * x)})])

    def fit(**more):
        settings = {"model": "v*x/(k + x)", **more}
        return plan(session, new_analysis(session, "curve", ["T"], settings)).result()

    best = fit()
    factor = 3 if far_off else 1.0001
    result = fit(start={name: factor * best.value(name) for name in "vk"})
    assert len(result.arrays["replay"]) > 2
    assert ("Convergence" in [page.title for page in pages(result)]) == far_off
