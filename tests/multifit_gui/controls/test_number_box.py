import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtTest import QTest

from multifit_gui.controls.number_box import NumberBox


@pytest.mark.parametrize("locale", ["en_US", "de_DE"])
@pytest.mark.parametrize(
    ("decimals", "typed", "value"),
    [
        (2, "2,5", 2.5),
        (2, "2.5", 2.5),
        (0, "85,2", 85),
        (0, "1,200", 1200),
        (2, "1,200", 7),  # it could be either, so the old value stays
        (2, "2x5", 7),
        (2, "90000", 7),
    ],
)
def test_either_decimal_mark_is_understood(qtbot, locale, decimals, typed, value):
    box = NumberBox(0, 5000, decimals, suffix=" nm")
    qtbot.addWidget(box)
    box.setLocale(QLocale(locale))
    box.setKeyboardTracking(False)
    box.setValue(7)
    box.selectAll()
    QTest.keyClicks(box, typed)
    QTest.keyClick(box, Qt.Key.Key_Return)
    assert (box.value(), box.text()) == (value, f"{value} nm")
