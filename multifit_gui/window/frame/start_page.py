"""What the window shows while it holds nothing: the four questions, and ways to bring data."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QPushButton, QWidget

from engine import data
from engine.catalog import CATALOG, Entry
from multifit_gui import preferences
from multifit_gui.controls import theme
from multifit_gui.controls.widgets import button, clear, column, framed, label, row, scrolling


class StartPage(QWidget):
    example_wanted = Signal(str)  # the kind of analysis
    own_data_wanted = Signal(str)
    own_folder_wanted = Signal(str)
    file_wanted = Signal(object)
    import_wanted = Signal()
    folder_wanted = Signal()
    paste_wanted = Signal()
    typing_wanted = Signal()
    open_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.example_buttons: dict[str, QPushButton] = {}
        self.data_buttons: dict[str, QPushButton] = {}
        self.folder_buttons: dict[str, QPushButton] = {}
        cards = QGridLayout()
        cards.setSpacing(12)
        for at, (kind, about) in enumerate(CATALOG.items()):
            cards.addWidget(self._card(kind, about), at // 2, at % 2)
            cards.setColumnStretch(at % 2, 1)
        self._recent = column(spacing=0)
        recent = column(label("RECENT", "caption"), self._recent, None, spacing=4)
        below = row(self._drop_target(), recent, spacing=20)
        below.setStretch(0, 2)
        below.setStretch(1, 1)
        title = column(
            label("MultiFit", "title"), label("What do you want to know?", "muted"), spacing=2
        )
        middle = QWidget()
        middle.setMaximumWidth(940)
        middle.setLayout(column(None, title, cards, below, None, spacing=16))
        centred = row(None, middle, None)
        centred.setStretch(1, 100)
        centred.setContentsMargins(16, 8, 16, 16)
        content = QWidget()
        content.setLayout(centred)
        self.setLayout(column(scrolling(content)))

    def showEvent(self, event: QShowEvent) -> None:
        clear(self._recent)
        for path in preferences.recent_files()[:4]:
            name = self.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, 260)
            self._recent.addWidget(button(name, str(path), partial(self._open, path), "link"))
        help = "Open data, settings and results that you saved before."
        self._recent.addWidget(button("Open a session…", help, self.open_wanted.emit, "link"))

    def _open(self, path: Path) -> None:
        self.file_wanted.emit(path)

    def _card(self, kind: str, about: Entry) -> QFrame:
        picture = label()
        picture.setPixmap(theme.icon(about.icon, theme.BLUE).pixmap(28, 28))
        self.example_buttons[kind] = button(
            "Try the example",
            "Fit simulated data, to see how it goes.",
            lambda: self.example_wanted.emit(kind),
        )
        self.data_buttons[kind] = button(
            "Use my data",
            f"Choose your files: {about.needs}.",
            lambda: self.own_data_wanted.emit(kind),
            "primary",
        )
        buttons = [self.data_buttons[kind], self.example_buttons[kind]]
        if (
            data.Signal not in about.accepts
        ):  # collections come in folders, which no file dialog takes
            help = "Choose a folder of files, with its subfolders."
            self.folder_buttons[kind] = button(
                "Use a folder", help, lambda: self.own_folder_wanted.emit(kind)
            )
            buttons.insert(1, self.folder_buttons[kind])
        for each in buttons:
            each.setAccessibleName(f"{about.title}: {each.text()}")
            each.setMinimumSize(116, 30)
        layout = column(
            row(picture, label(about.title, "heading"), None, spacing=8),
            label(about.question, wrap=True),
            label(f"Bring {about.needs}.", "muted", wrap=True),
            None,
            row(*buttons, None),
        )
        return framed(layout, "card")

    def _drop_target(self) -> QFrame:
        heading = label("Drop files or a folder anywhere in this window", "heading")
        kinds = label("CSV and text, Excel, instrument exports, MATLAB, WAV and FLAC", "muted")
        for each in (heading, kinds):
            each.setAlignment(Qt.AlignmentFlag.AlignCenter)
        ways = (
            ("Choose files…", "Pick one or more data files.", self.import_wanted),
            ("Choose a folder…", "Bring in every data file in a folder.", self.folder_wanted),
            ("Paste", "Make a table of the cells you copied elsewhere.", self.paste_wanted),
            ("Type a table", "Start with an empty table.", self.typing_wanted),
        )
        links = (button(text, help, signal.emit, "link") for text, help, signal in ways)
        return framed(column(None, heading, kinds, row(None, *links, None), None), "drop")
