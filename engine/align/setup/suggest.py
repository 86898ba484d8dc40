"""What a new alignment starts with in the window, and with --auto."""

from dataclasses import replace
from typing import Any

from engine.align.settings import AlignSettings
from engine.align.setup.columns.sources import guess_source, possible_sources
from engine.align.setup.guess import guess, set_column, set_names
from engine.align.setup.problem import MODEST_ROWS
from engine.data import Table
from engine.data.pool import Pool
from engine.method import Inputs

# So few parameters can all be fitted, and were most likely put there on purpose.
_FEW_PARAMETERS = 4


def suggest(inputs: Inputs, given: AlignSettings) -> dict[str, Any]:
    tables = inputs.of_type(Table)
    suggested: dict[str, Any] = {"prediction": "best"}
    if not tables:
        return suggested
    if not given.source and any(possible_sources(table.columns) for table in tables):
        given = replace(given, set_column=set_column(tables, given))
        pool = Pool(tables, given.set_column)
        if set_names(inputs, given) and (source := guess_source(pool, given)):
            suggested["source"], suggested["source_part"] = source
    # Very many unrelated rows settle any number of weights.
    scarce = sum(map(len, tables)) <= MODEST_ROWS or given.source or "source" in suggested
    unticked = given.parameters is None
    if scarce and unticked and len(guess(inputs, given).parameters or ()) > _FEW_PARAMETERS:
        suggested["choose"] = True
    return suggested
