"""A PARAFAC model of fluorescence as the text that the OpenFluor database takes."""

import numpy as np

from engine.factors.assess.assessment import Assessment
from engine.factors.report.methods import preprocessing
from engine.factors.solve.model import seen_loadings
from engine.version import VERSION

_KEYS = (
    *("name", "creator", "email", "doi", "reference", "unit", "toolbox", "date", "fluorometer"),
    *("nSample", "constraints", "validation", "methods", "preprocess", "sources", "ecozones"),
    "description",
)


def openfluor(assessment: Assessment) -> str:
    """Each spectrum peaks at 1. What only the author knows is left empty."""
    problem, structure = assessment.problem, assessment.problem.structure
    constraints = ["non-negative"] * structure.nonnegative + [
        "unimodal emission"
    ] * structure.unimodal
    known = {
        "unit": "RU" if problem.settings.raman_units else "",
        "toolbox": f"MultiFit {VERSION}",
        "nSample": str(len(problem.samples)),
        "constraints": ", ".join(constraints) or "none",
        "validation": "split-half (S4C6T3)" if assessment.is_validated else "",
        "methods": "PARAFAC by weighted least squares (MILES)",
        "preprocess": " ".join(preprocessing(problem.samples, problem.settings)),
    }
    lines = ["#", "# Fluorescence Model", "#", *(f"{key}\t{known.get(key, '')}" for key in _KEYS)]
    lines += ["#", "# Excitation/Emission (Ex, Em), wavelength (nm), component[n] (intensity)", "#"]
    unseen = np.asarray(problem.samples.missing.all(axis=0))
    loadings = seen_loadings(assessment.solution.model, ~unseen)
    for label, mode in (("Ex", 1), ("Em", 0)):
        seen = ~np.isnan(loadings[mode][:, 0])
        nm = np.array(problem.samples.grid.axes[mode].values)[seen]
        whole = np.unique(np.round(nm))
        spectra = np.array([np.interp(whole, nm, each) for each in loadings[mode][seen].T]).T
        tops = np.abs(spectra).max(axis=0)
        for place, row in zip(whole, spectra / np.where(tops > 0, tops, 1.0), strict=True):
            lines.append("\t".join([label, f"{place:.0f}", *(f"{value:.8f}" for value in row)]))
    return "\n".join(lines) + "\n"
