"""Filling in the settings that the user left open."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from engine.align.settings import AlignSettings
from engine.align.setup import matching, roles, scales
from engine.align.setup.problem import MODEST_ROWS, is_modest
from engine.align.solve.rows import Rows
from engine.data import Table, TextColumn
from engine.data.names import find_name
from engine.data.numeric import Floats
from engine.data.pool import Pool
from engine.errors import InputError
from engine.method import Inputs

MOST_SETS = 1000


def set_names(inputs: Inputs, settings: AlignSettings) -> Sequence[str]:
    try:
        names = Pool(inputs.of_type(Table), settings.set_column).names
    except InputError:
        return ()
    return names if len(names) <= MOST_SETS else ()


def guess(inputs: Inputs, settings: AlignSettings) -> AlignSettings:
    tables = inputs.of_type(Table)
    if not tables:
        return settings
    if settings.set_column is None:
        settings = replace(settings, set_column="" if tables[1:] else roles.set_column(tables[0]))
    names = set_names(inputs, settings)
    pool = Pool(tables, settings.set_column)
    settings = _with_sets(_with_columns(tables, settings), names)
    if settings.stimulus is None and names:
        settings = replace(settings, stimulus=_stimulus(pool, settings))
    if settings.parameters is None and settings.score and names:
        settings = replace(settings, parameters=_parameters(pool, settings) or None)
    # A name that no table has is a slip, not something to find counterparts of.
    chosen = matching.chosen_columns(settings)
    known = {name: role for name, role in chosen.items() if any(t.find(name) for t in tables)}
    match = matching.completed(tables, known, settings.match)
    if isinstance(new := inputs.others.get(settings.predict), Table):
        match = matching.completed([new], dict.fromkeys(settings.parameters or (), ""), match)
    settings = replace(settings, match=match)
    if settings.score and not set(names) <= set(settings.scale):
        settings = replace(settings, scale={**_scales(pool, settings), **settings.scale})

    modest = is_modest(len(pool), len(names), len(settings.parameters or ()))
    settings = _filled(settings, bootstrap=1000 if modest else 0, folds=10 if modest else 0)
    if isinstance(to_convert := inputs.others.get(settings.convert), Table):
        column = find_name(settings.score or "", to_convert.names) or roles.score_column(to_convert)
        settings = _filled(settings, convert_column=column or None)
    return settings


def _filled(settings: AlignSettings, **guesses: Any) -> AlignSettings:
    return replace(settings, **{k: v for k, v in guesses.items() if getattr(settings, k) is None})


def _with_columns(tables: Sequence[Table], settings: AlignSettings) -> AlignSettings:
    taken = {settings.set_column or "", *(settings.parameters or ())}
    settings = _filled(settings, score=roles.score_column(tables[0], taken) or None)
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


def _stimulus(pool: Pool, settings: AlignSettings) -> str:
    """A column of names, if some of them occur in more than one set."""
    # Row numbers repeat from test to test without meaning the same stimulus.
    name = roles.named_as(
        "stimulus",
        (
            column
            for column in pool.tables[0].columns
            if column.name != settings.set_column
            and (isinstance(column, TextColumn) or "stimulus" in roles.words(column.name))
        ),
    )
    if not name or len(pool) > MODEST_ROWS:
        return ""
    match = matching.completed(pool.tables, {name: "stimulus"}, settings.match)
    try:
        codes, _ = matching.labels(pool.tables, name, match, "")
    except InputError:
        return ""
    named = (codes >= 0) & (pool.sets >= 0)
    pairs = np.unique(codes[named].astype(int) * len(pool.names) + pool.sets[named])
    return name if len(pairs) > len(np.unique(codes[named])) else ""


def _with_sets(settings: AlignSettings, names: Sequence[str]) -> AlignSettings:
    """The sets that settings name, spelled as in the data, and the defaults among them."""
    if not names:
        return settings

    def spelled(name: str | None, default: str) -> str:
        return default if name is None else find_name(name, names) or name

    def respelled(values: Mapping[str, Any]) -> dict[str, Any]:
        return {spelled(name, ""): value for name, value in values.items()}

    reference = spelled(settings.reference, names[0])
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
    return {name: pair for name, pair in zip(pool.names, ends, strict=True) if pair}


def _parameters(pool: Pool, settings: AlignSettings) -> tuple[str, ...]:
    """The measurements that every table has, less those that repeat the score or one another."""
    chosen = matching.chosen_columns(settings)
    names = [
        column.name
        for column in roles.number_columns(pool.tables[0])
        if column.name not in {*chosen, settings.set_column}
        and not roles.role(column.name)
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
    return tuple(names[at] for at in _informative([part for part in parts if len(part)]))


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
