"""Subjective tests, as they are published, put on one scale."""

from functools import partial

from benchmarks.job import Job, invented, near, public
from tests.engine.align import studies


def written(layout, seed, folder):
    layout(studies.study(seed), folder / "study")
    return [folder / "study"]


def finds_the_truth(result):
    """Whichever test became the reference."""
    gains = {name: result.value("gain", name) for name in studies.TRUTH}
    return all(
        near(gains[name] / gains["north"], truth, 0.15)
        for name, (truth, _) in studies.TRUTH.items()
    )


def predicts_within(percent, result):
    return result.table("comparison")["k_fold"][-1] <= percent


JOBS = [
    *(
        Job(
            layout.__name__.replace("_", " "),
            "align",
            partial(written, layout, at),
            finds_the_truth,
        )
        for at, layout in enumerate(studies.LAYOUTS)
    ),
    Job(
        "parameters that only tell the sources apart",
        "align",
        invented("align/source_not_guessed.csv"),
        lambda result: result.labels["parameters"] == ("metric",),
    ),
    Job(
        "votes beside the MOS",
        "align",
        invented("align/votes_north.csv", "align/votes_south.csv"),
        lambda result: near(result.value("offset", "votes_south"), -0.51),
    ),
    Job(
        "a weak parameter",
        "align",
        invented("align/weak_parameter.csv"),
        partial(predicts_within, 16.5),
    ),
    Job(
        "shared stimuli and no parameters",
        "align",
        invented("align/anchors_only.csv"),
        lambda result: near(result.value("gain", "C"), 0.0489),
    ),
    Job(
        "two keys, and a row for each level",
        "align",
        invented("align/twokey_scores.csv", "align/twokey_model.csv"),
        lambda result: len(result.table("sets")) == 4 and result.value("points") == 48,
    ),
    Job(
        "five tests of camera images",
        "align",
        public("scores/ntia-camera-images"),
        lambda result: predicts_within(17.3, result) and near(result.value("gain", "bid"), 0.3998),
    ),
    Job(
        "three tests of users' videos, with 37 parameters",
        "align",
        public("scores/ugc-video/ugc_video_tidy.csv"),
        partial(predicts_within, 15.1),
    ),
]
