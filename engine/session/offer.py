"""The data sets and settings that a new analysis starts with, in the window and with --auto."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from engine.catalog import entry
from engine.data import DataSet, Table
from engine.data.names import name_key, unique_name
from engine.editing.reshaping.join import lists_unmatched
from engine.errors import InputError
from engine.method import Assembly, Inputs
from engine.prose import listed, quoted
from engine.result import Finding
from engine.session.plan import Plan, new_analysis, plan
from engine.session.state import Analysis, Session
from engine.setting_kinds import DataName
from engine.settings import build, declared


def offered_analysis(
    session: Session,
    kind: str,
    current: DataSet | None,
    together: Collection[str],
    given: Mapping[str, Any] | None = None,
) -> Analysis:
    """An analysis of the data set in view and its fellows; `together` came in last, as one lot."""
    offered = _offered_data(session, entry(kind).accepts, current, together)
    names = [each.name for each in entry(kind).method.choose_data(offered)]
    given = given or {}
    return new_analysis(session, kind, names, {**_suggested(session, kind, names, given), **given})


def offered_assembly(
    session: Session,
    kind: str,
    current: DataSet | None,
    together: Collection[str],
    given: Mapping[str, Any] | None = None,
) -> Assembly | None:
    """What the analysis would make of the data sets that `offered_analysis` starts from.

    Files that came in earlier may be what those lack.
    """
    about, given = entry(kind), given or {}
    busy = {name for a in session.analyses if a.fitted for name in a.data}
    kinds = declared(about.method.settings)
    busy |= {given[name] for name in kinds.keys() & given if isinstance(kinds[name].kind, DataName)}
    free = [d for d in session.data if isinstance(d, about.accepts) and d.name not in busy]
    offered = [d for d in _offered_data(session, about.accepts, current, together) if d in free]
    settings = build(about.method.settings, given)

    def stuck(assembly: Assembly | None) -> bool:
        if assembly:
            return bool(plan(*with_assembly(session, kind, assembly, given)).problems)
        return bool(
            plan(session, offered_analysis(session, kind, current, together, given)).problems
        )

    own = about.method.assemble(offered, settings)
    free = list(filter(_is_data, free))
    wider = about.method.assemble(free, settings) if offered and free != offered else None
    wanting = wider and ((own is None and not session.analyses) or stuck(own))
    return wider if wanting and not stuck(wider) else own


def with_assembly(
    session: Session, kind: str, assembly: Assembly, given: Mapping[str, Any]
) -> tuple[Session, Analysis]:
    """The session with the new data sets, and an analysis of them. Files give up their names."""
    names = [each.name for each in assembly.data]
    for name in filter(lambda name: session.data_set(name) is not None, names):
        taken = [*names, *(each.name for each in session.data)]
        session = session.rename_data(name, unique_name(f"{name} (as imported)", taken))
    session = session.add_data([*assembly.data, *[assembly.unmatched] * bool(assembly.unmatched)])
    settings = {**_suggested(session, kind, names, given), **given}
    return session, new_analysis(session, kind, names, settings)


def plan_call(
    session: Session, kind: str, names: Sequence[str], given: Mapping[str, Any], auto: bool
) -> Plan:
    """The plan for a command or a call from Python, on the data sets that it was handed.

    With `auto` they are set up as if they had just been dropped on the window.
    """
    typed = [name.strip() for value in given.values() for name in _names_in(value)]
    data = (
        d.with_places(typed) if d.name in names and isinstance(d, Table) else d
        for d in session.data
    )
    session = replace(session, data=tuple(data))
    first = session.data_set(names[0]) if names else None
    if auto and (assembly := offered_assembly(session, kind, first, names, given)):
        planned, findings = (
            plan(*with_assembly(session, kind, assembly, given)),
            [*assembly.findings],
        )
    elif auto:
        planned = plan(session, offered_analysis(session, kind, first, names, given))
        used = {each.name for each in planned.used}
        unused = [name for name in names if name not in used]
        findings = [Finding("note", f"Not used in this fit: {quoted(unused)}.")] if unused else []
    else:
        planned = plan(session, new_analysis(session, kind, names, given))
        findings = _missed_suggestions(session, planned, given)
        if planned.problems and offered_assembly(session, kind, first, names, given):
            problem, hint = planned.problems[0], "Or add --auto, which puts these files together."
            planned = replace(planned, problems=[InputError(f"{problem} {hint}", problem.setting)])
    return replace(planned, findings=tuple(findings))


def completed_by(session: Session, stuck: Plan, added: Collection[str]) -> Analysis | None:
    """The analysis with the `added` data sets too, if they are all that it lacked to be fitted."""
    if not stuck.problems:
        return None
    analysis = stuck.analysis
    accepts = entry(analysis.kind).accepts
    usable = [each.name for each in session.data if isinstance(each, accepts) and _is_data(each)]
    wider = replace(analysis, data=tuple(n for n in usable if n in analysis.data or n in added))
    return None if plan(session, wider).problems else wider


def _names_in(value: object) -> list[str]:
    items = value if isinstance(value, list | tuple) else [value]
    return [name for item in items if isinstance(item, str) for name in item.split(",")]


def _suggested(
    session: Session, kind: str, names: Sequence[str], given: Mapping[str, Any]
) -> Mapping[str, Any]:
    method = entry(kind).method
    others = {each.name: each for each in session.data}
    data = tuple(others.pop(name) for name in names)
    return method.suggest(Inputs(data, others), build(method.settings, given)) if data else {}


def _missed_suggestions(session: Session, planned: Plan, given: Mapping[str, Any]) -> list[Finding]:
    """A warning, if the window would have made a decisive setting that this plan lacks."""
    left_open = [
        s for s in declared(planned.settings).values() if s.decisive and s.name not in given
    ]
    if planned.problems or not left_open:
        return []
    suggested = _suggested(session, planned.analysis.kind, planned.analysis.data, given)
    window = build(type(planned.settings), {**suggested, **given})
    missed = [
        f"{each.label}: {each.kind.describe(value)} ({each.flag})"
        for each in left_open
        if each.name in suggested
        and (value := getattr(window, each.name))
        and value != getattr(planned.settings, each.name)
    ]
    text = (
        f"The window would have set {listed(missed)}, and the answer may be wrong without that. "
        "Add --auto (in Python, auto=True) to set the fit up as it does, or choose yourself."
    )
    return [Finding("warning", text)] if missed else []


def _offered_data(
    session: Session, accepts: tuple[type, ...], current: DataSet | None, together: Collection[str]
) -> list[DataSet]:
    usable = [each for each in session.data if isinstance(each, accepts) and _is_data(each)]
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


def _is_data(data: DataSet) -> bool:
    return not (isinstance(data, Table) and lists_unmatched(data))


def _alike(one: DataSet, other: DataSet) -> bool:
    if not (isinstance(one, Table) and isinstance(other, Table)):
        return True
    ours, theirs = ({name_key(name) for name in table.names} for table in (one, other))
    return len(ours & theirs) >= 0.75 * len(ours | theirs)
