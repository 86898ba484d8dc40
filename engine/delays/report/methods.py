"""The paragraph for a paper's methods section."""

from engine.delays.assess.assessment import Assessment, OnsetAssessment
from engine.delays.assess.plain import PlainAssessment
from engine.delays.assess.whitened import WhitenedAssessment
from engine.prose import counted, rounded
from engine.version import VERSION

_PHASE = "the difference in phase between sines fitted to both signals by least squares."
_ONSET = (
    "the time from the onset of the pulse sent to that of the pulse received. The rise of a "
    "ringing pulse, up to half its height, was fitted by least squares as "
    "(t - t₀)ᵖ exp(-(t - t₀)/τ) cos(ωt + φ), and t₀ taken as its onset; a pulse that starts "
    "abruptly was timed at a fifth of its height."
)


def methods(fit: Assessment) -> str:
    settings = fit.problem.settings
    if not isinstance(fit, PlainAssessment | WhitenedAssessment):
        how = _ONSET if isinstance(fit, OnsetAssessment) else _PHASE
        return f"The delay was estimated in MultiFit {VERSION} as {how}"
    lags = fit.solution.lags
    estimated = "The noise variance and the sparseness λ were"
    if settings.sparseness is not None:
        estimated = f"The sparseness λ was fixed at {rounded(settings.sparseness)} and the noise "
        estimated += "variance was"
    parts = [
        f"Time delays were estimated in MultiFit {VERSION} by Bayesian regularization and "
        "nonnegative deconvolution (BRAND; Lin and Lee, Advances in Neural Information Processing "
        f"Systems, 2004, 809-816) from {counted(fit.levels.points, 'sample')} at "
        f"{rounded(fit.problem.rate)} Hz, on {counted(len(lags), 'lag')} between "
        f"{rounded(lags[0], 12)} and {rounded(lags[-1], 12)} samples in steps of "
        f"{rounded(fit.solution.step)}, with band-limited interpolation.",
        *(_preparation(fit) if isinstance(fit, WhitenedAssessment) else []),
        f"{estimated} estimated by expectation-maximization with a mean-field approximation. "
        "Neighbouring lags were merged into arrivals, those that did not stand clear of the noise "
        "were dropped, and the delays and gains of the rest were refined by least squares.",
    ]
    if fit.series:
        parts.append("The echoes' spacing is the slope of a weighted line through their delays.")
    if fit.track.frames:
        parts.append(f"The delay was tracked in frames of {settings.frame:,} samples")
        parts[-1] += "." if isinstance(fit, PlainAssessment) else ", by least squares on one path."
    return " ".join(parts)


def _preparation(fit: WhitenedAssessment) -> list[str]:
    weighting = "Both signals were first whitened by one filter."
    if fit.microphones:
        weighting = (
            f"The phases between the microphones were taken in frames of "
            f"{fit.search.onset_frame:,} samples and weighted towards onsets."
        )
    elif fit.search.brief:
        weighting = "One pulse served as the source, within the band that it shares with the trace."
    parts = [
        weighting,
        "The lags were those around the peaks of a greedy search, each with its peak's sign.",
    ]
    if fit.filtered:
        parts.append("A smooth filter common to all paths was fitted with them.")
    if fit.drift and fit.drift.clear:
        parts.append(f"A drift of {1e6 * fit.drift.rate:.1f} ppm was taken out by resampling.")
    return parts
