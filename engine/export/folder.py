"""One analysis as a folder: a CSV file for each table, the findings, and a session to reopen."""

import os
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import partial
from operator import methodcaller
from pathlib import Path
from typing import BinaryIO

from engine.atomic import all_or_none, make_folder
from engine.errors import InputError
from engine.export.csv_file import put_csv
from engine.export.earlier import SESSION, unchanged_files
from engine.export.summary import LEVEL_WORDS, cautions, summary_of
from engine.export_record import FINDINGS, checksum, with_record
from engine.progress import Progress, quiet
from engine.prose import quoted
from engine.result import VERDICT_WORDS, Result
from engine.session import Analysis, Session
from engine.session.file import put_session
from engine.session.plan import plan

REPORTS, WORKBOOK = ("report.pdf", "report.html"), "results.xlsx"
_Writer = Callable[[BinaryIO], object]
_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def file_name(name: str) -> str:
    """A user's name for something as a file name that every system accepts."""
    safe = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", name)[:100].strip(" .") or "_"
    return f"_{safe}" if _RESERVED_ON_WINDOWS.fullmatch(safe) else safe


def table_files(result: Result) -> list[str]:
    return [f"{file_name(each.table.name)}.csv" for each in result.tables]


def folder_files(result: Result) -> list[str]:
    """The names of all that `write_folder` writes."""
    return [*table_files(result), *_text_files(result), FINDINGS, SESSION]


def files_in_the_way(folder: Path, names: Iterable[str], unchanged: Collection[str]) -> list[str]:
    """Those of `names` that are taken by something other than an `unchanged` earlier export."""
    return [name for name in names if name not in unchanged and os.path.lexists(folder / name)]


def write_tables(
    result: Result, folder: Path, decimal_comma: bool = False, progress: Progress = quiet
) -> None:
    _write(folder, _writers(result, decimal_comma, progress), _findings(result, cautions(result)))


def write_folder(
    session: Session,
    analysis: Analysis,
    folder: Path,
    decimal_comma: bool = False,
    progress: Progress = quiet,
    further: Mapping[str, bytes] | None = None,
    remove_leftovers: bool = False,
) -> list[str]:
    """What `--out` and Export write, with any `further` files, by name: all of it, or nothing.

    Returns the names of the leftovers, the files of an earlier export that this one lacks.
    """
    summary = summary_of(session, analysis)
    alone = Session(tuple(plan(session, analysis).used), (analysis,))
    writers = _writers(summary.result, decimal_comma, progress)
    writers[SESSION] = lambda file: put_session(alone, file, SESSION, progress)
    writers |= {name: methodcaller("write", content) for name, content in (further or {}).items()}
    findings = _findings(summary.result, [*summary.cautions, summary.title, summary.byline])
    return _write(folder, writers, findings, remove_leftovers)


def _text_files(result: Result) -> dict[str, bytes]:
    texts = result.texts.items()
    return {f"{file_name(name)}.txt": text.encode(errors="replace") for name, text in texts}


def _writers(result: Result, decimal_comma: bool, progress: Progress) -> dict[str, _Writer]:
    texts: dict[str, _Writer] = {
        name: methodcaller("write", text) for name, text in _text_files(result).items()
    }
    return texts | {
        name: partial(put_csv, each.table, decimal_comma=decimal_comma, progress=progress)
        for name, each in zip(table_files(result), result.tables, strict=True)
    }


def _findings(result: Result, heading: list[str]) -> str:
    findings = [f"{LEVEL_WORDS[each.level]}: {each.text}" for each in result.findings]
    parts = (heading, [f"Verdict: {VERDICT_WORDS[result.verdict]}"], findings, [result.methods])
    return "\n\n".join("\n".join(lines) for lines in parts if any(lines))


def _write(
    folder: Path, writers: Mapping[str, _Writer], findings: str, remove_leftovers: bool = False
) -> list[str]:
    make_folder(folder)
    names, earlier = [*writers, FINDINGS], unchanged_files(folder)
    if taken := files_in_the_way(folder, names, earlier):
        raise InputError(
            f'Nothing was written, because {quoted(taken, 12)} in "{folder}" would be lost. Only '
            "files that an earlier export wrote, and that are unchanged, are replaced. Choose "
            "another folder, or move what is in the way."
        )
    leftovers = sorted(earlier.keys() - names)
    with all_or_none() as change:
        checksums = {}
        for name, write in writers.items():
            with change.file(folder / name) as file:
                write(file)
            checksums[name] = checksum(change.written(folder / name))
        for name in leftovers:
            if remove_leftovers:
                change.remove(folder / name)
            else:
                checksums[name] = earlier[name]
        with change.file(folder / FINDINGS) as file:
            file.write(with_record(findings, checksums, names))
    return leftovers
