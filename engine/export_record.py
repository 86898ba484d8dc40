"""An export's findings.txt ends with the checksum of each of its files, then their names."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

FINDINGS, FILES = "findings.txt", "Files:"
_CHECKSUMS = "A later export replaces a file only if it still has this checksum (SHA-256):"
_BLANK = "0" * 64  # stands for the checksum of findings.txt while that is taken


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def with_record(text: str, checksums: Mapping[str, str], names: Sequence[str]) -> bytes:
    """All of findings.txt: `text`, the checksums, and the `names` of this export's files."""
    lines = [f"{digest}  {name}" for name, digest in {**checksums, FINDINGS: _BLANK}.items()]
    content = "\n".join([text, "", _CHECKSUMS, *lines, "", FILES, *names, ""])
    data = content.encode(errors="replace")
    return data.replace(_own_line(_BLANK), _own_line(hashlib.sha256(data).hexdigest()))


def matching_record(folder: Path) -> dict[str, str] | None:
    """The recorded checksums that still hold, by name; None if findings.txt records none."""
    data = (folder / FINDINGS).read_bytes()
    present = {each.name for each in folder.iterdir() if each.is_file()}
    text = data.decode(errors="replace")
    if _CHECKSUMS not in text:
        return None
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


def written_by_export(folder: Path) -> set[str]:
    """The names of the files that are results, and so no data. MultiFit 1.0 listed names only."""
    try:
        if (matching := matching_record(folder)) is not None:
            return {FINDINGS, *matching}
        lines = (folder / FINDINGS).read_text(encoding="utf-8", errors="replace").splitlines()
        return {FINDINGS, *lines[lines.index(FILES) + 1 :]}
    except (OSError, ValueError):
        return set()


def _own_line(digest: str) -> bytes:
    return f"{digest}  {FINDINGS}".encode()
