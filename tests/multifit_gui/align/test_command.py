"""`multifit align` as it is typed, on published and independently computed cases."""

import shlex
from functools import partial

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from engine import Table
from engine.align.examples import LABS, paper_simulation, three_scales
from engine.session.file import open_session
from multifit_gui.exporting.report import write_report
from tests.engine.align import literal
from tests.engine.align.problems import chain, changed, fit
from tests.multifit_gui.command import Run

NTIA = "--set test --score mos --parameters white_level,rgb_block_std,unsharp,viqet_sharpness"
NTIA_SETS = ["ccriq", "cid2013", "bid", "C&V"]
UGC = "--set test --score mos --parameters niqe --reference YouTube-UGC"
UGC_SETS = ["KoNViD-1k", "LIVE-VQC"]
QUICK = "--bootstrap 0 --folds 0"


@pytest.fixture
def align(tmp_path, capsys):
    return partial(Run, "align", tmp_path, capsys)


@pytest.fixture
def ugc(reference, tmp_path):
    """The rows that Tu et al. fitted."""
    rows = pd.read_csv(reference / "scores" / "ugc-video" / "ugc_video_tidy.csv", dtype=str)
    rows[rows["niqe_outlier"] == "0"].to_csv(tmp_path / "ugc.csv", index=False)
    return [tmp_path / "ugc.csv"]


def test_the_gains_published_with_videval(align, ugc):
    run = align(ugc, f"{UGC} --step jem --ratio 0")
    assert run.code == 0
    assert run.values("gain", UGC_SETS) == approx([1.124144, 0.028528], abs=1e-6)
    assert run.values("offset", UGC_SETS) == approx([-0.223339, 2.045925], abs=1e-6)


def test_the_case_that_oscillates_is_damped_to_its_fixed_point(align, ugc):
    run = align(ugc, UGC)
    assert run.code == 0
    assert run.values("gain", UGC_SETS) == approx([1.927522, 0.039779], abs=1e-6)
    assert run.values("offset", UGC_SETS) == approx([-2.981732, 1.605860], abs=1e-6)
    assert "warning: The gains oscillated" in run.messages
    assert 'predict "YouTube-UGC" (r = 0.24) poorly' in run.messages
    assert 'or make "LIVE-VQC" (r = 0.61)' in run.messages


def test_a_simulated_oscillation_settles_or_exits_with_3(align, as_files):
    random = np.random.default_rng(0)
    p = [random.normal(shift, 1, (200, 1)) for shift in (0, 0.5, 0)]
    s = [
        3 + k * x[:, 0] + random.normal(0, 0.6, 200)
        for k, x in zip((0.1, 0.3, 0.3), p, strict=True)
    ]
    assert literal.inls(s, p, [1] * 3, limit=300).iterations == 300
    files = as_files([Table.of(n, {"mos": s[at], "x": p[at][:, 0]}) for at, n in enumerate("ABC")])

    run = align(files, f"--own-units {QUICK}")
    assert run.code == 0
    assert "oscillated" in run.messages
    # One more step of the paper's loop leaves a fixed point where it is.
    points = run.table("points")
    w = np.polyfit(points["x"], points["corrected_score"], 1)
    a = [literal.de(s[at], np.polyval(w, p[at][:, 0]), 1, np.ones(200))[0] for at in range(3)]
    assert run.values("gain", "ABC") == approx(np.divide(a, a[0]), rel=1e-7)

    run = align(files, "--own-units --max-iterations 9")
    assert run.code == 3
    assert "problem: Did not converge" in run.messages
    assert "oscillates, as happens when" in run.messages
    assert "Raise the iteration limit" in run.messages


@pytest.mark.parametrize("scales", ["", "--scale cid2013=0:100 --scale bid=0:5 --scale 'C&V=1:5'"])
def test_the_ntia_scores(align, ntia, scales):
    run = align([ntia], f"{NTIA} --ratio 1 --reference its4s2 {scales} {QUICK}")
    gains, offsets = run.values("gain", NTIA_SETS), run.values("offset", NTIA_SETS)
    assert gains == approx([0.841683, 0.035582, 0.399785, 0.664865], abs=1e-6)
    assert offsets == approx([0.529160, 1.820875, 1.631811, 1.584313], abs=1e-6)
    assert run.values("rmse", table="statistics") == approx([0.765762], abs=1e-6)
    assert run.values("points", table="statistics") == [3502]


def test_the_ntia_scores_in_their_own_units(align, ntia):
    gains = align([ntia], f"{NTIA} --own-units {QUICK}").values("gain", NTIA_SETS)
    assert gains == approx([0.823809, 0.031139, 0.376789, 0.652983], abs=1e-6)


def test_the_papers_simulation_over_100_seeds():
    values, iterations = [], []
    for seed in range(100):
        run = partial(fit, paper_simulation(seed), ratio=10, tolerance=1e-6)
        values.append(run().table("estimates")["value"][2:])
        if seed < 15:
            iterations.append([run(anchored=each).value("iterations") for each in (False, True)])
    expected = [2.01, -1.00, 0.89, -0.69, 0.20, 0.40, 0.80, 0.40]
    assert np.mean(values, axis=0) == approx(expected, abs=0.025)
    assert np.median(iterations, axis=0) == approx([6, 38], rel=0.2)


def test_bootstrap_fills_the_intervals(align, as_files):
    files = as_files(paper_simulation())
    table = align(files, "--bootstrap 200").table("estimates")[2:]
    assert (table["std_error"] > 0).all()
    assert ((table["ci_low"] < table["value"]) & (table["value"] < table["ci_high"])).all()
    assert align(files, "--bootstrap 0").table("estimates")["std_error"].isna().all()


def test_predict_and_convert(align, as_files):
    files = as_files(three_scales())
    new = Table.of("new", {"blur": [0.5, 2], "blocking": [0.5, 0.5], "noise": [0.5, 0.5]})
    use = f"--predict {shlex.quote(str(as_files([new])[0]))} --convert-scores 3.05"
    run = align(files, f"{use} --to 'Slider 0-100 (simulated)' {QUICK}")
    # A quality of 3.05 is 45 on the slider.
    assert run.table("predictions")["predicted"][0] == approx(45, abs=1)
    assert run.table("converted_scores")["converted"][0] == approx(45, abs=1)
    assert run.table("predictions")["outside_range"].tolist() == [0, 1]
    assert "warning: 1 of them lies outside the fitted range" in run.messages


def test_a_refusal_names_the_cause_and_the_flag(align, as_files):
    run = align(as_files(paper_simulation()), f"--scale '{LABS[1]}=2:2'")
    assert run.code == 2
    assert "must differ. (See --scale NAME=WORST:BEST.)" in run.messages
    assert not run.out.exists()


def test_linked_and_unlinked_tests_are_exported_and_reported(align, as_files, qapp):
    a, b, c = chain()
    run = align(as_files([a, b, changed(c, clip=[f"own {at}" for at in range(60)])]), "--auto")
    assert run.table("sets")["gain"].isna().tolist() == [False, False, True]
    session = open_session(run.out / "session.multifit")
    write_report(session, session.analyses[0], run.out / "report.html")
    assert "linear equating" in (run.out / "report.html").read_text(encoding="utf-8")
