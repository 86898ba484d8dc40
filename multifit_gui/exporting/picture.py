"""Figures as PNG, TIFF, SVG or PDF, on white. All of it may run off the window's thread."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import QColor, QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from engine.atomic import replacing
from engine.errors import InputError
from engine.version import VERSION
from multifit_gui.controls.theme import LIGHT
from multifit_gui.exporting.tiff import tiff_bytes
from multifit_gui.plots.painting.layout import paint_figures
from multifit_gui.plots.painting.lettering import families
from multifit_gui.plots.painting.margins import paint_margins, room_left
from multifit_gui.styling.sheet import UNITS_A_MM, Sheet, described

UNITS_AN_INCH, MM_AN_INCH = 96, 25.4
MOST_PIXELS = 100_000_000
_PDF_DOTS_AN_INCH = 1200


@dataclass(frozen=True, eq=False)
class Drawing:
    """A sheet of `width` by `height` 96ths of an inch: its own size, times `scale`."""

    sheet: Sheet
    scale: float = 1.0

    @property
    def width(self) -> float:
        return self.sheet.size()[0] * UNITS_A_MM * self.scale

    @property
    def height(self) -> float:
        return self.sheet.size()[1] * UNITS_A_MM * self.scale

    @property
    def title(self) -> str:
        several = len(self.sheet.stacks()) > 1
        return ("" if several else self.sheet.figures[0].title) or self.sheet.title

    def within(self, width: float, height: float) -> "Drawing":
        return Drawing(self.sheet, self.scale * min(1, width / self.width, height / self.height))

    def paint(self, painter: QPainter) -> None:
        sheet, magnified = self.sheet, self.sheet.look.lettering * self.scale
        painter.save()
        painter.scale(magnified, magnified)
        page = QRectF(0, 0, self.width / magnified, self.height / magnified)
        painter.fillRect(page, QColor(LIGHT.base))
        paint_margins(painter, page, sheet.caution, sheet.note, LIGHT)
        paint_figures(
            painter, sheet.figures, room_left(page, sheet.caution, sheet.note), *sheet.grid
        )
        painter.restore()

    def pixels(self, dpi: float) -> QSize:
        return (QSizeF(self.width, self.height) * (dpi / UNITS_AN_INCH)).toSize()

    def image(self, dpi: float) -> QImage:
        size = self.pixels(dpi)
        check_pixels(size)
        image = QImage(size, QImage.Format.Format_RGB32)
        if image.isNull():
            raise MemoryError
        image.fill(QColor(LIGHT.base))
        with QPainter(image) as painter:
            painter.scale(dpi / UNITS_AN_INCH, dpi / UNITS_AN_INCH)
            self.paint(painter)
        # So that a document shows it at its size in millimetres.
        image.setDotsPerMeterX(round(dpi * 1000 / MM_AN_INCH))
        image.setDotsPerMeterY(image.dotsPerMeterX())
        return image

    def content(self, ending: str, dpi: float) -> bytes:
        """In the format that a file's ending names; PNG for any other."""
        if ending.lower() in (".tif", ".tiff"):
            return tiff_bytes(self.image(dpi), dpi)
        return {".svg": self.svg, ".pdf": self.pdf}.get(ending.lower(), lambda: self.png(dpi))()

    def png(self, dpi: float) -> bytes:
        return written(lambda buffer: self.image(dpi).save(buffer, "PNG"))  # type: ignore[call-overload]

    def svg(self) -> bytes:
        def draw(buffer: QBuffer) -> None:
            generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # which can clip
            generator.setOutputDevice(buffer)
            generator.setResolution(UNITS_AN_INCH)
            generator.setSize(self.pixels(UNITS_AN_INCH))
            generator.setViewBox(QRectF(0, 0, self.width, self.height))
            generator.setTitle(self.title)
            generator.setDescription(
                f"{described(self.sheet.figures)} Drawn by MultiFit {VERSION}."
            )
            with QPainter(generator) as painter:
                self.paint(painter)

        # Qt names one font with no fallback, and rounds the size to whole pixels.
        *real, generic = families(self.sheet.look.font)
        names = escape(", ".join([*(f"'{each}'" for each in real), generic]), quote=False)
        fonts = f' font-family="{names.replace(chr(34), "")}"'
        size = '<svg width="{:g}mm" height="{:g}mm"'.format(
            *(e * self.scale for e in self.sheet.size())
        )
        text = re.sub(r'<svg width="[^"]*" height="[^"]*"', size, written(draw).decode(), count=1)
        return re.sub(r'\sfont-family="[^"]*"', lambda _: fonts, text).encode()

    def pdf(self) -> bytes:
        def draw(buffer: QBuffer) -> None:
            inches = QSizeF(self.width / UNITS_AN_INCH, self.height / UNITS_AN_INCH)
            exactly = QPageSize.SizeMatchPolicy.ExactMatch
            paper = QPageSize(inches, QPageSize.Unit.Inch, "", exactly)
            writer = pdf_writer(buffer, paper, self.title)
            with pdf_painter(writer) as painter:
                self.paint(painter)

        return written(draw)


def check_pixels(size: QSize) -> None:
    if size.width() * size.height() > MOST_PIXELS:
        raise InputError(
            f"{size.width():,} × {size.height():,} pixels is too large a picture. Lower the size "
            "or the resolution, or choose SVG or PDF."
        )


def save_picture(drawing: Drawing, path: Path, dpi: float) -> None:
    content = drawing.content(path.suffix, dpi)
    with replacing(path) as file:
        file.write(content)


def written(write: Callable[[QBuffer], object]) -> bytes:
    """What Qt writes, kept in memory: it would not tell of a full disk."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    write(buffer)
    return bytes(buffer.data().data())


def pdf_writer(buffer: QBuffer, paper: QPageSize, title: str) -> QPdfWriter:
    writer = QPdfWriter(buffer)
    writer.setPageSize(paper)
    writer.setPageMargins(QMarginsF())
    writer.setResolution(_PDF_DOTS_AN_INCH)
    writer.setTitle(title)
    writer.setCreator(f"MultiFit {VERSION}")
    return writer


def pdf_painter(writer: QPdfWriter) -> QPainter:
    """A painter in 96ths of an inch."""
    painter = QPainter(writer)
    painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)  # heat maps, not as JPEG
    painter.scale(_PDF_DOTS_AN_INCH / UNITS_AN_INCH, _PDF_DOTS_AN_INCH / UNITS_AN_INCH)
    return painter
