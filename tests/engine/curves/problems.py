"""Simulated points, and short ways to fit them and to read a result."""

import numpy as np

import engine

X = np.linspace(0, 10, 30)
DECAY = "exponential-decay"
TRUTH = {"plateau": 2.0, "A": 5.0, "k": 0.5}


def decay(x, plateau=2.0, amount=5.0, k=0.5):
    return plateau + amount * np.exp(-k * x)


def noisy(curve, sd=0.1, seed=0):
    return np.random.default_rng(seed).normal(curve, sd)


Y = noisy(decay(X))


def fit(columns=None, model=DECAY, **settings):
    """Of the points X and Y, unless `columns` has others."""
    table = engine.Table.of("run", {"x": X, "y": Y} | (columns or {}))
    return engine.fit("curve", table, **{"x": ["x"], "y": "y", "model": model} | settings)


def fit_sets(curves, model=DECAY, x=X, **settings):
    """Of sets called a, b, c and so on."""
    names = np.repeat(list("abcdefghijklmnopqrstuvwxyz"[: len(curves)]), len(x))
    columns = {"set": names, "x": np.tile(x, len(curves)), "y": np.concatenate(curves)}
    return fit(columns, model, set_column="set", **settings)


def values(result):
    return result.table("estimates")["value"]


def errors(result):
    return result.table("estimates")["std_error"]


def said(result):
    return " ".join(finding.text for finding in result.findings)


def doubts(result):
    return " ".join(f.text for f in result.findings if f.level in ("warning", "problem"))
