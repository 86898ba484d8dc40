"""`multifit run`: fit a saved session again, on its own data or on new files."""

import sys
from argparse import Namespace
from pathlib import Path

from engine.data import Table
from engine.data.names import find_name
from engine.data.readers.base import ReadOptions
from engine.data.readers.layout.plates import KEYS
from engine.errors import InputError
from engine.export.folder import file_name
from engine.prose import quoted
from engine.session import Analysis, Session
from engine.session.file import open_session
from engine.session.plan import plan
from engine.session.repeat import repeated
from multifit_gui.cli import outputs
from multifit_gui.cli.commands import REFUSED
from multifit_gui.cli.fit import fit, read_data, write
from multifit_gui.cli.flags import Parser


def declare(parser: Parser, name: str) -> None:
    parser.add_argument("session", type=Path, metavar="SESSION", help="a .multifit file")
    parser.add_argument(
        "files", nargs="*", type=Path, metavar="FILE", help="new data, in place of the saved data"
    )
    parser.add_argument("--analysis", metavar="NAME", help="fit only this analysis")
    outputs.declare(parser)
    parser.add_settings(ReadOptions, "reading the new files")


def run(parser: Parser, options: Namespace) -> int:
    session = open_session(options.session)
    analyses = _chosen(session, options)
    # A lone grid is a plate only to --auto, and must be read as the saved plate was.
    options.auto = any(isinstance(d, Table) and tuple(d.names[:3]) == KEYS for d in session.data)
    new_data = read_data(parser, options, options.files) if options.files else []
    codes = []
    folders: set[str] = set()
    for analysis in analyses:
        folder = options.out
        if len(analyses) > 1:
            print(f"{analysis.name}:", file=sys.stderr)
            folder /= _subfolder(analysis.name, folders)
        try:
            current = session
            if new_data:
                current, analysis, note = repeated(session, analysis, new_data, keep_old=False)
                print(f"note: {note}", file=sys.stderr)
            codes.append(write(current, fit(plan(current, analysis)), folder, options))
        except InputError as error:  # one unfinished analysis does not hold up the others
            print(f"multifit: {error}", file=sys.stderr)
            codes.append(REFUSED)
    return REFUSED if REFUSED in codes else max(codes)


def _chosen(session: Session, options: Namespace) -> list[Analysis]:
    names = [each.name for each in session.analyses]
    if not names:
        raise InputError(f'"{options.session.name}" holds no analysis. Add one in the window.')
    if options.analysis is None:
        return list(session.analyses)
    found = find_name(options.analysis, names)
    if found is None:
        raise InputError(f'There is no analysis "{options.analysis}". There are {quoted(names)}.')
    return [session.analyses[names.index(found)]]


def _subfolder(name: str, taken: set[str]) -> str:
    """Distinct even where the file system ignores case."""
    folder = file_name(name)
    while folder.casefold() in taken:
        folder += "_"
    taken.add(folder.casefold())
    return folder
