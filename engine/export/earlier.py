"""Which files in a folder an earlier export wrote, and nobody has changed since."""

import io
import re
from contextlib import suppress
from pathlib import Path

from engine.errors import InputError
from engine.export.csv_file import put_csv
from engine.export_record import FILES, FINDINGS, checksum, matching_record
from engine.progress import quiet
from engine.result import Result
from engine.session.file import SUFFIX, open_session
from engine.session.plan import plan

SESSION = f"session{SUFFIX}"
_COPYING_SECONDS = 0.05


def unchanged_files(folder: Path) -> dict[str, str]:
    """The checksums of the files that an export may replace or remove, by name."""
    try:
        if (matching := matching_record(folder)) is not None:
            return matching
        lines = (folder / FINDINGS).read_bytes().decode(errors="replace").splitlines()
        present = {each.name for each in folder.iterdir() if each.is_file()}
    except OSError:
        return {}
    return _unchanged_without_checksums(folder, lines, present)


def _unchanged_without_checksums(
    folder: Path, lines: list[str], present: set[str]
) -> dict[str, str]:
    """MultiFit 1.0 listed names only.

    Its session holds the result, from which the tables and findings can be told. Other files were
    written before those, so they must be no newer.
    """
    at = lines.index(FILES) if FILES in lines else len(lines)
    names = lines[at + 1 :]
    if not names or not all(
        re.search(r"\.(csv|txt|multifit|pdf|html|xlsx|png|svg)$", n) for n in names
    ):
        return {}
    result = _exported_result(folder / SESSION) if SESSION in names else None
    told = {SESSION: False} if result is None else _told_by(result, folder, lines[:at], present)
    sure = [FINDINGS, *(name for name, same in told.items() if same and name in present)]
    latest = max((folder / name).stat().st_mtime for name in sure) + _COPYING_SECONDS
    return {
        name: checksum(folder / name)
        for name in present & {FINDINGS, *names}
        if told.get(name, (folder / name).stat().st_mtime <= latest)
    }


def _exported_result(path: Path) -> Result | None:
    """The result in a session that is as an export leaves it: one analysis, and only its data."""
    with suppress(InputError):
        session = open_session(path)
        if len(session.analyses) == 1 and (fitted := session.analyses[0].fitted):
            planned = plan(session, session.analyses[0])
            if not planned.stale and len(planned.used) == len(session.data):
                return fitted.result
    return None


def _told_by(result: Result, folder: Path, lines: list[str], present: set[str]) -> dict[str, bool]:
    """For each file that follows from the result, whether it does."""
    said = {each.text for each in result.findings}
    other = [x for x in lines if x and x != result.methods and x.partition(": ")[2] not in said]
    heading = 2 + (not result.converged)  # the title and the byline
    # Where the two disagree, there is no telling which was changed.
    told = dict.fromkeys((SESSION, FINDINGS), len(other) == heading)
    for each in result.tables:
        if (name := f"{each.table.name}.csv") in present:
            either = io.BytesIO(), io.BytesIO()
            for decimal_comma, file in zip((False, True), either, strict=True):
                put_csv(each.table, file, decimal_comma, quiet)
            told[name] = (folder / name).read_bytes() in (file.getvalue() for file in either)
    return told
