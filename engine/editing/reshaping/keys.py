"""Keys: the columns whose cells, taken together, say which row is which."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import product
from weakref import WeakKeyDictionary

import numpy as np

from engine.data import Column, Table, TextColumn
from engine.data.names import name_key
from engine.data.numeric import Ints

KeyPair = tuple[str, str]  # a column of the first table, and its fellow in the second

_FOLDERS = re.compile(r".*[/\\]")
_LISTED = re.compile(r"""^\[(['"])([^'"]*)\1\]$""")
_ENDING = re.compile(r"(?<=.)\.[a-z][a-z0-9]{1,4}$")
_MOST_COLUMNS, _MOST_LABELS = 60, 20_000
_KNOWN_STEMS: WeakKeyDictionary[Column, frozenset[str]] = WeakKeyDictionary()


def groups(columns: Sequence[Column]) -> tuple[Ints, Ints]:
    """Each row's group of rows that are alike in all `columns`, and each group's first row."""
    codes = combined([column.as_text.codes for column in columns])
    _, first, codes = np.unique(codes, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[codes], np.sort(first)


def combined(codes: Sequence[Ints]) -> Ints:
    """One code for each combination of several; -1 where any of them is."""
    whole: Ints = codes[0].astype(np.int64)
    for more in codes[1:]:
        both = np.unique(whole * (int(more.max(initial=0)) + 1) + more, return_inverse=True)[1]
        whole = np.where((whole < 0) | (more < 0), -1, both)
    return whole


def without_ending(label: str) -> str:
    """A label whatever its case, padding and file ending."""
    return _ENDING.sub("", name_key(label))


def partner_codes(ours: Sequence[str], theirs: Sequence[str]) -> Ints:
    """For each of our labels the place of theirs, or -1. An empty label has no partner.

    Labels pair as spelled, or else whatever their case and padding, or else without a file's
    ending or folders, so long as what is left is unlike any other label of its table.
    """
    index = {label: code for code, label in enumerate(theirs) if label.strip()}
    codes = np.array([index.get(label, -1) for label in ours], dtype=int)
    if (codes >= 0).all():
        return codes
    our_forms, their_forms = _forms(ours), _forms(theirs)
    for our_form, their_form in product(our_forms, their_forms):
        for at in np.flatnonzero(codes < 0).tolist():
            codes[at] = their_form.places.get(our_form.labels[at], -1)
    return codes


def guess_keys(first: Table, second: Table, besides: Sequence[str] = ()) -> list[KeyPair]:
    """The columns most likely to name the same things; none if the tables share no names.

    Further columns that both have are added while they tell more rows apart. The columns of
    `first` in `besides` are no keys.
    """
    ours = [column for column in first.columns[:_MOST_COLUMNS] if column.name not in besides]
    pairs = [
        (merit, one, other)
        for one, other in product(ours, second.columns[:_MOST_COLUMNS])
        if (merit := _merit(one, other))
    ]
    pairs.sort(key=lambda pair: pair[0], reverse=True)
    chosen = [pair[1:] for pair in pairs[:1]]
    for _, one, other in pairs[1:]:
        if _same_name(one, other) and _tells_apart(chosen, one, other):
            chosen.append((one, other))
    return [(one.name, other.name) for one, other in chosen]


class _Form:
    """Labels written one way, and the place of each that is still unlike the others."""

    def __init__(self, labels: list[str], repeats_allowed: bool = False) -> None:
        counts = Counter(labels)
        self.places = {key: at for at, key in enumerate(labels) if key and counts[key] == 1}
        self.labels = [key if repeats_allowed or counts[key] == 1 else "" for key in labels]


def _forms(labels: Sequence[str]) -> list[_Form]:
    """From the fullest to the barest."""
    plain = [name_key(label) for label in labels]
    files = [_file(label) for label in plain]
    forms = [plain]
    for form in ([_ENDING.sub("", x) for x in plain], files, [_ENDING.sub("", x) for x in files]):
        if form not in forms:
            forms.append(form)
    return [_Form(form, repeats_allowed=form is plain) for form in forms]


def _file(label: str) -> str:
    """Without its folders, or the list that a rating tool wrote it in: ['clips/a.mp4']."""
    return _FOLDERS.sub("", _LISTED.sub(r"\2", label))


def _merit(one: Column, other: Column) -> tuple[bool, int, bool] | None:
    """Numbers are keys only under one name, or beside text: any two counts would overlap."""
    text = isinstance(one, TextColumn) or isinstance(other, TextColumn)
    alike = _same_name(one, other)
    if not (alike or (text and _may_be_names(one) and _may_be_names(other))):
        return None
    shared = len(_stems(one) & _stems(other))
    return (text and shared > 1, shared, alike) if shared > (0 if alike else 1) else None


def _tells_apart(chosen: Sequence[tuple[Column, Column]], one: Column, other: Column) -> bool:
    """Whether the column tells more rows apart in the second table or, if text, in the first."""
    ours, theirs = zip(*chosen, strict=True)
    sides = [(theirs, other), *([(ours, one)] if isinstance(one, TextColumn) else [])]
    return any(len(groups([*keys, more])[1]) > len(groups(keys)[1]) for keys, more in sides)


def _same_name(one: Column, other: Column) -> bool:
    return name_key(one.name) == name_key(other.name)


def _may_be_names(column: Column) -> bool:
    return isinstance(column, TextColumn) or not (np.modf(column.values[:50])[0] > 0).any()


def _stems(column: Column) -> frozenset[str]:
    if column not in _KNOWN_STEMS:
        labels = column.take(np.arange(min(len(column), _MOST_LABELS))).as_text.labels
        files = (_file(name_key(label)) for label in labels)
        # Twice, since a report on "a.mp4" is often called "a.mp4.json".
        _KNOWN_STEMS[column] = frozenset(_ENDING.sub("", _ENDING.sub("", x)) for x in files) - {""}
    return _KNOWN_STEMS[column]
