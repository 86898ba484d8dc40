"""What a table's columns probably are, going by their names and a sample of their cells."""

import re
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from engine.data import Column, NumberColumn, Table, TextColumn
from engine.data.numeric import Floats

# Words in a name that give a column its role. The first role that matches is taken.
_WORDS = {
    "worst": "worst",
    "best": "best",
    "interval": r"ci\d*|conf|confidence|interval",
    "sd": r"sd|std|stdev|stddev|sos|deviation",
    "other": r"se|sem|stderr|outlier|outliers|flag|exclude|excluded|fitted|residual|corrected",
    "votes": r"votes|nvotes|voters|subjects|viewers|listeners|raters|observers|participants",
    "cost": r"cost|costs",
    "score": r"d?mos|cmos|mushra|score|scores|rating|ratings|opinion|quality|subjective|grade",
    "set": r"test|set|dataset|lab|laboratory|study|experiment|exp|database|db|panel|site",
    "viewer": r"subject|subj|viewer|observer|listener|rater|user|participant|worker"
    r"|assessor|judge|tester|panell?ist",
    "source": r"src|source|scene|content|ref|refnames?|reference|original|talker|speaker",
    "stimulus": r"stimulus|stimuli|filepath|name|file|filename|clip|vid|pvs|item|id",
    "label": r"source|src|hrc|index|idx|row|unnamed|condition|session",
}
# Names that give a role only when they are the whole name.
_NAMES = {
    "low": r"scale (min|low|lo|from)|(min|low) scale",
    "high": r"scale (max|high|hi|to)|(max|high) scale",
    "votes": r"n|count|(n|num|number|number of) (ratings|scores)",
    "cost": r"weight|weights",
    "set": r"group|batch",
    "stimulus": r"((wav|audio|video|image|img) )?path|image|img|video"
    r"|sample|sequence|specimen|product",
    "label": r"no|nr|number",
}
# "blur_score" and "rgb_block_std" are measurements: these roles allow only such further words.
_QUALIFIED_BY = re.compile(
    rf"\d+|{_WORDS['score']}|{_WORDS['set']}|mean|avg|average|raw|full|overall|of|the|to|z|chunk"
    r"|standard|dev|vote|votes|half|width|scale|data|name|id|no|number|code|weighted"
)
_NAMING = re.compile(
    r"\d+|names?|id|idx|index|no|nr|num|number|code|file|path|clip|video|img|image|all"
)
_NARROW = dict.fromkeys(("sd", "interval", "score", "set", "best", "worst"), _QUALIFIED_BY)
_NARROW |= dict.fromkeys(("viewer", "source"), _NAMING)
_SAMPLE = 2000


def words(name: str) -> list[str]:
    """'MOSFull_2' as mos, full, 2."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name)
    return re.findall(r"[^\W\d_]+|\d+", spaced.casefold())


@lru_cache(maxsize=4096)
def role(name: str) -> str:
    """The role that a column's name suggests; "" for a likely parameter."""
    parts = words(name)
    for found, pattern in _NAMES.items():
        if re.fullmatch(pattern, " ".join(parts)):
            return found
    for found, pattern in _WORDS.items():
        rest = [part for part in parts if not re.fullmatch(pattern, part)]
        allowed = _NARROW.get(found)
        if len(rest) < len(parts) and (not allowed or all(map(allowed.fullmatch, rest))):
            return found
    # Whatever else is named after the opinion scores is most likely made from them.
    return "score" if {"mos", "dmos"} & set(parts) else ""


def may_measure(column: NumberColumn) -> bool:
    """Whether its name leaves it free to be a measurement: a "reference" of 3.7 is no source."""
    found = role(column.name)
    return not found or (found in ("source", "viewer") and not are_whole(column.values))


def is_plain_score(name: str) -> bool:
    """Unlike "squim_mos", which may well be a model's."""
    return role(name) == "score" and all(map(_QUALIFIED_BY.fullmatch, words(name)))


def number_columns(table: Table) -> list[NumberColumn]:
    return [column for column in table.columns if isinstance(column, NumberColumn)]


def named_as(wanted: str, columns: Iterable[Column]) -> str:
    """The column with that role and the plainest name; "" if there is none."""
    names = [column.name for column in columns if role(column.name) == wanted]
    return min(names, key=lambda name: len(words(name)), default="")


def score_column(table: Table, besides: Iterable[str] = ()) -> str:
    """A column named like a score, or else the last one that has no other role."""
    taken = set(besides)
    free = [column for column in number_columns(table) if column.name not in taken]
    opinions = [column for column in free if {"mos", "dmos"} & set(words(column.name))]
    hinted = [c.name for c in free if re.search(_WORDS["score"], c.name.casefold())]
    plain = [column.name for column in free if not role(column.name)]
    return named_as("score", opinions) or named_as("score", free) or ["", *plain, *hinted][-1]


def set_column(table: Table) -> str:
    """A column that splits the rows into a few sets, by preference one named like a test."""
    named = [column for column in table.columns if role(column.name) == "set"]
    text = [column for column in table.columns if isinstance(column, TextColumn)]
    for column in named:
        if 2 <= _distinct(column) <= min(len(table), _SAMPLE) / 2:
            return column.name
    fitting = [c for c in text if 2 <= _distinct(c) <= min(len(table) / 5, 50)]
    return min(fitting, key=_distinct).name if fitting else ""


def is_measurement(column: NumberColumn) -> bool:
    """Whether the cells could be a parameter's: not mostly empty, a flag or a row number."""
    values = _sampled(column.values)
    finite = values[np.isfinite(values)]
    if len(finite) <= len(values) / 2 or np.isin(finite, (0, 1)).all():
        return False
    return not (len(column) > 5 and (np.diff(column.values[:50]) == 1).all())


def are_whole(values: Floats) -> bool:
    return not np.modf(np.nan_to_num(_sampled(values)))[0].any()


def _distinct(column: Column) -> int:
    if isinstance(column, TextColumn):
        return len(column.labels)
    return len(np.unique(_sampled(column.values)))


def _sampled(values: Floats) -> Floats:
    return values if len(values) <= _SAMPLE else values[_some_rows(len(values))]


@lru_cache(maxsize=8)
def _some_rows(length: int) -> np.ndarray:
    return np.sort(np.random.default_rng(0).integers(length, size=_SAMPLE))
