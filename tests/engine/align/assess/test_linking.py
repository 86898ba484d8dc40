"""Tests that are linked by the stimuli they share."""

import numpy as np
import pytest
from pytest import approx

import engine
from engine import InputError, Table
from engine.align.examples import SCALES, three_scales
from tests.engine.align.problems import CHAIN, chain, changed, fit, random_tables, said

A, B, C = chain()


def link(tables, **settings):
    return engine.fit("align", tables, **settings)


def line(ours, theirs):
    gain = np.sign(np.corrcoef(ours, theirs)[0, 1]) * ours.std() / theirs.std()
    return np.array([gain, ours.mean() - gain * theirs.mean()])


def test_a_chain_multiplies_out_the_lines_that_match_means_and_sds():
    first, second = line(A["mos"][30:], B["mos"][:30]), line(B["mos"][30:], C["mos"][:30])
    result = link([A, B, C])
    table = result.table("estimates")
    assert table["value"][2:] == approx([*first, *(first[0] * second + [0, first[1]])])
    assert ((table["ci_low"] <= CHAIN) & (table["ci_high"] >= CHAIN)).all()
    assert result.verdict == "good"
    assert result.table("points")["corrected_score"][60:120] == approx(np.polyval(first, B["mos"]))


def test_errors_and_the_check_come_from_fits_without_each_stimulus():
    ours, theirs = A["mos"][30:], B["mos"][:30]
    lines = np.array([line(np.delete(ours, at), np.delete(theirs, at)) for at in range(30)])
    held_out = lines[:, 0] * theirs + lines[:, 1] - ours
    result = link([A, B])
    assert result.table("shared_stimuli")["rms_difference"][0] == approx(
        np.mean(held_out**2) ** 0.5
    )
    assert result.table("estimates")["std_error"][3] == approx(np.sqrt(29 * lines[:, 1].var()))


def test_a_test_that_nothing_links_is_named_and_converts_nothing():
    alone = Table("D", changed(C, clip=[f"other {at}" for at in range(60)]).columns)
    result = link([alone, A, B])
    assert 'Nothing links "D" to "A"' in said(result, "warning")
    assert np.isnan(result.value("gain", "D"))
    with pytest.raises(InputError, match='Nothing links "D"'):
        link([alone, A, B], convert_scores=3, from_set="D")


def test_names_that_mean_other_things_in_each_test_are_not_trusted():
    assert link([A, changed(C, clip=A["clip"])]).verdict == "problem"
    numbered = [changed(t, clip=[f"c{at}" for at in range(len(t))]) for t in random_tables()]
    result = fit(numbered)
    assert result.verdict == "good"
    assert "taken to mean different stimuli" in said(result)


def test_a_slip_in_a_shared_score_is_pointed_out():
    slipped = changed(B, mos=B["mos"] * np.where(np.arange(60) == B["mos"][:30].argmax(), 0.1, 1))
    (finding,) = (each for each in link([A, slipped]).findings if each.excludable)
    assert finding.rows["B"].tolist() == [B["mos"][:30].argmax()]


def test_few_or_bunched_shared_stimuli_are_warned_of():
    assert "fewer than 10 shared" in said(link(chain(shared=5)), "warning")
    middling = np.abs(A["mos"] - 3) < 0.5
    bunched = changed(A, clip=np.where(middling, A["clip"], np.char.add("own ", A["clip"])))
    assert "cover little of the scores" in said(link([bunched, B]), "warning")


@pytest.mark.parametrize("way", ["parameters", "stimuli"])
def test_both_answers_stand_side_by_side(way):
    tables = three_scales()
    both = link(tables, link=way, bootstrap=50) if way == "parameters" else link(tables, link=way)
    bare = [changed(each, blur=None, blocking=None, noise=None) for each in tables]
    assert both.table("links")["gain_by_stimuli"] == approx(link(bare).table("sets")["gain"])
    assert both.table("links")["gain_by_parameters"] == approx(fit(tables).table("sets")["gain"])
    assert both.verdict == "good"


def test_parameters_that_differ_between_tests_are_contradicted_by_shared_stimuli():
    five, slider, dmos = three_scales()
    result = link([five, changed(slider, blur=slider["blur"] + 0.3), dmos], bootstrap=200, folds=0)
    assert f'disagree about "{SCALES[1]}"' in said(result, "warning")


def test_tests_that_share_stimuli_only_with_each_other_are_compared_too():
    five, slider, dmos = three_scales()
    result = fit([changed(five, clip=[f"own {at}" for at in range(80)]), slider, dmos])
    table, relative = result.table("links"), line(slider["rating"][60:], dmos["dmos"][:20])
    assert table["through"] == ["", "", SCALES[1]]
    assert table["gain_by_stimuli"][2] == approx(relative[0] * result.value("gain", SCALES[1]))


def test_shrinking_two_sets_does_not_make_them_agree(cases):
    result = fit(engine.read(cases / "align" / "shared_shrink.csv"))
    assert "differ by 0.301 (RMS), against 0.306" in said(result, "note")
