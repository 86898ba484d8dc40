"""The files of a folder sorted into samples, each with its blank, absorbance and dilution."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from engine.data import Array, DataSet, Table
from engine.data.names import name_key, unique_name
from engine.data.samples.blanks import fluorescence, is_weak, nearest, shared_blanks
from engine.data.samples.dilutions import dilution_column, logged_dilutions
from engine.data.samples.file_names import export_of, is_blank, words, words_beside_blank
from engine.data.samples.grids import is_copy
from engine.data.samples.spectra import absorbance_in, spectra_of
from engine.prose import counted, quoted


@dataclass
class Matched:
    """Each of `samples` has a sheet of one row, and comes from the matrix at its place in `files`.

    `shared` are the blanks that are no one sample's. `used` are the tables now in the sheet.
    """

    samples: list[Array] = field(default_factory=list)
    files: list[Array] = field(default_factory=list)
    shared: list[Array] = field(default_factory=list)
    used: list[DataSet] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def change(self, at: int, **cells: object) -> None:
        self.samples[at] = self.samples[at].with_row(0, **cells)

    def doubt(self, at: int, column: str, text: str) -> None:
        self.change(at, doubts={**self.samples[at].row(0).doubts, column: text})


def match_files(matrices: Sequence[Array], others: Sequence[DataSet]) -> Matched:
    """`matrices` hold one sample each."""
    matched = Matched()
    for sample, file in _without_copies(_by_measurement(matrices)):
        matched.samples.append(sample)
        matched.files.append(file)
    if again := len(matrices) - sum(1 + len(each.row(0).blanks) for each in matched.samples):
        text = f"{counted(again, 'further export')} of the same measurements"
        matched.notes.append(f"{text} {'was' if again == 1 else 'were'} not needed.")
    _match_blanks(matched)
    _match_absorbance(matched, others)
    _match_dilutions(matched, others)
    _tell_apart(matched)
    return matched


def _own_name(data: DataSet) -> str:
    """Without the folder that was put before it to tell it from another file of that name."""
    stem = PurePath(data.origin.file).stem
    if stem and not export_of(stem).sample:  # each sample has a folder, and only that names it
        return f"{PurePath(data.origin.folder).name} - {stem}"
    return stem if stem and data.name.endswith(f" {stem}") else data.name


def _by_measurement(matrices: Sequence[Array]) -> list[tuple[Array, Array]]:
    """The best export of each measurement, named for its sample and with its own blank."""
    groups: dict[tuple[str, str], list[Array]] = {}
    for each in matrices:
        sample, _, kind = export_of(_own_name(each))
        key = name_key(sample) if kind else f"{each.origin.file}/{each.name}"
        groups.setdefault((each.origin.folder, key), []).append(each)
    found = []
    for files in groups.values():
        blanks = [each for each in files if _role(each) == "blank"]
        signals = [each for each in files if _role(each) in ("sample", "processed")]
        if not signals:  # its sample may lie in another folder
            found += [(each.named(_own_name(each)), each) for each in (blanks or files)[:1]]
            continue
        best = max(signals, key=lambda each: _preference(each, bool(blanks)))
        whole = len(signals) > 1 or (blanks and _role(best) == "sample")
        name = export_of(_own_name(best)).sample if whole else _own_name(best)
        own = sorted(blanks, key=lambda each: _preference(each, True))[-1:]
        found.append((best.named(name).with_row(0, blanks=tuple(own)), best))
    return [(a.with_row(0, file=_path(file), applied=_applied(file)), file) for a, file in found]


def _without_copies(found: list[tuple[Array, Array]]) -> list[tuple[Array, Array]]:
    """A script may have left each matrix again in a subfolder, in another format."""
    kept: dict[tuple[str, ...], list[Array]] = {}
    for sample, _ in found:
        namesakes = kept.setdefault(words(sample.name), [])
        if is_blank(sample.name) or not any(is_copy(sample.values, a.values) for a in namesakes):
            namesakes.append(sample)
    return [each for each in found if each[0] in kept[words(each[0].name)]]


def _role(matrix: Array) -> str:
    role = export_of(_own_name(matrix)).role
    return "sample" if role in ("absorbance", "transmittance") else role


def _preference(matrix: Array, has_blank: bool) -> tuple[bool, int, int, bool]:
    """Raw numbers if their blank is there too, so that every step taken on them is known."""
    kind, applied = export_of(_own_name(matrix)).kind, _applied(matrix)
    per_lamp = ("r1" in kind) + kind.count("1c")  # a FluoroMax's S1c/R1c over its S1
    return has_blank != bool(applied), -len(applied), per_lamp, "contour" not in kind


def _applied(matrix: Array) -> tuple[str, ...]:
    """What the file's header says was done to it, and what its name says."""
    kind = export_of(_own_name(matrix)).kind
    signs = {"blank": "sampleblank|^sym$", "inner filter": "ife", "processing": "processed|^pem$"}
    named = [step for step, sign in signs.items() if re.search(sign, kind)]
    return tuple(dict.fromkeys([*matrix.row(0).applied, *named]))


def _path(matrix: Array) -> str:
    return "/".join(filter(None, [matrix.origin.folder, matrix.origin.file])) or matrix.name


def _match_blanks(matched: Matched) -> None:
    every = matched.samples
    named = [is_blank(each.name) for each in every]
    # A folder of blanks need not name each so; but a day's folder may be named for its blank.
    with_blank = {each.origin.folder for each, so in zip(every, named, strict=True) if so}
    filed = [
        is_blank(PurePath(a.origin.folder).name) and a.origin.folder not in with_blank
        for a in every
    ]
    if not all(filed):
        named = [one or other for one, other in zip(named, filed, strict=True)]
    levels = [fluorescence(each) for each in every] if any(named) else []
    usual = [level for level, blank in zip(levels, named, strict=False) if not blank]
    weak = [at for at, blank in enumerate(named) if blank and is_weak(levels[at], usual)]
    for at, is_named in enumerate(named):
        if is_named and usual and at not in weak and is_blank(every[at].name):
            matched.doubt(at, "used", "named like a blank, but about as strong as the samples")
    blanks = {at: matched.files[at].named(every[at].name) for at in weak}
    samples = [at for at in range(len(every)) if at not in blanks]
    keys = {words(every[at].name) for at in samples}
    shared = [each for each in blanks.values() if words_beside_blank(each.name) not in keys]
    folders = {every[at].origin.folder for at in samples}
    serving: set[Array] = set()
    for at in samples:
        sample = every[at]
        if sample.row(0).blanks:
            continue
        own = [b for b in blanks.values() if words_beside_blank(b.name) == words(sample.name)]
        chosen = nearest(sample, own) or shared_blanks(sample, shared, folders)
        serving.update(chosen)
        files = [matched.files[place] for place, each in blanks.items() if each in chosen]
        matched.change(at, blanks=tuple(files))
        there = chosen[0].origin.folder if chosen else ""
        if there in folders and not f"{sample.origin.folder}/".startswith(f"{there}/"):
            matched.doubt(at, "blanks", "the blank is from another folder of samples")
    for at, blank in reversed(blanks.items()):
        if blank not in serving:  # it was run as a sample, to check the others' own blanks
            every[at] = replace(every[at], excluded=frozenset([0]))
            matched.doubt(at, "used", "a blank, run as a sample")
            continue
        if blank in shared:
            matched.shared.insert(0, matched.files[at])
        del every[at], matched.files[at]


def _match_absorbance(matched: Matched, others: Sequence[DataSet]) -> None:
    named = {data: replace(data, name=_own_name(data)) for data in others}
    source = {spectrum: data for data in others for spectrum in absorbance_in(named[data])}
    taken: set[Array] = set()
    names = [each.name for each in matched.samples]
    for at, spectra in enumerate(spectra_of(names, list(source))):
        if found := nearest(matched.samples[at], spectra):
            matched.change(at, absorbance=found[0])
            taken.add(found[0])
        if not all(is_copy(each.values, found[0].values) for each in found):
            matched.doubt(at, "absorbance", "several absorbance spectra bear its name")
    if not taken and 2 * len(source) > len(names) > 1:
        for at in range(len(names)):
            matched.doubt(at, "absorbance", "none of the absorbance spectra bears its name")
    # Spectra of blanks, copies, and the same again as transmittance would only crowd the list.
    settled = (each for each in matched.samples if "absorbance" not in each.row(0).doubts)
    known = {words(each.name) for each in settled if each.row(0).absorbance}
    spare = [each for each in source if each not in taken and not is_blank(each.name)]
    waiting = {source[each] for each in spare if words(each.name) not in known}
    matched.used += {data for data in source.values() if data not in waiting}
    exports = {
        data: export_of(each.name) for data, each in named.items() if data not in source.values()
    }
    matched.used += [d for d, e in exports.items() if e.kind and words(e.sample) in known]


def _match_dilutions(matched: Matched, others: Sequence[DataSet]) -> None:
    names = [each.name for each in matched.samples]
    factors: list[set[float]] = [set() for _ in names]
    for log in (each for each in others if isinstance(each, Table) and dilution_column(each)):
        given, fractions = logged_dilutions(log, names)
        if not any(given):
            matched.notes.append(f'"{log.name}" has dilutions, but names none of the samples.')
            continue
        # Each day's folder may have its own log, and its own "site1".
        there = f"{log.origin.folder}/"
        beneath = [f"{each.origin.folder}/".startswith(there) for each in matched.samples]
        for at, own in enumerate(given):
            if beneath[at] or not any(beneath):
                factors[at] |= own
        how = " They are fractions, so 0.1 was taken as tenfold." * fractions
        matched.notes.append(f"The dilutions are from {quoted([log.name])}.{how}")
        if len(log.columns) == 2 and all(given):
            matched.used.append(log)
    diluted = any(own - {1.0} for own in factors)
    for at, own in enumerate(factors):
        if len(own) == 1:
            matched.change(at, dilution=min(own))
        elif diluted:
            why = "the log gives it several dilutions" if own else "the log gives it no dilution"
            matched.doubt(at, "dilution", why)


def _tell_apart(matched: Matched) -> None:
    """Samples of one name take their folder's too."""
    counts = Counter(each.name for each in matched.samples)
    taken: set[str] = set()
    for at, each in enumerate(matched.samples):
        folder = PurePath(each.origin.folder).name if counts[each.name] > 1 else ""
        taken.add(name := unique_name(f"{folder} {each.name}".strip(), taken))
        matched.samples[at] = each.named(name)
