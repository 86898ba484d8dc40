"""What the user chooses for an alignment."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from engine.align.setting_kinds import Matches, NewRows
from engine.data import Table
from engine.setting_kinds import (
    Choice,
    ColumnName,
    ColumnNames,
    DataName,
    Integer,
    Number,
    NumberList,
    Numbers,
    PerSet,
    SetName,
    Toggle,
)
from engine.settings import ADVANCED, setting

ERROR_BARS = "Error bars and costs"
VALIDATION = "Uncertainty and validation"
USE = "Predict and convert"

COSTS = {
    "uniform": "Every row alike",
    "equal": "Every test alike",
    "sd": "From SD and votes",
    "interval": "From the 95% interval",
    "column": "From a column of costs",
}
STEPS = {
    "de": "Direct estimation (DE)",
    "ls": "Least squares (LS)",
    "jem": "As in NTIA's tool (JEM)",
}
LINKS = {"parameters": "Parameters (INLS)", "stimuli": "Shared stimuli"}
PREDICTIONS = {
    "linear": "Linear, by the gains",
    "calibrated": "Calibrated for each test",
    "logistic": "Logistic",
    "best": "Whichever validates best",
}


def _by_parameters(settings: AlignSettings) -> bool:
    return settings.link == "parameters"


@dataclass(frozen=True)
class AlignSettings:
    set_column: str | None = setting(
        None,
        "Sets",
        "The column that says which test each row comes from. Not needed with a file for each.",
        ColumnName(numbers_only=False, none="One for each table"),
        flag="--set",
    )
    score: str | None = setting(
        None,
        "Score",
        "The column of scores to put on one scale, such as mean opinion scores. Where they were "
        "worked out from votes, mos_weighted has each viewer's bias removed and counts steady "
        "viewers more.",
        ColumnName(),
    )
    link: str = setting(
        "parameters",
        "Link by",
        "What ties the tests together: measurements that predict the scores, or stimuli that "
        "several tests rated. Where there are both, the results show the two answers.",
        Choice(LINKS),
        follows_data=True,
    )
    parameters: tuple[str, ...] | None = setting(
        None,
        "Parameters",
        "The measurements that predict the scores and so link the tests. They must mean the "
        "same in every test, and must not be worked out from the scores.",
        ColumnNames(),
    )
    choose: bool = setting(
        False,
        "Choose the best few",
        "Fit only those of the parameters that clearly lower the cross-validated error. Turn it "
        "off to fit every ticked parameter; with many, that predicts new sources poorly.",
        Toggle(),
        when=lambda s: len(s.parameters or ()) > 1 or s.choose,
    )
    stimulus: str | None = setting(
        None,
        "Stimulus name",
        "The column naming what was rated. Where tests share stimuli, these link them "
        "or check the link. Choose none if one name means different things in different tests.",
        ColumnName(numbers_only=False, none="None"),
        follows_data=True,
    )
    source: str = setting(
        "",
        "Source",
        "The column naming the source clip or scene of each row. Choose it if rows of one "
        "source are related: they are then resampled, and held out, together.",
        ColumnName(numbers_only=False, none="Rows are unrelated"),
        decisive=True,
    )
    reference: str | None = setting(
        None,
        "Reference set",
        "The set whose scale all others are put on. Choose a large one that the parameters "
        "predict well.",
        SetName(),
        follows_data=True,
    )
    scale: Mapping[str, tuple[float, float]] = setting(
        {},
        "Scale ends",
        "The worst and the best score that each test allowed. Where low is good (DMOS), worst "
        "is the larger number. Correct any that were guessed wrongly: they affect the gains.",
        PerSet(Numbers(("worst", "best"))),
        follows_data=True,
    )
    match: Mapping[str, Mapping[str, str]] = setting(
        {},
        "Matching columns",
        "Where a table has its own name for a chosen column, the column to use in its place.",
        Matches(),
        when=lambda s: bool(s.match),
        follows_data=True,
    )

    costs: str = setting(
        "uniform",
        "Costs",
        "How much each row's error counts. Use error bars to trust precise scores more, or "
        "weigh every test alike so that a large one does not rule the fit.",
        Choice(COSTS),
        section=ERROR_BARS,
        when=_by_parameters,
    )
    cost_column: str | None = setting(
        None,
        "Cost column",
        "Numbers that multiply each row's residual before it is squared: 1 / standard error on "
        "the reference scale, for instance. A cost of 0 leaves the row out.",
        ColumnName(none="None"),
        section=ERROR_BARS,
        when=lambda s: s.costs == "column",
    )
    sd: str | None = setting(
        None,
        "SD of votes",
        "The column with the standard deviation of the votes behind each score. With the "
        "number of votes it gives RMSE* and the outlier ratio, and costs if you ask for them.",
        ColumnName(none="None"),
        section=ERROR_BARS,
        follows_data=True,
    )
    votes: str | None = setting(
        None,
        "Number of votes",
        "The column with the number of votes behind each score. Choose it with the SD.",
        ColumnName(none="None"),
        section=ERROR_BARS,
        when=lambda s: bool(s.sd),
        follows_data=True,
    )
    panel_size: Mapping[str, int] = setting(
        {},
        "Votes, where no column gives them",
        "The number of votes behind every score of a test. Fill it in where no column gives it.",
        PerSet(Integer(2)),
        empty="not given",
        section=ERROR_BARS,
        when=lambda s: bool(s.sd),
    )
    interval: str | None = setting(
        None,
        "95% interval (±)",
        "The column with the half-width of each score's 95% confidence interval. Choose it if "
        "your files give that in place of SD and votes.",
        ColumnName(none="None"),
        section=ERROR_BARS,
        follows_data=True,
    )

    source_part: int = setting(
        0,
        "Source, part of the name",
        "Where the source is one part of a longer name, its number: 2 for TR04_SRC01_HRC02. Parts "
        "lie between _, -, / or spaces. 0 takes the whole cell.",
        Integer(0, 20),
        section=VALIDATION,
        when=lambda s: bool(s.source),
    )
    bootstrap: int | None = setting(
        None,
        "Bootstrap resamples",
        "How often to refit on rows drawn afresh within each set, for standard errors and "
        "intervals. 1,000 suits a paper; 0 turns it off, as is the default for very large data.",
        Integer(0, 100_000),
        section=VALIDATION,
        when=_by_parameters,
        follows_data=True,
    )
    folds: int | None = setting(
        None,
        "Validation folds",
        "Into how many parts to split the rows for cross-validation, which shows whether "
        "aligning helped, which parameters earn their place, and comes with a sweep of r². "
        "0 turns these off, as is the default for very large data.",
        Integer(0, 100),
        section=VALIDATION,
        when=_by_parameters,
        follows_data=True,
    )
    seed: int = setting(
        0,
        "Random seed",
        "Fixes the resamples and folds. Change it to see how much the results owe to chance.",
        Integer(0, 2**32),
        section=VALIDATION,
        when=_by_parameters,
    )

    prediction: str = setting(
        "linear",
        "Prediction",
        "How scores are predicted from parameters. The gains stay as they are. Linear undoes "
        "them, which spreads predictions too widely if the parameters are weak. Calibrated fits a "
        "line for each test, and logistic an S-shaped curve, for parameters that saturate.",
        Choice(PREDICTIONS),
        section=USE,
        when=_by_parameters,
    )
    predict: str = setting(
        "",
        "Predict rows of",
        "A table of new rows with the same parameter columns. Choose one to predict its scores.",
        NewRows((Table,)),
        section=USE,
    )
    convert_scores: tuple[float, ...] = setting(
        (),
        "Convert scores",
        "Type a few scores, such as 2.5, 3, 4.5, to turn them from one test's scale to another's.",
        NumberList(),
        section=USE,
    )
    convert: str = setting(
        "",
        "Convert rows of",
        "A table with a column of scores. Choose one to turn them from one test's scale to "
        "another's.",
        DataName((Table,)),
        section=USE,
    )
    convert_column: str | None = setting(
        None,
        "Column to convert",
        "The column of that table that holds the scores.",
        ColumnName(of="convert"),
        section=USE,
        when=lambda s: bool(s.convert),
        follows_data=True,
    )
    from_set: str | None = setting(
        None,
        "From the scale of",
        "The test on whose scale the scores to convert are given.",
        SetName(),
        flag="--from",
        section=USE,
        when=lambda s: bool(s.convert or s.convert_scores),
        follows_data=True,
    )
    to_set: str | None = setting(
        None,
        "To the scale of",
        "The test on whose scale predicted and converted scores are wanted.",
        SetName(),
        flag="--to",
        section=USE,
        when=lambda s: bool(s.predict or s.convert or s.convert_scores),
        follows_data=True,
    )

    ratio: float = setting(
        1.0,
        "Error ratio r²",
        "Error power of the scores over that of the predictions. Keep 1 if you do not know. "
        "Raise it if the scores are the noisier.",
        Number(0, 1e12),
        section=ADVANCED,
        when=lambda s: _by_parameters(s) and s.step != "ls",
    )
    step: str = setting(
        "de",
        "Gain step",
        "How each set's gain is found. DE is the paper's method. LS takes the scores to be free "
        "of error. Choose JEM to repeat results from NTIA's MATLAB tool.",
        Choice(STEPS),
        section=ADVANCED,
        when=_by_parameters,
    )
    anchored: bool = setting(
        False,
        "Anchor the reference (AINLS)",
        "Never refit the reference set. The paper finds this slower and less accurate than "
        "INLS: use it for comparison.",
        Toggle(),
        section=ADVANCED,
        when=_by_parameters,
    )
    set_ratio: Mapping[str, float] = setting(
        {},
        "Error ratio r² by set",
        "Fill in for a set whose scores are noisier, or less noisy, than the common r² says.",
        PerSet(Number(0, 1e12)),
        empty="the common r²",
        section=ADVANCED,
        when=lambda s: _by_parameters(s) and s.step != "ls",
    )
    own_units: bool = setting(
        False,
        "Apply r² in each set's own units",
        "Normally r² applies once the scale ends are mapped onto the reference's. Turn this on "
        "to follow the paper to the letter; the gains then depend on the units of the scores.",
        Toggle(),
        section=ADVANCED,
        when=lambda s: _by_parameters(s) and s.step != "ls",
    )
    start: Mapping[str, tuple[float, float]] = setting(
        {},
        "Starting gain and offset",
        "Where a set's correction starts, in place of the line between the scale ends. Fill in "
        "to continue from known values, or if the fit does not converge.",
        PerSet(Numbers(("gain", "offset"))),
        section=ADVANCED,
        when=_by_parameters,
    )
    tolerance: float = setting(
        1e-9,
        "Tolerance",
        "The fit ends when no gain, offset or weight changes by more than this fraction. Raise "
        "it to stop sooner.",
        Number(0, 1, above=True),
        section=ADVANCED,
        when=_by_parameters,
    )
    max_iterations: int = setting(
        2000,
        "Iteration limit",
        "The fit gives up after this many iterations. Raise it if a slow fit is cut short.",
        Integer(1, 100_000),
        section=ADVANCED,
        when=_by_parameters,
    )
