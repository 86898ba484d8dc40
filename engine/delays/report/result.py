"""A fit as a `Result`."""

from engine.delays.assess.assessment import Assessment
from engine.delays.report.findings.answer import findings
from engine.delays.report.methods import methods
from engine.delays.report.plot_data import fit_arrays
from engine.delays.report.tables import tables
from engine.result import Result


def result(fit: Assessment) -> Result:
    said = tuple(findings(fit))
    return Result(fit.converged, said, tables(fit), fit_arrays(fit), methods=methods(fit))
