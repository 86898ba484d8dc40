"""The record of "Find components"."""

from engine.factors.check import check
from engine.factors.examples import EXAMPLES
from engine.factors.fit import fit
from engine.factors.guess import guess, names_of_samples, suggest
from engine.factors.settings import FactorSettings
from engine.method import Method

METHOD = Method(FactorSettings, guess, check, fit, EXAMPLES, names_of_samples, suggest)
