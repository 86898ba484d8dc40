"""`multifit align`, `curve`, `factors` and `delay`: one command, told apart by their settings."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from engine.catalog import entry
from engine.data import DataSet
from engine.data.readers.base import ReadOptions
from engine.data.reading import read_paths
from engine.errors import InputError
from engine.kinds import DataName
from engine.session import Analysis, Session
from engine.session.plan import new_analysis, plan
from engine.settings import build, declared
from multifit_gui.cli import outputs
from multifit_gui.cli.flags import Parser

NOT_CONVERGED = 3


def declare(parser: Parser, name: str) -> None:
    parser.set_defaults(kind=name)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help=entry(name).needs)
    outputs.declare(parser)
    parser.add_settings(entry(name).method.settings, "settings (those left out are guessed)")
    parser.add_settings(ReadOptions, "reading the files")


def run(parser: Parser, options: Namespace) -> int:
    settings_class = entry(options.kind).method.settings
    values = parser.values(settings_class, options)
    session = Session().add_data(read_data(parser, options, options.files))
    names = [each.name for each in session.data]
    for name, each in declared(settings_class).items():
        if isinstance(each.kind, DataName) and values.get(name):
            further = read_data(parser, options, [Path(values[name])])
            if len(further) != 1:
                found = f'"{values[name]}" holds {len(further)} data sets'
                raise InputError(f"{found}. Give a file with one.", name)
            session = session.add_data(further)
            values[name] = session.data[-1].name
    analysis = new_analysis(session, options.kind, names, values)
    return write(session, fit(session, analysis), options.out, options)


def read_data(parser: Parser, options: Namespace, paths: Sequence[Path]) -> list[DataSet]:
    readings = read_paths(paths, build(ReadOptions, parser.values(ReadOptions, options)))
    for reading in readings:
        for note in reading.notes[1:]:  # the first only sums up
            print(f'read "{reading.data.name}": {note}', file=sys.stderr)
    return [reading.data for reading in readings]


def fit(session: Session, analysis: Analysis) -> Analysis:
    """Fit, and say on stderr what was guessed and what was found."""
    planned = plan(session, analysis)
    done = planned.fit()
    assert done.fitted is not None
    for name, each in declared(planned.settings).items():
        value = getattr(planned.settings, name)
        guessed = value not in (None, "") and value != getattr(analysis.settings, name)
        if guessed and each.when(planned.settings) and each.kind.describe(value):
            print(f"guessed: {each.label}: {each.kind.describe(value)}", file=sys.stderr)
    for finding in done.fitted.result.findings:
        level = "result" if finding.level == "good" else finding.level
        print(f"{level}: {finding.text}", file=sys.stderr)
    return done


def write(session: Session, analysis: Analysis, folder: Path, options: Namespace) -> int:
    """Write a fitted analysis, and give the exit code that it earned."""
    assert analysis.fitted is not None
    outputs.write(session, analysis, folder, options)
    print(f"The results are in {folder.resolve()}", file=sys.stderr)
    return 0 if analysis.fitted.result.converged else NOT_CONVERGED
