from dataclasses import replace

import pytest

from engine import InputError, Signal, Table
from engine.align.examples import paper_simulation
from engine.session import Session
from engine.session.comparison import compared
from engine.session.offer import offered_analysis
from engine.session.plan import new_analysis, plan
from engine.session.repeat import repeated


def named(tables, names):
    return [replace(table, name=name) for table, name in zip(tables, names, strict=True)]


@pytest.fixture
def session():
    session = Session().add_data(named(paper_simulation(), "ABC"))
    settings = {"reference": "B", "scale": {"A": (0, 3), "B": (0, 4), "C": (0, 5)}}
    analysis = new_analysis(session, "align", ["A", "B", "C"], settings)
    return session.add_analysis(plan(session, analysis).fit())


def is_stale(session):
    return plan(session, session.analyses[0]).stale


def test_a_result_is_stale_exactly_while_its_data_or_settings_differ(session):
    analysis, table = session.analyses[0], session.data[0]
    assert not is_stale(session)
    assert not is_stale(session.add_data([Table.of("Other", {"x": [1]})]))
    assert is_stale(session.put_data(replace(table, excluded=frozenset({3}))))
    assert is_stale(session.remove_data("C"))
    changed = replace(analysis, settings=replace(analysis.settings, ratio=7.0))
    assert is_stale(session.put_analysis(changed))
    assert not is_stale(session.put_data(Table.of("A", {n: table[n].copy() for n in table.names})))


def test_settings_follow_a_renamed_data_set(session):
    analysis = session.rename_data("B", "Berlin").analyses[0]
    assert analysis.data == ("A", "Berlin", "C")
    assert analysis.settings.reference == "Berlin"
    assert analysis.settings.scale["Berlin"] == (0, 4)


def test_the_wrong_kind_of_data_is_named(session):
    session = session.add_data([Signal("Hum", session.data[0]["score"][:, None], 8000)])
    with pytest.raises(InputError, match='"Hum" cannot be used here'):
        plan(session, new_analysis(session, "align", ["A", "Hum"], {})).result()


@pytest.mark.parametrize("keep_old", [True, False])
def test_a_repeat_pairs_namesakes_first_and_the_rest_in_order(session, keep_old):
    new = named(paper_simulation(seed=2), ["X", "C", "Y"])
    session, copy, _ = repeated(session, session.analyses[0], new, keep_old)
    assert copy.settings.reference == "Y"
    assert copy.settings.scale == {"X": (0, 3), "Y": (0, 4), "C (2)" if keep_old else "C": (0, 5)}
    assert plan(session, copy).result().value("gain", "Y") == pytest.approx(1)


def test_a_repeat_on_fewer_sets_guesses_their_settings_again(session):
    new = named(paper_simulation(seed=2)[:2], "XY")
    session, copy, _ = repeated(session, session.analyses[0], new, keep_old=False)
    assert plan(session, copy).result().value("gain", "X") == pytest.approx(1)


def test_a_new_analysis_takes_the_data_in_view_and_its_fellows(session):
    one, two = (Table.of(name, {"t": [1], "v": [2]}) for name in ("One", "Two"))
    session = session.add_data([one, two, Table.of("Odd", {"p": [1], "q": [2], "r": [3]})])
    assert offered_analysis(session, "align", one, []).data == ("One", "Two")
    assert offered_analysis(session, "align", one, ["One", "Odd"]).data == ("One", "Two", "Odd")
    assert offered_analysis(session, "align", session.data[1], []).data == ("A", "B", "C")


def test_a_comparison_shows_the_settings_that_differ_and_both_numbers(session):
    first = session.analyses[0]
    other = replace(first, name="Other", settings=replace(first.settings, ratio=7.0))
    second = plan(session, other).fit()
    both = compared(first, second)
    assert both.table("settings")["second"] == ["7"]
    for side, analysis in (("first", first), ("second", second)):
        values = analysis.fitted.result.table("estimates")["value"]
        assert both.table("estimates")[side].tolist() == values.tolist()


def test_a_comparison_says_when_only_one_fit_has_a_setting():
    session = Session().add_data(
        [Table.of(name, {"x": [1, 2, 3, 4], "y": [2, 4.1, 5.9, 8]}) for name in "AB"]
    )
    alone, shared = (
        plan(session, new_analysis(session, "curve", "AB", {"model": "a*x + b", **more})).fit()
        for more in ({}, {"share": ["a"]})
    )
    differing = compared(alone, shared).table("settings")
    assert (differing["first"], differing["second"]) == (["not set"], ["a"])
