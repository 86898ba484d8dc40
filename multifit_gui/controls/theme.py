"""Light and dark looks, and icons that suit both.

Widgets ask for a look with the property "role" (see `widgets.label`), never with own colours.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import qtawesome
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication


@dataclass(frozen=True)
class Colours:
    window: str
    base: str
    text: str
    muted: str
    line: str
    accent: str
    selection: str
    problem: str
    # Backgrounds for a cell or a banner of each level.
    good_tint: str
    warning_tint: str
    problem_tint: str
    # Okabe and Ito's colour-blind-safe palette, with its yellow darkened on white.
    series: tuple[str, ...]


LIGHT = Colours(
    *("#f3f4f6", "#ffffff", "#1c2128", "#5c6672", "#d3d8de", "#1565b8", "#d5e6f9", "#b3261e"),
    *("#e6f4ea", "#fdf1cf", "#fce4e1"),
    ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#444444", "#a89f00"),
)
DARK = Colours(
    *("#24282e", "#191c20", "#e4e7eb", "#a0aab6", "#414851", "#6cb1f5", "#2b4767", "#ff9088"),
    *("#1f3a2b", "#4a3d14", "#522623"),
    ("#56b4e9", "#e69f00", "#1fbf92", "#dd8fba", "#3b86d0", "#ee7733", "#cccccc", "#f0e442"),
)
THEMES = {"system": "Follow the system", "light": "Light", "dark": "Dark"}
# Mid tones, legible on both looks, so that icons need no repainting when the look changes.
GREY, BLUE = "#7a8594", "#2f80d4"
LEVEL_ICONS = {
    "good": ("mdi6.check-circle", "#2e9e5b"),
    "note": ("mdi6.information", BLUE),
    "warning": ("mdi6.alert", "#d08700"),
    "problem": ("mdi6.alert-octagon", "#dc4437"),
}
# Qt outlines its controls in a shade darker than the window, which a dark look hides.
_DARK_OUTLINES = f"""
QCheckBox::indicator:unchecked, QAbstractItemView::indicator:unchecked,
QMenu::indicator:unchecked, QRadioButton::indicator:unchecked {{
    width: 12px; height: 12px; border: 1px solid {GREY}; background: {DARK.base}; }}
QRadioButton::indicator:unchecked, QMenu::indicator:exclusive:unchecked {{ border-radius: 7px; }}
QLineEdit {{ border: 1px solid {DARK.line}; border-radius: 2px; padding: 2px 1px; }}
QLineEdit:focus {{ border-color: {DARK.accent}; }}
QAbstractSpinBox QLineEdit {{ border: none; padding: 0; }}
QFileDialog #backButton, QFileDialog #forwardButton, QFileDialog #toParentButton {{
    background: {DARK.muted}; border-radius: 3px; }}
"""


def colours() -> Colours:
    """The look in force. A widget that paints with it repaints on QEvent.PaletteChange."""
    return DARK if QApplication.palette().window().color().lightness() < 128 else LIGHT


def icon(name: str, colour: str = GREY) -> QIcon:
    """A Material Design icon by its QtAwesome name, such as "mdi6.plus"."""
    made: QIcon = _icon_font().icon(name, color=colour, color_disabled=(colour, 90))
    return made


@cache
def _icon_font() -> Any:
    """Left to itself, QtAwesome loads twelve fonts, and on Windows installs them for the user."""
    fonts = Path(qtawesome.__file__).parent / "fonts"
    files = (next(fonts.glob(f"materialdesignicons6*.{end}")).name for end in ("ttf", "json"))
    return qtawesome.IconicFont(("mdi6", *files, str(fonts)))


def apply_theme(name: str) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    look = DARK if name == "dark" or (name == "system" and system_dark) else LIGHT
    application.setPalette(_palette(look))
    application.setStyleSheet(_style_sheet(look) + _DARK_OUTLINES * (look is DARK))


def _palette(look: Colours) -> QPalette:
    palette = QPalette(QColor(look.window), QColor(look.window))
    role = QPalette.ColorRole
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)
    for roles, colour in (
        ((role.Base, role.ToolTipBase), look.base),
        ((role.AlternateBase,), look.window),
        ((role.Button,), "#343a42" if look is DARK else "#fafbfc"),
        (texts, look.text),
        ((role.PlaceholderText,), look.muted),
        ((role.Highlight,), look.selection),
        ((role.Link, role.LinkVisited, role.Accent), look.accent),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(GREY))
    return palette


def _style_sheet(look: Colours) -> str:
    return f"""
    QLabel[role="title"] {{ font-size: 24px; font-weight: 600; }}
    QLabel[role="heading"] {{ font-size: 15px; font-weight: 600; }}
    QLabel[role="caption"] {{ color: {look.muted}; font-size: 11px; font-weight: 600; }}
    QLabel[role="muted"] {{ color: {look.muted}; }}
    QLabel[role="problem"] {{ color: {look.problem}; }}
    QFrame[role="card"] {{
        background: {look.base}; border: 1px solid {look.line}; border-radius: 8px; }}
    QFrame[role="drop"] {{ border: 2px dashed {GREY}; border-radius: 8px; }}
    QFrame[role="note"] {{ background: {look.selection}; border-radius: 5px; }}
    QFrame[role="good"] {{ background: {look.good_tint}; border-radius: 5px; }}
    QFrame[role="warning"] {{ background: {look.warning_tint}; border-radius: 5px; }}
    QFrame[role="danger"] {{ background: {look.problem_tint}; border-radius: 5px; }}
    QPushButton[role="primary"] {{
        background: #1565b8; color: white; font-weight: 600;
        border: 2px solid #1565b8; border-radius: 4px; padding: 4px 14px; }}
    QPushButton[role="primary"]:hover {{ background: #1f76cf; }}
    QPushButton[role="primary"]:focus {{ border-color: {look.text}; }}
    QPushButton[role="primary"]:disabled {{
        background: {look.line}; border-color: {look.line}; color: {look.muted}; }}
    QPushButton[role="link"] {{
        color: {look.accent}; border: 1px solid transparent; padding: 1px 3px; text-align: left; }}
    QPushButton[role="link"]:hover {{ text-decoration: underline; }}
    QPushButton[role="fold"] {{
        font-weight: 600; text-align: left; padding: 6px 0 4px 0;
        border: 1px solid transparent; border-top-color: {look.line}; }}
    QPushButton[role="link"]:focus, QPushButton[role="fold"]:focus {{
        border: 1px dotted {look.muted}; }}
    QTabBar[role="pages"]::tab {{
        padding: 5px 8px; border-bottom: 2px solid transparent; color: {look.muted}; }}
    QTabBar[role="pages"]::tab:selected {{ border-color: {look.accent}; color: {look.text}; }}
    QTabBar[role="pages"]::tab:hover {{ color: {look.text}; }}
    QProgressBar {{ border: none; border-radius: 4px; background: {look.line}; max-height: 8px; }}
    QProgressBar::chunk {{ border-radius: 4px; background: {BLUE}; }}
    QToolBar {{ border: none; border-bottom: 1px solid {look.line}; spacing: 2px; padding: 2px; }}
    QToolButton[role="menu"] {{ padding-right: 12px; }}
    QToolButton[role="menu"]::menu-indicator {{ subcontrol-position: right center; right: 3px; }}
    QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
    QStatusBar::item {{ border: none; }}
    """
