"""A fit as a `Result`."""

from engine.delays.assess.assessment import Assessment
from engine.delays.report.findings import findings
from engine.delays.report.methods import methods
from engine.delays.report.plot_data import plot_arrays
from engine.delays.report.tables import tables
from engine.result import Result


def result(fit: Assessment) -> Result:
    converged, arrays = fit.solution.state.converged, plot_arrays(fit.solution)
    return Result(converged, tuple(findings(fit)), tables(fit), arrays, methods=methods(fit))
