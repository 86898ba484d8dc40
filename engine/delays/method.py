"""Find delays, as the rest of the program sees it."""

from engine.delays.examples import EXAMPLES
from engine.delays.fit import fit
from engine.delays.settings import DelaySettings
from engine.delays.setup.check import check
from engine.delays.setup.guess import guess
from engine.delays.setup.suggest import suggest
from engine.delays.setup.traces import traces
from engine.method import Method

METHOD = Method(
    DelaySettings,
    guess,
    check,
    fit,
    EXAMPLES,
    set_names=lambda inputs, settings: list(traces(inputs)),
    suggest=suggest,
)
