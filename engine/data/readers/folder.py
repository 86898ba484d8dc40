"""The files in and beneath a folder that may hold data."""

import re
from collections.abc import Iterator
from pathlib import Path

from engine.errors import InputError
from engine.export_record import written_by_export

ENDINGS = (
    *("csv", "tsv", "tab", "txt", "dat", "asc", "prn", "xy", "dpt"),
    *("xlsx", "xlsm", "xlsb", "xls", "ods"),
    *("mat", "npy", "wav", "flac", "aif", "aiff", "ogg"),
)
# Beside the files above, a command takes these only with --auto.
FURTHER_ENDINGS = (
    *("pzfx", "prism", "jdx", "dx", "jcm", "lvm", "dta", "mpt"),
    *("mp3", "opus", "caf", "au", "w64", "rf64"),
)
# Beside other data, these are more likely notes on it.
_LAST_ENDINGS = ("json", "jsonl")
MOST_FILES = 20_000
_DEEPEST = 8
_ABOUT_THE_DATA = re.compile(r"(read_?me|licen[sc]e|copying)\b|(aqualog)?sampleq", re.IGNORECASE)
_LEFT_BY_PROGRAMS = (".", "~$", "__MACOSX", "Thumbs.db", "desktop.ini")
_NO_DATA = "its name is not that of a data file"
_EXPORTED = "it is among the results of an earlier fit"


def files_in(folder: Path, auto: bool = False) -> tuple[list[Path], dict[Path, str]]:
    """Its data files in natural order, each folder's own first; and the rest, with the reason."""
    found: dict[Path, str] = {}
    for path, reason in _walk(folder, 0):
        found[path] = reason
        if len(found) > MOST_FILES:
            raise InputError(
                f'The folder "{folder.resolve().name}" holds more than {MOST_FILES:,} files. '
                "Choose one of the folders inside it."
            )
    tiers = (
        (_NO_DATA, ENDINGS + FURTHER_ENDINGS if auto else ENDINGS),
        (_NO_DATA, FURTHER_ENDINGS),
        (_NO_DATA, _LAST_ENDINGS),
        (_EXPORTED, ENDINGS),
    )
    chosen = (
        [path for path, why in found.items() if why == reason and _holds_data(path, endings)]
        for reason, endings in tiers
    )
    files = next(filter(None, chosen), [])
    if not files:
        raise InputError(
            f'The folder "{folder.resolve().name}" has no tables, spectra or sound files with a '
            "usual ending, such as .csv, .txt, .xlsx or .wav. Choose the files themselves."
        )
    for path in files:
        del found[path]
    return files, found


def _walk(folder: Path, depth: int) -> Iterator[tuple[Path, str]]:
    """Each file, with the reason to pass it over unless it is found to hold data."""
    shown = (each for each in folder.iterdir() if not each.name.startswith(_LEFT_BY_PROGRAMS))
    entries = sorted(shown, key=_order)
    exported = written_by_export(folder)
    for path in entries:
        if path.name in exported:
            yield path, _EXPORTED
        elif not path.is_dir():
            yield path, _NO_DATA
    for path in filter(Path.is_dir, entries):
        if depth == _DEEPEST or folder.resolve().is_relative_to(path.resolve()):
            yield path, "it is a folder that lies too deep, or that leads back up"
            continue
        try:
            yield from _walk(path, depth + 1)
        except PermissionError:
            yield path, "it is a folder that you may not read"


def _holds_data(path: Path, endings: tuple[str, ...]) -> bool:
    usual = path.suffix[1:].lower() in endings and not _ABOUT_THE_DATA.match(path.name)
    return usual and path.is_file()


def _order(path: Path) -> list[int | str]:
    """sample2 comes before sample10."""
    parts = re.split(r"([0-9]+)", path.name.casefold())
    return [int(part) if at % 2 else part for at, part in enumerate(parts)]
