"""What the Data menu's dialogs share: a form, what it would give, and a button that says so."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from engine.errors import InputError
from multifit_gui.controls.widgets import ComboBox, column, label, tip


class TableDialog(QDialog):
    """Subclasses add rows to the form and call `refresh` whenever a control changes."""

    def __init__(self, parent: QWidget, title: str, purpose: str, verb: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(520)
        self.form = QFormLayout()
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.outcome, self.problem = label(wrap=True), label(role="problem", wrap=True)
        self.outcome.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._buttons = buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.go = buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        self.go.setProperty("role", "primary")
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        about = label(purpose, "muted", wrap=True)
        self._layout = column(about, self.form, self.outcome, self.problem, None, spacing=12)
        self._layout.setContentsMargins(16, 16, 16, 16)
        self.setLayout(self._layout)

    def describe(self) -> str:
        """What pressing the button would give. An InputError says why it cannot be pressed."""
        raise NotImplementedError

    def refresh(self) -> None:
        try:
            outcome, problem = self.describe(), ""
        except InputError as error:
            outcome, problem = "", str(error)
        for note, text in ((self.outcome, outcome), (self.problem, problem)):
            note.setText(text)
            note.setVisible(bool(text))
        self.go.setEnabled(bool(outcome))
        self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))

    def ask(self) -> bool:
        self._layout.addWidget(self._buttons)  # last, so that the keyboard starts in the form
        self.go.setDefault(True)
        self.refresh()
        accepted = bool(self.exec())
        self.deleteLater()
        return accepted

    def add_row(self, caption: str, help: str, control: QWidget) -> None:
        control.setToolTip(tip(help))
        self.form.addRow(caption, control)

    def add_choice(self, caption: str, help: str, options: Iterable[str] = ()) -> ComboBox:
        box = ComboBox()
        box.addItems(list(options))
        self.add_row(caption, help, box)
        return box
