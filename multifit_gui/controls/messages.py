"""Questions, refusals and the report of a bug."""

import platform
import traceback
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QWidget

from engine.errors import InputError
from engine.version import VERSION
from multifit_gui import preferences

_ROLE = QMessageBox.ButtonRole
_OTHER_ENDINGS = {".html": (".htm",), ".tiff": (".tif",), ".tif": (".tiff",), ".csv": (".txt",)}


def ask(parent: QWidget | None, title: str, text: str, answers: Sequence[str]) -> str:
    """The answer pressed. The first is the default, and Escape gives the last."""
    box = _box(parent, title, text, QMessageBox.Icon.Question)
    roles = [_ROLE.AcceptRole, *[_ROLE.DestructiveRole] * (len(answers) - 2), _ROLE.RejectRole]
    buttons = [box.addButton(answer, role) for answer, role in zip(answers, roles, strict=True)]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    box.deleteLater()
    pressed = (a for a, b in zip(answers, buttons, strict=True) if b is box.clickedButton())
    return next(pressed, answers[-1])


def tell(parent: QWidget | None, title: str, text: str) -> None:
    _open(_box(parent, title, text, QMessageBox.Icon.Information))


def show_error(parent: QWidget | None, error: BaseException) -> None:
    """An InputError is shown as it is. Anything else is a bug, and is logged as well."""
    if isinstance(error, MemoryError):
        error = InputError("There is not enough memory. Close other programs, or use less data.")
    if isinstance(error, InputError):
        _open(_box(parent, "MultiFit", str(error), QMessageBox.Icon.Warning))
        return
    details = _logged(error)
    # One box at a time: a fault in drawing would come again behind each.
    if parent is None or parent.findChild(QMessageBox, "bug") is None:
        _open(_bug_box(parent, details))


def files_to_open(parent: QWidget | None, title: str, filters: str) -> list[Path]:
    names, _ = QFileDialog.getOpenFileNames(parent, title, _last_folder(), filters)
    return [_chosen(name) for name in names]


def folder_to_use(parent: QWidget | None, title: str) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, title, _last_folder())
    return _chosen(name) if name else None


def file_to_save(parent: QWidget | None, title: str, name: str, kind: str) -> Path | None:
    """Where to save a file such as `name`, whose ending is added if the user leaves it off."""
    suffix = Path(name).suffix
    dialog = QFileDialog(parent, title, str(Path(_last_folder()) / name), f"{kind} (*{suffix})")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix)
    path = _chosen(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if path is None or path.suffix.lower() in (suffix, *_OTHER_ENDINGS.get(suffix, ())):
        return path
    # Qt takes the ".4" of "pH 7.4" for an ending, and so asked about the wrong file.
    path = path.with_name(path.name + suffix)
    text = f'"{path.name}" already exists. Replace it?'
    if path.exists() and ask(parent, title, text, ["Replace", "Cancel"]) == "Cancel":
        return None
    return path


def _last_folder() -> str:
    return preferences.recall("folder", str(Path.home()))


def _chosen(name: str) -> Path:
    preferences.remember("folder", str(Path(name).parent))
    return Path(name)


def _box(parent: QWidget | None, title: str, text: str, icon: QMessageBox.Icon) -> QMessageBox:
    box = QMessageBox(icon, title, "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def _open(box: QMessageBox) -> None:
    box.addButton(QMessageBox.StandardButton.Ok)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def _log_file() -> Path:
    return preferences.home() / "multifit.log"


def _logged(error: BaseException) -> str:
    heading = f"{datetime.now():%Y-%m-%d %H:%M:%S} MultiFit {VERSION} on {platform.platform()}"
    details = f"{heading}\n{''.join(traceback.format_exception(error))}"
    with suppress(OSError):
        _log_file().parent.mkdir(parents=True, exist_ok=True)
        with _log_file().open("a", encoding="utf-8", errors="replace") as file:
            file.write(details + "\n")
    return details


def _bug_box(parent: QWidget | None, details: str) -> QMessageBox:
    text = (
        "Something went wrong inside MultiFit. That is a fault in the program, not in your data, "
        f"and your work is still here.\n\nThe details are in {_log_file()}."
    )
    box = _box(parent, "MultiFit", text, QMessageBox.Icon.Critical)
    box.setObjectName("bug")
    copy = box.addButton("Copy details", _ROLE.ActionRole)
    copy.clicked.connect(lambda: QApplication.clipboard().setText(details))
    return box
