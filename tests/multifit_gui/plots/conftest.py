import pytest

from multifit_gui.plots.canvas import Canvas


@pytest.fixture
def canvas(qapp):
    made = Canvas()
    made.resize(500, 400)
    made.show()
    yield made
    made.hide()
    made.deleteLater()
