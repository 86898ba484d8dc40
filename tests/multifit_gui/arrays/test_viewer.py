import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.data import Array, Axis, Table
from multifit_gui.arrays.figures import sample_figures
from multifit_gui.arrays.viewer import ArrayViewer

CTRL = Qt.KeyboardModifier.ControlModifier
CUBE = np.arange(36).reshape(3, 4, 3) / 7


def eem(name, values=CUBE, emission=(300, 310, 320, 330), excitation=(250, 260, 270)):
    samples = Axis("sample", labels=("a", "<b>b</b>", "c") if len(values) > 1 else (name,))
    lights = Axis("emission", emission, unit="nm"), Axis("excitation", excitation, unit="nm")
    return Array(name, values, (samples, *lights))


@pytest.fixture
def show(user):
    def show(*data):
        user.window.document.add_data("Import", list(data))
        user.settle()
        return user.window.findChild(ArrayViewer)

    return show


def place(viewer, row, box=False):
    area = viewer.samples.visualRect(viewer.samples.rows.index(row, 0))
    return QPoint(area.left() + 9, area.center().y()) if box else area.center()


def type_into(box, text):
    box.selectAll()
    QTest.keyClicks(box, text)


def test_a_click_shows_a_sample_and_its_numbers_can_be_copied(user, show):
    viewer = show(eem("tea"))
    user.click_at(viewer.samples, place(viewer, 2))
    assert viewer.cells.model().index(1, 2).data() == f"{CUBE[2, 1, 2]:.6g}"
    viewer.cells.setFocus()
    user.press(Qt.Key.Key_A, CTRL, on=viewer.cells)
    user.press(Qt.Key.Key_C, CTRL, on=viewer.cells)
    np.testing.assert_array_equal(np.loadtxt(QApplication.clipboard().text().splitlines()), CUBE[2])


def test_unticking_excludes_a_sample_until_it_is_undone(user, show):
    viewer = show(eem("tea"))
    user.click_at(viewer.samples, place(viewer, 1, box=True))
    assert user.window.document.data.excluded == {1} and "1 EXCLUDED" in user.texts()
    user.press(Qt.Key.Key_Z, CTRL)
    assert not user.window.document.data.excluded
    assert (
        viewer.samples.rows.index(1, 0).data(Qt.ItemDataRole.CheckStateRole)
        == Qt.CheckState.Checked
    )


def test_samples_picked_elsewhere_are_selected_and_excluded_together(user, show):
    viewer = show(eem("tea"))
    user.window.document.show_rows("tea", np.array([2, 0]))
    assert (viewer.samples.chosen, viewer.samples.currentIndex().row()) == ([0, 2], 2)
    user.press(Qt.Key.Key_Space, on=viewer.samples)
    assert user.window.document.data.excluded == {0, 2}


def test_a_sample_is_renamed_and_separated_as_a_blank(user, show):
    viewer = show(eem("tea"))
    user.click_at(viewer.samples, place(viewer, 1))
    user.press(Qt.Key.Key_F2, on=viewer.samples)
    user.type_in(viewer.samples, "water")
    user.click("Separate")
    tea, water = user.window.document.session.data
    assert (tea.axes[0].labels, water.name) == (("a", "c"), "water")
    np.testing.assert_array_equal(water.values, CUBE[1:2])


def test_a_lacking_axis_is_asked_for(user, show):
    show(eem("tea", excitation=()))
    assert "no excitation wavelengths" in user.texts()

    def answer(dialog):
        type_into(dialog.rows[1].first, "230")
        assert not dialog.ok.isEnabled()
        type_into(dialog.rows[1].last, "235,5")
        user.click("Set axes", dialog, wait=False)

    user.will(answer)
    user.click("Give wavelengths…")
    assert user.window.document.data.axes[2].values == (230, 232.75, 235.5)
    assert "no excitation wavelengths" not in user.texts()


def test_samples_on_another_grid_are_named_and_can_be_interpolated(user, show):
    show(eem("tea"), eem("odd", CUBE[:1], emission=(295, 305, 315, 325)))
    assert '"odd" is on another grid' in user.texts()
    user.will_click("Join")
    user.click("Interpolate and join…")
    joined = user.window.document.data
    assert joined.axes[0].labels[-1] == "odd" and joined.axes[1].values == (300, 310, 320)
    np.testing.assert_allclose(joined.values[3], (CUBE[0, 1:] + CUBE[0, :-1]) / 2)
    assert "another grid" not in user.texts()


@pytest.mark.parametrize(
    "columns",
    [
        {"id": ["a", "b"], "400": [1, 3], "410": [2, 4], "420": [5, 6]},
        {"Wavelength": [400, 410, 420], "a": [1, 2, 5], "b": [3, 4, 6]},
        {"id": list("aaabbb"), "nm": [400, 410, 420] * 2, "A": [1, 2, 5, 3, 4, 6]},
    ],
)
def test_a_table_of_any_layout_becomes_a_matrix(user, show, columns):
    show(Table.of("t", columns))
    user.will_click("Make matrix")
    user.menu("Data", "Spectra", "Make a matrix…")
    matrix = user.window.document.data
    assert (matrix.axes[0].labels, matrix.axes[1].values) == (("a", "b"), (400, 410, 420))
    np.testing.assert_array_equal(matrix.values, [[1, 2, 5], [3, 4, 6]])


def test_files_of_one_spectrum_each_are_joined(user, show):
    show(*(Table.of(name, {"nm": [400, 410], "A": [k, 2 * k]}) for k, name in enumerate("pq", 1)))
    user.will_click("Join")
    user.menu("Data", "Spectra", "Join samples…")
    assert user.window.document.data.axes[0].labels == ("p", "q")
    user.menu("Data", "Spectra", "Make a table")
    assert user.window.document.data["410"].tolist() == [2, 4]


def test_a_descending_axis_is_drawn_ascending_with_its_values():
    axes = Axis("sample"), Axis("wavenumber", (3000, 2000, 1000))
    heat, spectrum = sample_figures(Array("ir", CUBE[0], axes), 2, clipped=False)
    assert heat.layers[0].x.tolist() == [1000, 2000, 3000]
    np.testing.assert_array_equal(heat.layers[0].values, CUBE[0, :, ::-1].T)
    np.testing.assert_array_equal(spectrum.layers[0].y, CUBE[0, 2, ::-1])
