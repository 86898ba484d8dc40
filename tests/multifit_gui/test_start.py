import pytest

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
