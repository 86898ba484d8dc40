"""One analysis as a folder: a CSV file for each table, the findings, and a session to reopen."""

import re
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import BinaryIO

from engine.atomic import make_folder, replacing
from engine.export.csv_file import put_csv
from engine.export.summary import LEVEL_WORDS, cautions, summary_of
from engine.progress import Progress, quiet
from engine.result import VERDICT_WORDS, Result
from engine.session import Analysis, Session
from engine.session.file import SUFFIX, save_session
from engine.session.plan import plan

FINDINGS, SESSION = "findings.txt", f"session{SUFFIX}"
REPORTS, WORKBOOK = ("report.pdf", "report.html"), "results.xlsx"
_FILES = "Files:"
_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def file_name(name: str) -> str:
    """A user's name for something as a file name that every system accepts."""
    safe = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", name)[:100].strip(" .") or "_"
    return f"_{safe}" if _RESERVED_ON_WINDOWS.fullmatch(safe) else safe


def table_files(result: Result) -> list[str]:
    return [f"{file_name(each.table.name)}.csv" for each in result.tables]


def folder_files(result: Result) -> list[str]:
    """The names of all that `write_folder` writes."""
    return [*table_files(result), FINDINGS, SESSION]


def earlier_files(folder: Path) -> list[str]:
    """The files of an earlier export that are still in `folder`, going by its own list of them."""
    try:
        lines = (folder / FINDINGS).read_text(encoding="utf-8", errors="replace").splitlines()
        listed = set(lines[lines.index(_FILES) + 1 :])
        names = (each.name for each in folder.iterdir() if each.is_file())
        return sorted(name for name in names if name in listed or name in (*REPORTS, WORKBOOK))
    except (OSError, ValueError):
        return []


def write_tables(
    result: Result, folder: Path, decimal_comma: bool = False, progress: Progress = quiet
) -> None:
    with ExitStack() as pending:
        _stage_tables(pending, result, folder, decimal_comma, progress)
        _stage_findings(pending, result, folder, cautions(result), table_files(result))


def write_folder(
    session: Session,
    analysis: Analysis,
    folder: Path,
    decimal_comma: bool = False,
    progress: Progress = quiet,
    further: Mapping[str, bytes] | None = None,
) -> None:
    """What `--out` and Export write, with any `further` files, by name.

    No file is replaced until all the new ones are written.
    """
    further = further or {}
    summary = summary_of(session, analysis)
    result, heading = summary.result, [*summary.cautions, summary.title, summary.byline]
    with ExitStack() as pending:
        _stage_tables(pending, result, folder, decimal_comma, progress)
        for name, content in further.items():
            _stage(pending, folder / name, content)
        _stage_findings(pending, result, folder, heading, [*folder_files(result), *further])
        used = tuple(plan(session, analysis).used)
        save_session(Session(used, (analysis,)), folder / SESSION, progress)


def _stage_tables(
    pending: ExitStack, result: Result, folder: Path, decimal_comma: bool, progress: Progress
) -> None:
    make_folder(folder)
    for name, each in zip(table_files(result), result.tables, strict=True):
        put_csv(each.table, _staged(pending, folder / name), decimal_comma, progress)


def _stage_findings(
    pending: ExitStack, result: Result, folder: Path, heading: list[str], files: list[str]
) -> None:
    findings = [f"{LEVEL_WORDS[each.level]}: {each.text}" for each in result.findings]
    verdict = [f"Verdict: {VERDICT_WORDS[result.verdict]}"]
    parts = (heading, verdict, findings, [result.methods], [_FILES, *files])
    text = "\n\n".join("\n".join(lines) for lines in parts if any(lines)) + "\n"
    _stage(pending, folder / FINDINGS, text.encode(errors="replace"))


def _stage(pending: ExitStack, path: Path, content: bytes) -> None:
    file = _staged(pending, path)
    file.write(content)
    file.flush()  # a full disk shows now


def _staged(pending: ExitStack, path: Path) -> BinaryIO:
    file = pending.enter_context(replacing(path))
    if path.exists():
        path.open("r+b").close()  # a file that Excel holds fails here, not halfway through
    return file
