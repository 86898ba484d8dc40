"""Invented files of many sets, and files that hold a trap."""

import numpy as np

from benchmarks.curves_screen import screen
from benchmarks.job import Job, invented, near


def _screen_file(folder):
    table = screen(300, flat=0.3, seed=1)[0]
    rows = zip(*(table[name] for name in table.names), strict=True)
    lines = ["Compound,Conc (nM),Activity (%)", *(f"{a},{b:.4g},{c:.1f}" for a, b, c in rows)]
    (folder / "screen.csv").write_text("\n".join(lines), encoding="utf-8")
    return [folder / "screen.csv"]


def _screen_is_right(result):
    sets, truth = result.table("sets"), screen(300, flat=0.3, seed=1)[2][:210]
    covered = (sets["EC50_ci_low"][:210] < truth) & (truth < sets["EC50_ci_high"][:210])
    status = np.array(sets["status"])
    return covered.mean() > 0.9 and (status[210:] == "no effect").mean() > 0.95


def _case(name, is_right, *flags):
    return Job(name.replace("_", " "), "curve", invented(f"curves/{name}.csv"), is_right, flags)


def _reasons(result):
    return result.table("sets")["reason"]


JOBS = [
    Job("300 compounds, 90 of them inactive", "curve", _screen_file, _screen_is_right),
    _case("one_short_set", lambda r: r.table("sets")["status"] == ["good"] * 3 + ["skipped"]),
    _case("failed_set_hides_outlier", lambda r: _reasons(r)[0] == "outlier in row 14"),
    _case("outlier_10_points", lambda r: "outlier in row 6" in _reasons(r)[0]),
    _case("shared_with_inactive", lambda r: near(r.value("top"), 100.41), "--share", "top,bottom"),
    _case("ec_interval", lambda r: r.table("derived")["ci_low"][2] > 0),
    _case("arrhenius_celsius", lambda r: near(r.value("Ea"), 78_690)),
    _case("dose_into_log_model", lambda r: near(r.table("sets")["EC50"][0], 3.010)),
    _case("log_dose_into_dose_model", lambda r: near(r.table("sets")["EC50"][0], 103.7)),
    _case("negative_km", lambda r: r.verdict != "good", "--model", "michaelis-menten"),
]
