"""A simulated study of three tests, written in the layouts in which studies are published."""

import numpy as np
import pandas as pd

TRUTH = {"north": (1.0, 0.0), "south": (0.05, 0.6), "west": (1.3, -0.5)}  # gain and offset
METRICS = ["sharpness", "blocking"]


def study(seed=0, sources=12, levels=5, viewers=16):
    """A row for each stimulus of each test. Every test uses the same names for other stimuli."""
    random = np.random.default_rng(seed)
    parts = []
    for test, (gain, offset) in TRUTH.items():
        count = sources * levels
        sharpness, blocking = random.uniform(size=(2, count))
        quality = 2.4 + 2.2 * sharpness - 1.2 * blocking + random.normal(0, 0.12, count)
        votes = (quality[:, None] + random.normal(0, 0.4, (count, viewers)) - offset) / gain
        cells = {
            "test": test,
            "src": [f"{test}{at // levels}" for at in range(count)],
            "clip": [f"SRC{at // levels:02}_HRC{at % levels}" for at in range(count)],
            "mos": votes.round().mean(axis=1),
            "sharpness": sharpness,
            "blocking": blocking,
        }
        parts.append(pd.DataFrame(cells | {f"S{n + 1}": v for n, v in enumerate(votes.round().T)}))
    return pd.concat(parts, ignore_index=True).round(5)


def write(rows, path):
    """Shuffled, as no two files of a collection can be trusted to be in one order."""
    path.parent.mkdir(parents=True, exist_ok=True)
    rows.sample(frac=1, random_state=len(path.name)).to_csv(path, index=False)


def viewers_of(rows):
    return [name for name in rows if name[1:].isdigit()]


def folder_for_each_test(rows, folder):
    for test, own in rows.groupby("test"):
        write(own[["src", "clip", "mos"]], folder / test / "mos.csv")
        files = own.assign(file="videos/" + own["clip"] + ".mp4")
        write(files[["file", *METRICS]], folder / test / "objective.csv")


def folder_for_each_kind(rows, folder):
    for test, own in rows.groupby("test"):
        write(own[["clip", "mos"]], folder / "subjective" / f"{test}.csv")
        for name in METRICS:
            write(own.assign(score=own[name])[["clip", "score"]], folder / name / f"{test}.csv")


def row_for_each_metric(rows, folder):
    for test, own in rows.groupby("test"):
        write(own[["clip", "mos"]], folder / test / "scores.csv")
        write(own.melt("clip", METRICS, "metric"), folder / test / "measured.csv")


def row_for_each_frame(rows, folder):
    for test, own in rows.groupby("test"):
        write(own[["clip", "mos"]], folder / f"{test}.csv")
        frames = [
            own.assign(frame=at, sharpness=own["sharpness"] + shift)[["clip", "frame", *METRICS]]
            for at, shift in enumerate((-0.1, 0.04, 0.06))
        ]
        write(pd.concat(frames), folder / f"{test}_features.csv")


def one_long_table(rows, folder):
    write(rows.melt(["test", "clip", "mos"], METRICS, "metric"), folder / "all.csv")


def named_after_the_test(rows, folder):
    named = rows.assign(pvs=rows["test"] + "_" + rows["clip"])
    write(named[["pvs", "mos"]], folder / "mos.csv")
    write(named[["pvs", *METRICS]], folder / "features.csv")


def filed_under_the_test(rows, folder):
    named = rows.assign(path="data/" + rows["test"] + "/" + rows["clip"] + ".wav")
    write(named[["path", "mos", *METRICS]], folder / "all.csv")


def column_for_each_viewer(rows, folder):
    for test, own in rows.groupby("test"):
        write(own[["clip", *viewers_of(rows)]], folder / test / "votes.csv")
    write(rows[["test", "clip", *METRICS]], folder / "metrics.csv")


def row_for_each_vote(rows, folder):
    votes = rows.melt(["test", "clip"], viewers_of(rows), "subject", "rating")
    write(votes, folder / "ratings.csv")
    write(rows[["test", "clip", "mos"]], folder / "mos.csv")
    write(rows[["test", "clip", *METRICS]], folder / "metrics.csv")


def numbered_stimuli(rows, folder):
    for test, own in rows.groupby("test"):
        numbered = own.assign(id=range(len(own)), stimulus_id=range(len(own)))
        write(numbered[["id", "mos"]], folder / test / "subjective" / "mos.csv")
        write(numbered[["stimulus_id", *METRICS]], folder / test / "objective" / "out.csv")


def file_for_each_metric(rows, folder):
    named = rows.assign(file=rows["test"] + rows["clip"])
    for test, own in named.groupby("test"):
        write(own[["file", "mos"]], folder / "listening" / f"{test}.csv")
    for name in METRICS:
        write(named.assign(score=rows[name])[["file", "score"]], folder / "scores" / f"{name}.csv")


LAYOUTS = (
    numbered_stimuli,
    file_for_each_metric,
    folder_for_each_test,
    folder_for_each_kind,
    row_for_each_metric,
    row_for_each_frame,
    one_long_table,
    named_after_the_test,
    filed_under_the_test,
    column_for_each_viewer,
    row_for_each_vote,
)
