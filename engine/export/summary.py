"""What every export says about a fit, besides its tables and figures."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from engine.catalog import entry
from engine.data import Array, DataSet, Table
from engine.prose import counted
from engine.result import VERDICT_WORDS, Level, Result, Verdict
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


class Headline(NamedTuple):
    """The verdict and the answer, with which every view of a result opens."""

    level: Verdict
    verdict: str
    answer: str


def headline(result: Result, stale: bool = False) -> Headline:
    """A stale result is never green."""
    answer = result.findings[0].text if result.findings else ""
    if stale and result.verdict != "problem":
        return Headline("warning", "Out of date", answer)
    return Headline(result.verdict, VERDICT_WORDS[result.verdict], answer)


class Source(NamedTuple):
    name: str
    size: str
    checksum: str


@dataclass(frozen=True, eq=False)
class Summary:
    """`settings` and `sources` are those that gave the result, even if they have changed since."""

    title: str
    byline: str
    stale: bool
    result: Result
    settings: list[tuple[str, str]]
    sources: list[Source]

    @property
    def headline(self) -> Headline:
        return headline(self.result, self.stale)

    @property
    def cautions(self) -> list[str]:
        return cautions(self.result, self.stale)


def summary_of(session: Session, analysis: Analysis) -> Summary:
    fitted = analysis.fitted
    assert fitted is not None
    present = {each.checksum: each for each in session.data if each.name in fitted.checksums}
    sources = [
        Source(name, _size(present[checksum]) if checksum in present else "changed since", checksum)
        for name, checksum in fitted.checksums.items()
    ]
    return Summary(
        analysis.name,
        f"{entry(analysis.kind).title}. Written by MultiFit {VERSION} on {date.today()}.",
        plan_for_present_sets(session, analysis).stale,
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
