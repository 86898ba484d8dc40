"""Figures as PNG, SVG or PDF, on white. All of it may run off the window's thread."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from engine.atomic import replacing
from engine.errors import InputError
from engine.version import VERSION
from multifit_gui.plots.figure import Figure
from multifit_gui.plots.painting.layout import lay_out, paint_figures, whole_ranges
from multifit_gui.plots.painting.pens import font
from multifit_gui.theme import LIGHT

UNITS_AN_INCH, MM_AN_INCH = 96, 25.4
MOST_PIXELS = 100_000_000
_PDF_DOTS_AN_INCH = 1200


@dataclass(frozen=True, eq=False)
class Drawing:
    """Figures on a sheet of `width` by `height` 96ths of an inch, beneath any `caution`.

    `lettering` scales text, lines and markers; `columns` and `lead` are those of a `Page`.
    """

    figures: Sequence[Figure]
    width: float
    height: float
    caution: str = ""
    lettering: float = 1.0
    columns: int = 1
    lead: bool = False

    def paint(self, painter: QPainter) -> None:
        painter.save()
        painter.scale(self.lettering, self.lettering)
        page = QRectF(0, 0, self.width / self.lettering, self.height / self.lettering)
        painter.fillRect(page, QColor(LIGHT.base))
        if self.caution:
            painter.setFont(font(11, bold=True))
            painter.setPen(QColor(LIGHT.problem))
            room, flags = page.adjusted(6, 3, -6, 0), int(Qt.TextFlag.TextWordWrap)
            painter.drawText(room, flags, self.caution)
            page.setTop(painter.boundingRect(room, flags, self.caution).bottom())
        paint_figures(painter, self.figures, page, self.columns, self.lead)
        painter.restore()

    def cuts_legend(self) -> bool:
        """Whether a legend has no room for all its entries, and ends in "and 3 more"."""
        page = QRectF(0, 0, self.width / self.lettering, self.height / self.lettering)
        plots = lay_out(self.figures, page, self.columns, self.lead, whole_ranges(self.figures))
        return any(not layers for plot in plots for _, _, layers in plot.legend.placed)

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
            generator.setTitle(self.figures[0].title)
            generator.setDescription(f"Drawn by MultiFit {VERSION}")
            with QPainter(generator) as painter:
                self.paint(painter)

        return written(draw)

    def pdf(self) -> bytes:
        def draw(buffer: QBuffer) -> None:
            inches = QSizeF(self.width / UNITS_AN_INCH, self.height / UNITS_AN_INCH)
            exactly = QPageSize.SizeMatchPolicy.ExactMatch
            paper = QPageSize(inches, QPageSize.Unit.Inch, "", exactly)
            writer = pdf_writer(buffer, paper, self.figures[0].title)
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
