from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QTextCursor


def test_f1_opens_the_page_of_the_analysis_in_view(user, window):
    user.click(window.start_page.example_buttons["delay"])
    user.press(Qt.Key.Key_F1, on=window)
    assert window.manual.isVisible()
    assert window.manual.browser.toPlainText().startswith("Find delays")


def test_a_link_leads_to_its_page(user, window):
    user.menu("Help", "Manual")
    browser = window.manual.browser
    assert browser.find("Fit curves")
    link = QTextCursor(browser.document())
    link.setPosition(browser.textCursor().selectionStart())
    user.click_at(browser, browser.cursorRect(link).center() + QPoint(8, 0))
    assert browser.toPlainText().startswith("Fit curves")
    assert window.manual.pages.currentItem().text() == "Fit curves"


def test_a_search_keeps_the_pages_with_those_words(user, window):
    user.menu("Help", "Manual")
    manual = window.manual
    user.type_in(manual.search, "multifit-part")
    lines = [manual.pages.item(at) for at in range(manual.pages.count())]
    shown = [each.text() for each in lines if not each.isHidden()]
    assert "The session file" in shown
    assert "Fit curves" not in shown
    assert manual.browser.textCursor().selectedText() == "multifit-part"
