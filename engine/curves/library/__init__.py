"""The ready-made models. A new one is one more `Entry` in one of these groups."""

import re
from difflib import get_close_matches

from engine.curves.library import basic, dose_response, enzymes, growth, peaks, temperature
from engine.curves.library.entry import Entry

GROUPS = {
    "Dose-response and standard curves": dose_response.DOSE_RESPONSE,
    "Enzyme kinetics": enzymes.KINETICS,
    "Enzyme inhibition": enzymes.INHIBITION,
    "Binding": enzymes.BINDING,
    "Growth": growth.GROWTH,
    "Decay and time courses": basic.EXPONENTIALS,
    "Melting and temperature": temperature.TEMPERATURE,
    "Calibration lines and trends": basic.LINES,
    "Oscillations": basic.WAVES,
    "Peaks in spectra": peaks.PEAKS,
}
LIBRARY = {entry.name: entry for group in GROUPS.values() for entry in group}


def _key(name: str) -> str:
    return re.sub(r"[-–_\s]", "", name.casefold())


_BY_KEY = {_key(n): e for e in LIBRARY.values() for n in (e.name, e.title, *e.also)}


def find_entry(text: str) -> Entry | None:
    """The model of that name or title, whatever the case, dashes and spaces."""
    return _BY_KEY.get(_key(text))


def nearest_entry(text: str) -> Entry | None:
    """The model that a mistyped name may have meant."""
    return next((_BY_KEY[key] for key in get_close_matches(_key(text), _BY_KEY, 1, 0.7)), None)


def matching(query: str) -> dict[str, list[Entry]]:
    """By group, the models that mention every word of `query`."""
    words = [_key(word) for word in query.split()]

    def mentions(group: str, entry: Entry) -> bool:
        parts = (group, entry.name, entry.title, entry.about, entry.formula)
        text = _key("|".join((*parts, *entry.also, *entry.derived)))
        return all(word in text for word in words)

    found = {group: [e for e in entries if mentions(group, e)] for group, entries in GROUPS.items()}
    return {group: entries for group, entries in found.items() if entries}
