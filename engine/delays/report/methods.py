"""The paragraph for a paper's methods section."""

from engine.delays.assess.assessment import Assessment
from engine.prose import counted, rounded
from engine.version import VERSION


def methods(fit: Assessment) -> str:
    grid, settings = fit.survey.grid, fit.problem.settings
    estimated = "The noise variance and the sparseness λ were"
    if settings.sparseness is not None:
        estimated = f"The sparseness λ was fixed at {rounded(settings.sparseness)} and the noise "
        estimated += "variance was"
    tracked = f" The delay was tracked in frames of {settings.frame:,} samples."
    return (
        f"Time delays were estimated in MultiFit {VERSION} by Bayesian regularization and "
        "nonnegative deconvolution (BRAND; Lin and Lee, Advances in Neural Information Processing "
        f"Systems, 2004, 809-816) from {counted(fit.solution.moments.points, 'sample')} at "
        f"{rounded(fit.problem.rate)} Hz, on {counted(len(grid.lags), 'lag')} between "
        f"{rounded(grid.lags[0], 12)} and {rounded(grid.lags[-1], 12)} samples in steps of "
        f"{rounded(grid.step)}, with band-limited interpolation. {estimated} estimated by "
        "expectation-maximization with a mean-field approximation. Neighbouring lags were merged "
        "into arrivals, those that did not stand clear of the noise were dropped, and the delays "
        f"and gains of the rest were refined by least squares.{tracked if settings.track else ''}"
    )
