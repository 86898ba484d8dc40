"""The table of analyses. Their packages load on first use, which keeps the first window quick."""

from importlib import import_module
from typing import Any, NamedTuple

from engine.data import Array, Signal, Table
from engine.errors import InputError
from engine.method import Method
from engine.prose import listed


class Entry(NamedTuple):
    package: str  # under both engine and multifit_gui
    title: str
    noun: str  # what one such analysis is called in the list
    question: str
    accepts: tuple[type, ...]
    needs: str  # the same in words
    icon: str

    @property
    def method(self) -> Method[Any]:
        method: Method[Any] = import_module(f"engine.{self.package}.method").METHOD
        return method


# Keyed by the name of the command.
CATALOG = {
    "align": Entry(
        "align",
        "Align data sets",
        "Alignment",
        "My tests used different scales and panels. Put them on one, and predict them.",
        (Table,),
        "tables of scores and parameters, one for each test or one with a column naming the test",
        "mdi6.format-vertical-align-center",
    ),
    "curve": Entry(
        "curves",
        "Fit curves",
        "Curve fit",
        "Fit this model to these sets, with my error bars, sharing some parameters.",
        (Table,),
        "one or more tables with an x and a y column",
        "mdi6.chart-bell-curve-cumulative",
    ),
    "factors": Entry(
        "factors",
        "Find components",
        "Components",
        "What is in these spectra, given that some cells are far noisier?",
        (Array, Table),
        "a table of spectra, or a folder of excitation-emission matrices",
        "mdi6.chart-bell-curve",
    ),
    "delay": Entry(
        "delays",
        "Find delays",
        "Delays",
        "When do the direct sound and its echoes arrive?",
        (Signal, Table),
        "a source and a recording, or one stereo file",
        "mdi6.waveform",
    ),
}


def entry(kind: str) -> Entry:
    if kind not in CATALOG:
        raise InputError(f'There is no analysis "{kind}". There are {listed(list(CATALOG))}.')
    return CATALOG[kind]
