"""The paragraph for a paper's methods section."""

from engine.factors.assess.assessment import Assessment
from engine.prose import counted, exact
from engine.version import VERSION

_CITATION = (
    "Bro, Sidiropoulos and Smilde, Maximum likelihood fitting using ordinary least squares "
    "algorithms, Journal of Chemometrics 16, 387-400, 2002"
)
_WEIGHTS = {
    "sigma": "Each cell was weighted by the inverse of its given standard deviation.",
    "replicates": "Replicates were averaged, and each mean weighted by its inverse standard error.",
    "pooled": (
        "Replicates were averaged, and each mean weighted by its inverse standard error, with "
        "the variance of each variable pooled over the samples."
    ),
    "noise": "Residuals were weighted by the inverse error covariance, estimated from noise.",
    "covariance": "Residuals were weighted by the inverse of a given error covariance.",
}


def methods(assessment: Assessment) -> str:
    settings, structure, solution = (
        assessment.problem.settings,
        assessment.problem.structure,
        assessment.solution,
    )
    model = f"{'non-negative ' * structure.nonnegative}PARAFAC" if structure.parafac else "PCA"
    shape = " × ".join(map(str, assessment.problem.values.shape))
    sentences = [
        f"A {model} model with {counted(structure.components, 'component')}"
        f"{' and offsets' * structure.offsets} was fitted to the {shape} data in MultiFit "
        f"{VERSION}, minimising the weighted least-squares loss of MILES ({_CITATION})"
        f"{' by its iterative majorization' * assessment.problem.search.paper_loop}."
    ]
    if settings.blank or settings.blank_sample:
        sentences.append("A blank was subtracted.")
    sentences.append(_WEIGHTS.get(settings.errors or "", ""))
    if settings.scatter:
        ridges = {"Rayleigh": settings.rayleigh, "Raman": settings.raman}
        ridges["second-order"] = settings.second_order
        sizes = [f"{n} {exact(w)} nm, {exact(h)}" for n, (w, h) in ridges.items() if h]
        sentences.append(
            "Emission below excitation and scatter were weighted down, the latter by Gaussian "
            f"ridges (width, height: {'; '.join(sizes) or 'none'})."
        )
    if len(solution.start_losses) > 1:
        sentences.append(f"The best of {len(solution.start_losses)} starts was kept.")
    if assessment.calibrations:
        refitted = "regression was" if structure.parafac else "PCA and the regression were"
        sentences.append(
            f"Concentrations were regressed on the scores with{'out' * (not structure.offsets)} "
            f"an intercept; for RMSECV the {refitted} repeated without each sample in turn."
        )
    if not solution.converged:
        sentences.append("The fit did not converge.")
    return " ".join(filter(None, sentences))
