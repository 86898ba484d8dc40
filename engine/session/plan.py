"""From an analysis to its result: the one path that window, command line and Python all take."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from engine.catalog import entry
from engine.data import DataSet, Table
from engine.errors import InputError
from engine.method import Example, Inputs
from engine.progress import Progress, Step, quiet
from engine.result import Finding, Result
from engine.session.state import Analysis, Fitted, Session
from engine.setting_kinds import ColumnName, DataName
from engine.settings import Setting, build, declared


@dataclass(frozen=True, eq=False)
class Plan:
    """What a fit would use: the data, the settings with guesses made, and what would stop it.

    `findings` are about how it was set up, and join those of the result.
    """

    session: Session
    analysis: Analysis
    inputs: Inputs
    settings: Any
    problems: Sequence[InputError]
    findings: tuple[Finding, ...] = ()

    @property
    def aside(self) -> list[str]:
        """The names of the data sets that settings point at."""
        return [name for name in _named(self.settings).values() if name in self.inputs.others]

    @property
    def used(self) -> list[DataSet]:
        return [*self.inputs.data, *(self.inputs.others[n] for n in dict.fromkeys(self.aside))]

    @property
    def stale(self) -> bool:
        """Whether there is a result, and data or settings have changed since."""
        fitted = self.analysis.fitted
        return fitted is not None and (
            fitted.settings != self.settings or dict(fitted.checksums) != self._checksums()
        )

    def idle(self, given: Collection[str]) -> list[Setting]:
        """Those of the `given` settings that do not apply. Data that would go unused is refused."""
        if self.problems:  # those are told first, and guesses may be lacking
            return []
        settings = declared(self.settings)
        found = [settings[name] for name in given if not settings[name].when(self.settings)]
        for each in found:
            if isinstance(each.kind, ColumnName | DataName) and getattr(self.settings, each.name):
                text = f'"{each.label}" cannot be used with the other settings. Leave it out.'
                raise InputError(text, each.name)
        return found

    def result(self, progress: Progress = quiet) -> Result:
        if self.problems:
            raise self.problems[0]
        result = self.analysis.method.fit(self.inputs, self.settings, progress)
        return replace(result, findings=(*result.findings, *self.findings))

    def fit(self, progress: Progress = quiet) -> Analysis:
        """The analysis with a new result, and with the guesses it used kept as its settings."""
        result = self.result(progress)
        for table in (each for each in self.used if isinstance(each, Table)):
            for column in table.columns:  # each keeps its checksum, and Stop can come between
                progress(Step("Recording the data"))
                _ = column.checksum
        left_open = {
            name: getattr(self.analysis.settings, name)
            for name, each in declared(self.settings).items()
            if each.follows_data
        }
        fitted = Fitted(result, self.settings, self._checksums())
        return replace(self.analysis, settings=replace(self.settings, **left_open), fitted=fitted)

    def _checksums(self) -> dict[str, str]:
        return {each.name: each.checksum for each in self.used}


def plan(session: Session, analysis: Analysis) -> Plan:
    method = analysis.method
    inputs = _inputs(session, analysis, analysis.settings)
    settings = method.guess(inputs, analysis.settings) if inputs.data else analysis.settings
    # A guess may have given a data set another role, such as the blank.
    inputs = _inputs(session, analysis, settings)
    return Plan(session, analysis, inputs, settings, _problems(analysis, inputs, settings))


def new_analysis(
    session: Session, kind: str, data: Sequence[str], settings: Mapping[str, Any]
) -> Analysis:
    """An analysis of the named data sets, numbered after those the session has."""
    about = entry(kind)
    names = (f"{about.noun} {number}" for number in range(1, len(session.analyses) + 2))
    name = next(name for name in names if session.analysis(name) is None)
    return Analysis(name, kind, tuple(data), build(about.method.settings, settings))


def with_example(session: Session, kind: str, example: Example) -> Session:
    """The session with the example's data sets, and an analysis of them as its last."""
    data = example.simulate()
    session = session.add_data(data)
    # Set up alone and then renamed, so that settings follow data sets whose names were taken.
    names = [each.name for each in data]
    alone = Session(tuple(data), (new_analysis(session, kind, names, example.settings),))
    for old, added in zip(names, session.data[-len(data) :], strict=True):
        alone = alone.rename_data(old, added.name)
    return session.add_analysis(alone.analyses[0])


def _named(settings: Any) -> dict[str, str]:
    return {
        name: getattr(settings, name)
        for name, each in declared(settings).items()
        if isinstance(each.kind, DataName) and each.when(settings) and getattr(settings, name)
    }


def _inputs(session: Session, analysis: Analysis, settings: Any) -> Inputs:
    others = {each.name: each for each in session.data}
    named = _named(settings).values()
    data = [others.pop(name) for name in analysis.data if name in others and name not in named]
    return Inputs(tuple(data), others)


def _problems(analysis: Analysis, inputs: Inputs, settings: Any) -> Sequence[InputError]:
    about = entry(analysis.kind)
    if not inputs.data:
        at_hand = any(isinstance(each, about.accepts) for each in inputs.others.values())
        verb = "Choose" if at_hand else "Import"
        return [InputError(f"{verb} the data to fit: {about.needs}.", "data")]
    for each in inputs.data:
        if not isinstance(each, about.accepts):
            text = f'"{each.name}" cannot be used here. This analysis needs {about.needs}.'
            return [InputError(text, "data")]
    known = declared(settings)
    for setting, name in _named(settings).items():
        kind = known[setting].kind
        if name not in inputs.others:
            return [InputError(f'There is no data set "{name}". Choose another.', setting)]
        if isinstance(kind, DataName) and not isinstance(inputs.others[name], kind.accepts):
            return [InputError(f'"{name}" is the wrong kind of data. Choose another.', setting)]
    try:
        return analysis.method.check(inputs, settings)
    except InputError as error:
        return [error]
