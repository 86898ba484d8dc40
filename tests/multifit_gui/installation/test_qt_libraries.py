import pytest

from multifit_gui import launch
from multifit_gui.installation import qt_libraries


@pytest.fixture
def without_cursor_library(monkeypatch):
    def load(name):
        if "cursor" in name:
            raise OSError(name)

    monkeypatch.setattr("sys.platform", "linux")
    monkeypatch.setattr(qt_libraries.ctypes, "CDLL", load)


def test_a_missing_library_is_named_with_its_package(without_cursor_library, monkeypatch, capsys):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    assert launch.main([]) == 2
    said = capsys.readouterr().err
    assert "lacks: libxcb-cursor.so.0." in said and "apt install libxcb-cursor0\n" in said


def test_off_screen_needs_no_library_of_x11(without_cursor_library, monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    assert qt_libraries.why_no_window() == ""
