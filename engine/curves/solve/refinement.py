"""The last digits of an ill-conditioned linear fit, such as a polynomial of high degree.

QR loses digits with the square of the condition number when residuals are large. Correcting the
solution with sums that carry no rounding error wins them back (Björck 1987).
"""

import math

import numpy as np

from engine.curves.solve.least_squares import LeastSquares
from engine.data.numeric import Floats

_MOST_CELLS = 100_000  # exact sums are slow


def refined(system: LeastSquares, values: Floats, triangles: Floats) -> Floats:
    """`values` corrected, if the problem is one linear set that is small and ill-conditioned."""
    free = ~system.held[0]
    plain = (
        system.set_count == 1 and system.cholesky is None and system.misfit is None and free.any()
    )
    if not plain or not system.linear[free].all() or len(system.y) * len(free) > _MOST_CELLS:
        return values
    triangle = triangles[0, :, :-1][:, free]
    lengths = np.linalg.norm(triangle, axis=0)
    if not lengths.all():
        return values
    _, singular, directions = np.linalg.svd(triangle / lengths, full_matrices=False)
    if not 1e-13 < singular[-1] < 0.1:
        return values
    lines = system.slopes(np.where(free, 0, values)) * system.root_weights
    slopes, target = lines[:-1][free], lines[-1]
    root = directions.T / singular / lengths[:, None]
    better = values.copy()
    for _ in range(3):
        residuals = _exact_product(np.vstack([slopes, target]).T, np.append(-better[0, free], 1))
        better[0, free] += root @ (root.T @ _exact_product(slopes, residuals))
    inside = (system.low <= better) & (better <= system.high)
    return better if inside[0, free].all() else values


def _exact_product(matrix: Floats, vector: Floats) -> Floats:
    """matrix @ vector, rounded once."""
    terms = np.hstack([a * b for a in _halves(matrix) for b in _halves(vector)])
    return np.array([math.fsum(row) for row in terms.tolist()])


def _halves(values: Floats) -> tuple[Floats, Floats]:
    """Two parts of 26 bits each, whose products are exact (Dekker 1971)."""
    spread = values * (2**27 + 1)
    high = spread - (spread - values)
    return high, values - high
