"""The base of the dialogs that make an array: each says what it would make before it is made."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from engine.data import Array
from engine.data.samples.grids import describe_grid
from engine.errors import InputError
from engine.prose import counted
from multifit_gui.controls.widgets import column, label, tip


def summary(array: Array) -> str:
    return f"{counted(len(array), 'sample')}; {describe_grid(array)}"


class ArrayDialog(QDialog):
    """`made` is the array that the controls describe, or None while they describe none."""

    def __init__(self, parent: QWidget, title: str, purpose: str, verb: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(520)
        self.made: Array | None = None
        self.form = QFormLayout()
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.outcome = label(role="muted", wrap=True)
        self.problem = label(role="problem", wrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.ok = buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        self.ok.setDefault(True)
        self.ok.setProperty("role", "primary")
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        parts = (label(purpose, wrap=True), self.form, self.outcome, self.problem, None, buttons)
        layout = column(*parts, spacing=10)
        layout.setContentsMargins(14, 14, 14, 14)
        self.setLayout(layout)

    def add(self, caption: str, control: QWidget, help: str) -> None:
        control.setToolTip(tip(help))
        control.setAccessibleName(caption)
        self.form.addRow(label(caption), control)

    def make(self) -> Array:
        raise NotImplementedError

    def refresh(self) -> None:
        try:
            self.made = self.make()
            self.outcome.setText(f"This gives {summary(self.made)}.")
        except InputError as error:
            self.made = None
            self.problem.setText(str(error))
        self.outcome.setVisible(self.made is not None)
        self.problem.setVisible(self.made is None)
        self.ok.setEnabled(self.made is not None)
        needed = self.heightForWidth(max(self.width(), self.minimumWidth()))
        self.setMinimumHeight(needed)  # Qt does not grow a window for labels that wrap
