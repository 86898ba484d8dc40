"""A table written in any supported dialect reads back equal."""

import csv
import io
import re
from dataclasses import dataclass

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.data import NumberColumn, Table, TextColumn
from engine.data.readers.text import chunks
from engine.errors import InputError
from engine.export.csv_file import write_csv

NAMES = ["mos", "dose", "Temp °C", "größe", "a<b", "bit rate", "x", "y2", "rate, net", "σ"]
LABELS = ["A", "Lab 2", "Zürich", "a;b", "Smith, J", 'the "B" set', "clip_01.mp4", "NA", "=1+1"]
MISSING = ["", "NA", "NaN", "n/a", "#N/A", "#DIV/0!", "NULL", "-", "#WERT!"]
NUMBERS = st.sampled_from(
    [
        st.floats(allow_nan=False, allow_infinity=False),
        st.integers(-5_000_000, 5_000_000).map(float),
        st.integers(-500_000, 500_000).map(lambda n: n / 100),
        st.integers(1000, 5000).map(lambda n: n / 1000),
    ]
)


@st.composite
def tables(draw):
    """The first column is full of numbers; the others may have gaps, or hold labels or codes."""
    rows = draw(st.integers(3, 12))
    names = draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=5, unique=True))
    table = {}
    for name in names:
        kind = draw(st.sampled_from(["numbers", "gaps", "labels", "codes"])) if table else "numbers"
        cells = {
            "labels": st.sampled_from(LABELS),
            "codes": st.integers(0, 99).map("{:03}".format),
        }.get(kind, draw(NUMBERS))
        table[name] = draw(st.lists(cells, min_size=rows, max_size=rows))
        if kind == "gaps":
            table[name][draw(st.integers(0, rows - 1))] = None
    return dict(draw(st.permutations(list(table.items()))))


@dataclass
class Dialect:
    separator: str
    decimal: str
    thousands: bool
    gap: str
    minus: str
    missing: str
    encoding: str
    line_end: str
    quote_all: bool
    extras: set

    def number(self, value):
        if value is None:
            return self.missing or ("NA" if self.separator == " " else "")
        text = repr(value).removesuffix(".0")
        if self.thousands and "e" not in text:
            text = f"{value:,}".removesuffix(".0")
        other = self.gap or {".": ",", ",": "."}[self.decimal]
        text = text.translate({ord("."): self.decimal, ord(","): other})
        return re.sub("^-", self.minus, text)

    def rows(self, table, number):
        rows = [
            [cell if isinstance(cell, str) else number(cell) for cell in row]
            for row in zip(*table.values(), strict=True)
        ]
        if "blank rows" in self.extras:
            rows.insert(2, [])
        if "no names" not in self.extras:
            if "units" in self.extras:
                rows.insert(0, ["(mm)"] * len(table))
            rows.insert(0, [f" {n} " if "padding" in self.extras else n for n in table])
        if "blank column" in self.extras and self.separator != " ":
            rows = [["", *row] if row else row for row in rows]
        if "title" in self.extras:
            rows = [["Results of the spring study"], [], *rows]
        if "comment" in self.extras:
            rows.insert(0, ["# exported 2024-05-01"])
        if "notes" in self.extras:
            rows += [[], ["Note: the lamp was changed after run 3."]]
        return rows

    def text(self, table):
        out = io.StringIO()
        quoting = csv.QUOTE_ALL if self.quote_all else csv.QUOTE_MINIMAL
        writer = csv.writer(
            out, delimiter=self.separator, lineterminator=self.line_end, quoting=quoting
        )
        for row in self.rows(table, self.number):
            if len(row) == 1 and str(row[0]).startswith(("#", "Results", "Note")):
                out.write(row[0] + self.line_end)
            else:
                writer.writerow(row)
        return out.getvalue()

    def expected(self, table):
        if "no names" not in self.extras:
            return list(table.items())
        return list(table.values())

    def found(self, columns):
        return list(columns.values() if "no names" in self.extras else columns.items())


EXTRAS = ["title", "comment", "units", "blank rows", "blank column", "notes", "no names", "padding"]
dialects = st.builds(
    Dialect,
    separator=st.sampled_from(",;\t| "),
    decimal=st.sampled_from(".,"),
    thousands=st.booleans(),
    gap=st.sampled_from(["", "", "\u202f", "'"]),
    minus=st.sampled_from("-−"),
    missing=st.sampled_from(MISSING),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    quote_all=st.booleans(),
    extras=st.sets(st.sampled_from(EXTRAS)),
)


def read_as_a_user_would(files, path, dialect, table):
    """Only a real doubt may be asked about or left to a note; then the user settles it."""
    mark = {".": "point", ",": "comma"}[dialect.decimal]
    written = [dialect.number(c) for cells in table.values() for c in cells if type(c) is float]
    doubtful = any(re.fullmatch(r"[-−]?\d{1,3}[.,]\d{3}", cell) for cell in written)
    if doubtful and dialect.separator == "," and "," not in "".join(written):
        return files.read(path, decimal=mark)  # between commas, 1.000 is one unless shown otherwise
    try:
        reading = files.read(path)
    except InputError as error:
        if error.setting == "separator":
            assert "no names" in dialect.extras and len(table) <= 2
            return files.read(path, separator="comma" if len(table) == 2 else "none", decimal=mark)
        assert error.setting == "decimal" and doubtful, error
        return files.read(path, decimal=mark)
    if any("choose no separator" in note for note in reading.notes) and len(table) == 1:
        return files.read(path, separator="none", decimal=mark)
    if any("choose the decimal comma" in note for note in reading.notes):
        return files.read(path, decimal=mark)
    return reading


@settings(max_examples=250)
@given(tables(), dialects)
def test_text_reads_back_equal(files, table, dialect):
    text = dialect.text(table)
    fits = dialect.encoding != "cp1252" or text == text.encode("cp1252", "ignore").decode("cp1252")
    path = files.text(text, dialect.encoding if fits else "utf-8")
    reading = read_as_a_user_would(files, path, dialect, table)
    assert dialect.found(files.spelled(reading.data)) == dialect.expected(table), text


@given(tables(), dialects, st.sampled_from(["xlsx", "ods"]))
def test_a_sheet_reads_back_equal(files, table, dialect, kind):
    def held(cell):  # XlsxWriter keeps 16 digits
        return float(f"{min(max(cell, -1e300), 1e300):.15g}") if type(cell) is float else cell

    table = {name: list(map(held, cells)) for name, cells in table.items()}
    rows = dialect.rows(table, lambda value: dialect.missing if value is None else value)
    path = getattr(files, kind)({"Sheet1": rows})
    assert dialect.found(files.columns(path)) == dialect.expected(table), rows


@settings(max_examples=40)
@given(tables(), dialects)
def test_a_long_file_reads_as_a_short_one_does(files, table, dialect):
    table = {name: cells * 40 for name, cells in table.items()}
    path = files.text(dialect.text(table))
    with pytest.MonkeyPatch.context() as patch:
        for name in ("HEAD", "TAIL", "BLOCK", "SHORT"):
            patch.setattr(chunks, f"{name}_CHARACTERS", 300)
        reading = read_as_a_user_would(files, path, dialect, table)
    assert dialect.found(files.spelled(reading.data)) == dialect.expected(table)


@given(
    st.lists(st.sampled_from(["=1+1", "+x", "-a b", "@sum", "'=kept", "'tis", "é"]), min_size=3),
    st.data(),
    st.booleans(),
)
def test_our_own_export_reads_back_equal(files, labels, data, decimal_comma):
    floats = st.floats(allow_nan=False)
    values = data.draw(st.lists(floats, min_size=len(labels), max_size=len(labels)))
    table = Table("t", (TextColumn.of("=label", labels), NumberColumn.of("-value", values)))
    write_csv(table, files.folder / "out.csv", decimal_comma)
    decimal = "comma" if decimal_comma else None
    assert files.columns(files.folder / "out.csv", decimal=decimal) == files.spelled(table)
