"""Align data sets: the record that the rest of the program uses."""

from engine.align.examples import EXAMPLES
from engine.align.fit import fit
from engine.align.settings import AlignSettings
from engine.align.setup.check import check
from engine.align.setup.collection.assemble import assemble
from engine.align.setup.guess import guess, set_names
from engine.align.setup.suggest import suggest
from engine.method import Method

METHOD = Method(AlignSettings, guess, check, fit, EXAMPLES, set_names, suggest, assemble=assemble)
