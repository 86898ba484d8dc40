import json
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from engine.errors import InputError
from engine.session.file import open_session, save_session
from engine.session.style import Composition, Panel, merged, restyled

SESSIONS = Path(__file__).parents[2] / "sessions"


def index_of(path):
    with zipfile.ZipFile(path) as archive:
        return json.loads(archive.read("session.json"))


def test_format_1_opens_plain_and_is_saved_as_format_2_with_all_that_it_held(tmp_path):
    old = open_session(SESSIONS / "format-1.multifit")
    assert not any(each.style or each.compositions for each in old.analyses)
    save_session(old, tmp_path / "new.multifit")
    before, after = index_of(SESSIONS / "format-1.multifit"), index_of(tmp_path / "new.multifit")
    assert (before["version"], after["version"]) == (1, 2)
    for then, now in zip(before["analyses"], after["analyses"], strict=True):
        assert then["settings"].items() <= now["settings"].items()
        then, now = then["fitted"]["result"], now["fitted"]["result"]
        for key, words in (("findings", "text"), ("tables", "title")):
            assert {each[words] for each in then[key]} == {each[words] for each in now[key]}


def test_format_2_keeps_its_style_and_its_composed_figure():
    curves = open_session(SESSIONS / "format-2.multifit").analysis("Curve fit 1")
    assert curves.style["points"] == {"replicates": "sd"}
    (figure,) = curves.compositions
    assert [each.analysis for each in figure.panels] == [
        "",
        "Alignment 1",
        "Components 1",
        "Delays 1",
    ]


@pytest.mark.parametrize("style", [[], {"look": 3}, {"look": {"size": [8]}}])
def test_a_style_of_another_shape_is_damage(tmp_path, style):
    session = open_session(SESSIONS / "format-2.multifit")
    analysis = replace(session.analyses[0], style=style, fitted=None)
    save_session(replace(session, data=(), analyses=(analysis,)), tmp_path / "s.multifit")
    with pytest.raises(InputError, match="is damaged"):
        open_session(tmp_path / "s.multifit")


def test_options_are_laid_over_others_and_none_takes_one_away():
    style = merged({"look": {"size": 8, "font": "Arial"}}, {"look": {"size": 7}, "x:t": {"low": 0}})
    assert restyled(style, "x:t", {"low": None}) == {"look": {"size": 7, "font": "Arial"}}


def test_panels_and_overlays_follow_a_renamed_analysis():
    figure = Composition("F", (Panel("A", "Fit"), Panel("", "Fit", overlays=("A", "B"))))
    renamed = figure.following("A", "C").panels
    assert (renamed[0].analysis, renamed[1].analysis, renamed[1].overlays) == ("C", "", ("C", "B"))
