"""The data sets and settings that a new analysis starts with in the window."""

from collections.abc import Collection
from dataclasses import replace

from engine.catalog import entry
from engine.data import DataSet, Table
from engine.data.names import name_key
from engine.method import Inputs
from engine.session.plan import Plan, new_analysis, plan
from engine.session.state import Analysis, Session


def offered_analysis(
    session: Session, kind: str, current: DataSet | None, together: Collection[str]
) -> Analysis:
    """An analysis of the data set in view and its fellows; `together` came in last, as one lot."""
    method = entry(kind).method
    data = _offered_data(session, entry(kind).accepts, current, together)
    names = [each.name for each in data]
    inputs = Inputs(tuple(data), {d.name: d for d in session.data if d.name not in names})
    return new_analysis(
        session, kind, names, method.suggest(inputs, method.settings()) if data else {}
    )


def completed_by(session: Session, stuck: Plan, added: Collection[str]) -> Analysis | None:
    """The analysis with the `added` data sets too, if they are all that it lacked to be fitted."""
    if not stuck.problems:
        return None
    analysis = stuck.analysis
    usable = [each.name for each in session.data if isinstance(each, entry(analysis.kind).accepts)]
    wider = replace(analysis, data=tuple(n for n in usable if n in analysis.data or n in added))
    return None if plan(session, wider).problems else wider


def _offered_data(
    session: Session, accepts: tuple[type, ...], current: DataSet | None, together: Collection[str]
) -> list[DataSet]:
    usable = [each for each in session.data if isinstance(each, accepts)]
    if not usable:
        return []
    lead = current if current is not None and current in usable else usable[-1]
    for analysis in reversed(session.analyses):
        if lead.name in analysis.data:
            return [each for each in usable if each.name in analysis.data]
    taken = {name for analysis in session.analyses for name in analysis.data}
    free = [each for each in usable if each.name not in taken]
    lot = [each for each in free if each.name in together] if lead.name in together else []
    # A table that came with spectra or recordings describes them; it is not what is fitted.
    if isinstance(lead, Table):
        lead = next((each for each in lot if not isinstance(each, Table)), lead)
    return [d for d in free if type(d) is type(lead) and (d in lot or _alike(d, lead))]


def _alike(one: DataSet, other: DataSet) -> bool:
    if not (isinstance(one, Table) and isinstance(other, Table)):
        return True
    ours, theirs = ({name_key(name) for name in table.names} for table in (one, other))
    return len(ours & theirs) >= 0.75 * len(ours | theirs)
