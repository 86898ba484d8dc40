"""HTML set on the pages of a PDF, with its figures drawn as vectors."""

from collections.abc import Iterator, Mapping

from PySide6.QtCore import QBuffer, QLocale, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QPageSize,
    QPainter,
    QPalette,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
)

from engine.progress import Progress, Step
from multifit_gui.controls.theme import LIGHT
from multifit_gui.exporting.picture import UNITS_AN_INCH, Drawing, pdf_painter, pdf_writer, written
from multifit_gui.plots.painting.lettering import font, shortened

_MARGIN = 64  # above and below, in 96ths of an inch
_UNDER_A_HEADING, _LONGEST_KEPT_WHOLE = 100, 330


def paged_pdf(
    html: str,
    drawings: Mapping[str, Drawing],
    title: str,
    caution: str,
    width: int,
    progress: Progress,
) -> bytes:
    """`drawings` go where the HTML has images of those names. Each page's foot has `caution`."""
    american = QLocale().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
    paper = QPageSize(QPageSize.PageSizeId.Letter if american else QPageSize.PageSizeId.A4)
    sheet = paper.size(QPageSize.Unit.Inch) * UNITS_AN_INCH
    height = int(sheet.height()) - 2 * _MARGIN
    document = _laid_out(html, QSizeF(width, height))
    places = list(_images(document))
    pages = document.pageCount()
    # The images have kept room free, and are not to be drawn.
    document.documentLayout().unregisterHandler(QTextFormat.ObjectTypes.ImageObject.value)

    def draw(buffer: QBuffer) -> None:
        writer = pdf_writer(buffer, paper, title)
        with pdf_painter(writer) as painter:
            painter.translate((sheet.width() - width) / 2, _MARGIN)
            for page in range(pages):
                progress(Step("Writing the report", page / pages))
                if page:
                    writer.newPage()
                shown = QRectF(0, page * height, width, height)
                _paint_text(painter, document, shown)
                for name, top in places:
                    if shown.top() <= top + 1 < shown.bottom():
                        painter.save()
                        painter.translate(0, top - shown.top())
                        drawings[name].paint(painter)
                        painter.restore()
                foot = QRectF(0, height + 16, width, 16)
                _paint_foot(painter, foot, title, caution, f"{page + 1} of {pages}")

    return written(draw)


def _laid_out(html: str, page: QSizeF) -> QTextDocument:
    document = QTextDocument()
    document.setDefaultFont(font(13))
    document.setUseDesignMetrics(True)
    document.setDocumentMargin(0)
    document.setHtml(html)
    document.setPageSize(page)
    _lay_out_whole(document)
    # Qt would leave a heading at the foot of a page, or carry two rows of a short table over.
    for block in _blocks(document):
        if block.blockFormat().headingLevel() > 1:
            top = _top(block)
            if (
                _kept_with(block) // page.height() > top // page.height()
                and top % page.height() > 60
            ):
                look = block.blockFormat()
                look.setPageBreakPolicy(QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore)
                QTextCursor(block).setBlockFormat(look)
                _lay_out_whole(document)
    return document


def _kept_with(heading: QTextBlock) -> float:
    """How far down the document is to be on the heading's page."""
    follower = heading.next()
    while follower.blockFormat().headingLevel():
        follower = follower.next()
    reach = max(_top(follower), _top(heading) + _UNDER_A_HEADING)
    if table := QTextCursor(follower).currentTable():
        last = _top(table.lastCursorPosition().block())
        if last - _top(follower) < _LONGEST_KEPT_WHOLE:
            return last
    return reach


def _lay_out_whole(document: QTextDocument) -> None:
    """Qt lays out lazily and in part, and then gives wrong places for what follows a table."""
    document.markContentsDirty(0, document.characterCount())
    document.documentLayout().documentSize()


def _images(document: QTextDocument) -> Iterator[tuple[str, float]]:
    """Each image's name and top."""
    for block in _blocks(document):
        for run in block.textFormats():
            if run.format.isImageFormat():
                yield run.format.toImageFormat().name(), _top(block)


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    return map(document.findBlockByNumber, range(document.blockCount()))


def _top(block: QTextBlock) -> float:
    """Of the block's first line, which a page break may have pushed down."""
    top = block.document().documentLayout().blockBoundingRect(block).top()
    return top + block.layout().lineAt(0).y() if block.layout().lineCount() else top


def _paint_text(painter: QPainter, document: QTextDocument, shown: QRectF) -> None:
    context = QAbstractTextDocumentLayout.PaintContext()
    # Qt also draws a line that only touches the clip, which would repeat the next page's first.
    context.clip = shown.adjusted(0, 1, 0, -1)
    context.palette.setColor(QPalette.ColorRole.Text, QColor(LIGHT.text))
    painter.save()
    painter.translate(0, -shown.top())
    painter.setClipRect(shown)
    document.documentLayout().draw(painter, context)
    painter.restore()


def _paint_foot(painter: QPainter, foot: QRectF, title: str, caution: str, number: str) -> None:
    painter.setFont(font(10))
    painter.setPen(QColor(LIGHT.muted))
    painter.drawText(foot, Qt.AlignmentFlag.AlignRight, number)
    painter.setPen(QColor(LIGHT.problem if caution else LIGHT.muted))
    painter.drawText(foot, shortened(caution or title, font(10), foot.width() - 60))
