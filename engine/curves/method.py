"""Fit curves: the record that the rest of the program uses."""

from engine.curves.examples import EXAMPLES
from engine.curves.fit import fit
from engine.curves.report.comparison import compare
from engine.curves.settings import CurveSettings
from engine.curves.setup.check import check
from engine.curves.setup.guess import guess, set_names
from engine.curves.setup.suggest import suggest
from engine.method import Method

METHOD = Method(CurveSettings, guess, check, fit, EXAMPLES, set_names, suggest, compare)
