"""`multifit compare`: two fitted analyses side by side, with the tests that apply to them."""

import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from engine.errors import InputError
from engine.export.earlier import SESSION
from engine.export.folder import write_tables
from engine.prose import counted
from engine.session import Analysis
from engine.session.comparison import compared
from engine.session.file import open_session
from multifit_gui.cli.flags import Parser


def declare(parser: Parser, name: str) -> None:
    help = "two folders of results or two sessions, or one session with two analyses"
    parser.add_argument("files", nargs="+", type=Path, metavar="RESULTS", help=help)
    parser.add_argument("--out", type=Path, metavar="DIR", help="a folder for the tables")


def run(parser: Parser, options: Namespace) -> int:
    fits = [each for path in options.files for each in _fits(path)]
    if len(fits) != 2:
        raise InputError(f"Give two fits to compare, not {counted(len(fits), 'fit')}.")
    if fits[0].kind != fits[1].kind:
        raise InputError("These are different kinds of analysis, and cannot be compared.")
    if fits[0].name == fits[1].name:
        fits[1] = replace(fits[1], name=f"{fits[1].name} (2)")
    if options.out is not None and (options.out / SESSION).exists():
        raise InputError(f'"{options.out}" holds the results of a fit. Give another after --out.')
    result = compared(fits[0], fits[1])
    if problems := [each.text for each in result.findings if each.level == "problem"]:
        raise InputError(problems[0])
    for finding in result.findings:
        level = "result" if finding.level == "good" else finding.level
        print(f"{level}: {finding.text}", file=sys.stderr)
    if options.out is not None:
        write_tables(result, options.out, False)
        print(f"The results are in {options.out.resolve()}", file=sys.stderr)
    return 0


def _fits(path: Path) -> list[Analysis]:
    """A lone fit goes by the name of its folder or file."""
    session = open_session(path / SESSION if path.is_dir() else path)
    fits = [each for each in session.analyses if each.fitted is not None]
    place = path.resolve()
    name = place.parent.name if place.name == SESSION else place.name.removesuffix(".multifit")
    return [replace(fits[0], name=name)] if len(fits) == 1 else fits
