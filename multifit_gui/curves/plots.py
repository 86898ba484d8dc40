"""The pages of a curve fit, and the start curve that shows while it is set up."""

from engine.data import Table
from engine.result import Result
from multifit_gui.curves.figures.diagnostics import correlation_page, residual_figures
from multifit_gui.curves.figures.gallery import screen_pages
from multifit_gui.curves.figures.peak_pages import peak_pages
from multifit_gui.curves.figures.plate_figure import well_pages
from multifit_gui.curves.figures.setup_pages import setup
from multifit_gui.curves.figures.traces import Traces
from multifit_gui.plots.figure import Page

__all__ = ["pages", "setup"]


def pages(result: Result) -> list[Page]:
    if "peak_curves" in result.arrays:
        return peak_pages(result)
    traces, arrays = Traces(result), result.arrays
    groups, names = traces.groups, traces.names
    tables = {each.table.name: each.table for each in result.tables}
    spans = [f"{names[group[0]]} to {names[group[-1]]}" for group in groups]
    found = [
        Page("Fit", lambda at: traces.fit(groups[at]), frames=spans[len(spans) == 1 :], start=0)
    ]
    banded = "bands" in arrays and result.converged
    if len(groups) > 1 and tables and traces.has_curves:
        gallery, each = screen_pages(traces, banded)
        found = [gallery, *found, each]
    elif banded:
        found.append(_bands_page(traces))
    if "unknowns" in tables and result.converged:
        found += _unknowns_pages(traces, tables["unknowns"])
    found += well_pages(result)
    if tables:
        found.append(Page("Residuals", lambda _: residual_figures(traces), columns=2, lead=True))
    if "correlations" in tables and result.converged:
        found.append(correlation_page(tables["correlations"]))
    if _worth_replaying(result):
        steps = [f"Iteration {n}" if n else "Start" for n in arrays["replay_iterations"]]
        found.append(Page("Convergence", traces.replay, frames=steps))
    return found


def _worth_replaying(result: Result) -> bool:
    """The search for start values often ends on the answer, and then nothing would move."""
    if len(result.arrays.get("replay", ())) <= 2:
        return False
    rss = result.arrays.get("replay_rss")
    return rss is None or not result.converged or bool(abs(rss[0] - rss[-1]) > 1e-4 * rss[-1])


def _bands_page(traces: Traces) -> Page:
    """A few sets together first, then each alone."""
    views = [[at] for at in range(len(traces.names))]
    captions = list(traces.names) if len(views) > 1 else []
    if captions:
        views.insert(0, list(traces.groups[0]))
        captions.insert(0, "All sets")
    return Page("Bands", lambda at: traces.bands(views[at]), frames=captions, start=0)


def _unknowns_pages(traces: Traces, table: Table) -> list[Page]:
    # The table is of y itself, and the plots of the formula's left side, if it has one.
    if traces.result.labels.get("left_side"):
        return []
    names = list(dict.fromkeys(table["data_set"]))
    frames = names if len(names) > 1 else ()
    return [Page("Unknowns", lambda at: traces.unknowns(table, names[at]), frames=frames, start=0)]
