from dataclasses import replace

import numpy as np
import pytest

from engine.data import Table
from engine.session import Session
from engine.session.plan import new_analysis, plan


@pytest.fixture
def session():
    """A fitted alignment whose names would be markup or formulas if they were not kept as text."""
    random = np.random.default_rng(0)
    tables = []
    for name, gain in (("<b>x</b>", 1), ("=1+1", 2), ("Zürich", 3)):
        p = random.uniform(size=12)
        tables.append(Table.of(name, {"p": p, "mos": gain * p + random.normal(0, 0.02, 12)}))
    made = Session().add_data(tables)
    settings = {"score": "mos", "parameters": ["p"]}
    analysis = new_analysis(made, "align", [each.name for each in tables], settings)
    return made.add_analysis(plan(made, analysis).fit())


@pytest.fixture
def doubtful(session):
    """The same, unconverged, and with a row excluded since."""
    analysis = session.analyses[0]
    fitted = replace(analysis.fitted, result=replace(analysis.fitted.result, converged=False))
    changed = session.put_data(replace(session.data[0], excluded=frozenset({0})))
    return changed.put_analysis(replace(analysis, fitted=fitted))
