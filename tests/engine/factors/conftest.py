"""Small simulated data sets, with the truth that made them."""

from types import SimpleNamespace

import numpy as np
import pytest

from engine import Array, Axis, Table


@pytest.fixture
def numbers():
    """A result table's columns of components, as a matrix."""

    def of(result, name):
        table = result.table(name)
        return np.column_stack([table[n] for n in table.names if n.startswith("component_")])

    return of


@pytest.fixture
def said():
    def texts(result, *levels):
        return " ".join(f.text for f in result.findings if f.level in levels or not levels)

    return texts


@pytest.fixture
def spectra():
    """20 mixtures of 2 substances at 12 wavelengths, each cell with an error of its own."""
    random = np.random.default_rng(1)
    amounts, pure = random.uniform(1, 5, (20, 2)), random.uniform(0, 1, (2, 12))
    sd = random.uniform(0.01, 0.06, (20, 12))
    values = amounts @ pure + sd * random.normal(size=sd.shape)
    names = [f"s{n}" for n in range(20)]

    def table(name, cells, labels=names):
        columns = {str(400 + 10 * at): each for at, each in enumerate(np.transpose(cells))}
        return Table.of(name, {"sample": labels, **columns})

    known = Table.of("known", {"sample": names, "a": amounts[:, 0], "b": amounts[:, 1]})
    return SimpleNamespace(
        values=values,
        sd=sd,
        amounts=amounts,
        pure=pure,
        names=names,
        table=table,
        data=table("spectra", values),
        sigma=table("sd", sd),
        known=known,
    )


@pytest.fixture
def eems():
    """8 mixtures of 2 fluorophores, which peak at 270/350 and 290/400 nm."""
    random = np.random.default_rng(2)
    em, ex = np.arange(300.0, 451, 5), np.arange(250.0, 311, 5)
    emission = np.exp(-0.5 * ((em[:, None] - (350, 400)) / 25) ** 2)
    excitation = np.exp(-0.5 * ((ex[:, None] - (270, 290)) / 15) ** 2)
    amounts = random.uniform(1, 5, (8, 2)) * (20, 10)
    values = np.einsum("if,jf,kf->ijk", amounts, emission, excitation)
    values += random.normal(0, 0.05, values.shape)
    names = tuple(f"mix{n}" for n in range(8))

    def array(name, cells, labels=names, em=em, ex=ex):
        axes = (Axis("emission", tuple(em), unit="nm"), Axis("excitation", tuple(ex), unit="nm"))
        return Array(name, np.array(cells), (Axis("sample", labels=tuple(labels)), *axes))

    return SimpleNamespace(
        values=values,
        amounts=amounts,
        em=em,
        ex=ex,
        emission=emission,
        excitation=excitation,
        names=names,
        array=array,
        data=array("eems", values),
        singles=[array(n, v[None], [n]) for n, v in zip(names, values, strict=True)],
    )
