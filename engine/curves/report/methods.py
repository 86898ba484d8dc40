"""The paragraph for a paper's methods section."""

from engine.curves.assess.assessment import Assessment
from engine.curves.report.counts import count_errors
from engine.curves.settings import COUNTS
from engine.curves.setup.readings.notes import reading_methods
from engine.prose import exact, listed
from engine.version import VERSION

WEIGHTS = {
    "none": "with equal weights",
    "sigma": "with each point weighted by the inverse square of its error bar",
    "weight": "with given weights on the squared residuals",
    "1/y": "with weights 1/y",
    "1/y2": "with weights 1/y²",
    "replicates": "with each point weighted by the inverse variance of its replicates",
    "poisson": "for Poisson counts",
    "binomial": "for binomial counts",
    "covariance": "with the full covariance matrix of the measurements",
}


def methods(assessment: Assessment) -> str:
    problem, system = assessment.problem, assessment.system
    settings, model = problem.settings, problem.model
    name = f" ({model.entry.title})" if model.entry else ""
    weights = WEIGHTS[settings.errors or "none"]
    if settings.weight_by_curve and "1/y" in weights:
        weights += ", y being taken from the fitted curve"
    loss = "maximum likelihood" if settings.errors in COUNTS else "least squares"
    if settings.has_x_errors:
        loss = "orthogonal distance regression (Boggs, Byrd and Schnabel 1987)"
        weights += " in y, and with given errors in x"
    if settings.has_x_errors and (ratio := settings.variance_ratio):
        loss = "Deming regression"
        weights = f"with the error variance of y taken as {exact(ratio)} times that of x"
    if settings.robust != "off":
        loss = f"robust regression ({settings.robust.capitalize()} loss)"
    sentences = [
        f"The model {model.equation}{name} was fitted by {loss} {weights}, using MultiFit "
        f"{VERSION} and the Levenberg-Marquardt method (Moré 1978, Lecture Notes in Mathematics "
        "630, 105-116)."
    ]
    sentences += reading_methods(settings)
    if system.set_count > 1:
        shared = [n for n, on in zip(system.names, system.shared, strict=True) if on]
        how = f"together, sharing {listed(shared, 30)}" if shared else "with separate parameters"
        sentences.append(f"The {system.set_count} data sets were fitted {how}.")
    if settings.fixed:
        fixed = [f"{key} = {exact(value)}" for key, value in settings.fixed.items()]
        sentences.append(f"Held fixed: {listed(fixed, 12)}.")
    errors = (
        "take the error bars as absolute" if settings.absolute else "are scaled by the residuals"
    )
    if settings.errors in COUNTS:
        errors = count_errors(settings)
    intervals = "from the profile likelihood" if assessment.profile else "asymptotic"
    if not assessment.profile and model.log_scale:
        intervals += ", for effective doses on the log scale"
    sentences.append(f"Standard errors {errors}; 95% confidence intervals are {intervals}.")
    return " ".join(sentences)
