"""Seeded random tests, and the ways these tests fit and change them."""

import numpy as np

import engine
from engine import Table
from tests.engine.align import literal

NAMES = ("A", "B", "C", "D", "E")
ONE_SCALE = dict.fromkeys(NAMES[:3], (1, 5))
CHAIN = np.array([1, 0, 0.045, 0.8, -0.04, 5])  # gains and offsets: 1 to 5, 0 to 100, and DMOS
BARE = {"bootstrap": 0, "folds": 0}


def random_tables(seed=0, sets=3, parameters=3, rows=(30, 60), noise=0.15):
    """Scores of about 1 to 5, with a gain, an offset and a column of costs for each set."""
    random = np.random.default_rng(seed)
    weights = random.uniform(0.5, 1.5, parameters)
    tables = []
    for name in NAMES[:sets]:
        count = random.integers(*rows)
        values = random.uniform(size=(parameters, count))
        quality = 1 + 4 * weights @ values / weights.sum() + random.normal(0, noise, count)
        scores = (quality - random.uniform(-0.3, 0.3)) / random.uniform(0.85, 1.15)
        columns = {f"p{at + 1}": line for at, line in enumerate(values)}
        costs = random.uniform(0.5, 2, count)
        tables.append(Table.of(name, {"mos": scores, **columns, "cost": costs}))
    return tables


def fit(tables, **settings):
    return engine.fit("align", tables, **(BARE | settings))


def parameters_of(table):
    return np.column_stack([table[name] for name in table.names if name.startswith("p")])


def transcribed(tables, ratios, costs=None, **options):
    """The paper's own answer, in the order of the table of estimates."""
    scores, parameters = [t["mos"] for t in tables], [parameters_of(t) for t in tables]
    a, b, w, _ = literal.inls(scores, parameters, ratios, costs, **options)
    return np.concatenate([np.column_stack([a, b]).ravel(), w])


def changed(table, **columns):
    """With these columns added or replaced; None takes one away."""
    cells = {name: table[name] for name in table.names} | columns
    return Table.of(table.name, {name: c for name, c in cells.items() if c is not None})


def stacked(tables, order=slice(None)):
    """One table with a column "test", its rows in the given order."""
    cells = {name: np.concatenate([t[name] for t in tables]) for name in tables[0].names}
    cells["test"] = np.repeat([t.name for t in tables], [len(t) for t in tables])
    return Table.of("All", {name: values[order] for name, values in cells.items()})


def estimates(result, column="value"):
    table = result.table("estimates")
    return dict(zip(zip(table["name"], table["data_set"], strict=True), table[column], strict=True))


def said(result, level=None):
    return " ".join(each.text for each in result.findings if level in (None, each.level))


def rows_of(table, rows):
    return Table(table.name, tuple(column.take(np.array(rows)) for column in table.columns))


def uncorrelated(table):
    """Its scores with all that the parameters could predict taken out."""
    design = np.column_stack([table["p1"], table["p2"], table["p3"], np.ones(len(table))])
    return changed(table, mos=3 + table["mos"] - design @ np.linalg.lstsq(design, table["mos"])[0])


def chain(seed=0, shared=30, noise=0.2):
    """A shares stimuli with B, and B others with C. The truth is `CHAIN`."""
    random = np.random.default_rng(seed)
    quality = random.uniform(1.2, 4.8, 4 * shared)
    tables = []
    for at, (gain, offset) in enumerate(CHAIN.reshape(-1, 2)):
        own = np.arange(at * shared, (at + 2) * shared)
        scores = (quality[own] + random.normal(0, noise, len(own)) - offset) / gain
        tables.append(Table.of(NAMES[at], {"clip": [f"c{n}" for n in own], "mos": scores}))
    return tables


def textured(seed=0, sources=12, textures=45):
    """Two true parameters, and many that tell a source's own unpredictable appeal only by rote."""
    random = np.random.default_rng(seed)
    tables = []
    for name, offset in zip(NAMES, (0, 0.4, -0.3), strict=False):
        source = np.arange(sources).repeat(6)
        values = random.uniform(size=(2, len(source)))
        quality = 1.7 + [1.6, 1] @ values + random.normal(0, 0.3, sources)[source]
        cells = {
            "src": [f"{name}{each}" for each in source],
            "mos": quality + random.normal(0, 0.15, len(source)) - offset,
            **{f"p{at + 1}": line for at, line in enumerate(values)},
        }
        for at in range(textures):
            cells[f"t{at}"] = random.normal(size=sources)[source] + random.normal(
                0, 0.02, len(source)
            )
        tables.append(Table.of(name, cells))
    return tables
