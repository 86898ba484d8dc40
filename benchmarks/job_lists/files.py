"""Files in the shapes that instruments and programs write, to a first fit."""

from benchmarks.job import Job, invented, near, public

DECAY = ("--model", "a*exp(-k*x) + c")

JOBS = [
    Job(
        "a decay against clock times",
        "curve",
        invented("files/clock_time.csv"),
        lambda result: near(result.value("k"), 1 / 35),
        DECAY,
    ),
    Job(
        "two runs, one under the other",
        "curve",
        invented("files/stacked_runs.csv"),
        lambda result: (
            near(result.value("k", "Control"), 0.0286) and near(result.value("k", "Treated"), 0.1)
        ),
        DECAY,
    ),
    *(
        Job(what, "curve", invented(f"files/{name}"), lambda r: near(r.value("k"), 1 / 35), DECAY)
        for what, name in (
            ("a first row that is below the limit", "predose_row.csv"),
            ("a doubtful reading in brackets", "doubtful_in_brackets.csv"),
        )
    ),
    Job(
        "an oscilloscope's start and increment",
        "curve",
        invented("files/scope_start_increment.csv"),
        lambda result: near(result.value("k"), 0.1 / 5e-6),
        DECAY,
    ),
    Job(
        "a sheet with rows filtered out",
        "curve",
        invented("files/filtered.xlsx"),
        lambda result: near(result.value("slope"), 1.99867, 1e-4),
        ("--model", "line"),
    ),
    Job(
        "a band in JCAMP-DX",
        "curve",
        invented("files/spectrum.jdx"),
        lambda result: near(result.value("m"), 409, 1e-4),
        ("--model", "a*exp(-((x - m)/w)^2)"),
    ),
    Job(
        "replicates in Prism",
        "curve",
        invented("files/tiny.pzfx"),
        lambda result: near(result.value("k"), 0.1, 0.05) and result.value("a") > 95,
        DECAY,
    ),
    Job(
        "Prism's replicates, with values struck out",
        "curve",
        public("exports/prism/x_y_with_strike.pzfx"),
        # Through 100 and 50 at x = 1, and 80 and 70 at x = 3.
        lambda result: abs(result.value("slope", "Ya")) < 1e-6,
        ("--model", "line"),
    ),
]
