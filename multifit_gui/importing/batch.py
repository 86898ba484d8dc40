"""What is about to be imported: each file or sheet, the user's choices for it, and its tick."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from engine.data import DataSet, Table
from engine.data.quantities import question_about
from engine.data.readers.base import Part, Reading, ReadOptions
from engine.data.reading import try_pasted, try_paths
from engine.data.samples.stacking import common_name, is_single_matrix, stacked
from engine.errors import InputError
from engine.progress import Progress, Step


@dataclass(frozen=True, eq=False)
class Entry:
    part: Part
    ticked: bool
    chosen: ReadOptions = field(default_factory=ReadOptions)

    @classmethod
    def of(cls, part: Part) -> Entry:
        """A file that asks a question starts ticked, so that it is not lost unanswered."""
        hopeless = isinstance(part.outcome, InputError) and not part.outcome.setting
        return cls(part, not part.aside and not hopeless)

    @property
    def reading(self) -> Reading | None:
        return self.part.outcome if isinstance(self.part.outcome, Reading) else None

    @property
    def options(self) -> ReadOptions:
        """The user's choices, and the guesses as far as they got."""
        return self.reading.options if self.reading else self.part.options or self.chosen

    @cached_property
    def question(self) -> InputError | None:
        """Why it could not be read, or else what keeps its times from serving as numbers."""
        outcome = self.part.outcome
        if isinstance(outcome, InputError):
            return outcome
        columns = outcome.data.columns if isinstance(outcome.data, Table) else ()
        return next(filter(None, map(question_about, columns)), None)

    @property
    def source(self) -> tuple[Path | None, str | None]:
        """Entries share one where a file holds several tables or arrays."""
        return self.part.path, self.part.sheet

    @property
    def is_usable(self) -> bool:
        """Whether it was read, or other choices could make it readable."""
        return bool(self.reading or any(map(any, self.part.top)) or self.chosen != ReadOptions())


@dataclass(frozen=True, eq=False)
class Batch:
    """Immutable, so that the worker can read it while the dialog shows it."""

    entries: tuple[Entry, ...]
    name: str
    pasted: str = ""
    stack: bool = True

    @classmethod
    def read(cls, paths: Sequence[Path], pasted: str, progress: Progress) -> Batch:
        if pasted:
            parts = try_pasted(pasted, ReadOptions(auto=True), progress)
        else:
            parts = try_paths(list(dict.fromkeys(paths)), ReadOptions(auto=True), progress)
        entries = [Entry.of(part) for part in parts]
        if not any(entry.is_usable for entry in entries):
            raise InputError("\n\n".join(str(part.outcome) for part in parts[:5]))
        if len(entries) == 1:
            entries = [replace(entries[0], ticked=True)]
        return cls(tuple(entries), common_name(paths), pasted)

    @property
    def ticked(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.ticked]

    @property
    def can_stack(self) -> bool:
        return sum(is_single_matrix(each.reading) for each in self.ticked if each.reading) > 1

    def with_ticks(self, places: Collection[int], ticked: bool) -> Batch:
        entries = list(self.entries)
        for place in places:
            entries[place] = replace(entries[place], ticked=ticked and entries[place].is_usable)
        return replace(self, entries=tuple(entries))

    def with_table(self, beside: Entry, cells: str) -> Batch:
        """With a further entry for these cells of the same file, which has yet to be reread."""
        part = replace(beside.part.named(f"{beside.part.name} {cells}"), title=cells, aside="")
        chosen = ReadOptions(cells=cells, **_for_whole_file(beside.chosen))
        at = self.entries.index(beside) + 1
        entries = (*self.entries[:at], Entry(part, True, chosen), *self.entries[at:])
        return replace(self, entries=entries)

    def unlike(self, entry: Entry) -> list[Entry]:
        """The ticked entries that could take this one's choices, and have others."""
        chosen = entry.chosen
        own_place = bool(chosen.cells or chosen.places_rows)
        return [
            each
            for each in self.ticked
            if each.chosen != chosen and not (own_place and each.source == entry.source)
        ]

    def reread(self, choices: Mapping[Entry, ReadOptions], progress: Progress) -> Batch:
        """The batch with these entries read again. One table of several changes on its own."""
        entries = list(self.entries)
        for entry, chosen in choices.items():
            if entry not in entries:  # it was read again with another of its file
                continue
            old = [each for each in entries if each.source == entry.source]
            alone = bool(entry.part.title or chosen.cells)
            alone = alone and _for_whole_file(chosen) == _for_whole_file(entry.chosen)
            placed = alone and (chosen.places_rows or chosen.layout)
            cells = chosen.cells or (entry.options.cells if placed else None)
            parts = self._parts(entry, replace(chosen, cells=cells), progress)
            same = [each for each in parts if cells or each.title == entry.part.title]
            if alone and same:
                old, parts = [entry], [replace(same[0], title=entry.part.title)]
            if len(parts) == len(old):
                new = [
                    Entry(part.named(each.part.name), each.ticked or each is entry, chosen)
                    for part, each in zip(parts, old, strict=True)
                ]
            else:
                new = [Entry(part, not part.aside, chosen) for part in parts]
            at = entries.index(old[0])
            entries = [each for each in entries if each not in old]
            entries[at:at] = new
        return replace(self, entries=tuple(entries))

    def data_sets(self, progress: Progress) -> list[DataSet]:
        """What is ticked. Checksums are made here, so that the window never waits for them."""
        readings = [entry.reading for entry in self.ticked if entry.reading]
        data = [each.data for each in (stacked(readings, self.name) if self.stack else readings)]
        for each in data:
            pieces = (*each.columns, each) if isinstance(each, Table) else (each,)
            for at, piece in enumerate(pieces):
                progress(Step(f"Importing {each.name}", at / len(pieces)))
                _ = piece.checksum
        return data

    def _parts(self, entry: Entry, chosen: ReadOptions, progress: Progress) -> list[Part]:
        chosen, part = replace(chosen, auto=True), entry.part
        if part.path is None:
            return try_pasted(self.pasted, chosen, progress)
        parts = try_paths([part.path], replace(chosen, sheet=part.sheet), progress)
        return [each.coming_from(part.origin) for each in parts]


def _for_whole_file(chosen: ReadOptions) -> dict[str, Any]:
    return {"separator": chosen.separator, "encoding": chosen.encoding}
