"""The pages of "Find components"."""

from engine.factors.record import Record
from engine.result import Result
from multifit_gui.factors import judging_plots, model_plots
from multifit_gui.factors.setup_plots import setup
from multifit_gui.plots.figure import Page

__all__ = ["pages", "setup"]


def pages(result: Result) -> list[Page]:
    record = Record.of(result)
    tables = {each.table.name: each.table for each in result.tables}
    shown = [model_plots.overview(record)]
    if not tables:  # the fit is still running
        return shown
    shown += [
        model_plots.patterns(record)
        if record.values.ndim == 3
        else model_plots.whole_matrix(record),
        model_plots.scores(record, tables.get("fmax"), tables.get("new_scores")),
        model_plots.samples(record),
        judging_plots.diagnostics(
            record, tables["leverage"], tables.get("new_leverage"), tables["components"]
        ),
    ]
    if "calibration_points" in tables:
        shown.append(judging_plots.calibration(record, tables["calibration_points"]))
    if "sweep" in tables:
        shown.append(judging_plots.sweep(tables["sweep"]))
    return shown
