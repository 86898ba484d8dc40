"""One analysis as a folder: a CSV file for each result table, and a session to reopen."""

import re
from pathlib import Path

from engine.atomic import make_folder
from engine.export.csv_file import write_csv
from engine.progress import Progress, quiet
from engine.result import Result
from engine.session import Analysis, Session
from engine.session.file import SUFFIX, save_session
from engine.session.plan import plan

_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def file_name(name: str) -> str:
    """A user's name for something as a file name that every system accepts."""
    safe = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", name)[:100].strip(" .") or "_"
    return f"_{safe}" if _RESERVED_ON_WINDOWS.fullmatch(safe) else safe


def write_tables(
    result: Result, folder: Path, decimal_comma: bool = False, progress: Progress = quiet
) -> None:
    make_folder(folder)
    for each in result.tables:
        write_csv(each.table, folder / f"{file_name(each.table.name)}.csv", decimal_comma, progress)


def write_folder(
    session: Session,
    analysis: Analysis,
    folder: Path,
    decimal_comma: bool = False,
    progress: Progress = quiet,
) -> None:
    """What `--out` and Export write for a fitted analysis."""
    assert analysis.fitted is not None
    write_tables(analysis.fitted.result, folder, decimal_comma, progress)
    used = tuple(plan(session, analysis).used)
    save_session(Session(used, (analysis,)), folder / f"session{SUFFIX}", progress)
