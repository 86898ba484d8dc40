"""The MILES paper's two studies of accuracy, 100 draws each, with default settings."""

import numpy as np

import engine
from benchmarks.factors_dorrit import EMISSION, EXCITATION, load
from benchmarks.measure import report
from engine import Array, Axis
from engine.factors.examples import radio_rays

DRAWS = 100
TREATMENTS = (
    ("scatter weights", {"scatter": True}, "0.992"),
    ("emission below excitation missing", {"skip_below_excitation": True}, "0.948"),
    ("raw data", {}, "0.941"),
)


def columns(table):
    return np.column_stack([table[name] for name in table.names[1:]])


def r_squared(values, amounts, settings):
    """Section 3.3: of each fluorophore on all four scores, without intercept."""
    axes = Axis("emission", tuple(EMISSION)), Axis("excitation", tuple(EXCITATION))
    array = Array("draw", values, (Axis("sample"), *axes))
    scores = columns(engine.fit("factors", array, components=4, **settings).table("scores"))
    residuals = amounts - scores @ np.linalg.lstsq(scores, amounts)[0]
    return 1 - (residuals**2).sum(axis=0) / (amounts**2).sum(axis=0)


def resampling(values, amounts, settings, draws):
    random = np.random.default_rng(0)
    chosen = [random.choice(len(values), 10, replace=False) for _ in range(draws)]
    return np.array([r_squared(values[rows], amounts[rows], settings) for rows in chosen])


def symbol_snr(seed):
    """Section 3.2: in dB, with the covariance and by least squares, at the best order and scale."""
    signals, noise, true = radio_rays(seed)

    def snr(**settings):
        result = engine.fit("factors", signals, components=2, **settings)
        found = columns(result.table("loadings_symbol"))
        scaled = (e * (e * true).sum(axis=0) / (e * e).sum(axis=0) for e in (found, found[:, ::-1]))
        return 10 * np.log10((true**2).sum() / min(((true - each) ** 2).sum() for each in scaled))

    return snr(noise=noise), snr()


def main():
    weighted, plain = np.array([symbol_snr(seed) for seed in range(DRAWS)]).T
    report("Correlated noise: median SNR, dB", np.median(weighted), "about 33.9")
    report("The same by least squares", np.median(plain), "about 30.0")
    report("Better than least squares, of 100", np.sum(weighted > plain), "about 83")
    values, amounts = load()
    for what, settings, expected in TREATMENTS:
        found = resampling(values, amounts, settings, DRAWS)
        error = found.mean(axis=1).std(ddof=1) / np.sqrt(DRAWS)
        detail = f"standard error {error:.3f}, worst {found.min():.3f}"
        report(f"Mean R², {what}", found.mean(), f"about {expected}", detail)


if __name__ == "__main__":
    main()
