"""Finding components with the mouse and the keyboard."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt

from engine.factors.examples import EXAMPLES, fluorescence
from engine.session import Session
from engine.session.plan import new_analysis, plan, with_example
from engine.session.repeat import plan_for_present_sets
from multifit_gui.factors.plots import pages, setup
from multifit_gui.plots.figure import HeatMap


def start(user, data):
    document = user.window.document
    document.change("Add", document.session.add_data(data))
    user.select(data[0].name)
    user.menu("Analysis", "Find components")


def shown(window):
    return window.plots_tab.pager.canvas.as_zoomed().figures


def heat_map(window):
    layers = [layer for figure in shown(window) for layer in figure.layers]
    return next(each for each in layers if isinstance(each, HeatMap))


def result(window):
    return window.document.analysis.fitted.result


def test_the_veil_follows_the_ridges_and_the_fit_gives_concentrations(user, window):
    start(user, fluorescence())
    user.tab("Plots")
    user.tab("Scatter weights")
    before, (width, height) = heat_map(window).veil, window.document.analysis.settings.rayleigh
    user.press(Qt.Key.Key_Up, on=user.setting("rayleigh").width_box)
    assert window.document.analysis.settings.rayleigh == (width + 1, height)
    assert (heat_map(window).veil >= before).all() and heat_map(window).veil.sum() > before.sum()
    user.type_in(user.setting("emission").boxes[1], "420")
    assert heat_map(window).x[-1] == 420
    user.choose(user.setting("sweep"), "With 1 to 3 components")
    user.click("Fit")
    assert result(window).table("calibration")["r_squared"].min() > 0.999
    assert "Water blank" in " ".join(each.text for each in result(window).findings)
    user.tab("How many?")
    assert "Core consistency" in [each.title for each in shown(window)]


def test_a_sample_is_chosen_as_the_blank_and_grids_are_interpolated(user, window):
    mixtures = fluorescence()[0]
    samples, emission, excitation = mixtures.axes
    coarse = (replace(samples, labels=("odd",)), replace(emission, values=emission.values[::2]))
    odd = replace(mixtures, name="odd", values=mixtures.values[:1, ::2], axes=(*coarse, excitation))
    start(user, [mixtures, odd])
    assert window.panel.fit_button.isEnabled()
    user.click("Crop and leave out")
    user.click("Interpolate to one grid")
    assert not window.panel.fit_button.isEnabled() and '"odd" has emission' in user.texts()
    user.click("Interpolate to one grid")
    user.choose(user.setting("blank"), "Sample Unknown 4")
    assert window.document.analysis.settings.blank_sample == "Unknown 4"
    assert window.panel.fit_button.isEnabled()
    user.choose(user.setting("blank"), "None")
    assert window.document.analysis.settings.blank_sample == ""


def test_the_only_data_cannot_be_their_own_new_samples(user, window):
    mixtures, blank, _ = fluorescence()
    start(user, [mixtures, blank])
    box = user.setting("new_samples").box
    assert box.findText(blank.name) > 0 and box.findText(mixtures.name) < 0


@pytest.mark.parametrize(
    ("number", "settings", "blamed"),
    [
        (0, {"new_samples": "Mixtures (simulated)"}, "data"),
        (1, {"skip_below_excitation": True}, "skip_below_excitation"),
    ],
)
def test_a_setting_that_cannot_work_is_marked_and_breaks_no_preview(number, settings, blamed):
    data = EXAMPLES[number].simulate()[0]
    session = Session((data,))
    analysis = new_analysis(session, "factors", [data.name], settings)
    planned = plan_for_present_sets(session, analysis)
    assert [each.setting for each in planned.problems] == [blamed]
    assert len(setup(planned.inputs, planned.settings)) == number


def test_replicates_and_noise_are_a_choice_away(user, window):
    start(user, EXAMPLES[1].simulate())
    user.choose(user.setting("errors"), "Replicates, cell by cell")
    user.click("Fit")
    table = result(window).table("calibration")
    assert (table["rmsecv"] < table["rmsecv_ordinary"]).all()
    start(user, EXAMPLES[2].simulate())
    assert user.setting("correlated_along").box.currentText() == "Instant"


@pytest.mark.parametrize(
    ("number", "changes"),
    [(0, {"model": "pca", "nonnegative": False}), (0, {"components": 5}), (1, {}), (2, {})],
)
def test_every_page_can_be_made_at_every_stop_and_while_fitting(number, changes):
    chosen = {**EXAMPLES[number].settings, "starts": 1, "max_iterations": 30, **changes}
    session = with_example(Session(), "factors", replace(EXAMPLES[number], settings=chosen))
    planned, previews = plan(session, session.analyses[0]), []
    done = planned.result(lambda step: step.preview and previews.append(step.preview()))
    live = pages(previews[2])[0].figures(0)
    assert live[-1].title == "Loss" and len(live[-1].layers[0].y) == 3
    for page in [*pages(done), *setup(planned.inputs, planned.settings)]:
        for frame in range(0, len(page.frames) or 1, 1 + len(page.frames) // 8):
            assert all(figure.layers for figure in page.figures(frame))
    if number == 0:
        samples = next(page for page in pages(done) if page.title == "Samples")
        data, model, residuals, _ = (each.layers[0].values for each in samples.figures(3))
        mixtures, blank, _ = session.data
        assert np.allclose(data, mixtures.values[3] - blank.values[0])
        assert np.allclose(model + residuals, data)


def test_choosing_again_finds_the_number_and_the_spectra_get_the_page(user, window):
    start(user, fluorescence()[:1])
    user.choose(user.setting("model"), "PCA")
    user.click(window.panel.form.fields["model"].mark)
    user.click(window.panel.form.fields["components"].mark)
    settings = window.document.analysis.settings
    assert (settings.model, settings.components) == ("parafac", "auto")
    user.choose(user.setting("sweep"), "With 1 to 3 components")
    user.click("Fit")
    assert [each.title for each in shown(window)] == ["Emission spectra", "Excitation spectra"]
