"""Filling in the settings that the user left open."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from engine.align.settings import AlignSettings
from engine.align.setup import scales
from engine.align.setup.columns import matching, roles
from engine.align.setup.columns.viewers import viewer_columns
from engine.align.setup.problem import MODEST_ROWS, is_modest
from engine.align.setup.scores import unmeasured_sets
from engine.align.setup.stimuli import best_linked, stimulus_codes
from engine.align.solve.rows import Rows
from engine.align.solve.selection import MOST_CHOSEN
from engine.data import Table, TextColumn
from engine.data.names import find_name
from engine.data.numeric import Floats
from engine.data.pool import Pool
from engine.errors import InputError
from engine.method import Inputs

MOST_SETS = 1000


def set_names(inputs: Inputs, settings: AlignSettings) -> Sequence[str]:
    return _names(Pool(inputs.of_type(Table), settings.set_column))


def _names(pool: Pool) -> Sequence[str]:
    try:
        names = pool.names
    except InputError:
        return ()
    return names if len(names) <= MOST_SETS else ()


def set_column(tables: Sequence[Table], settings: AlignSettings) -> str:
    if settings.set_column is not None:
        return settings.set_column
    return "" if tables[1:] else roles.set_column(tables[0])


def guess(inputs: Inputs, settings: AlignSettings) -> AlignSettings:
    tables = inputs.of_type(Table)
    if not tables:
        return settings
    settings = replace(settings, set_column=set_column(tables, settings))
    pool = Pool(tables, settings.set_column)
    names = _names(pool)
    settings = _with_columns(tables, settings)
    if settings.parameters is None and settings.score and names:
        settings = replace(settings, parameters=_parameters(pool, settings) or None)
    if settings.parameters is not None:
        by_stimuli = settings.link == "stimuli"
    else:
        by_stimuli = bool(settings.score)  # there is nothing else to link by
    if settings.stimulus is None and names:
        settings = replace(settings, stimulus=_stimulus(pool, settings, by_stimuli))
    if by_stimuli and settings.stimulus:
        settings = replace(settings, link="stimuli")
    # A name that no table has is a slip, not something to find counterparts of.
    chosen = matching.chosen_columns(settings)
    known = {name: role for name, role in chosen.items() if any(t.find(name) for t in tables)}
    match = matching.completed(tables, known, settings.match)
    if isinstance(new := inputs.others.get(settings.predict), Table):
        match = matching.completed([new], dict.fromkeys(settings.parameters or (), ""), match)
    settings = replace(settings, match=match)
    settings = _with_sets(pool, settings, names)
    if settings.score and not set(names) <= set(settings.scale):
        settings = replace(settings, scale={**_scales(pool, settings), **settings.scale})

    fitted = len(settings.parameters or ())
    modest = is_modest(
        len(pool), len(names), min(fitted, MOST_CHOSEN) if settings.choose else fitted
    )
    settings = _filled(settings, bootstrap=1000 if modest else 0, folds=10 if modest else 0)
    if isinstance(to_convert := inputs.others.get(settings.convert), Table):
        column = find_name(settings.score or "", to_convert.names) or roles.score_column(to_convert)
        settings = _filled(settings, convert_column=column or None)
    return settings


def _filled(settings: AlignSettings, **guesses: Any) -> AlignSettings:
    return replace(settings, **{k: v for k, v in guesses.items() if getattr(settings, k) is None})


def _with_columns(tables: Sequence[Table], settings: AlignSettings) -> AlignSettings:
    taken = {settings.set_column or "", *(settings.parameters or ())}
    if settings.score is None:
        score = roles.score_column(tables[0], taken)
        # Beside votes, a column that is not named like a score is a viewer or a parameter.
        if roles.words(score) in (["mos"], ["dmos"]) or _stands_apart(score, tables[0]):
            settings = replace(settings, score=score or None)
    taken.add(settings.score or "")
    numbers = [c for table in tables for c in roles.number_columns(table) if c.name not in taken]
    # With both "sd" and "sd_1to5", the score "mos_1to5" takes the one that ends as it does.
    ending = roles.words(settings.score or "")[1:]
    paired = [column for column in numbers if ending and roles.words(column.name)[1:] == ending]
    return _filled(
        settings,
        **{
            role: roles.named_as(role, paired) or roles.named_as(role, numbers)
            for role in ("sd", "votes", "interval")
        },
        cost_column=roles.named_as("cost", numbers) if settings.costs == "column" else None,
    )


def _stands_apart(score: str, table: Table) -> bool:
    viewers = viewer_columns(table)
    return not viewers or (roles.role(score) == "score" and score not in viewers)


def _stimulus(pool: Pool, settings: AlignSettings, needed: bool) -> str:
    """A column of names, if some of them occur in more than one set."""
    if len(pool) > MODEST_ROWS and not needed:
        return ""
    free = [
        c for c in pool.tables[0].columns if c.name not in (settings.set_column, settings.score)
    ]
    named = [column for column in free if roles.role(column.name) == "stimulus"]
    # Row numbers repeat from test to test without meaning the same stimulus.
    plain = [c for c in named if isinstance(c, TextColumn) or "stimulus" in roles.words(c.name)]
    plain.sort(key=lambda column: (-len(column.as_text.labels), len(roles.words(column.name))))
    unnamed = [c for c in free if isinstance(c, TextColumn) and not roles.role(c.name)]
    for column in [*plain, *named, *unnamed] if needed else plain[:1]:
        match = matching.completed(pool.tables, {column.name: "stimulus"}, settings.match)
        try:
            codes = stimulus_codes(pool, replace(settings, stimulus=column.name, match=match))
        except InputError:
            continue
        rated = (codes >= 0) & (pool.sets >= 0)
        pairs = len(np.unique(codes[rated] * len(pool.names) + pool.sets[rated]))
        if pairs > len(np.unique(codes[rated])) and (column in plain or pairs > rated.sum() / 4):
            return column.name
    return ""


def _with_sets(pool: Pool, settings: AlignSettings, names: Sequence[str]) -> AlignSettings:
    """The sets that settings name, spelled as in the data, and the defaults among them."""
    if not names:
        return settings

    def spelled(name: str | None, default: str) -> str:
        return default if name is None else find_name(name, names) or name

    def respelled(values: Mapping[str, Any]) -> dict[str, Any]:
        return {spelled(name, ""): value for name, value in values.items()}

    first = 0
    if settings.link == "parameters" and settings.reference is None:
        with suppress(InputError):
            unmeasured = unmeasured_sets(pool, settings)
            first = next(at for at, name in enumerate(names) if name not in unmeasured)
    if settings.link == "stimuli" and settings.stimulus and settings.reference is None:
        with suppress(InputError):
            first = best_linked(pool, stimulus_codes(pool, settings))
    reference = spelled(settings.reference, names[first])
    to_set = spelled(settings.to_set, reference)
    return replace(
        settings,
        reference=reference,
        to_set=to_set,
        from_set=spelled(settings.from_set, next((n for n in names if n != to_set), to_set)),
        scale=respelled(settings.scale),
        start=respelled(settings.start),
        set_ratio=respelled(settings.set_ratio),
        panel_size=respelled(settings.panel_size),
    )


def _rows(pool: Pool, names: Sequence[str], match: matching.Match) -> Rows:
    columns = [[matching.numbers(t, name, match, "").values for name in names] for t in pool.tables]
    excluding = any(table.excluded for table in pool.tables)
    sets = np.where(pool.included, pool.sets, -1) if excluding else pool.sets
    return Rows(columns, sets, len(pool.names))


def _scales(pool: Pool, settings: AlignSettings) -> dict[str, scales.Ends]:
    score = settings.score or ""
    try:
        rows = _rows(pool, [*(settings.parameters or ()), score], settings.match)
    except InputError:
        return {}
    reference = pool.names.index(settings.reference) if settings.reference in pool.names else 0
    table = pool.tables[0 if settings.set_column else reference]
    lower_is_better = "dmos" in roles.words(matching.own_name(table, score, settings.match))
    if given := settings.scale.get(pool.names[reference]):
        lower_is_better = given[0] > given[1]
    ends = scales.guess_ends(pool.tables, rows, reference, lower_is_better)
    if not settings.parameters and not settings.set_column:  # only its name tells a scale's way
        for at, table in enumerate(pool.tables):
            if at != reference and (pair := ends[at]):
                dmos = "dmos" in roles.words(matching.own_name(table, score, settings.match))
                ends[at] = scales.directed(pair, dmos)
    return {name: pair for name, pair in zip(pool.names, ends, strict=True) if pair}


def _parameters(pool: Pool, settings: AlignSettings) -> tuple[str, ...]:
    """The measurements that every table has, less those that repeat the score or one another."""
    chosen = matching.chosen_columns(settings)
    viewers = viewer_columns(pool.tables[0])
    names = [
        column.name
        for column in roles.number_columns(pool.tables[0])
        if column.name not in {*chosen, settings.set_column, *viewers}
        and roles.may_measure(column)
        and roles.is_measurement(column)
    ]
    match = matching.completed(pool.tables, chosen | dict.fromkeys(names, ""), settings.match)
    for table in pool.tables[1:]:
        numeric = roles.number_columns(table)
        names = [n for n in names if table.find(matching.own_name(table, n, match)) in numeric]
    try:
        rows = _rows(pool, [*names, settings.score or ""], match)
    except InputError:
        return tuple(names)
    sample = rows.sample(2000)
    matrix, sets = rows.take(sample), rows.sets[sample]
    parts = [matrix[sets == at] for at in range(rows.set_count)]
    measured = [part for part in parts if np.isfinite(part[:, :-1]).any()]
    parts = measured if len(measured) > 1 else [part for part in parts if len(part)]
    return tuple(names[at] for at in _informative(parts))


@np.errstate(all="ignore")
def _informative(parts: Sequence[Floats]) -> list[int]:
    """The columns to use, given some rows of each set with the score last."""
    if not parts:
        return []
    filled = np.all([np.isfinite(part).mean(axis=0) > 0.5 for part in parts], axis=0)
    complete = [part[np.isfinite(part[:, filled]).all(axis=1)] for part in parts]
    complete = [part - part[0] for part in complete if len(part) > 2]
    if not complete or not filled[-1]:
        return np.flatnonzero(filled[:-1]).tolist()
    centred = [part - part.mean(axis=0) for part in complete]
    units = [part / np.linalg.norm(part, axis=0) for part in centred]
    copies_score = np.all([np.abs(unit[:, -1] @ unit) > 0.99999 for unit in units], axis=0)
    within = np.concatenate(centred)
    within /= np.linalg.norm(within, axis=0)
    usable = np.flatnonzero((filled & ~copies_score & np.isfinite(within).all(axis=0))[:-1])
    # The diagonal of R is what is left of each column once those before it are taken out.
    left = np.abs(np.diag(np.linalg.qr(within[:, usable], mode="r"))) if len(usable) else usable
    return [int(at) for at in usable[: len(left)][left > 1e-5]]
