import subprocess
import sys

import numpy as np
import pytest
import soundfile
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLineEdit, QWidget

from engine.catalog import CATALOG


@pytest.mark.parametrize("kind", CATALOG)
def test_one_click_fits_the_example_and_every_page_draws(user, window, kind):
    user.click(window.start_page.example_buttons[kind])
    assert window.document.analysis.fitted.result.converged
    assert all("simulated" in each.name.lower() for each in window.document.session.data)
    pager = window.plots_tab.pager
    assert pager.isVisible()
    for at, page in enumerate(pager.pages):
        pager.tabs.setCurrentIndex(at)
        user.settle()
        assert pager.page is page
        assert pager.canvas.plots
    user.tab("Results")
    assert window.document.analysis.fitted.result.findings[0].text in user.texts()
    user.tab("Data")
    assert window.data_tab.viewer.isVisible()


def test_the_first_window_waits_for_no_heavy_library():
    script = (
        "import sys; from multifit_gui.application import prepare, MainWindow\n"
        "prepare(); MainWindow().grab()\n"
        "print({'scipy', 'pandas', 'pyqtgraph', 'soundfile', 'xlsxwriter'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.strip() == "set()", done.stderr


@pytest.mark.parametrize("kind", CATALOG)
def test_every_control_has_a_tooltip_and_the_window_fits_a_small_screen(user, window, kind):
    user.click(window.start_page.example_buttons[kind])
    for fold in window.panel.form.folds.values():
        fold.header.setChecked(True)
    user.settle()
    for each in window.panel.findChildren(QWidget):
        if each.isVisible() and isinstance(each, QAbstractButton | QComboBox | QLineEdit):
            tipped = each
            while tipped is not None and not tipped.toolTip():
                tipped = tipped.parentWidget()
            assert tipped is not None, each
    assert window.minimumSizeHint().width() <= 1200
    assert window.minimumSizeHint().height() <= 640


def test_the_wrong_kind_of_file_is_named_and_the_right_analysis_stays_on_offer(
    user, window, tmp_path
):
    soundfile.write(tmp_path / "clap.wav", np.hanning(800), 8000)
    user.will_pick(tmp_path / "clap.wav")
    user.click(window.start_page.data_buttons["curve"])
    user.click("Import")
    assert '"Fit curves" cannot use "clap"' in user.dismiss()
    assert not window.document.session.analyses
    assert user.button("Find delays").isEnabled()


def test_a_folder_of_matrices_goes_straight_to_find_components(user, window, tmp_path):
    for sample in (1, 2, 3):
        lines = [f"{nm},{sample},{nm % 7},{nm % 11},2,3" for nm in range(300, 400, 5)]
        (tmp_path / f"s{sample}.csv").write_text("\n".join([",240,250,260,270,280", *lines]))
    user.will_pick(tmp_path)
    user.click(window.start_page.folder_buttons["factors"])
    user.click("Import")
    assert window.document.analysis.kind == "factors"
    assert window.document.data.values.shape == (3, 20, 5)


def test_the_second_file_that_was_asked_for_is_used_and_a_third_is_not(user, window, tmp_path):
    noise = np.random.default_rng(0).uniform(-0.5, 0.5, 4000)
    for lag, name in enumerate("abc"):
        soundfile.write(tmp_path / f"{name}.wav", np.roll(noise, lag), 8000)
    user.will_pick(tmp_path / "a.wav")
    user.click(window.start_page.data_buttons["delay"])
    user.click("Import")
    assert "add a second file" in user.texts()
    for name in "bc":
        user.drop(tmp_path / f"{name}.wav")
        user.click("Import")
        assert window.document.analysis.data == ("a", "b")
        assert window.panel.fit_button.isEnabled()
