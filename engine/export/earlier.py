"""Which files in a folder an earlier export wrote, and nobody has changed since.

An export's findings.txt ends with the checksum of each of its files, then their names.
"""

import hashlib
import io
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from engine.errors import InputError
from engine.export.csv_file import put_csv
from engine.progress import quiet
from engine.result import Result
from engine.session.file import SUFFIX, open_session
from engine.session.plan import plan

FINDINGS, SESSION = "findings.txt", f"session{SUFFIX}"
_CHECKSUMS = "A later export replaces a file only if it still has this checksum (SHA-256):"
_FILES = "Files:"
_BLANK = "0" * 64  # stands for the checksum of findings.txt while that is taken
_COPYING_SECONDS = 0.05


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def with_record(text: str, checksums: Mapping[str, str], names: Sequence[str]) -> bytes:
    """All of findings.txt: `text`, the checksums, and the `names` of this export's files."""
    lines = [f"{digest}  {name}" for name, digest in {**checksums, FINDINGS: _BLANK}.items()]
    content = "\n".join([text, "", _CHECKSUMS, *lines, "", _FILES, *names, ""])
    data = content.encode(errors="replace")
    return data.replace(_own_line(_BLANK), _own_line(hashlib.sha256(data).hexdigest()))


def unchanged_files(folder: Path) -> dict[str, str]:
    """The checksums of the files that an export may replace or remove, by name."""
    try:
        data = (folder / FINDINGS).read_bytes()
        present = {each.name for each in folder.iterdir() if each.is_file()}
    except OSError:
        return {}
    text = data.decode(errors="replace")
    if _CHECKSUMS not in text:
        return _unchanged_without_checksums(folder, text.splitlines(), present)
    record = text.rpartition(_CHECKSUMS)[2]
    found = {}
    for digest, name in re.findall(r"^([0-9a-f]{64})  (.+?)\r?$", record, re.MULTILINE):
        with suppress(OSError):
            if name == FINDINGS:
                now = hashlib.sha256(data.replace(_own_line(digest), _own_line(_BLANK))).hexdigest()
            else:
                now = checksum(folder / name) if name in present else ""
            if now == digest:
                found[name] = digest
    return found


def _own_line(digest: str) -> bytes:
    return f"{digest}  {FINDINGS}".encode()


def _unchanged_without_checksums(
    folder: Path, lines: list[str], present: set[str]
) -> dict[str, str]:
    """MultiFit 1.0 listed names only.

    Its session holds the result, from which the tables and findings can be told. Other files were
    written before those, so they must be no newer.
    """
    at = lines.index(_FILES) if _FILES in lines else len(lines)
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
