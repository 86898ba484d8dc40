"""Find delays, as the rest of the program sees it."""

from engine.delays.check import check, guess, suggest
from engine.delays.examples import EXAMPLES
from engine.delays.feeds import feeds
from engine.delays.fit import fit
from engine.delays.settings import DelaySettings
from engine.method import Method

METHOD = Method(
    DelaySettings,
    guess,
    check,
    fit,
    EXAMPLES,
    set_names=lambda inputs, settings: list(feeds(inputs)),
    suggest=suggest,
)
