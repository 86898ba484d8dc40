"""Information criteria, by which models of the same points are ranked."""

from typing import Any

import numpy as np


def criteria(rss: Any, points: Any, parameters: Any, absolute: bool) -> tuple[Any, Any]:
    """AICc and BIC, less their constants. A scatter that is estimated counts as a parameter.

    Numbers give numbers, and arrays give arrays.
    """
    count = parameters + (not absolute)
    misfit = rss if absolute else points * np.log(np.where(rss > 0, rss / points, np.nan))
    spare = np.where(points > count + 1, points - count - 1, np.nan)
    return misfit + 2 * count + 2 * count * (count + 1) / spare, misfit + count * np.log(points)
