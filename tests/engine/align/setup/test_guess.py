import numpy as np
import pytest
from pytest import approx

import engine
from engine.align.examples import three_scales
from engine.align.method import METHOD
from engine.method import Inputs
from tests.engine.align.problems import changed, estimates, fit, random_tables, stacked


def guessed(tables, **settings):
    inputs = Inputs(tuple(tables))
    complete = METHOD.guess(inputs, METHOD.settings(**settings))
    assert METHOD.guess(inputs, complete) == complete
    return complete


def test_scores_named_three_ways_on_three_scales():
    five, slider, impairment = (table.name for table in three_scales())
    settings = guessed(three_scales())
    assert (settings.score, settings.parameters) == ("mos", ("blur", "blocking", "noise"))
    assert settings.match == {slider: {"mos": "rating"}, impairment: {"mos": "dmos"}}
    assert settings.scale == {five: (1, 5), slider: (0, 100), impairment: (100, 0)}
    assert (settings.sd, settings.votes, settings.stimulus) == ("sd", "votes", "clip")


def test_row_numbers_flags_and_copies_of_the_score_are_not_parameters():
    table = stacked(random_tables())
    rows = np.arange(len(table))
    extra = {"k": rows, "odd": rows % 2, "rescaled": 20 * table["mos"], "twice": 2 * table["p1"]}
    settings = guessed([changed(table, **extra)])
    assert (settings.set_column, settings.reference) == ("test", "A")
    assert settings.parameters == ("p1", "p2", "p3")


def test_columns_are_matched_by_like_names_or_as_told_but_never_by_position():
    a, b, c = random_tables()
    renamed = changed(b, p1=None, p2=None, P_01=b["p1"], grain=b["p2"])
    wanted = {"parameters": ("p1", "p2", "p3")}
    assert guessed([a, renamed, c], **wanted).match == {"B": {"p1": "P_01", "p2": ""}}
    result = fit([a, renamed, c], match={"B": {"p2": "grain"}}, **wanted)
    assert estimates(result) == approx(estimates(fit([a, b, c])))


def test_one_given_scale_leaves_the_others_guessed():
    settings = guessed(random_tables(), scale={"b": (0, 6)})
    assert settings.scale == {"A": (1, 5), "B": (0, 6), "C": (1, 5)}


def test_resampling_is_off_for_very_many_rows():
    result = engine.fit("align", random_tables(rows=(17_000, 18_000)))
    assert np.isnan(result.table("estimates")["std_error"]).all()
    assert "were left out. To get them" in result.findings[-1].text


@pytest.mark.parametrize("stated", [True, False])
def test_the_ntia_scores(reference, stated):
    (table,) = engine.read(reference / "scores/ntia-camera-images/ntia_camera_images_tidy.csv")
    settings = guessed([table if stated else changed(table, scale_worst=None, scale_best=None)])
    assert settings.parameters == ("white_level", "rgb_block_std", "unsharp", "viqet_sharpness")
    assert list(settings.scale.values()) == [(1, 5), (1, 5), (0, 100), (0, 5), (1, 5)]


def test_the_ugc_scores(reference):
    folder = reference / "scores" / "ugc-video"
    settings = guessed(engine.read(folder / "ugc_video_tidy.csv"))
    assert settings.parameters == ("niqe", *(f"brisque_{n:02}" for n in range(1, 37)))
    originals = guessed(engine.read(*sorted((folder / "original").glob("*.csv"))))
    assert originals.match["YOUTUBE_UGC_metadata"] == {"mos": "MOSFull"}
    assert list(originals.scale.values()) == [(1, 5), (0, 100), (1, 5)]


def test_measurements_named_like_a_path_or_a_reference_are_still_parameters():
    renamed = [
        changed(t, p1=None, p2=None, path_loss=t["p1"], reference=t["p2"]) for t in random_tables()
    ]
    assert guessed(renamed).parameters == ("p3", "path_loss", "reference")
