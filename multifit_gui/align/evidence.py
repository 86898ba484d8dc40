"""The figures that say how far an alignment can be trusted."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.align.assess.validation.folds import CLEAR
from engine.align.report.predictions import Alignment
from engine.align.report.tables import CHECKS, WAYS
from engine.align.settings import LINKS
from engine.data.numeric import Floats
from engine.result import Result
from multifit_gui.plots.figure import NEUTRAL, Figure, Layer, Line, Page, Points, Rule

# Values that differ in size by more than this cannot be read off one axis.
_UNLIKE = 5
_FEW_ROWS, _MOST_NAMED_ROWS = 8, 40
_BY_SET = ("uncorrected", "scale_ends", "inls", "chosen")
_PERCENT = "RMSE (% of each set's scale)"


def pages(result: Result) -> Iterator[Page]:
    """A running fit has no tables yet, and so none of these."""
    tables = {each.table.name for each in result.tables}
    if "estimates" in tables and np.isfinite(result.table("estimates")["ci_low"]).any():
        few = max(len(result.labels["sets"]), len(result.labels["parameters"])) <= _FEW_ROWS
        yield Page(
            "Intervals",
            lambda _: _intervals(result),
            columns=2 if few else 3,
            lead=few and bool(result.labels["parameters"]),
        )
    if "links" in tables:
        yield Page("Two links", lambda _: _both_links(result), columns=2)
    if "comparison" in tables:
        yield Page("Did it help?", lambda _: _comparison(result))
    if "parameters" in tables:
        yield Page("Parameters", lambda _: [_importance(result)])
    if "ratios" in tables:
        yield Page("Does r² matter?", lambda _: [_ratios(result)])
    if "estimates" in tables and result.labels["parameters"]:
        shared = _shared(result) if "shared_stimuli" in tables else []
        yield Page("Scales", lambda _: [_scales(result), *shared], len(shared) or 1, lead=True)


def linked_pages(result: Result) -> Iterator[Page]:
    """For tests that are linked by shared stimuli."""
    shared = _shared(result)
    yield Page("Shared stimuli", lambda _: [*shared, *_differences(result)], max(len(shared), 2))
    yield Page("Scales", lambda _: [_scales(result)])
    yield from pages(result)


def weight_units(result: Result) -> tuple[Floats, str]:
    """Factors that let the weights share an axis, and that axis's label."""
    sd = result.arrays["parameter_sd"]
    if sd.max() < _UNLIKE * sd.min():
        return np.ones_like(sd), "Weight"
    return sd, "Weight × parameter's SD"


def _gain_units(result: Result) -> tuple[Floats, str]:
    ends = result.arrays["end_gains"]
    if 0 < ends.max() < _UNLIKE * ends.min():
        return np.ones_like(ends), "Gain"
    return 1 / ends, "Gain ÷ gain of the scale ends"


def _forest(title: str, x_label: str, names: Sequence[str], layers: Sequence[Layer]) -> Figure:
    """A row for each name, the first at the top; `layers` put name i at y = −i."""
    every = 1 + (len(names) - 1) // _MOST_NAMED_ROWS
    ticks = {-float(at): names[at] for at in range(0, len(names), every)}
    return Figure(title, x_label, "", layers, y_range=(0.4 - len(names), 0.6), y_ticks=ticks)


def _bars(cells: Floats, names: Sequence[str], coloured: bool = False) -> list[Layer]:
    """`cells` has a row of values and one for each end of their intervals."""
    values, (low, high) = cells[0], np.sort(cells[1:], axis=0)
    heights = -np.arange(len(names), dtype=float)
    parts = [slice(at, at + 1) for at in range(len(names))] if coloured else [slice(None)]
    return [
        Points(
            values[part],
            heights[part],
            series=at if coloured else NEUTRAL,
            names=names[part],
            x_bars=(low[part], high[part]),
        )
        for at, part in enumerate(parts)
    ]


def _intervals(result: Result) -> list[Figure]:
    table, sets, names = (
        result.table("estimates"),
        result.labels["sets"],
        result.labels["parameters"],
    )
    cells = np.array([table[name] for name in ("value", "ci_low", "ci_high")])
    pairs, weights = cells[:, : 2 * len(sets)], cells[:, 2 * len(sets) : -1]
    per_gain, gain_label = _gain_units(result)
    gain_bars = _bars(pairs[:, ::2] * per_gain, sets, coloured=True)
    offset_bars = _bars(pairs[:, 1::2], sets, coloured=True)
    figures = [
        _forest("Gains (95% intervals)", gain_label, sets, [Rule(x=1), *gain_bars]),
        _forest("Offsets", "Offset", sets, [Rule(x=0), *offset_bars]),
    ]
    if names:
        per_weight, label = weight_units(result)
        bars = _bars(weights * per_weight, names)
        figures.append(_forest("Weights", label, names, [Rule(x=0), *bars]))
    return figures


def _both_links(result: Result) -> list[Figure]:
    table, sets = result.table("links"), result.labels["sets"]
    per_gain, gain_label = _gain_units(result)

    def figure(name: str, title: str, x_label: str, factors: Floats) -> Figure:
        layers: list[Layer] = []
        for at, way in enumerate(LINKS):
            values, *ends = (
                table[f"{name}_by_{way}{end}"] * factors for end in ("", "_low", "_high")
            )
            heights = np.asarray(0.12 - 0.24 * at - np.arange(len(sets)))
            low, high = np.sort(ends, axis=0)
            layers.append(Points(values, heights, LINKS[way], at, names=sets, x_bars=(low, high)))
        return _forest(title, x_label, sets, layers)

    return [
        figure("gain", "Gains (95% intervals)", gain_label, per_gain),
        figure("offset", "Offsets", "Offset", np.ones(len(sets))),
    ]


def _comparison(result: Result) -> list[Figure]:
    table = result.table("comparison")
    ways = [WAYS[name] for name in table["name"]]
    overall = np.array([table[check] for check in CHECKS])
    shown = [at for at, name in enumerate(table["name"]) if name in _BY_SET]
    by_set, labels = result.arrays["k_fold_by_set"][shown], [ways[at] for at in shown]
    return [
        _errors("All sets (lower is better)", ways, overall, list(CHECKS.values())),
        _errors("Each set, cross-validated", result.labels["sets"], by_set, labels),
    ]


def _errors(title: str, names: Sequence[str], errors: Floats, labels: Sequence[str]) -> Figure:
    """A row of `errors` for each label, set a little apart so that equal ones are all seen."""
    shifts = np.linspace(0.2, -0.2, len(labels))
    layers: list[Layer] = [
        Points(values, shifts[at] - np.arange(len(names)), labels[at], at, names=names)
        for at, values in enumerate(errors)
    ]
    if len(names) <= _FEW_ROWS:  # far from the axis, the eye loses which row a point is in
        layers += [Rule(y=0.5 - at) for at in range(1, len(names))]
    known = errors[errors > 0]
    # Pooling unlike scales with no correction is so bad that it would dwarf the rest.
    wide = bool(len(known) and known.max() > _UNLIKE * known.min())
    return replace(_forest(title, _PERCENT, names, layers), log_x=wide)


def _importance(result: Result) -> Figure:
    table = result.table("parameters")
    order = np.argsort(-table["value"])
    names = [table["parameter"][at] for at in order]
    cells = table["value"] + np.outer([0, -CLEAR, CLEAR], table["std_error"])
    return _forest(
        "Parameter importance (± 2 standard errors)",
        "Rise in cross-validated RMSE without it (% of scale)",
        names,
        [Rule(x=0), *_bars(cells[:, order], names)],
    )


def _ratios(result: Result) -> Figure:
    table, sets = result.table("ratios"), result.labels["sets"]
    ratios, gains = (table[name].reshape(len(sets), -1) for name in ("ratio", "gain"))
    factors, label = _gain_units(result)
    layers: list[Layer] = [
        Line(ratios[at], gains[at] * factors[at], name, at, markers=True)
        for at, name in enumerate(sets)
    ]
    layers += [Rule(x=used, label="r² used") for used in result.arrays["ratios_used"] if used > 0]
    return Figure("Gains against r²", "Error ratio r², for all sets", label, layers, log_x=True)


def _scales(result: Result) -> Figure:
    alignment, (worst, best) = Alignment.of(result), result.arrays["ends"].T
    corrected = alignment.gains * alignment.score_range + alignment.offsets
    places = 100 * (alignment.score_range - worst) / (best - worst)
    layers = [
        Line(places[:, at], corrected[:, at], name, at, markers=True)
        for at, name in enumerate(alignment.sets)
        if np.isfinite(alignment.gains[at])
    ]
    x_label = "Score on the set's own scale (% from worst to best)"
    return Figure("How each scale is corrected", x_label, "Corrected score", layers)


def _shared(result: Result) -> list[Figure]:
    """The corrected scores of the pairs of sets that share the most stimuli."""
    table, title = result.table("shared_stimuli"), "Corrected"
    return [
        Figure(title, one, other, [Rule(), Points(scores[0], scores[1], series=NEUTRAL)])
        for at, (one, other) in enumerate(zip(table["data_set"], table["other_set"], strict=True))
        if (scores := result.arrays.get(f"shared_{at}")) is not None
    ]


def _differences(result: Result) -> list[Figure]:
    """Bland and Altman's plot, on which a bend or a wild stimulus shows."""
    table, figures = result.table("shared_stimuli"), []
    for at, (one, other) in enumerate(zip(table["data_set"], table["other_set"], strict=True)):
        if (scores := result.arrays.get(f"shared_{at}")) is not None:
            differences = scores[1] - scores[0]
            limits = differences.mean() + np.array([-1.96, 1.96]) * differences.std(ddof=1)
            layers = [Rule(y=0), *(Rule(y=limit) for limit in limits)]
            points = Points(scores.mean(axis=0), differences, series=NEUTRAL)
            title, y_label = "95% limits", f"{other} − {one}"
            figures.append(Figure(title, "Mean score", y_label, [*layers, points]))
    return figures
