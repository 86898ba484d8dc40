"""The functions that `engine` exports. docs/python.md shows them in use."""

import warnings
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from engine.catalog import entry
from engine.data import DataSet
from engine.export import folder
from engine.result import Result
from engine.session import Session
from engine.session.file import open_session
from engine.session.offer import plan_call
from engine.session.plan import plan
from engine.setting_kinds import DataName
from engine.settings import build, declared

FileName = str | PathLike[str]


def read(*paths: FileName, **options: Any) -> list[DataSet]:
    """The data sets in these files or folders; `options` are those of `multifit read`."""
    from engine.data.readers.base import ReadOptions
    from engine.data.reading import read_paths

    readings = read_paths([Path(path) for path in paths], build(ReadOptions, options))
    return [reading.data for reading in readings]


def fit(
    kind: str, data: DataSet | Sequence[DataSet], /, *, auto: bool = False, **settings: Any
) -> Result:
    """Fit `data` by "align", "curve", "factors" or "delay". Settings left out are guessed.

    A setting that names a further data set, such as a blank, takes the data set itself.
    With `auto`, the analysis is set up exactly as the window would set it up.
    """
    session = Session().add_data([data] if isinstance(data, DataSet) else data)
    names = [each.name for each in session.data]
    known = declared(entry(kind).method.settings).items()
    further = {name: each.kind for name, each in known if isinstance(each.kind, DataName)}
    for name, value in settings.items():
        if isinstance(value, list) and name in further:  # as `read` gives them
            value = further[name].joined(value, name) or value
        if isinstance(value, DataSet):
            session = session.add_data([value])
            settings[name] = session.data[-1].name
    planned = plan_call(session, kind, names, settings, auto)
    for each in planned.idle(settings):
        warnings.warn(f"{each.name} has no effect with the other settings.", stacklevel=2)
    return planned.result()


def run(session_file: FileName) -> dict[str, Result]:
    """Fit every analysis of a saved session again; the results, by the analysis's name."""
    session = open_session(Path(session_file))
    return {each.name: plan(session, each).result() for each in session.analyses}


def write_tables(result: Result, out: FileName, *, decimal_comma: bool = False) -> None:
    """Write each of the result's tables as a CSV file in the folder `out`."""
    folder.write_tables(result, Path(out), decimal_comma)
