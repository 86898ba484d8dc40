"""The files of a folder that may hold data."""

import re
from pathlib import Path

from engine.errors import InputError

ENDINGS = (
    *("csv", "tsv", "tab", "txt", "dat", "asc", "prn", "xy", "dpt"),
    *("xlsx", "xlsm", "xlsb", "xls", "ods"),
    *("mat", "npy", "wav", "flac", "aif", "aiff", "ogg"),
)
_ABOUT_THE_DATA = re.compile(r"(read_?me|licen[sc]e|copying)\b", re.IGNORECASE)
_LEFT_BY_PROGRAMS = (".", "~$", "__MACOSX", "Thumbs.db", "desktop.ini")


def files_in(folder: Path) -> tuple[list[Path], list[Path]]:
    """Its data files in natural order, and the other things in it.

    A folder with no data files of its own stands for the folders directly inside it.
    """
    entries = _entries(folder)
    if not any(map(_holds_data, entries)):
        entries = [each for entry in entries for each in _entries(entry) or [entry]]
    files = [entry for entry in entries if _holds_data(entry)]
    if not files:
        raise InputError(
            f'The folder "{folder.resolve().name}" has no tables, spectra or sound files with a '
            "usual ending, such as .csv, .txt, .xlsx or .wav. Choose the files themselves."
        )
    return files, [entry for entry in entries if not _holds_data(entry)]


def _entries(folder: Path) -> list[Path]:
    found = folder.iterdir() if folder.is_dir() else ()
    return sorted(
        (each for each in found if not each.name.startswith(_LEFT_BY_PROGRAMS)), key=_order
    )


def _holds_data(path: Path) -> bool:
    usual = path.suffix[1:].lower() in ENDINGS and not _ABOUT_THE_DATA.match(path.name)
    return usual and path.is_file()


def _order(path: Path) -> list[int | str]:
    """sample2 comes before sample10."""
    parts = re.split(r"([0-9]+)", path.name.casefold())
    return [int(part) if at % 2 else part for at, part in enumerate(parts)]
