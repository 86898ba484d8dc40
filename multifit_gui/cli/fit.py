"""`multifit align`, `curve`, `factors` and `delay`: one command, told apart by their settings."""

import sys
from argparse import Namespace
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from engine.catalog import entry
from engine.data import Array, DataSet
from engine.data.names import find_name
from engine.data.readers.base import ReadOptions
from engine.data.reading import read_paths
from engine.errors import InputError
from engine.result import VERDICT_WORDS
from engine.session import Analysis, Session
from engine.session.offer import plan_call
from engine.session.plan import Plan
from engine.setting_kinds import DataName
from engine.settings import build, declared
from multifit_gui.cli import outputs
from multifit_gui.cli.flags import Parser

NOT_CONVERGED = 3


def declare(parser: Parser, name: str) -> None:
    parser.set_defaults(kind=name)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help=entry(name).needs)
    help = "set the analysis up exactly as the window would; other flags still hold"
    parser.add_argument("--auto", action="store_true", help=help)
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
            if (one := each.kind.joined(further, Path(values[name]).resolve().name)) is None:
                found = f'"{values[name]}" holds {len(further)} data sets'
                raise InputError(f"{found}. Give a file with one.", name)
            # The file may also lie in a folder that was given as data.
            twin = session.data_set(one.name)
            if twin is None or twin.checksum != one.checksum or len(names) == 1:
                session = session.add_data([one])
                twin = session.data[-1]
            values[name] = twin.name
    planned = plan_call(session, options.kind, names, values, options.auto)
    for each in planned.idle(values):
        print(f"warning: {each.flag} has no effect with the other settings.", file=sys.stderr)
    return write(planned.session, fit(planned, values), options.out, options)


def read_data(parser: Parser, options: Namespace, paths: Sequence[Path]) -> list[DataSet]:
    how = {"auto": vars(options).get("auto", False)} | parser.values(ReadOptions, options)
    typed = (vars(options).get(flag) or () for flag in ("--x", "--y", "--score"))
    columns = [name for texts in typed for text in texts for name in text.split(",")]
    readings = read_paths(paths, build(ReadOptions, how), columns=columns)
    # The ranges that crop a matrix also give the wavelengths that its file lacks.
    ranges = {name: vars(options).get(f"--{name}") for name in ("emission", "excitation")}
    if any(ranges.values()) and any(_lacks_axis(each.data) for each in readings):
        given = {name: texts[0] for name, texts in ranges.items() if texts}
        readings = read_paths(paths, build(ReadOptions, given | how))
    for reading in readings:
        for note in reading.notes[1:]:  # the first only sums up
            print(f'read "{reading.data.name}": {note}', file=sys.stderr)
    return [reading.data for reading in readings]


def _lacks_axis(data: DataSet) -> bool:
    return isinstance(data, Array) and data.is_eem and not all(a.values for a in data.axes[1:])


def fit(planned: Plan, typed: Mapping[str, Any] | None = None) -> Analysis:
    """Fit, and say on stderr what was guessed and what was found.

    `typed` are the settings that the user gave, where the analysis also holds suggested ones.
    """
    done = planned.fit()
    assert done.fitted is not None
    own = planned.analysis.settings if typed is None else build(type(planned.settings), typed)
    for name, each in declared(planned.settings).items():
        value, given = getattr(planned.settings, name), getattr(own, name)
        if isinstance(value, dict) and given:
            value = {key: item for key, item in value.items() if not find_name(key, given)}
        guessed = value not in (None, "") and value != given
        if guessed and each.when(planned.settings) and each.kind.describe(value):
            print(f"guessed: {each.label}: {each.kind.describe(value)}", file=sys.stderr)
    result = done.fitted.result
    for finding in result.findings:
        level = "result" if finding.level == "good" else finding.level
        print(f"{level}: {finding.text}", file=sys.stderr)
    print(f"verdict: {VERDICT_WORDS[result.verdict]}", file=sys.stderr)
    return done


def write(session: Session, analysis: Analysis, folder: Path, options: Namespace) -> int:
    """Write a fitted analysis, and give the exit code that it earned."""
    assert analysis.fitted is not None
    outputs.write(session, analysis, folder, options)
    print(f"The results are in {folder.resolve()}", file=sys.stderr)
    return 0 if analysis.fitted.result.converged else NOT_CONVERGED
