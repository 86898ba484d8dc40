"""The sample sheet as a whole: what is missing from its rows, its edits, and how it is saved."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from engine.data import DataSet
from engine.data.array import Array, SampleRow
from engine.data.samples.modes import take_samples
from engine.data.samples.spectra import absorbance_in
from engine.prose import listed


def remarks(array: Array) -> list[dict[str, str]]:
    """For each sample, what is missing or doubtful, by the column that it concerns."""
    rows = [array.row(at) for at in range(len(array))]
    used = [row for at, row in enumerate(rows) if at not in array.excluded]
    blanks, spectra = any(row.blanks for row in used), any(row.absorbance for row in used)
    found = []
    for row in rows:
        missing = {}
        if blanks and not row.blanks and "blank" not in row.applied:
            missing["blanks"] = "no blank"
        if spectra and not row.absorbance and "inner filter" not in row.applied:
            missing["absorbance"] = "no absorbance"
        found.append({**missing, **row.doubts})
    return found


def measurements(sheet: Sequence[SampleRow]) -> list[Array]:
    """The blanks and absorbance spectra that the rows point at, each once."""
    return list(dict.fromkeys(a for row in sheet for a in (*row.blanks, row.absorbance) if a))


def blank_names(blanks: Sequence[Array]) -> str:
    return "Mean of " * (len(blanks) > 1) + listed([each.name for each in blanks], 3)


def blank_choices(array: Array, others: Sequence[DataSet]) -> dict[str, tuple[Array, ...]]:
    """The sheet's own blanks, its unticked samples, and other data sets that could be blanks."""
    unticked = (take_samples(array, [at], array.axes[0].text(at)) for at in sorted(array.excluded))
    singles = [
        *(blank for row in array.sheet for blank in row.blanks),
        *(replace(each, excluded=frozenset(), sheet=()) for each in unticked),
        *(
            replace(d, sheet=())
            for d in others
            if isinstance(d, Array) and d.is_eem and d.included.any()
        ),
    ]
    every = [*(row.blanks for row in array.sheet if row.blanks), *((each,) for each in singles)]
    return {"None": ()} | {blank_names(each): each for each in every}


def absorbance_choices(array: Array, others: Sequence[DataSet]) -> dict[str, Array | None]:
    own = [row.absorbance for row in array.sheet if row.absorbance]
    spare = [spectrum for each in others for spectrum in absorbance_in(each)]
    choices: dict[str, Array | None] = {"None": None}
    return choices | {each.name: each for each in [*spare, *own]}


def with_cells(array: Array, rows: Sequence[int], column: str, value: Any) -> Array:
    """The user has set this column of these samples, which settles any doubt about it."""
    sheet = [array.row(at) for at in range(len(array))]
    for at in rows:
        doubts = {key: text for key, text in sheet[at].doubts.items() if key != column}
        sheet[at] = replace(
            sheet[at], doubts=doubts, **({} if column == "used" else {column: value})
        )
    return replace(array, sheet=tuple(sheet)) if array.sheet or column != "used" else array


def dropped(before: Array, after: Array) -> list[Array]:
    """The measurements that only the earlier sheet holds."""
    kept = {each.name for each in measurements(after.sheet)} | set(after.axes[0].labels)
    spectra = {row.absorbance for row in after.sheet}
    return [
        a
        for a in measurements(before.sheet)
        if (a.name not in kept if a.is_eem else a not in spectra)
    ]


def encode_rows(sheet: Sequence[SampleRow]) -> list[dict[str, Any]]:
    """The rows as plain values, with each array as its place among `measurements`."""
    place = {each: at for at, each in enumerate(measurements(sheet))}
    return [
        {
            **vars(row),
            "blanks": [place[each] for each in row.blanks],
            "absorbance": place[row.absorbance] if row.absorbance else None,
            "doubts": dict(row.doubts),
        }
        for row in sheet
    ]


def decode_rows(saved: Sequence[dict[str, Any]], arrays: Sequence[Any]) -> tuple[SampleRow, ...]:
    """Raises KeyError, TypeError or ValueError where `saved` is not as `encode_rows` gives it."""
    blanks = {at: a for at, a in enumerate(arrays) if isinstance(a, Array) and a.is_eem}
    spectra = {at: a for at, a in enumerate(arrays) if isinstance(a, Array) and not a.is_eem}
    return tuple(
        SampleRow(
            str(row["file"]),
            tuple(blanks[at] for at in row["blanks"]),
            None if row["absorbance"] is None else spectra[row["absorbance"]],
            float(row["dilution"]),
            tuple(map(str, row["applied"])),
            {str(column): str(text) for column, text in dict(row["doubts"]).items()},
        )
        for row in saved
    )
