"""A session as JSON, with arrays and long lists of labels kept in a store beside it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from engine.catalog import entry
from engine.data import Array, Axis, Column, DataSet, NumberColumn, Signal, Table, TextColumn
from engine.data.origin import Origin
from engine.data.samples.sheet import decode_rows, encode_rows, measurements
from engine.result import Cell, Finding, Quantity, Result, ResultTable
from engine.session.state import Analysis, Fitted, Session
from engine.session.style import Composition, Panel, checked_style
from engine.settings import build, values_of

Json = dict[str, Any]


class Writer(Protocol):
    def array(self, values: NDArray[Any]) -> str: ...
    def labels(self, labels: tuple[str, ...]) -> str: ...


class Reader(Protocol):
    def array(self, member: str) -> NDArray[Any]: ...
    def labels(self, member: str) -> tuple[str, ...]: ...


def encode(session: Session, store: Writer) -> Json:
    return {
        "data": [_encode_data(d, store) | {"origin": d.origin._asdict()} for d in session.data],
        "analyses": [_encode_analysis(each, store) for each in session.analyses],
    }


def decode(saved: Json, store: Reader) -> Session:
    """Raises KeyError, TypeError or ValueError where `saved` is not as `encode` writes it."""
    data = tuple(replace(_decode_data(each, store), origin=_origin(each)) for each in saved["data"])
    return Session(data, tuple(_decode_analysis(each, store) for each in saved["analyses"]))


def _encode_data(data: DataSet, store: Writer) -> Json:
    if isinstance(data, Signal):
        samples = store.array(data.samples)
        return {"type": "signal", "name": data.name, "samples": samples, "rate": data.rate}
    common: Json = {"name": data.name, "excluded": sorted(map(int, data.excluded))}
    if isinstance(data, Array):
        axes = [vars(axis) for axis in data.axes]
        if data.sheet:
            arrays = [_encode_data(each, store) for each in measurements(data.sheet)]
            common["sheet"] = {"rows": encode_rows(data.sheet), "arrays": arrays}
        return {"type": "array", **common, "values": store.array(data.values), "axes": axes}
    return {"type": "table", **common, "columns": [_encode_column(c, store) for c in data.columns]}


def _decode_data(saved: Json, store: Reader) -> DataSet:
    if saved["type"] == "signal":
        samples = store.array(saved["samples"])
        _require(samples.ndim == 2 and samples.dtype.kind == "f" and saved["rate"] > 0)
        return Signal(str(saved["name"]), samples, float(saved["rate"]))
    if saved["type"] == "table":
        return _decode_table(saved, store)
    values = store.array(saved["values"])
    axes = tuple(
        Axis(a["name"], tuple(a["values"]), tuple(a["labels"]), a["unit"]) for a in saved["axes"]
    )
    sizes = zip(axes, values.shape, strict=True)
    _require(all(len(axis.values or axis.labels) in (0, size) for axis, size in sizes))
    sheet = saved.get("sheet", {"rows": [], "arrays": []})
    rows = decode_rows(sheet["rows"], [_decode_data(each, store) for each in sheet["arrays"]])
    return Array(str(saved["name"]), values, axes, _excluded(saved, len(values)), sheet=rows)


def _origin(saved: Json) -> Origin:
    return Origin(*(str(dict(saved.get("origin", {})).get(key, "")) for key in Origin._fields))


def _decode_table(saved: Json, store: Reader) -> Table:
    columns = tuple(_decode_column(each, store) for each in saved["columns"])
    _require(len({len(column) for column in columns}) <= 1)
    return Table(str(saved["name"]), columns, _excluded(saved, len(columns[0]) if columns else 0))


def _excluded(saved: Json, length: int) -> frozenset[int]:
    _require(all(0 <= row < length for row in saved["excluded"]))
    return frozenset(saved["excluded"])


def _encode_column(column: Column, store: Writer) -> Json:
    common = {"name": column.name, "unit": column.unit}
    if isinstance(column, TextColumn):
        return {**common, "codes": store.array(column.codes), "labels": store.labels(column.labels)}
    stray = {str(row): text for row, text in column.stray.items()}
    return {**common, "values": store.array(column.values), "stray": stray}


def _decode_column(saved: Json, store: Reader) -> Column:
    name, unit = str(saved["name"]), str(saved["unit"])
    if "codes" in saved:
        codes, labels = store.array(saved["codes"]), store.labels(saved["labels"])
        _require(codes.ndim == 1 and codes.dtype.kind in "iu")
        _require(not len(codes) or 0 <= codes.min() <= codes.max() < len(labels))
        return TextColumn(name, codes, labels, unit)
    values = store.array(saved["values"])
    _require(values.ndim == 1 and values.dtype == np.float64)
    return NumberColumn(name, values, {int(r): text for r, text in saved["stray"].items()}, unit)


def _encode_analysis(analysis: Analysis, store: Writer) -> Json:
    fitted = analysis.fitted
    return {
        "name": analysis.name,
        "kind": analysis.kind,
        "data": analysis.data,
        "settings": values_of(analysis.settings),
        "style": analysis.style,
        "compositions": [asdict(each) for each in analysis.compositions],
        "fitted": fitted
        and {
            "settings": values_of(fitted.settings),
            "checksums": dict(fitted.checksums),
            "result": _encode_result(fitted.result, store),
        },
    }


def _decode_analysis(saved: Json, store: Reader) -> Analysis:
    settings_class = entry(saved["kind"]).method.settings
    fitted = None
    if done := saved["fitted"]:
        result = _decode_result(done["result"], store)
        fitted = Fitted(result, build(settings_class, done["settings"]), dict(done["checksums"]))
    settings = build(settings_class, saved["settings"])
    name, data, style = str(saved["name"]), tuple(saved["data"]), checked_style(saved["style"])
    composed = tuple(map(_decode_composition, saved["compositions"]))
    return Analysis(name, saved["kind"], data, settings, fitted, style, composed)


def _decode_composition(saved: Json) -> Composition:
    panels = (
        Panel(
            *(str(each["analysis"]), str(each["page"]), str(each["stop"]), int(each["plot"])),
            tuple(map(str, each["overlays"])),
            checked_style(each["style"]),
        )
        for each in saved["panels"]
    )
    return Composition(str(saved["name"]), tuple(panels), checked_style(saved["style"]))


def _encode_result(result: Result, store: Writer) -> Json:
    def arrays(named: Mapping[str, NDArray[Any]]) -> Json:
        return {name: store.array(values) for name, values in named.items()}

    return {
        "converged": bool(result.converged),
        "findings": [
            {"level": f.level, "text": f.text, "rows": arrays(f.rows), "excludable": f.excludable}
            | ({"cells": [list(cell) for cell in f.cells]} if f.cells else {})
            for f in result.findings
        ],
        "tables": [
            {
                "table": _encode_data(t.table, store),
                "title": t.title,
                "words": dict(t.words),
                "long": t.long,
                "leading": [each._asdict() for each in t.leading],
            }
            for t in result.tables
        ],
        "arrays": arrays(result.arrays),
        "labels": dict(result.labels),
        "methods": result.methods,
        "texts": dict(result.texts),
    }


def _decode_result(saved: Json, store: Reader) -> Result:
    def arrays(named: Json) -> dict[str, NDArray[Any]]:
        return {name: store.array(member) for name, member in named.items()}

    def table(t: Json) -> ResultTable:
        leading = tuple(Quantity(**each) for each in t["leading"])
        cells = _decode_table(t["table"], store)
        return ResultTable(cells, t["title"], t["words"], t["long"], leading)

    def finding(f: Json) -> Finding:
        cells = tuple(Cell(*each) for each in f.get("cells", ()))
        return Finding(f["level"], f["text"], arrays(f["rows"]), f["excludable"], cells)

    return Result(
        saved["converged"],
        tuple(map(finding, saved["findings"])),
        tuple(map(table, saved["tables"])),
        arrays(saved["arrays"]),
        {name: tuple(labels) for name, labels in saved["labels"].items()},
        saved["methods"],
        {str(name): str(text) for name, text in dict(saved["texts"]).items()},
    )


def _require(holds: object) -> None:
    if not holds:
        raise ValueError("its parts do not fit together")
