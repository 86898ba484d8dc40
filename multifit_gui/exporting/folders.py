"""Where a result's files go, when the chosen folder may hold some already."""

from collections.abc import Sequence
from itertools import chain, count
from pathlib import Path

from PySide6.QtWidgets import QWidget

from engine.export.earlier import unchanged_files
from engine.export.folder import file_name, files_in_the_way
from engine.prose import listed
from multifit_gui.controls import messages

_NEW, _REPLACE, _CANCEL = "Use a new folder", "Replace them", "Cancel"


def choose_folder(
    parent: QWidget, name: str, files: Sequence[str], open_session: Path | None
) -> Path | None:
    """The folder for `files`. The user has given up any earlier export that it holds."""
    folder = messages.folder_to_use(parent, "Export the results to a folder")
    if folder is None:
        return None
    earlier = sorted(unchanged_files(folder))
    kept = files_in_the_way(folder, files, earlier)
    if not earlier and not kept:
        return folder
    fresh = _unused(folder, file_name(name))
    # An export's session holds one analysis: it must not take the place of the user's own.
    in_use = open_session and open_session.resolve() in [(folder / n).resolve() for n in earlier]
    if kept:
        reason = f"{listed(kept, 12)}. What you put there or changed is never replaced."
    elif in_use:
        reason = "the session that is open, so its files cannot be replaced."
    else:
        reason = f"an earlier export: {listed(earlier, 12)}."
    answer = messages.ask(
        parent,
        "The folder already has results",
        f'"{folder.name}" already holds {reason}\n\n'
        f'The results can go into a new folder inside it, "{fresh.name}".',
        [_NEW, _CANCEL] if kept or in_use else [_NEW, _REPLACE, _CANCEL],
    )
    return {_REPLACE: folder, _NEW: fresh}.get(answer)


def _unused(folder: Path, name: str) -> Path:
    """Asks the disk, since some take "Fit" and "fit" for one name."""
    names = chain([name], (f"{name} ({number})" for number in count(2)))
    return next(folder / each for each in names if not (folder / each).exists())
