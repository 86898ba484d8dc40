"""Matrices that were read one at a time, made into one data set with a sample sheet."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from engine.data import Array
from engine.data.names import unique_name
from engine.data.readers.base import Reading, ReadOptions
from engine.data.samples.grids import describe_grid, grid_groups, stack_arrays
from engine.data.samples.matching import match_files
from engine.data.samples.modes import take_samples
from engine.data.samples.sheet import remarks
from engine.prose import counted, listed, quoted


def stacked(readings: Sequence[Reading], name: str, blanks_too: bool = False) -> list[Reading]:
    """The readings, with single excitation-emission matrices stacked where they share a grid.

    Their blanks, absorbance and dilutions go into the sheet. With `blanks_too`, blanks that
    several samples share also stay data sets of their own, for a script to name, as do tables
    and files of several samples.
    """
    if not blanks_too and sum(_is_scans(each) for each in readings) > 1:
        readings = [one for each in readings for one in _singly(each)]
    by_data = {each.data: each for each in readings}
    singles = [e.data for e in readings if is_single_matrix(e) and isinstance(e.data, Array)]
    others = [data for data in by_data if data not in singles]
    if not singles or len(readings) < 2:
        return list(readings)
    matched = match_files(singles, others)
    if len(singles) < 2 and not matched.used and not matched.notes:
        return list(readings)
    read_as = {s: by_data[f] for s, f in zip(matched.samples, matched.files, strict=True)}
    stacks: list[Reading] = []
    for group in grid_groups(matched.samples):
        title = unique_name(name, [each.data.name for each in stacks])
        stack = stack_arrays(group, title) if len(group) > 1 else group[0]
        summary = f"Stacked {counted(len(stack), 'matrix', 'matrices')}: {describe_grid(stack)}."
        notes = _shared_notes({each.name: read_as[each].notes[1:] for each in group})
        said = (summary, *_on_the_sheet(stack), *(() if stacks else matched.notes), *notes)
        stacks.append(Reading(stack, ReadOptions(), said))
    subtracted = all("blank" in each.row(0).applied for each in matched.samples)
    blanks = matched.shared if blanks_too and not subtracted else []
    rest = [each for each in others if blanks_too or each not in matched.used]
    return stacks + [by_data[each] for each in [*blanks, *rest]]


def _is_scans(reading: Reading) -> bool:
    """Whether these are matrices as an instrument wrote them, and no array that someone built."""
    built = reading.data.origin.file.casefold().endswith((".mat", ".npy", ".npz"))
    return isinstance(reading.data, Array) and reading.data.is_eem and not built


def _singly(reading: Reading) -> list[Reading]:
    """A sample changer puts several samples in one file."""
    data = reading.data
    if not (_is_scans(reading) and isinstance(data, Array) and len(data.axes[0].labels) > 1):
        return [reading]
    ones = (take_samples(data, [at], name) for at, name in enumerate(data.axes[0].labels))
    return [replace(reading, data=replace(one, origin=data.origin)) for one in ones]


def _shared_notes(notes: dict[str, tuple[str, ...]]) -> Iterator[str]:
    """Each note once, with the samples that it concerns unless those are all."""
    for note in dict.fromkeys(note for each in notes.values() for note in each):
        among = [name for name, own in notes.items() if note in own]
        yield note if len(among) == len(notes) else f"{quoted(among, 3)}: {note}"


def _on_the_sheet(stack: Array) -> Iterator[str]:
    counts = {
        "a blank": sum(bool(row.blanks) for row in stack.sheet),
        "absorbance": sum(bool(row.absorbance) for row in stack.sheet),
    }
    if found := [f"{what} for {count:,}" for what, count in counts.items() if count]:
        yield f"Of {counted(len(stack), 'sample')}, the sample sheet has {listed(found)}."
    said = {stack.axes[0].text(at): tuple(row.values()) for at, row in enumerate(remarks(stack))}
    for text in dict.fromkeys(text for each in said.values() for text in each):
        yield f"{quoted([name for name, own in said.items() if text in own], 3)}: {text}."


def is_single_matrix(reading: Reading) -> bool:
    return isinstance(reading.data, Array) and reading.data.is_eem and len(reading.data) == 1


def common_name(paths: Sequence[Path]) -> str:
    """The name for a stack of these files: that of their folder, or of the one workbook."""
    if len(paths) == 1:
        return paths[0].resolve().name if paths[0].is_dir() else paths[0].stem
    return (paths[0].resolve().parent.name if paths else "") or "Matrices"
