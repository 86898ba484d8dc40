"""An analysis carried over to other data."""

from collections.abc import Sequence
from dataclasses import replace

from engine.data import DataSet
from engine.data.names import find_name
from engine.errors import InputError
from engine.prose import listed, quoted
from engine.session.plan import Plan, plan
from engine.session.state import Analysis, Session
from engine.setting_kinds import DataName, PerSet, SetName
from engine.settings import declared


def repeated(
    session: Session, analysis: Analysis, data: Sequence[DataSet], keep_old: bool
) -> tuple[Session, Analysis, str]:
    """The session with `data`, a copy of `analysis` that fits them, and a sentence on the swap.

    Given as many data sets as before, each new one takes over the settings of its namesake, and
    the others pair off in order. Settings for sets that are gone are guessed again.
    """
    old = [each.name for each in plan(session, analysis).inputs.data]
    if assembly := analysis.method.assemble(data, analysis.settings):
        data = assembly.data
    if not keep_old:
        session = replace(session, data=tuple(d for d in session.data if d.name not in old))
    session = session.add_data(data)
    new = [each.name for each in session.data[-len(data) :]]
    pairs = _paired(old, [each.name for each in data], new)
    alone = Session((), (analysis,))
    for before, after in pairs.items():
        alone = alone.rename_data(before, after)
    order = [pairs[name] for name in old if name in pairs] if len(pairs) == len(new) else new
    copy = replace(alone.analyses[0], data=tuple(order), fitted=None)
    swaps = [f'"{after}" takes the place of "{before}"' for before, after in pairs.items()]
    note = listed(swaps) if len(pairs) == len(new) else f"Fitted to {quoted(new)}"
    warnings = [each.text for each in assembly.findings if each.level != "note"] if assembly else []
    return session, plan_for_present_sets(session, copy).analysis, " ".join([f"{note}.", *warnings])


def plan_for_present_sets(session: Session, analysis: Analysis) -> Plan:
    """The plan, once settings for sets that the data no longer have are dropped."""
    planned = plan(session, analysis)
    try:
        present = analysis.method.set_names(planned.inputs, planned.settings)
    except InputError:  # the plan's problems say why the sets are unknown
        return planned
    changes = {}
    for name, each in declared(analysis.settings).items():
        value = getattr(analysis.settings, name)
        if not value or not present or isinstance(each.kind, DataName):
            continue
        if isinstance(each.kind, SetName) and find_name(value, present) is None:
            changes[name] = each.default
        elif isinstance(each.kind, PerSet):
            changes[name] = {key: item for key, item in value.items() if find_name(key, present)}
    settings = replace(analysis.settings, **changes)
    if settings == analysis.settings:
        return planned
    return plan(session, replace(analysis, settings=settings))


def _paired(old: Sequence[str], as_read: Sequence[str], new: Sequence[str]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for name, added in zip(as_read, new, strict=True):
        if namesake := find_name(name, (each for each in old if each not in pairs)):
            pairs[namesake] = added
    if len(old) == len(new):
        rest = [name for name in new if name not in pairs.values()]
        pairs |= zip([name for name in old if name not in pairs], rest, strict=True)
    return pairs
