"""Fonts, and lines of plain or formatted text."""

import re
from functools import cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontInfo, QFontMetricsF, QPainter

from multifit_gui.styling.rich_text import Run, runs_of

# Each of these has the widths of the first, and stands in where that is not installed.
_ALIKE = {
    "sans-serif": ("Arial", "Helvetica", "Liberation Sans"),
    "serif": ("Times New Roman", "Times", "Liberation Serif"),
    "monospace": ("Courier New", "Courier", "Liberation Mono"),
}
_SERIFS = r"times|serif|roman|georgia|cambria|garamond|palatino|book|minion|century|baskerville"
_SMALLEST = 9


@cache
def font(pixels: int, bold: bool = False, family: str = "Arial") -> QFont:
    """Sized in pixels, so that a figure has the same proportions on every device."""
    made = QFont()
    made.setFamilies(families(family)[:-1])
    made.setPixelSize(pixels)
    made.setBold(bold)
    made.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    return made


@cache
def families(family: str) -> list[str]:
    """A font, those that may stand in for it, and last the generic name of its kind."""
    serif = re.search(_SERIFS, family, re.IGNORECASE) and "sans" not in family.lower()
    kind = "serif" if serif else "sans-serif"
    kind = "monospace" if QFontInfo(QFont(family)).fixedPitch() else kind
    return [*dict.fromkeys([family, *_ALIKE[kind], kind])]


def width_of(text: str, font: QFont) -> float:
    return sum(QFontMetricsF(_font_of(e, font)).horizontalAdvance(e.text) for e in runs_of(text))


def shortened(text: str, font: QFont, width: float) -> str:
    return QFontMetricsF(font).elidedText(text, Qt.TextElideMode.ElideMiddle, width + 1)


def write(painter: QPainter, box: QRectF, text: str, font: QFont, align: Qt.AlignmentFlag) -> None:
    """One line, made smaller and then shortened until it fits `box`."""
    if not text:
        return
    while (width := width_of(text, font)) > box.width() + 1 and font.pixelSize() > _SMALLEST:
        font = _resized(font, font.pixelSize() - 1)
    if width > box.width() + 1:
        text = shortened(text, font, box.width())
        width = width_of(text, font)
    share = {Qt.AlignmentFlag.AlignLeft: 0, Qt.AlignmentFlag.AlignRight: 1}.get(align, 0.5)
    x, size = box.left() + share * (box.width() - width), font.pixelSize()
    for run in runs_of(text):
        own = _font_of(run, font)
        shift = -0.38 if "sup" in run.tags else 0.2 if "sub" in run.tags else 0
        painter.setFont(own)
        words = re.sub(r"[\x00-\x1f]", " ", run.text)
        painter.drawText(QPointF(x, box.center().y() + (0.35 + shift) * size), words)
        x += QFontMetricsF(own).horizontalAdvance(words)


def _font_of(run: Run, font: QFont) -> QFont:
    if not run.tags:
        return font
    made = _resized(font, round(font.pixelSize() * (0.75 if run.tags & {"sup", "sub"} else 1)))
    made.setItalic("i" in run.tags)
    made.setBold(font.bold() or "b" in run.tags)
    return made


def _resized(font: QFont, pixels: int) -> QFont:
    made = QFont(font)
    made.setPixelSize(pixels)
    return made
