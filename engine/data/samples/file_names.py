"""What a file's name says of its sample, and which names speak of one sample."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from engine.data.names import name_key

Role = Literal["sample", "processed", "blank", "absorbance", "transmittance", "lamp"]

# "Blanchard" and "Blanket Bog" are places; "dblank", "BLK0412" and "BlankEEM" are blanks.
_BLANK = re.compile(
    r"(?:(?i:blanks?|blk|blnk|milli-?q)|(?<![A-Za-z])(?i:blan[ck]o?|branco|mqw?|nano(?:pure)?))"
    r"(?:(?![^\W\d_])|(?<=[a-z])(?=[A-Z]))|BEM$"
    # Deionised water, as a whole name only: "DI" may be part of a site's code.
    r"|(?i:^[\d\W_]*(?:di|upw|ultrapure)[ _-]?(?:w|water|h2o)?(?=[\d\W_]*$))"
)
# Horiba's software names the graph after the sample: "Pond (01) - Waterfall Plot Blank".
_GRAPH = re.compile(
    r"(?P<sample>.*?)[\s_-]*(?P<export>(?:(?:sample[ _-]*blank[ _]?)?(?:waterfall|contour)[ _]?plot"
    r"|processed[ _]?(?:graph|contour|waterfall|data)|(?:graph|contour)_[sr]1"
    r"|(?:abs(?:orbance)?|%[ _]?t\w*)[ _]?spectra).*)",
    re.IGNORECASE,
)
_BATCH = re.compile(r"(?P<sample>.+?)[ _-]?(?P<export>[SPB]EM|SYM|ABS|PCT)")
_ROLES: dict[Role, str] = {
    "absorbance": r"^abs",
    "transmittance": r"^(pct|%)",
    "processed": r"sampleblank|processed|^pem$|^sym$",
    "blank": r"blank|^bem$",
    "lamp": r"^(graph|contour)r1c?$",
}
_EXTENSION = re.compile(r"\.(csv|txt|dat|tsv|xlsx?|asc|npy|mat)$", re.IGNORECASE)
_ABOUT_THE_FILE = re.compile(r"abs|absorbance|absorption|uv|vis|uvvis|ife|eems?|fl|fluo\w*|raw")
_WORD = re.compile(r"[^\W\d_]+|\d+")


class Export(NamedTuple):
    """`kind` is the instrument's word for this file of the `sample`, run together; or ""."""

    sample: str
    role: Role
    kind: str = ""


def export_of(name: str) -> Export:
    match = _GRAPH.fullmatch(name) or _BATCH.fullmatch(name)
    if not match:
        return Export(name, "sample")
    kind = re.sub(r"[\s_-]", "", match["export"].casefold())
    roles = [role for role, sign in _ROLES.items() if re.search(sign, kind)]
    return Export(match["sample"], roles[0] if roles else "sample", kind)


def is_blank(name: str) -> bool:
    """Whether a name says that it is a blank's."""
    sample, role, _ = export_of(name)
    return role == "blank" or bool(_BLANK.search(sample))


def words(name: str) -> tuple[str, ...]:
    """The words and numbers that tell the sample: the same for "S 01_abs.csv" and "s1 EEM"."""
    every = _WORD.findall(name_key(export_of(_EXTENSION.sub("", name.strip())).sample))
    kept = (each for each in every if not _ABOUT_THE_FILE.fullmatch(each))
    return tuple(each.lstrip("0") or "0" for each in kept)


def words_beside_blank(name: str) -> tuple[str, ...]:
    """Those of the sample, or the day, that a blank is named for."""
    return words(_BLANK.sub(" ", export_of(name).sample))


def holds(whole: Sequence[str], part: Sequence[str]) -> bool:
    """Whether `part` stands in `whole`, and is more than a number that might do so by chance."""
    telling = len("".join(part)) >= 4
    return telling and f" {' '.join(part)} " in f" {' '.join(whole)} "


def matches(names: Sequence[str], candidates: Sequence[str]) -> list[list[int]]:
    """For each name, the candidates that speak of its sample.

    Those of the same words come first. Failing that, one name may stand within the other, as a
    log's "tea01" does in the file name "B1S3tea01", unless it is another sample's own.
    """
    ours, theirs = list(map(words, names)), list(map(words, candidates))
    exact: dict[tuple[str, ...], list[int]] = {}
    for at, each in enumerate(theirs):
        exact.setdefault(each, []).append(at)
    spare = [each for each in exact.keys() - set(ours) if each]

    def within(name: tuple[str, ...]) -> list[int]:
        found = [each for each in spare if holds(name, each)]
        longest = [each for each in found if len(each) == max(map(len, found))]
        return sorted(
            at for each in longest or [e for e in spare if holds(e, name)] for at in exact[each]
        )

    return [exact[name] if name and name in exact else within(name) for name in ours]
