"""A real window, and a user who works it with the mouse and the keyboard."""

import time

import pytest
from PySide6.QtCore import QEvent, QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QFileDialog,
    QLabel,
    QLineEdit,
    QMessageBox,
    QTabBar,
)

from multifit_gui.application import prepare
from multifit_gui.window.main_window import MainWindow

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier


def plain(text):
    return text.replace("&&", "\0").replace("&", "").replace("\0", "&")


class User:
    """Each act waits until the work that it started is done."""

    def __init__(self, window):
        self.window = window
        self._answers = []
        self._menus = []
        self._failure = None
        self._timer = QTimer(window, interval=10, timeout=self._answer_dialog)
        self._timer.start()

    def wait_until(self, condition, seconds=120):
        deadline = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < deadline, "it never happened"
            QApplication.processEvents()
            time.sleep(0.002)  # unlike qWait, this lets the worker run

    def settle(self):
        for _ in range(3):
            QApplication.processEvents()
            self.wait_until(lambda: not (self.window.worker.busy or self.window.files.saver.busy))
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        if self._failure:
            raise self._failure

    def top(self):
        """The dialog in front, or else the window."""
        return QApplication.activeModalWidget() or self.window

    def button(self, text, within=None):
        buttons = (within or self.top()).findChildren(QAbstractButton)
        found = [each for each in buttons if each.isVisible() and plain(each.text()) == text]
        assert found, f"no {text!r} among {[b.text() for b in buttons if b.isVisible()]}"
        return found[0]

    def click(self, target, within=None, wait=True):
        """A widget, or the first button in view with this text."""
        widget = self.button(target, within) if isinstance(target, str) else target
        assert widget.isVisible() and widget.isEnabled()
        at = widget.rect().center()
        if widget.inherits("QCheckBox") or widget.inherits("QRadioButton"):
            at.setX(8)
        QTest.mouseClick(widget, LEFT, pos=at)
        if wait:
            self.settle()

    def click_at(self, view, position):
        QTest.mouseClick(view.viewport(), LEFT, pos=position)
        self.settle()

    def menu(self, *path):
        """Click through the menu bar: menu("File", "Export", "Report…")."""
        holder = self.window.menuBar()
        for text in path:
            actions = {plain(each.text()): each for each in holder.actions()}
            assert text in actions, f"no {text!r} among {list(actions)}"
            assert actions[text].isEnabled(), f"{text!r} is off"
            self._menus.append(actions[text])  # PySide drops a menu with its action's wrapper
            submenu = actions[text].menu()
            QTest.mouseClick(holder, LEFT, pos=holder.actionGeometry(actions[text]).center())
            if submenu is not None:
                self.wait_until(submenu.isVisible, 5)
                holder = submenu
        self.settle()

    def tab(self, text):
        """Data, Plots or Results; or a page of plots."""
        for bar in (each for each in self.top().findChildren(QTabBar) if each.isVisible()):
            for at in (at for at in range(bar.count()) if plain(bar.tabText(at)) == text):
                QTest.mouseClick(bar, LEFT, pos=bar.tabRect(at).center())
                return self.settle()
        raise AssertionError(f"no tab {text!r}")

    def press(self, key, modifiers=PLAIN, on=None):
        QTest.keyClick(on or QApplication.focusWidget() or self.window, key, modifiers)
        self.settle()

    def type_in(self, widget, text):
        """Replace what a text box, or the first one inside a widget, holds."""
        box = widget if isinstance(widget, QLineEdit) else widget.findChild(QLineEdit)
        QTest.mouseClick(box, LEFT)
        QTest.keyClick(box, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
        QTest.keyClick(box, Qt.Key.Key_Delete)
        QTest.keyClicks(box, text)
        self.press(Qt.Key.Key_Return, on=box)

    def choose(self, widget, text):
        """Pick from a drop-down list, or from the first one inside a widget."""
        box = widget if isinstance(widget, QComboBox) else widget.findChild(QComboBox)
        at = box.findText(text)
        assert at >= 0, f"no {text!r} among {[box.itemText(n) for n in range(box.count())]}"
        QTest.mouseClick(box, LEFT)
        box.view().setCurrentIndex(box.model().index(at, 0))
        self.press(Qt.Key.Key_Return, on=box.view())

    def tick(self, names, text):
        """Click the line of a list that has this text."""
        item = names.findItems(text, Qt.MatchFlag.MatchExactly)[0]
        names.scrollToItem(item)
        self.click_at(names, names.visualItemRect(item).center())

    def setting(self, name):
        """The panel's editor for a setting, with its fold opened."""
        form = self.window.panel.form
        editor = form.fields[name].editor
        if editor.setting.section and not form.folds[editor.setting.section].header.isChecked():
            self.click(form.folds[editor.setting.section].header)
        assert editor.isVisible()
        self.window.panel.scroll_area.ensureWidgetVisible(editor)
        return editor

    def select(self, name):
        """A data set or analysis in the list on the left."""
        side = self.window.sidebar
        item = side.line("data", name) or side.line("analysis", name)
        self.click_at(side, side.visualItemRect(item).center())

    def drop(self, *paths):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(each)) for each in paths])
        at, copy = QPointF(300, 300), Qt.DropAction.CopyAction
        QApplication.sendEvent(self.window, QDragEnterEvent(at.toPoint(), copy, data, LEFT, PLAIN))
        QApplication.sendEvent(self.window, QDropEvent(at, copy, data, LEFT, PLAIN))
        self.settle()

    def texts(self, within=None):
        """All the words in view on labels."""
        labels = (within or self.top()).findChildren(QLabel)
        return "\n".join(each.text() for each in labels if each.isVisible())

    def will(self, answer):
        """Call `answer(dialog)` on the next dialog; say so before the act that opens it."""
        self._answers.append(answer)

    def will_click(self, text):
        self.will(lambda dialog: QTest.mouseClick(self.button(text, dialog), LEFT))

    def will_pick(self, *paths):
        """Type these files, or this folder, into the next file dialog."""

        def pick(dialog):
            assert isinstance(dialog, QFileDialog), self.texts(dialog)
            box = dialog.findChild(QLineEdit, "fileNameEdit")
            box.setText(" ".join(f'"{each}"' for each in paths) if paths[1:] else str(paths[0]))
            dialog.accept()

        self.will(pick)

    def dismiss(self):
        """The text of the message in front, which is then closed."""
        box = self.top()
        assert isinstance(box, QMessageBox)
        text = box.text()
        self.click("OK")
        return text

    def _answer_dialog(self):
        dialog = QApplication.activeModalWidget()
        if dialog is not None and self._answers:
            try:
                self._answers.pop(0)(dialog)
            except Exception as error:
                self._failure = error
                dialog.reject()


@pytest.fixture
def open_window(qapp):
    """Opens windows, and closes them after the test with no questions asked."""
    prepare()
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    windows = []

    def opened():
        windows.append(MainWindow())
        windows[-1].resize(1366, 700)
        windows[-1].show()
        windows[-1].activateWindow()
        QApplication.processEvents()
        return User(windows[-1])

    yield opened
    for each in windows:
        while dialog := QApplication.activePopupWidget() or QApplication.activeModalWidget():
            dialog.hide()
        each.worker.stop()
        each.worker.finish()
        each.document.undo_stack.setClean()
        each.close()
        each.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def user(open_window, private_home):
    yield open_window()
    log = private_home / "multifit.log"
    assert not log.exists(), log.read_text(encoding="utf-8")


@pytest.fixture
def window(user):
    return user.window
