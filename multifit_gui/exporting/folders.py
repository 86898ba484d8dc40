"""Where a result's files go, when the chosen folder may hold some already."""

from collections.abc import Sequence
from itertools import chain, count
from pathlib import Path

from PySide6.QtWidgets import QWidget

from engine.errors import InputError
from engine.export.folder import earlier_files, file_name
from engine.prose import listed
from multifit_gui import messages

_NEW, _REPLACE, _CANCEL = "Use a new folder", "Replace them", "Cancel"


def choose_folder(
    parent: QWidget, name: str, files: Sequence[str], open_session: Path | None
) -> tuple[Path, list[Path]] | None:
    """The folder for `files`, and the leftovers of an earlier export that the user gave up."""
    folder = messages.folder_to_use(parent, "Export the results to a folder")
    if folder is None:
        return None
    earlier = earlier_files(folder)
    there = sorted({*earlier, *(each for each in files if (folder / each).exists())})
    if not there:
        return folder, []
    fresh = _unused(folder, file_name(name))
    # An export's session holds one analysis: it must not take the place of the user's own.
    in_use = open_session is not None and open_session.resolve() in [
        (folder / each).resolve() for each in there
    ]
    answer = messages.ask(
        parent,
        "The folder already has results",
        f'"{folder.name}" already holds {listed(there, 12)}.\n\n'
        + ("One of them is the session that is open, so they cannot be replaced. " * in_use)
        + f'The results can go into a new folder inside it, "{fresh.name}".',
        [_NEW, _CANCEL] if in_use else [_NEW, _REPLACE, _CANCEL],
    )
    if answer == _REPLACE:
        return folder, [folder / each for each in earlier if each not in files]
    return (fresh, []) if answer == _NEW else None


def _unused(folder: Path, name: str) -> Path:
    """Asks the disk, since some take "Fit" and "fit" for one name."""
    names = chain([name], (f"{name} ({number})" for number in count(2)))
    return next(folder / each for each in names if not (folder / each).exists())


def remove_leftovers(leftovers: Sequence[Path]) -> None:
    for path in leftovers:
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            raise InputError(
                f'The results were exported, but "{path}" is left from an earlier export and '
                "could not be removed. Close it in other programs, and delete it."
            ) from error
