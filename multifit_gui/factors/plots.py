"""The pages of "Find components"."""

from engine.factors.report.plot_data import PlotData
from engine.result import Result
from multifit_gui.factors import index_plots, model_plots, validation_plots
from multifit_gui.factors.setup_plots import setup
from multifit_gui.plots.figure import Page

__all__ = ["pages", "setup"]


def pages(result: Result) -> list[Page]:
    tables = {each.table.name: each.table for each in result.tables}
    indices = index_plots.indices(tables["indices"]) if "indices" in tables else []
    if not result.arrays:  # no model was fitted
        return indices
    plotted = PlotData.of(result)
    shown = [model_plots.overview(plotted, "fmax" in tables)]
    if not tables:  # the fit is still running
        return shown
    shown += [
        model_plots.patterns(plotted)
        if plotted.values.ndim == 3
        else model_plots.whole_matrix(plotted),
        model_plots.scores(plotted, tables.get("fmax"), tables.get("new_scores")),
        model_plots.samples(plotted),
        validation_plots.diagnostics(
            plotted, tables["leverage"], tables.get("new_leverage"), tables["components"]
        ),
    ]
    if "calibration_points" in tables:
        shown.append(validation_plots.calibration(plotted, tables["calibration_points"]))
    if "split_half" in tables:
        shown.append(validation_plots.split_halves(plotted, result))
    if "sweep" in tables:
        shown.append(validation_plots.sweep(tables["sweep"]))
    return shown + indices
