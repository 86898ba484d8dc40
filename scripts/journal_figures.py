"""The manual's three figures at 85 mm, from simulated data, styled as a user would."""

from dataclasses import replace

import numpy as np

from engine.data import Array, Axis, DataSet, Table
from engine.session import Session
from engine.session.offer import offered_analysis
from engine.session.style import Panel
from multifit_gui.styling.presets import preset_edits
from multifit_gui.styling.styled import Edit
from multifit_gui.window.main_window import MainWindow


def viability() -> Table:
    dose = np.tile(np.repeat([0, 1, 3, 10, 30, 100, 300, 1000, 3000, 10000], 3), 2)
    true = 6 + 94 / (1 + (dose / np.repeat([14, 210], 30)) ** 1.1)
    measured = np.random.default_rng(7).normal(true, 4).round(1)
    cells = np.repeat(["Wild type", "Mutant"], 30)
    columns = {"Cells": cells, "Dose (nM)": dose, "Viability (%)": measured}
    return Table.of("Viability (simulated)", columns)


def four_fluorophores() -> Array:
    random = np.random.default_rng(1)
    emission, excitation = np.arange(300, 552, 4.0), np.arange(240, 422, 4.0)

    def band(x: np.ndarray, centre: float) -> np.ndarray:
        return np.exp(-((np.log(x / centre) / 0.07) ** 2) / 2)

    # The emission peak, two excitation peaks, and the height of the second.
    peaks = [(440, 250, 335, 0.7), (490, 265, 385, 0.5), (395, 245, 305, 0.8), (345, 275, 245, 0.2)]
    shapes = [
        np.outer(band(emission, peak), band(excitation, first) + share * band(excitation, second))
        for peak, first, second, share in peaks
    ]
    values = np.tensordot(random.uniform(0.1, 1, (30, 4)), shapes, 1)
    axes = (
        Axis("sample"),
        Axis("emission", tuple(emission), unit="nm"),
        Axis("excitation", tuple(excitation), unit="nm"),
    )
    return Array("Water samples (simulated)", random.normal(values, 0.005), axes)


def fit(window: MainWindow, kind: str, data: DataSet, **settings: object) -> None:
    session = Session().add_data([data])
    analysis = offered_analysis(session, kind, data, [data.name])
    analysis = replace(analysis, settings=replace(analysis.settings, **settings))
    window.document.reset(session.add_analysis(analysis), None)
    window.fitter.fit()
    window.worker.finish()
    window.plots_tab.refresh()


def restyle(window: MainWindow, preset: str, *edits: Edit) -> None:
    pager = window.plots_tab.pager
    pager.restyle("Preset", preset_edits(preset, pager.canvas.sheet))
    pager.restyle("Style", edits)


def dose_response(window: MainWindow) -> None:
    fit(window, "curve", viability())
    curves, residuals = window.plots_tab.pager.canvas.sheet.plots
    restyle(
        window,
        "85 mm, colour",
        Edit(None, "points", {"replicates": "sd"}),
        Edit(None, residuals.parts.plot, {"shown": False}),
        Edit(None, curves.parts.extra("IC50 marker"), {"shown": True}),
        Edit(None, "series:Mutant", {"name": "Δ<i>abc1</i>", "colour": "#d55e00"}),
    )


def alignment(window: MainWindow) -> None:
    window.document.reset(Session(), None)
    window.analyses.start_example("align")
    window.worker.finish()
    window.plots_tab.refresh()
    pager = window.plots_tab.pager
    pager.turn_to(pager.styler.compose([Panel("", "Alignment", plot=at) for at in (0, 1)]))
    plots = pager.canvas.sheet.plots
    edits = [
        Edit(at, plots[at].parts.title, {"title": t}) for at, t in enumerate(["Before", "After"])
    ]
    for part, (name, _) in plots[0].series.items():
        edits.append(Edit(None, part, {"name": name.removesuffix(" (simulated)")}))
    restyle(window, "85 mm, colour", *edits)


def components(window: MainWindow) -> None:
    fit(window, "factors", four_fluorophores(), components=4, nonnegative=True, scatter=False)
    pager = window.plots_tab.pager
    pager.turn_to("Components")
    sheet = pager.canvas.sheet
    restyle(
        window,
        "85 mm, colour",
        Edit(None, sheet.plots[0].parts.map, {"drawn": "filled"}),
        Edit(None, sheet.paper_part, {"letters": "A"}),
    )
