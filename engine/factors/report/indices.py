"""The indices as a table, and in sentences."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from engine.data import Table
from engine.data.numeric import Floats
from engine.factors.assess.indices import PEAKS
from engine.prose import counted, listed, roughly
from engine.result import Finding, ResultTable

WORDS = {
    "sample": "Sample",
    "FI_450_500": "FI (450/500)",
    "HIX_fraction": "HIX as H/(H+L)",
    "a254": "a254 (1/m)",
    "E2_E3": "E2:E3",
    "S275_295": "S275-295 (1/nm)",
    "S350_400": "S350-400 (1/nm)",
}
METHOD = (
    "FI is emission at 470 over 520 nm at excitation 370 nm, BIX is 380 over 430 nm at 310 nm, and "
    "HIX is the sum over 435-480 nm divided by that over 300-345 nm at 254 nm."
)
_LONG = 60  # samples


def indices_table(names: Sequence[str], values: Mapping[str, Floats], raman: bool) -> ResultTable:
    peaks = {name: f"Peak {name}{' (RU)' * raman}" for name in PEAKS}
    table = Table.of("indices", {"sample": names, **values})
    return ResultTable(table, "Indices and peaks", WORDS | peaks, len(names) > _LONG)


def indices_answer(values: Mapping[str, Floats]) -> Finding:
    def span(cells: Floats) -> str:
        return " to ".join(dict.fromkeys(map(roughly, (np.nanmin(cells), np.nanmax(cells)))))

    found = [f"{name} {span(v)}" for name, v in values.items() if not np.isnan(v).all()]
    if not found:
        return Finding("problem", "The wavelengths of no index or peak were measured.")
    return Finding("good", f"In {counted(len(values['FI']), 'sample')}: {listed(found[:3])}.")


def missing_indices(values: Mapping[str, Floats]) -> Iterator[Finding]:
    empty = {name: int(np.isnan(cells).sum()) for name, cells in values.items()}
    if gaps := [
        f"{WORDS.get(name, name)} in {counted(n, 'sample')}" for name, n in empty.items() if n
    ]:
        text = "An index is empty where its wavelengths were not measured, or gave no signal"
        yield Finding("note", f"{text}: {listed(gaps, 8)}.")
