"""`multifit curve` as it is typed, on certified and published results."""

import shlex
from functools import partial

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import curve_fit

from benchmarks.curves_nist import LINEAR, NONLINEAR, certified, digits
from tests.engine.curves.problems import X, Y, decay, noisy
from tests.multifit_gui.command import Run

PLAIN = "--x time --y signal --model 'c + a*exp(-k*x)'"


@pytest.fixture
def curve(tmp_path, capsys):
    return partial(Run, "curve", tmp_path, capsys)


@pytest.fixture
def files(tmp_path):
    """Two runs, each in a file, and both in a third."""
    columns = {"time": X, "sd": 0.05 + X / 50, "w": 1 + X}
    a, b = (pd.DataFrame(columns | {"signal": y}) for y in (Y, noisy(decay(X, 1, 3), seed=1)))
    both = pd.concat([a.assign(run="a"), b.assign(run="b")])
    for name, table in {"a": a, "b": b, "both": both}.items():
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    return [tmp_path / f"{name}.csv" for name in ("a", "b", "both")]


def nist_run(curve, problem, start):
    starts = " ".join(f"--start {name}={value}" for name, value in start.items())
    run = curve(
        [problem.path], f"--x {','.join(problem.x)} --y y --model '{problem.formula}' {starts}"
    )
    assert run.code == 0
    return run, run.table("estimates").set_index("name").loc[problem.names]


@pytest.mark.parametrize("name", NONLINEAR.split())
def test_nist_nonlinear_from_both_starts_and_from_none(reference, curve, name):
    problem = certified(name)
    for start in problem.starts:
        run, found = nist_run(curve, problem, start)
        assert digits(found["value"], problem.values) >= 8
        assert digits(found["std_error"], problem.errors) >= (2 if name == "Lanczos1" else 6)
        assert "searched for others" not in run.messages
    # With no start values, like terms may change places.
    rss = nist_run(curve, problem, {})[0].statistic("weighted_rss")
    assert rss == approx(problem.rss, rel=1e-8, abs=1e-26)


@pytest.mark.parametrize("name", LINEAR.split())
def test_nist_linear(reference, curve, name):
    problem = certified(name)
    found = nist_run(curve, problem, {})[1]
    assert digits(found["value"], problem.values) >= (7 if name == "Filip" else 9)
    assert digits(found["std_error"], problem.errors) >= (6 if name == "Filip" else 9)


def test_puromycin_agrees_with_r_and_can_share_km(reference, curve):
    data = [reference / "curves" / "Puromycin.csv"]
    flags = "--x conc --y rate --set state --model michaelis-menten"
    treated = curve(data, flags).rows().xs("treated", level="data_set")
    assert treated["value"].tolist() == approx([212.68370711, 0.06412123], rel=1e-5)
    assert treated["std_error"].tolist() == approx([6.947, 0.008281], rel=1e-4)
    run = curve(data, f"{flags} --share Km")
    assert list(run.rows().index) == [("Vmax", "treated"), ("Vmax", "untreated"), ("Km", "")]
    assert run.rows()["value"].tolist() == approx([208.6301, 166.6041, 0.0579718], rel=1e-6)
    assert run.rows()["std_error"].tolist() == approx([5.8040, 5.8074, 0.0059102], rel=1e-5)
    assert run.statistic("weighted_rss") == approx(2240.8914)
    assert run.statistic("degrees_of_freedom") == 20


@pytest.mark.parametrize("step", ["(Dose/e)^b", "exp(b*(log(x) - log(e)))"])
def test_s_alba_agrees_with_drc(reference, curve, step):
    flags = f"--x Dose --y DryMatter --set Herbicide --model 'c + (d-c)/(1 + {step})' --share c,d"
    run = curve([reference / "curves" / "S.alba.csv"], flags)
    found = run.rows().sort_index()
    # drc's optimiser stops at about five digits, and its errors follow the full Hessian, not JᵀJ.
    published = [5.058358, 2.385448, 0.716452, 3.854375, 28.638392, 66.933054]
    assert found["value"].tolist() == approx(published, rel=2e-5)
    by_scipy = [1.016365, 0.437108, 0.086712, 0.076008, 2.049950, 5.990356]
    assert found["std_error"].tolist() == approx(by_scipy, rel=2e-5)
    assert run.statistic("residual_sd") == approx(0.370514, abs=1e-6)


def test_the_files_have_their_fixed_columns(curve, files):
    run = curve(files[:1], PLAIN)
    assert run.code == 0
    assert ",".join(run.table("estimates")) == "name,data_set,value,std_error,ci_low,ci_high"
    assert ",".join(run.table("statistics")) == "name,data_set,value"
    assert list(run.rows().index) == [("c", ""), ("a", ""), ("k", "")]
    points = run.table("points")
    assert list(points) == ["time", "sd", "w", "signal", "fitted", "residual"]
    assert points["fitted"].tolist() == approx(decay(X, *run.rows()["value"]), rel=1e-13)
    assert points["residual"].tolist() == approx(Y - points["fitted"])
    assert run.statistic("weighted_rss") == approx(np.square(points["residual"]).sum())
    assert (run.statistic("points"), run.statistic("iterations") >= 1) == (30, True)
    assert (run.out / "session.multifit").is_file()


@pytest.mark.parametrize(
    ("flags", "sigma"),
    [
        ("", 1 + 0 * X),
        ("--sigma sd", 0.05 + X / 50),
        ("--weight w", (1 + X) ** -0.5),
        ("--errors 1/y2", Y),
        ("--start k=1 --start c=-1e-3", 1 + 0 * X),
    ],
)
def test_each_flag_works_alone(curve, files, flags, sigma):
    run = curve(files[:1], f"{PLAIN} {flags}")
    expected = curve_fit(decay, X, Y, [2, 5, 0.5], sigma)[0]
    assert run.rows()["value"].tolist() == approx(expected, rel=1e-5)
    assert run.statistic("weighted_rss") == approx(
        np.square((Y - decay(X, *expected)) / sigma).sum()
    )


def test_sets_are_files_or_the_values_of_a_column(curve, files):
    by_file = curve(files[:2], f"{PLAIN} --share k").rows()
    by_column = curve(files[2:], f"{PLAIN} --share k --set run").rows()
    assert list(by_file.index) == [("c", "a"), ("c", "b"), ("a", "a"), ("a", "b"), ("k", "")]
    pd.testing.assert_frame_equal(by_file, by_column)


def test_the_further_flags_reach_the_fit(curve, files, tmp_path):
    np.savetxt(tmp_path / "cov.csv", np.diag((0.05 + X / 50) ** 2), delimiter=",")
    flags = f"{PLAIN} --fix c=2 --bounds k=:0.4 --profile --unknowns 4 --absolute-errors"
    bars = curve(files[:1], f"{flags} --sigma sd").rows()
    run = curve(files[:1], f"{flags} --covariance {shlex.quote(str(tmp_path / 'cov.csv'))}")
    pd.testing.assert_frame_equal(run.rows(), bars)
    assert bars["value"].tolist()[::2] == [2, 0.4]
    assert decay(run.table("unknowns")["value"][0], *bars["value"]) == approx(4)


def test_a_fit_that_did_not_converge_is_written_and_exits_with_3(curve, files):
    run = curve(files[:1], f"{PLAIN} --start k=5 --max-iterations 1")
    assert (run.code, len(run.rows())) == (3, 3)
    assert "did not converge" in run.messages


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--x hour --y signal --model line", '"hour"'),
        ("--x time --y signal --model 'a*(x'", "never closed"),
        (f"{PLAIN} --start k", "P=VALUE"),
        (f"{PLAIN} --start k=fast", "fast"),
        (f"{PLAIN} --share tau", '"tau"'),
        (f"{PLAIN} --sigma time", "zero in row 1"),
        (f"{PLAIN} --sigma sd --weight w", "--weight"),
        (f"{PLAIN} --sigma sd --errors 1/y", "--sigma"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(curve, files, flags, words):
    run = curve(files[:1], flags)
    assert (run.code, run.out.exists()) == (2, False)
    assert words in run.messages
