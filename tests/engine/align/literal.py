"""Section 2.5 of Voran (2002), transcribed line by line. It shares no code with the engine."""

from typing import NamedTuple

import numpy as np


class Solution(NamedTuple):
    a: np.ndarray
    b: np.ndarray
    w: np.ndarray  # the last is the constant
    iterations: int


def de(s, s_hat, r2, c):
    """Eq. 15-18."""
    c = c / np.linalg.norm(c)
    m_x, m_y = c**2 @ s, c**2 @ s_hat
    x, y = c * (s - m_x), c * (s_hat - m_y)
    norm_x, norm_y = np.linalg.norm(x), np.linalg.norm(y)
    rho = x @ y / (norm_x * norm_y)
    term = norm_y / norm_x * r2 - norm_x / norm_y
    a = (term + np.sqrt(term**2 + 4 * r2 * rho**2)) / (2 * r2 * rho)
    return a, m_y - a * m_x


def ls(s, s_hat, r2, c):
    """Eq. 12."""
    return np.linalg.lstsq(np.column_stack([c * s, c]), c * s_hat)[0]


def jem(s, s_hat, r2, c):
    """The step of NTIA's MATLAB tool."""
    c = c / np.linalg.norm(c)
    m_x, m_y = c**2 @ s, c**2 @ s_hat
    x, y = c * (s - m_x), c * (s_hat - m_y)
    sign, r = np.sign(x @ y), np.sqrt(r2)
    a = sign / (np.linalg.norm(x + sign * r * y) / np.linalg.norm(y) - r)
    return a, m_y - a * m_x


STEPS = {"de": de, "ls": ls, "jem": jem}


def inls(s, p, r2, c=None, step="de", anchored=False, tolerance=1e-12, limit=5000):
    """`s`, `p` and `c` hold each set's scores, parameters and costs; the first is the reference."""
    m = len(s)
    c = c or [np.ones(len(each)) for each in s]
    costs = np.concatenate(c)
    big_p = np.column_stack([np.vstack(p), np.ones(len(costs))])  # eq. 7
    edges = np.cumsum([len(each) for each in s])[:-1]
    a, b, w = np.ones(m), np.zeros(m), np.zeros(big_p.shape[1])
    for j in range(1, limit + 1):
        old = np.concatenate([a[1:], b[1:], w])
        corrected = np.concatenate([a[i] * s[i] + b[i] for i in range(m)])  # eq. 5
        w = np.linalg.lstsq(costs[:, None] * big_p, costs * corrected)[0]  # eq. 10
        s_hat = np.split(big_p @ w, edges)
        a, b = np.transpose([STEPS[step](s[i], s_hat[i], r2[i], c[i]) for i in range(m)])
        if anchored:
            a[0], b[0] = 1, 0
        w[-1] -= b[0]  # eq. 19
        a, b, w = a / a[0], (b - b[0]) / a[0], w / a[0]
        if np.all(np.abs(np.concatenate([a[1:], b[1:], w]) - old) < tolerance * np.abs(old)):
            return Solution(a, b, w, j)  # eq. 20
    return Solution(a, b, w, limit)
