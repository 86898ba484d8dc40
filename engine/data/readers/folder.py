"""The files in and beneath a folder that may hold data."""

import re
from collections.abc import Iterator
from pathlib import Path

from engine.errors import InputError

ENDINGS = (
    *("csv", "tsv", "tab", "txt", "dat", "asc", "prn", "xy", "dpt"),
    *("xlsx", "xlsm", "xlsb", "xls", "ods"),
    *("mat", "npy", "wav", "flac", "aif", "aiff", "ogg"),
)
MOST_FILES = 20_000
_DEEPEST = 8
_ABOUT_THE_DATA = re.compile(r"(read_?me|licen[sc]e|copying)\b", re.IGNORECASE)
_LEFT_BY_PROGRAMS = (".", "~$", "__MACOSX", "Thumbs.db", "desktop.ini")
_FINDINGS = "findings.txt"  # in which an export lists its files
_EXPORTED = "it is among the results of an earlier fit"


def files_in(folder: Path) -> tuple[list[Path], dict[Path, str]]:
    """Its data files in natural order, each folder's own first; and the rest, with the reason."""
    found: dict[Path, str] = {}
    for path, reason in _walk(folder, 0):
        found[path] = reason
        if len(found) > MOST_FILES:
            raise InputError(
                f'The folder "{folder.resolve().name}" holds more than {MOST_FILES:,} files. '
                "Choose one of the folders inside it."
            )
    files = [path for path, reason in found.items() if not reason]
    files = files or [p for p, why in found.items() if why == _EXPORTED and _holds_data(p)]
    if not files:
        raise InputError(
            f'The folder "{folder.resolve().name}" has no tables, spectra or sound files with a '
            "usual ending, such as .csv, .txt, .xlsx or .wav. Choose the files themselves."
        )
    for path in files:
        del found[path]
    return files, found


def _walk(folder: Path, depth: int) -> Iterator[tuple[Path, str]]:
    """Each file, with the reason to pass it over, if there is one."""
    shown = (each for each in folder.iterdir() if not each.name.startswith(_LEFT_BY_PROGRAMS))
    entries = sorted(shown, key=_order)
    exported = _exported(folder)
    for path in entries:
        if path.name in exported:
            yield path, _EXPORTED
        elif not path.is_dir():
            yield path, "" if _holds_data(path) else "its name is not that of a data file"
    for path in filter(Path.is_dir, entries):
        if depth == _DEEPEST or folder.resolve().is_relative_to(path.resolve()):
            yield path, "it is a folder that lies too deep, or that leads back up"
            continue
        try:
            yield from _walk(path, depth + 1)
        except PermissionError:
            yield path, "it is a folder that you may not read"


def _exported(folder: Path) -> set[str]:
    try:
        lines = (folder / _FINDINGS).read_text(encoding="utf-8", errors="replace").splitlines()
        return {_FINDINGS, *lines[lines.index("Files:") + 1 :]}
    except (OSError, ValueError):
        return set()


def _holds_data(path: Path) -> bool:
    usual = path.suffix[1:].lower() in ENDINGS and not _ABOUT_THE_DATA.match(path.name)
    return usual and path.is_file()


def _order(path: Path) -> list[int | str]:
    """sample2 comes before sample10."""
    parts = re.split(r"([0-9]+)", path.name.casefold())
    return [int(part) if at % 2 else part for at, part in enumerate(parts)]
