"""JCAMP-DX spectra: XYDATA in every compression, XYPOINTS, peak tables, NTUPLES, linked blocks."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from engine.data import NumberColumn, Table
from engine.data.limits import MAX_ROWS
from engine.data.names import unique_name
from engine.data.numeric import Floats
from engine.data.readers.base import NoTable, Reading, ReadOptions
from engine.errors import InputError
from engine.progress import Progress, Step
from engine.prose import counted

_RECORD = re.compile(r"^[ \t]*##([^=\n]*)=", re.MULTILINE)
_TABLES = ("XYDATA", "XYPOINTS", "PEAKTABLE", "DATATABLE")
# An exponent must have its sign: otherwise E is the compressed form of the digit 5.
_VALUE = re.compile(r"([@%A-Za-s?])(\d*\.?\d*)|([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]\d+)?)")
_PLAIN = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|\?")
_SQUEEZED, _DIFFERENCE, _REPEAT = "ihgfedcba@ABCDEFGHI", "rqponmlkj%JKLMNOPQR", "STUVWXYZs"
_X_NAMES = {
    "1/CM": ("Wavenumber", "1/cm"),
    "CM-1": ("Wavenumber", "1/cm"),
    "NANOMETERS": ("Wavelength", "nm"),
    "NM": ("Wavelength", "nm"),
    "MICROMETERS": ("Wavelength", "µm"),
    "HZ": ("Frequency", "Hz"),
    "PPM": ("Shift", "ppm"),
    "SECONDS": ("Time", "s"),
    "MINUTES": ("Time", "min"),
    "M/Z": ("m/z", ""),
}
Labels = dict[str, str]


def recognises(head: bytes) -> bool:
    labelled = re.match(rb"\W{0,9}##[\w -]+=", head)
    return bool(labelled and re.search(rb"##(JCAMP|XYDATA|XYPOINTS)", head, re.IGNORECASE))


def read(path: Path, options: ReadOptions, progress: Progress) -> list[Reading]:
    text = path.read_text(encoding="utf-8-sig", errors="replace")
    tables: list[Table] = []
    for labels, body in _blocks(re.sub(r"\$\$.*", "", text)):
        progress(Step(f"Reading {path.name}"))
        try:
            x, y = _columns(labels, body)
        except (ValueError, LookupError, OverflowError) as error:
            cause = f"it lacks {error}" if isinstance(error, KeyError) else error
            raise InputError(
                f'"{path.name}" is a damaged JCAMP-DX file: {cause}. Export it again, or as CSV.'
            ) from None
        last = tables[-1] if tables and "PAGE" in labels else None
        if last and np.array_equal(last[last.names[0]], x.values):
            y = replace(y, name=unique_name(y.name, last.names))
            tables[-1] = replace(last, columns=(*last.columns, y))
        else:
            title = " ".join(labels.get("PAGE", labels.get("TITLE", "")).split())[:60]
            tables.append(Table(unique_name(title or path.stem, [t.name for t in tables]), (x, y)))
    if not tables:
        raise NoTable(f'"{path.name}" is a JCAMP-DX file with no spectrum or table of peaks in it.')
    options = replace(options, layout="table")
    named = tables if len(tables) > 1 else [replace(tables[0], name=path.stem)]
    return [Reading(t, options, (f"JCAMP-DX: {counted(len(t), 'point')}.",)) for t in named]


def _blocks(text: str) -> Iterator[tuple[Labels, str]]:
    """The labels in force for each table of data, with its form as "FORM", and its lines."""
    pieces = _RECORD.split(text)
    labels: Labels = {}
    for written, value in zip(pieces[1::2], pieces[2::2], strict=True):
        key = re.sub("[-_/ ]", "", written).upper()
        form, _, body = value.partition("\n")
        if key == "TITLE":
            labels = {}
        labels[key] = form.strip()
        if key in _TABLES and _PLAIN.search(body):
            labels["FORM"] = form.replace(" ", "").upper()
            yield (_of_page(labels) if key == "DATATABLE" else dict(labels)), body


def _of_page(labels: Labels) -> Labels:
    """NTUPLES list each attribute for all variables. A page's own two get the plain labels."""
    symbols = [each.strip().upper() for each in labels.get("SYMBOL", "").split(",")]
    pair = re.match(r"\((\w)(?:\w*\+\+\()?(\w)", labels["FORM"])
    page = dict(labels)
    for axis, symbol in zip("XY", pair.groups() if pair else "XY", strict=True):
        for key, plain in (
            *(("UNITS", f"{axis}UNITS"), ("FACTOR", f"{axis}FACTOR"), ("VARNAME", f"{axis}LABEL")),
            *(("FIRST", f"FIRST{axis}"), ("LAST", f"LAST{axis}"), ("VARDIM", "NPOINTS")),
        ):
            values = dict(zip(symbols, labels.get(key, "").split(","), strict=False))
            if value := values.get(symbol, "").strip():
                page.setdefault(plain, value)
    return page


def _columns(labels: Labels, body: str) -> tuple[NumberColumn, NumberColumn]:
    def number(key: str, default: str = "") -> float:
        return float(((labels.get(key) or default) or labels[key]).replace(",", "."))

    if "++" in labels["FORM"]:
        y = _ordinates(body)
        x = np.linspace(number("FIRSTX"), number("LASTX"), len(y))
    else:
        x, y = _pairs(body, len(labels["FORM"].strip("(").partition(".")[0].partition(")")[0]))
        x = x * number("XFACTOR", "1")
    if len(y) != number("NPOINTS", str(len(y))):
        raise ValueError(f"it has {len(y):,} points where it says {labels['NPOINTS']}")
    x_unit, y_unit = labels.get("XUNITS", ""), labels.get("YUNITS", "")
    x_name, x_unit = _X_NAMES.get(x_unit.upper(), ("x", x_unit.lower()))
    y_name = labels.get("YLABEL") or re.sub("(?i)arbitrary.*", "", y_unit) or "Intensity"
    y_name = y_name.capitalize() if y_name.isupper() else y_name
    factor = number("YFACTOR", "1")
    # Dividing by 1000 gives 0.029, where multiplying by 0.001 gives 0.028999999999999998.
    y = y / round(1 / factor) if 0 < factor < 1 and 1 / round(1 / factor) == factor else y * factor
    return NumberColumn(x_name, x, unit=x_unit), NumberColumn(y_name, y)


def _pairs(body: str, width: int) -> tuple[Floats, Floats]:
    """Groups of `width` values, of which the first two are x and y."""
    body = re.sub(r"(?m)^\s*(-?\d+),(\d+), +(-?\d+),(\d+)\s*$", r"\1.\2 \3.\4", body)
    values = np.array([each.replace("?", "nan") for each in _PLAIN.findall(body)], np.float64)
    if width < 2 or len(values) % width:
        raise ValueError("its values do not make whole points")
    return values[::width], values[1::width]


def _ordinates(body: str) -> Floats:
    """Each line is an x and then y values: plain, squeezed, as differences, or repeated."""
    if not re.search(r"[@%A-DF-Za-df-s]", body) and re.search(r"\.\d+[eE]\d", body):
        body = re.sub(r"([eE])(\d)", r"\1+\2", body)
    values: list[float] = []
    step = None  # of the last value, if it came as a difference
    for line in body.splitlines():
        for at, (letter, digits, plain) in enumerate(_VALUE.findall(line)[1:]):
            if letter and letter in _REPEAT:
                times = int(f"{_REPEAT.index(letter) + 1}{digits}")
                if len(values) + times > MAX_ROWS:
                    raise ValueError(f"it has more than {MAX_ROWS:,} points")
                last = values[-1]
                values += (last + (step or 0) * n for n in range(1, times))
            elif letter and letter in _DIFFERENCE:
                step = _signed(_DIFFERENCE.index(letter) - 9, digits)
                values.append(values[-1] + step)
            else:
                squeezed = letter and letter != "?"
                value = _signed(_SQUEEZED.index(letter) - 9, digits) if squeezed else plain or "nan"
                # After a difference, the next line begins with the same value again, as a check.
                if at or step is None:
                    values.append(float(value))
                elif abs(float(value) - values[-1]) > 1 and len(_VALUE.findall(line)) > 2:
                    raise ValueError(f'the check value in the line "{line[:20]}…" is wrong')
                step = None
    return np.array(values)


def _signed(first: int, digits: str) -> float:
    return float(f"{first}{digits}")
