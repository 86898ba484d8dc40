"""What every export says about a fit, besides its tables and figures."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from engine.catalog import entry
from engine.data import Array, DataSet, Table
from engine.prose import counted
from engine.result import Level, Result
from engine.session import Analysis, Session
from engine.session.repeat import plan_for_present_sets
from engine.settings import described
from engine.version import VERSION

STALE = "Out of date: the data or settings changed after this fit."
NOT_CONVERGED = "The fit did not converge, so this is not a solution."
LEVEL_WORDS: dict[Level, str] = {
    "good": "Result",
    "note": "Note",
    "warning": "Warning",
    "problem": "Problem",
}
SOURCE_HEADINGS = ("Data set", "Size", "Checksum of the values (SHA-256)")


class Source(NamedTuple):
    name: str
    size: str
    checksum: str


@dataclass(frozen=True, eq=False)
class Account:
    """`settings` and `sources` are those that gave the result, even if they have changed since."""

    title: str
    byline: str
    cautions: list[str]
    result: Result
    settings: list[tuple[str, str]]
    sources: list[Source]


def account_of(session: Session, analysis: Analysis) -> Account:
    fitted = analysis.fitted
    assert fitted is not None
    present = {each.checksum: each for each in session.data if each.name in fitted.checksums}
    sources = [
        Source(name, _size(present[checksum]) if checksum in present else "changed since", checksum)
        for name, checksum in fitted.checksums.items()
    ]
    return Account(
        analysis.name,
        f"{entry(analysis.kind).title}. Written by MultiFit {VERSION} on {date.today()}.",
        cautions(fitted.result, plan_for_present_sets(session, analysis).stale),
        fitted.result,
        described(fitted.settings),
        sources,
    )


def cautions(result: Result, stale: bool = False) -> list[str]:
    """Why the result is not to be used as it stands."""
    return [STALE] * stale + [NOT_CONVERGED] * (not result.converged)


def _size(data: DataSet) -> str:
    if isinstance(data, Table):
        return f"{counted(len(data), 'row')}, {counted(len(data.columns), 'column')}"
    if isinstance(data, Array):
        return " × ".join(f"{length:,}" for length in data.values.shape)
    return f"{counted(len(data), 'sample')} at {data.rate:g} Hz"
