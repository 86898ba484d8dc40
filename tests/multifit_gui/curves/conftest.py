"""Ways into Fit curves, as a user takes them."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest


class Curves:
    def __init__(self, user, folder):
        self.user, self.window, self.folder = user, user.window, folder

    def write(self, name, columns):
        path = self.folder / f"{name}.csv"
        lines = [list(columns), *zip(*columns.values(), strict=True)]
        path.write_text("".join(",".join(map(str, line)) + "\n" for line in lines), "utf-8")
        return path

    def start(self, path=None, **columns):
        self.user.drop(path or self.write("data", columns))
        self.user.click("Import")
        self.window.activateWindow()  # with no window manager, a closed dialog leaves none active
        self.user.click("Fit curves")

    def type_formula(self, text, enter=True):
        box = self.user.setting("model").box
        QTest.mouseClick(box.viewport(), Qt.MouseButton.LeftButton)
        QTest.keyClick(box, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
        QTest.keyClicks(box, text)
        if enter:
            self.user.press(Qt.Key.Key_Return, on=box)
        return box

    def pick_model(self, words):
        self.user.click(self.user.setting("model").library)
        self.user.type_in(self.user.top().search, words)

    def row(self, name):
        return self.user.setting("start").rows[name]

    def fit(self):
        self.user.click("Fit")
        assert not self.plan.stale
        return self.window.document.analysis.fitted.result

    def figures(self, page=None):
        if page:
            self.user.tab(page)
        return self.window.plots_tab.pager.canvas.figures

    def layers(self, kind, page=None):
        return [each for each in self.figures(page)[0].layers if isinstance(each, kind)]

    @property
    def plan(self):
        return self.window.document.plan(self.window.document.analysis)

    @property
    def can_fit(self):
        return self.window.panel.fit_button.isEnabled()


@pytest.fixture
def curves(user, tmp_path):
    return Curves(user, tmp_path)
