"""The paragraph for a paper's methods section."""

from engine.factors.assessment import Assessment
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


def methods(found: Assessment) -> str:
    settings, form, solution = found.problem.settings, found.problem.form, found.solution
    model = f"{'non-negative ' * form.nonnegative}PARAFAC" if form.parafac else "PCA"
    shape = " × ".join(map(str, found.problem.values.shape))
    sentences = [
        f"A {model} model with {counted(form.components, 'component')}"
        f"{' and offsets' * form.offsets} was fitted to the {shape} data in MultiFit {VERSION}, "
        f"minimising the weighted least-squares loss of MILES ({_CITATION})"
        f"{' by its iterative majorization' * found.problem.search.paper_loop}."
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
    if found.calibrations:
        refitted = "regression was" if form.parafac else "PCA and the regression were"
        sentences.append(
            f"Concentrations were regressed on the scores {'with' if form.offsets else 'without'} "
            f"an intercept; for RMSECV the {refitted} repeated without each sample in turn."
        )
    if not solution.converged:
        sentences.append("The fit did not converge.")
    return " ".join(filter(None, sentences))
