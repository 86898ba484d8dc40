"""What is about to be imported: each file or sheet, the user's choices for it, and its tick."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from engine.data import DataSet, Table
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

    @property
    def source(self) -> tuple[Path | None, str | None]:
        """Entries share one where a file holds several arrays."""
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

    def with_tick(self, place: int, ticked: bool) -> Batch:
        entries = list(self.entries)
        entries[place] = replace(entries[place], ticked=ticked)
        return replace(self, entries=tuple(entries))

    def reread(self, choices: Mapping[Entry, ReadOptions], progress: Progress) -> Batch:
        """The batch with these entries read again."""
        entries = list(self.entries)
        for entry, chosen in {e.source: (e, each) for e, each in choices.items()}.values():
            old = [each for each in entries if each.source == entry.source]
            parts = [
                each.coming_from(entry.part.origin) for each in self._parts(entry, chosen, progress)
            ]
            if len(parts) == len(old):
                new = [
                    Entry(part.named(each.part.name), each.ticked, chosen)
                    for part, each in zip(parts, old, strict=True)
                ]
            else:
                new = [Entry(part, True, chosen) for part in parts]
            at = entries.index(old[0])
            entries[at : at + len(old)] = new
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
        chosen = replace(chosen, auto=True)
        if entry.part.path is None:
            return try_pasted(self.pasted, chosen, progress)
        return try_paths([entry.part.path], replace(chosen, sheet=entry.part.sheet), progress)
