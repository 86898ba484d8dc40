"""Whether to trust the model: outlying samples, calibration, and the number of components."""

from collections.abc import Sequence

import numpy as np

from engine.data import Table
from engine.factors.assess.diagnostics import leverage_limit, residual_limit
from engine.factors.assess.split_half import ALIKE
from engine.factors.report.plot_data import PlotData
from engine.result import Result
from multifit_gui.factors.axes import profiles
from multifit_gui.plots.figure import NEUTRAL, Figure, Layer, Line, Page, Points, Rule, Stems

_AT_ONCE = 4


def diagnostics(plotted: PlotData, fitted: Table, new: Table | None, components: Table) -> Page:
    leverage, residual = fitted["leverage"], fitted["residual"]
    layers: list[Layer] = [
        Points(leverage, residual, "Fitted samples", rows=plotted.rows, names=plotted.names),
        Rule(y=residual_limit(residual), label="3 times the usual"),
    ]
    if leverage_limit(leverage) < 1:
        layers.append(Rule(x=leverage_limit(leverage), label="3 times the usual"))
    if new is not None:
        layers.append(Points(new["leverage"], new["residual"], "New", 1, names=new["sample"]))
    shares = Stems(components["component"], components["explained_percent"])
    figures = [
        Figure("Outlying samples", "Leverage", "Weighted residual (RMS)", layers),
        Figure("Variation explained", "Component", "Percent", [shares], whole_x=True),
    ]
    return Page("Outliers", lambda _: figures, columns=2)


def calibration(plotted: PlotData, points: Table) -> Page:
    count = len(plotted.names)
    analytes = points["analyte"][::count]
    runs = [range(n, min(n + _AT_ONCE, len(analytes))) for n in range(0, len(analytes), _AT_ONCE)]
    shown = (
        ("cross_validated_ordinary", "Ordinary PCA, cross-validated", 2),
        ("predicted", "Fitted", 0),
        ("cross_validated", "Cross-validated", 1),
    )

    def figure(number: int) -> Figure:
        rows = slice(number * count, (number + 1) * count)
        known = points["known"][rows]
        dots = [
            Points(known, points[c][rows], label, n, plotted.rows, plotted.names, hollow=n > 0)
            for c, label, n in shown
            if c in points.names
        ]
        return Figure(analytes[number], "Known", "Predicted", [Rule(), *dots])

    frames = [f"From {analytes[run[0]]}" for run in runs] if len(runs) > 1 else []
    return Page(
        "Calibration",
        lambda frame: [figure(number) for number in runs[frame if frames else 0]],
        columns=min(len(analytes), 2),
        frames=frames,
        start=0,
    )


def split_halves(plotted: PlotData, result: Result) -> Page:
    """Each component's spectra in every half, laid over one another."""
    table, halves = result.table("split_half"), result.labels["halves"]
    count = plotted.model.scores.shape[1]

    def figure(mode: int, shown: Sequence[int]) -> Figure:
        axis, loadings = plotted.axes[mode], result.arrays[f"halves_{mode}"]
        congruences = table[table.names[2 + mode]].reshape(count, -1).min(axis=1)
        seen = np.where(np.isnan(plotted.loadings[mode][:, 0]), np.nan, 1.0)
        curves = [
            (
                f"Component {n + 1}" if len(shown) > 1 else name,
                n if len(shown) > 1 else at,
                each[:, n] * seen,
            )
            for n in shown
            for at, (name, each) in enumerate(zip(halves, loadings, strict=True))
        ]
        title = f"{axis.name.capitalize()}: lowest congruence {congruences[list(shown)].min():.3f}"
        return profiles(title, axis, "Loading", curves)

    return Page(
        "Split halves",
        lambda frame: [figure(mode, [frame - 1] if frame else range(count)) for mode in (0, 1)],
        frames=["All components", *(f"Component {n + 1}" for n in range(count))],
        start=0,
    )


def sweep(table: Table) -> Page:
    def figure(title: str, column: str, y_label: str, limit: float | None = None) -> Figure:
        # Too many components take the core consistency to minus thousands.
        values = np.maximum(table[column], 0)
        layers: list[Layer] = [Line(table["components"], values, markers=True)]
        if limit is not None:
            layers.append(Rule(y=limit, label="Passes above", series=NEUTRAL))
        log_y = column == "weighted_rss" and bool(values.min() > 0)
        return Figure(title, "Components", y_label, layers, log_y=log_y, whole_x=True)

    def figures(_: int) -> Sequence[Figure]:
        halves = "s4c6t3" if "s4c6t3" in table.names else "split_half"
        every = (
            ("Split-half agreement", halves, "Lowest congruence", ALIKE),
            ("Residuals", "weighted_rss", "Weighted sum of squares", None),
            ("Implausible components", "unsound", "Number", None),
            ("Core consistency", "core_consistency", "Percent (0 if negative)", None),
        )
        return [figure(*each) for each in every if each[1] in table.names]

    return Page("How many?", figures, columns=2)
