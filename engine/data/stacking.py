"""Matrices that were read one at a time, made into one data set."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from engine.data import Array
from engine.data.grids import describe_grid, is_blank, stack_alike
from engine.data.readers.base import Part, Reading, ReadOptions
from engine.data.readers.instrument.eem.instruments import BLANK_SUBTRACTED
from engine.prose import counted, quoted


def stacked(readings: Sequence[Reading], name: str) -> list[Reading]:
    """The readings, with single excitation-emission matrices stacked where they share a grid."""
    singles = {each.data: each for each in readings if is_single_matrix(each)}
    if len(singles) < 2:
        return list(readings)
    notes: dict[str, list[str]] = {}
    for data, each in singles.items():
        for note in each.notes[1:]:
            notes.setdefault(note, []).append(data.name)
    stacks = []
    for stack in stack_alike([data for data in singles if isinstance(data, Array)], name):
        if stack in singles:
            stacks.append(singles[stack])
            continue
        said = [f"Stacked {counted(len(stack), 'matrix', 'matrices')}: {describe_grid(stack)}."]
        for note, names in notes.items():
            if among := [each for each in names if each in stack.axes[0].labels]:
                said.append(note if len(among) == len(stack) else f"{quoted(among, 3)}: {note}")
        stacks.append(Reading(stack, ReadOptions(), tuple(said)))
    return stacks + [each for each in readings if each.data not in singles]


def used_blanks_aside(parts: Sequence[Part]) -> list[Part]:
    """A blank is set aside if all the samples beside it say that it was subtracted already."""
    read = [(each, each.outcome) for each in parts if isinstance(each.outcome, Reading)]
    matrices = [(part, reading) for part, reading in read if is_single_matrix(reading)]
    samples = [reading for part, reading in matrices if not is_blank(part.name)]
    if not samples or not all(BLANK_SUBTRACTED in each.notes for each in samples):
        return list(parts)
    blanks = {id(part) for part, _ in matrices if is_blank(part.name)}
    why = "the instrument has already subtracted the blank from the samples"
    return [replace(part, aside=why) if id(part) in blanks else part for part in parts]


def is_single_matrix(reading: Reading) -> bool:
    return isinstance(reading.data, Array) and reading.data.is_eem and len(reading.data) == 1


def common_name(paths: Sequence[Path]) -> str:
    """The name for a stack of these files: that of their folder, or of the one workbook."""
    if len(paths) == 1:
        return paths[0].resolve().name if paths[0].is_dir() else paths[0].stem
    return (paths[0].resolve().parent.name if paths else "") or "Matrices"
