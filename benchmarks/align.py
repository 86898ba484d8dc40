"""Alignment beside `numpy.linalg.lstsq` and beside a literal transcription of the paper."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

import engine
from benchmarks.measure import peak_bytes, report, seconds
from engine.data import NumberColumn, Table, TextColumn
from tests.engine.align import literal

ROWS, PARAMETERS, SETS = 1_000_000, 13, 20
LAYOUTS = ("20 tables", "one table, sorted", "one table, interleaved")
NTIA = Path("scores", "ntia-camera-images", "ntia_camera_images_tidy.csv")
NTIA_PARAMETERS = ("white_level", "rgb_block_std", "unsharp", "viqet_sharpness")


def simulated(rows, layout):
    """The tables, and the same rows as one matrix of parameters and one vector of scores."""
    random = np.random.default_rng(0)
    sets = np.arange(rows) % SETS if "interleaved" in layout else np.arange(rows) * SETS // rows
    parameters = random.uniform(size=(PARAMETERS, rows))
    weights = random.uniform(0.5, 1.5, PARAMETERS)
    quality = 1 + 4 * weights @ parameters / weights.sum() + random.normal(0, 0.15, rows)
    scores = (quality - random.uniform(-0.3, 0.3, SETS)[sets]) / random.uniform(0.9, 1.1, SETS)[
        sets
    ]
    columns = {"mos": scores, **{f"p{at + 1}": line for at, line in enumerate(parameters)}}
    names = tuple(f"Lab {at + 1}" for at in range(SETS))
    if layout == LAYOUTS[0]:
        tables = [
            Table.of(name, {key: values[sets == at] for key, values in columns.items()})
            for at, name in enumerate(names)
        ]
    else:
        numbers = (NumberColumn(key, values) for key, values in columns.items())
        tables = [Table("All", (TextColumn("test", sets.astype(np.int32), names), *numbers))]
    return tables, np.column_stack([*parameters, np.ones(rows)]), scores


def fit_afresh(tables):
    """With every setting guessed, and on copies of the columns, which have nothing cached."""
    fresh = [replace(table, columns=tuple(map(replace, table.columns))) for table in tables]
    assert engine.fit("align", fresh).converged


def million_rows(layout):
    tables, matrix, scores = simulated(ROWS, layout)
    fit = partial(fit_afresh, tables)
    ours, peer = seconds(fit, 5), seconds(partial(np.linalg.lstsq, matrix, scores), 5)
    detail = f"{ours:.3f} s and {peer:.3f} s"
    report(f"Align, {layout}: time / lstsq", ours / peer, "at most 1, aiming at 0.33", detail)
    size = ROWS * (PARAMETERS + 1) * 8
    report(f"Align, {layout}: peak extra memory / input", peak_bytes(fit) / size, "under 2")
    tenth = seconds(partial(fit_afresh, simulated(ROWS // 10, layout)[0]), 5)
    report(f"Align, {layout}: time for 10 times the rows", ours / tenth, "at most about 10")


def bootstrap(path):
    (table,) = engine.read(path)
    tests = np.array(table["test"])
    members = [tests == name for name in dict.fromkeys(table["test"])]
    scores = [table["mos_1to5"][own] for own in members]
    parameters = [np.column_stack([table[p][own] for p in NTIA_PARAMETERS]) for own in members]
    peer = seconds(partial(literal.inls, scores, parameters, [1] * len(members), tolerance=1e-6))
    ours = seconds(
        partial(engine.fit, "align", table, parameters=NTIA_PARAMETERS, bootstrap=1000, folds=0)
    )
    detail = f"{ours:.3f} s and {peer:.4f} s"
    report("Align, 1,000 resamples of NTIA / one literal fit", ours / peer, "at most 50", detail)


def many_candidates(rows=1000, candidates=50, sets=4):
    """The window's default, beside a fit of every candidate with the linear prediction."""
    random = np.random.default_rng(0)
    values = random.normal(size=(candidates, rows))
    cells = {
        "test": np.arange(rows) % sets,
        "src": np.arange(rows) % 100,
        "mos": 3 + [0.5, 0.3, 0.2] @ values[:3] + random.normal(0, 0.3, rows),
        **{f"p{at + 1}": line for at, line in enumerate(values)},
    }
    fit = partial(engine.fit, "align", Table.of("All", cells))
    ours, peer = seconds(partial(fit, auto=True), 5), seconds(fit, 5)
    detail = f"{ours:.3f} s and {peer:.3f} s"
    report("Align, choosing from 50 parameters / fitting all", ours / peer, "at most 5", detail)


def main():
    many_candidates()
    for layout in LAYOUTS:
        million_rows(layout)
    if folder := os.environ.get("MULTIFIT_REFERENCE_DATA"):
        bootstrap(folder / NTIA)
    else:
        print("Set MULTIFIT_REFERENCE_DATA to time the bootstrap on the NTIA scores.")


if __name__ == "__main__":
    main()
