"""The paragraph for a paper's methods section."""

from collections.abc import Iterator

from engine.factors.assess.assessment import Assessment
from engine.factors.report.indices import METHOD
from engine.factors.settings import FactorSettings
from engine.factors.setup.samples import Samples
from engine.prose import counted, exact, listed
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
_RAMAN_AREAS = {
    "eemr": "371 to 427 nm, as in eemR",
    "dreem": "378 to 424 nm, less a straight baseline, as in drEEM",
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
    sentences = [*preprocessing(assessment.problem.samples, settings), *sentences]
    if assessment.problem.samples.grid.measured.is_eem:
        em, ex = (
            f"{a.values[0]:.0f}-{a.values[-1]:.0f} nm" for a in assessment.problem.samples.grid.axes
        )
        sentences.append(f"The data span excitation {ex} and emission {em}.")
    sentences.append(_WEIGHTS.get(settings.errors or "", ""))
    if settings.scatter:
        ridges = {"Rayleigh": settings.rayleigh, "Raman": settings.raman}
        ridges |= {
            "second-order": settings.second_order,
            "second-order Raman": settings.second_raman,
        }
        sizes = [f"{n} {exact(w)} nm, {exact(h)}" for n, (w, h) in ridges.items() if h]
        sentences.append(
            "Emission below excitation and scatter were weighted down, the latter by Gaussian "
            f"ridges (width, height: {'; '.join(sizes) or 'none'})."
        )
        if settings.zero_below and not settings.skip_below_excitation:
            sentences.append("Emission over 20 nm below the excitation was set to zero.")
    if any(each.multiplies for each in assessment.problem.samples.corrections):
        sentences.append("The errors were scaled by the same corrections as the intensities.")
    if settings.normalise != "no":
        root = "the square root of " * (settings.normalise == "root")
        sentences.append(
            f"Samples were normalised by giving each an error of {root}the standard deviation of "
            "its cells, so that scores keep the data's units."
        )
    if structure.unimodal:
        sentences.append("Emission spectra were constrained to be unimodal.")
    if len(solution.start_losses) > 1:
        sentences.append(f"The best of {len(solution.start_losses)} starts was kept.")
    if assessment.candidates:
        sentences.append(f"Models of 1 to {len(assessment.candidates)} components were compared.")
    if made := assessment.comparisons:
        sentences.append(
            f"In split-half analysis{' (S4C6T3)' * (len(made) == 3)}, the lowest Tucker congruence "
            f"of any loading was {min(each.lowest for each in made):.3f}."
        )
    if assessment.indices:
        sentences.append(METHOD)
    if assessment.calibrations:
        refitted = "regression was" if structure.parafac else "PCA and the regression were"
        sentences.append(
            f"Concentrations were regressed on the scores with{'out' * (not structure.offsets)} "
            f"an intercept; for RMSECV the {refitted} repeated without each sample in turn."
        )
    if not solution.converged:
        sentences.append("The fit did not converge.")
    return " ".join(filter(None, sentences))


def preprocessing(samples: Samples, settings: FactorSettings) -> Iterator[str]:
    """A sentence for each correction that was made, in their order."""
    made = samples.corrections
    axes = [n for n, f in zip(("emission", "excitation"), made[0].spectral, strict=True) if f]
    if axes:
        yield f"Spectral correction factors were applied along {listed(axes)}."
    if any(each.blanks for each in made):
        yield "A blank was subtracted."
    elif any("blank" in row.applied for row in samples.sheet):
        yield "A blank was subtracted by the instrument."
    if any(each.absorbance for each in made):
        yield (
            "The inner-filter effect was corrected from absorbance measured over a path of "
            f"{exact(settings.path_length)} cm."
        )
    if any(each.raman_area != 1 for each in made):
        yield (
            "Intensities were converted to Raman units by the area of the blank at excitation "
            f"350 nm and emission {_RAMAN_AREAS[settings.raman_area]}."
        )
    if any(each.dilution != 1 for each in made):
        yield "Each sample was multiplied by its dilution factor."
