"""Raw votes, against pandas, published means and the package sureal 0.9.0."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import engine
from engine import InputError, Table
from engine.align.setup.collection.votes import summarised
from tests.engine.align.problems import fit, random_tables


def panel():
    """40 stimuli and 20 viewers, of unlike bias and steadiness, who miss a tenth of the votes."""
    random = np.random.default_rng(0)
    biased = np.linspace(1, 5, 40)[:, None] + random.normal(0, 0.5, 20)
    votes = (biased + random.normal(size=(40, 20)) * np.linspace(0.5, 1.2, 20)).round()
    votes[random.random(votes.shape) < 0.1] = np.nan
    return pd.DataFrame(votes, columns=[f"S{at}" for at in range(20)])


CLIPS = [f"clip {at}" for at in range(40)]
WIDE = panel().assign(clip=CLIPS)
LONG = WIDE.melt("clip", var_name="subject", value_name="rating")


@pytest.mark.parametrize("rows", [WIDE, LONG], ids=["a column a viewer", "a row a vote"])
def test_votes_become_mos_sd_count_interval_and_sureals_scores(rows):
    scores, votes = summarised(Table.of("Votes", rows)), panel()
    count = votes.count(axis=1)
    interval = stats.t.ppf(0.975, count - 1) * votes.sem(axis=1)
    assert scores["clip"] == CLIPS
    found = np.array([scores[name] for name in ("mos", "sd", "votes", "ci")])
    assert found == approx(np.array([votes.mean(axis=1), votes.std(axis=1), count, interval]))
    # SubjectMLEModelProjectionSolver, with force_subjbias_zeromean.
    assert scores["mos_weighted"][::10] == approx(
        [0.965753, 1.421875, 3.114665, 4.090757], abs=1e-6
    )


def test_minus_one_is_no_vote_and_names_need_not_say_viewer():
    votes = panel().clip(1, 5)
    coded = votes.fillna(-1).set_axis([f"{letter}x" for letter in "abcdefghijklmnopqrst"], axis=1)
    assert summarised(Table.of("Votes", coded))["mos"] == approx(votes.mean(axis=1))


def test_parameters_are_not_votes():
    assert summarised(random_tables(parameters=12)[0]) is None


def test_votes_beside_a_mos_are_never_parameters(cases):
    result = fit(engine.read(*(cases / "align" / f"votes_{n}.csv" for n in ("north", "south"))))
    assert result.labels["parameters"] == ("metric",)
    assert result.value("offset", "votes_south") == approx(-0.51, abs=0.005)


SUREAL = {
    "test_1": [4.675453, 4.085848, 4.502431],
    "test_2": [1.454534, 4.42374, 3.539764],
    "test_3": [3.865351, 2.447882, 4.578342],
}


def test_real_votes_give_the_published_scores_and_cannot_be_linked(reference):
    data = engine.read(reference / "scores" / "pnats-long")
    for table, expected in zip(data, SUREAL.values(), strict=True):
        assert summarised(table)["mos_weighted"][:3] == approx(expected, abs=1e-6)
    published = data[2]
    votes = Table("Votes", published.columns[:-3])
    assert summarised(votes)["mos"] == approx(published["MOS"])
    with pytest.raises(InputError, match=r"no parameter is measured .* share no stimuli"):
        engine.fit("align", data, auto=True)
