"""Lin and Lee's procedure as printed: the whole of S, and multiplicative updates throughout."""

import numpy as np


def delayed(signal, lag):
    """Ideal band-limited delay, by a phase ramp on the zero-padded signal."""
    size = 2 * (len(signal) + int(abs(lag))) + 1
    ramp = np.exp(-2j * np.pi * np.fft.rfftfreq(size) * lag)
    return np.fft.irfft(np.fft.rfft(signal, size) * ramp, size)[: len(signal)]


def mixed(source, paths, noise_db=None, seed=0):
    """Eq. 35 for any {delay: gain}, and the variance of the noise that was added."""
    clean = sum(gain * delayed(source, lag) for lag, gain in paths.items())
    if noise_db is None:
        return clean, 0.0
    variance = np.mean(clean**2) * 10 ** (noise_db / 10)
    return clean + np.random.default_rng(seed).normal(0, variance**0.5, len(clean)), variance


def design(source, lags):
    return np.column_stack([delayed(source, lag) for lag in lags])


def most_likely(a, b, alpha, updates):
    plus, minus = np.maximum(a, 0), np.maximum(-a, 0)  # eq. 14
    for _ in range(updates):
        up, down = plus @ alpha, minus @ alpha
        alpha = np.maximum(alpha * (-b + np.sqrt(b**2 + 4 * up * down)) / (2 * up), 1e-30)  # eq. 16
    return alpha


def mean_field(a_hat, b_hat, tolerance=1e-7):
    plus, minus = np.maximum(a_hat, 0), np.maximum(-a_hat, 0)
    mu = 1 / np.sqrt(np.diag(a_hat))
    while True:
        up, down = plus @ mu, minus @ mu
        factor = (-b_hat + np.sqrt(b_hat**2 + 4 * up * (down + 1 / mu))) / (2 * up)  # eq. 30
        mu = mu * factor
        if np.abs(factor - 1).max() < tolerance:
            return mu


def brand(s, x, lam, sigma2, updates=2000, tolerance=1e-4):
    """α, λ and σ² by steps 1 to 6 of section 2.2, with `updates` of eq. 16 in each step 2."""
    n, m = s.shape
    gram, cross = s.T @ s, s.T @ x
    alpha = np.full(m, 1 / m)
    for _ in range(50):
        a, b = gram / sigma2, lam - cross / sigma2
        alpha = most_likely(a, b, np.maximum(alpha, 1e-9), updates)
        # Eq. 16 leaves no exact zeros: a gain is taken as zero if its own best value is.
        j = alpha * np.diag(a) > a @ alpha + b
        i = ~j
        a_ii = a[np.ix_(i, i)]
        mu = mean_field(a_ii + np.diag(np.diag(a_ii)), (a @ alpha + b)[i], tolerance / 10)
        mean, c = alpha.copy(), np.zeros((m, m))
        mean[i] = mu  # eq. 31
        c[np.ix_(j, j)] = np.linalg.pinv(a[np.ix_(j, j)], hermitian=True)  # eq. 32
        c[np.ix_(i, i)] = np.diag(mu**2)
        before = np.array([lam, sigma2])
        lam = m / mean.sum()  # eq. 33
        sigma2 = (np.sum((x - s @ mean) ** 2) + np.sum(gram * c)) / n  # eq. 34
        if np.abs(np.log([lam, sigma2] / before)).max() < tolerance:
            break
    return np.where(j, alpha, 0), lam, sigma2
