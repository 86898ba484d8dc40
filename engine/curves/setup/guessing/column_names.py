"""What a column's name says of its role."""

import re
from collections.abc import Sequence

from engine.data import NumberColumn, Table


def _words(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W\d_])({words})(?![^\W\d_])", re.IGNORECASE)


X = _words(r"x|t|time|dose|conc\w*|substrate|temp\w*|wave\w*|age|days?|hours?|minutes|freq\w*")
Y = _words("y|response|signal|rate|intensity|counts?|absorbance|od|mean|value")
SIGMA = _words(
    r"sd|se|sem|std$|std?[\W_]*(dev|err)\w*|deviation|sigma|σ|y?err(ors?)?|unc|uncert\w*|dy|sy"
)
WEIGHT = _words("w|wt|weights?")
COUNTER = _words("row(names?)?|index|id|no|nr|obs|rep(licate)?|unnamed")


def number_columns(tables: Sequence[Table]) -> list[str]:
    return [
        name
        for name in tables[0].names
        if all(isinstance(table.find(name), NumberColumn) for table in tables)
    ]


def first_named(pattern: re.Pattern[str], names: Sequence[str]) -> str | None:
    return next((name for name in names if pattern.search(name)), None)
