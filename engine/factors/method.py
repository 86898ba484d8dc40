"""The record of "Find components"."""

from engine.factors.examples import EXAMPLES
from engine.factors.fit import fit
from engine.factors.settings import FactorSettings
from engine.factors.setup.check import check
from engine.factors.setup.guess import guess, names_of_samples
from engine.factors.setup.suggest import suggest
from engine.method import Method

METHOD = Method(FactorSettings, guess, check, fit, EXAMPLES, names_of_samples, suggest)
