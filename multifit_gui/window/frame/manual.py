"""The manual under Help: the pages of docs/, shown offline."""

import re
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QColor, QImage, QPainter, QPen, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QLineEdit, QListWidget, QSplitter, QTextBrowser, QWidget

from multifit_gui.bundled import DOCS
from multifit_gui.controls import theme
from multifit_gui.controls.widgets import action, column, tip

INDEX = "index.md"


def contents() -> dict[str, str]:
    """Each page's title by its file name, in the order in which the index links to them."""
    links = re.findall(r"\[([^\]]+)\]\(([\w-]+\.md)\)", _text(INDEX))
    pages = {INDEX: "Start here"}
    for title, name in links:
        pages.setdefault(name, title)
    return pages


def missing_parts() -> list[str]:
    """The pages, and the pictures on them, that cannot be loaded."""
    absent = [name for name in contents() if not (DOCS / name).is_file()]
    pages = " ".join(_text(name) for name in contents() if name not in absent)
    pictures = re.findall(r"!\[[^\]]*\]\(([^)]+)\)", pages)
    return absent + [name for name in pictures if QImage(str(DOCS / name)).isNull()]


class Manual(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("MultiFit manual")
        self.resize(1040, 660)
        self._names = list(contents())
        self.pages = QListWidget()
        self.pages.addItems(list(contents().values()))
        self.pages.setAccessibleName("Pages")
        self.pages.setStyleSheet("QListView::item { padding: 3px; }")
        self.pages.currentRowChanged.connect(lambda at: self.turn_to(self._names[at]))
        self.search = QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True)
        self.search.setToolTip(tip("Lists the pages with these words. Enter finds the next."))
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._find_next)
        self.browser = _Browser()
        self.browser.anchorClicked.connect(self._follow)
        self.name = ""
        side = QWidget()
        side.setLayout(column(self.search, self.pages))
        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(side)
        splitter.addWidget(self.browser)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([230, 800])
        layout = column(splitter)
        layout.setContentsMargins(8, 8, 8, 8)
        self.setLayout(layout)
        self.addAction(action(self, "Close", "Close the manual.", self.close, ("Esc", "Ctrl+W")))

    def turn_to(self, name: str) -> None:
        if name != self.name and name in self._names:
            self.name = name
            self.browser.show_page(_text(name))
            self.pages.setCurrentRow(self._names.index(name))
            self._find_next()

    def _follow(self, link: QUrl) -> None:
        """Only links between pages lead anywhere: the program never uses the network."""
        if link.isRelative():
            self.turn_to(Path(link.path()).name)
            self.browser.scroll_to(link.fragment())

    def _filter(self, words: str) -> None:
        found = [name for name in self._names if words.casefold() in _text(name).casefold()]
        for at, name in enumerate(self._names):
            self.pages.setRowHidden(at, name not in found)
        self.browser.moveCursor(QTextCursor.MoveOperation.Start)
        if found and self.name not in found:
            self.turn_to(found[0])
        else:
            self._find_next()

    def _find_next(self) -> None:
        if self.search.text() and not self.browser.find(self.search.text()):
            self.browser.moveCursor(QTextCursor.MoveOperation.Start)
            self.browser.find(self.search.text())


class _Browser(QTextBrowser):
    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.document().setDocumentMargin(16)

    def show_page(self, markdown: str) -> None:
        self.clear()
        self.setMarkdown(markdown)
        self._space_blocks()
        for table in self.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                look = table.format()
                look.setCellPadding(5)
                look.setCellSpacing(0)
                look.setBorder(1)
                look.setBorderStyle(look.BorderStyle.BorderStyle_Solid)
                look.setBorderCollapse(True)
                look.setBorderBrush(QColor(theme.colours().line))
                look.setTopMargin(6)
                table.setFormat(look)

    def scroll_to(self, anchor: str) -> None:
        """To the heading that a link's "#some-heading" names."""
        block = self.document().begin()
        while anchor and block.isValid():
            name = re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-")
            if block.blockFormat().headingLevel() and name == anchor:
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.verticalScrollBar().setValue(int(top))
            block = block.next()

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """Pictures, shrunk to the page's width."""
        image = QImage(str(DOCS / QUrl(name).path()))
        if kind != QTextDocument.ResourceType.ImageResource or image.isNull():
            return None
        ratio = self.devicePixelRatioF()
        width = min(image.width(), max(self.viewport().width() - 56, 600))
        image = image.scaledToWidth(int(width * ratio), Qt.TransformationMode.SmoothTransformation)
        with QPainter(image) as painter:  # a frame, so that it is not taken for the window itself
            painter.setPen(QPen(QColor("grey"), 2 * ratio))
            painter.drawRect(image.rect())
        image.setDevicePixelRatio(ratio)
        return image

    def _space_blocks(self) -> None:
        block = self.document().begin()
        while block.isValid():
            look = block.blockFormat()
            if look.headingLevel():
                look.setTopMargin(16)
                look.setBottomMargin(6)
            elif look.nonBreakableLines():  # code: a long command wraps rather than scrolls
                look.setNonBreakableLines(False)
                look.setBackground(QColor(theme.colours().window))
            QTextCursor(block).setBlockFormat(look)
            block = block.next()


def _text(name: str) -> str:
    return (DOCS / name).read_text(encoding="utf-8")
