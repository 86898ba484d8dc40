"""What a result says of counts: their statistics, and whether they scatter too much."""

import math

from engine.curves.assess.counts import Dispersion
from engine.curves.settings import CurveSettings
from engine.prose import roughly
from engine.result import Finding

COUNT_WORDS = {
    "deviance": "Deviance",
    "null_deviance": "Deviance about the mean",
    "pearson_chi_squared": "Pearson's χ²",
    "dispersion": "Dispersion (1 for chance alone)",
    "dispersion_p": "P of so large a dispersion",
}
_CHANCE = 0.02
_SLIGHT = 1.15  # widens an interval by 7%


def overdispersion_findings(found: Dispersion | None, settings: CurveSettings) -> list[Finding]:
    if found is None or math.isnan(found.dispersion):
        return []
    size, factor = roughly(found.dispersion), roughly(math.sqrt(found.dispersion), 2)
    if settings.overdispersion:
        text = f"The dispersion is {size}, so the standard errors were multiplied by {factor}."
        return [Finding("note", text)]
    if not (found.chance < _CHANCE and found.dispersion > _SLIGHT):
        return []
    text = (
        f"Overdispersion: the counts scatter more than chance alone makes them (dispersion {size}"
        f"), so the intervals should be {factor} times as wide. If the curve has the right shape, "
        "allow for overdispersion."
    )
    return [Finding("warning", text)]
