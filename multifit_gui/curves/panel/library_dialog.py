"""The library of models: search it, read a model's formula, and see it on the data."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from engine.curves.library import LIBRARY, matching
from engine.curves.library.entry import Entry
from engine.curves.setup.model_change import settings_for_model
from engine.prose import listed
from engine.session.plan import Plan
from multifit_gui.controls import theme
from multifit_gui.controls.widgets import button, column, framed, label, row, tip
from multifit_gui.curves.figures.setup_pages import start_figures
from multifit_gui.panel.chosen import column_names
from multifit_gui.panel.editor import tables_in
from multifit_gui.plots.canvas import Canvas

_NAME = Qt.ItemDataRole.UserRole
_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)
_NOTHING = "Try another word, or type your own formula."


class LibraryDialog(QDialog):
    chosen = Signal(str)
    own_wanted = Signal()

    def __init__(self, parent: QWidget, plan: Plan) -> None:
        super().__init__(parent)
        self.setWindowTitle("Choose a model")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._plan = plan
        self.search = QLineEdit(placeholderText="Search: IC50, half-life, peak…")
        self.search.setClearButtonEnabled(True)
        self.search.addAction(theme.icon("mdi6.magnify"), QLineEdit.ActionPosition.LeadingPosition)
        self.search.setAccessibleName("Search the models")
        self.search.setToolTip(tip("Type part of a model's name, use, formula or results."))
        self.search.textChanged.connect(self._list)
        self.search.installEventFilter(self)
        self.models = QListWidget()
        self.models.setAccessibleName("Models")
        self.models.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.models.setStyleSheet("QListView::item { padding: 2px 4px; }")
        self.models.currentItemChanged.connect(self._describe)
        self.models.itemDoubleClicked.connect(self._use)
        self._title, self._about = label(role="heading"), label(wrap=True)
        self._formula, self._derived = label(wrap=True), label(role="muted", wrap=True)
        self._formula.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._card = framed(column(self._formula), "card", 8)
        self.canvas = Canvas()
        self._lay_out()
        self._list("")

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.models.scrollToItem(self.models.currentItem(), self.models.ScrollHint.PositionAtCenter)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The arrow keys walk through the list while the search box is typed in."""
        if isinstance(event, QKeyEvent) and event.key() in _LIST_KEYS:
            return QApplication.sendEvent(self.models, event)
        return False

    def _lay_out(self) -> None:
        self._go = button("Use this model", "Put this model in the panel.", self._use, "primary")
        own = button("Type my own formula", "Go to the formula box.", self._own, "link")
        own.setAutoDefault(False)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton(self._go, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.rejected.connect(self.reject)
        right = column(self._title, self._card, self._about, self._derived, self.canvas)
        right.setStretch(4, 1)
        middle = row(column(self.search, self.models), right, spacing=14)
        self.models.setFixedWidth(300)
        self.search.setFixedWidth(300)
        layout = column(middle, row(own, None, buttons), spacing=10)
        layout.setContentsMargins(12, 12, 12, 12)
        self.setLayout(layout)
        self._go.setDefault(True)
        self.resize(880, 580)
        self.search.setFocus()

    def _list(self, query: str) -> None:
        self.models.blockSignals(True)
        self.models.clear()
        items = {}
        for group, entries in matching(query).items():
            heading = QListWidgetItem(group, self.models)
            heading.setFlags(Qt.ItemFlag.NoItemFlags)
            font = heading.font()
            font.setBold(True)
            heading.setFont(font)
            for entry in entries:
                item = items[entry.name] = QListWidgetItem(f"  {entry.title}", self.models)
                item.setData(_NAME, entry.name)
                item.setToolTip(tip(f"y = {entry.formula}"))
        wanted = query.strip().casefold()
        by_title = (name for name in items if wanted in LIBRARY[name].title.casefold())
        best = next(by_title, "") if wanted else self._plan.settings.model
        if current := items.get(best) or next(iter(items.values()), None):
            self.models.setCurrentItem(current)
        self.models.blockSignals(False)
        self._describe()

    def _current(self) -> Entry | None:
        item = self.models.currentItem()
        return LIBRARY.get(item.data(_NAME)) if item else None

    def _describe(self) -> None:
        entry, plan = self._current(), self._plan
        self._go.setEnabled(entry is not None)
        self._card.setVisible(entry is not None)
        self._title.setText(entry.title if entry else "No model matches")
        self._about.setText(entry.about if entry else _NOTHING)
        derived = list(entry.derived) if entry else []
        self._derived.setText(f"Also reports, with errors: {listed(derived)}.")
        self._derived.setVisible(bool(derived))
        figures = []
        if entry is not None:
            self._formula.setText(f"y = {entry.formula}")
            columns = column_names(tables_in(plan), numbers_only=True)
            changes = settings_for_model(entry.name, plan.settings, columns)
            settings = replace(plan.settings, **changes)
            figures = start_figures(plan.inputs, settings)
        self.canvas.show_figures(figures)

    def _use(self) -> None:
        if (entry := self._current()) is not None:
            self.accept()
            self.chosen.emit(entry.name)

    def _own(self) -> None:
        self.reject()
        self.own_wanted.emit()
