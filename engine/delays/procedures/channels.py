"""With more than two channels, the delay of each against the source."""

from __future__ import annotations

from dataclasses import replace

from engine.delays.assess.assessment import Assessment, ChannelDelay
from engine.delays.procedures.watch import Watch
from engine.delays.procedures.whitened import estimate
from engine.delays.report.findings.answer import doubts
from engine.delays.setup.check import check
from engine.delays.setup.problem import load_problem
from engine.delays.setup.traces import signals
from engine.errors import InputError
from engine.method import Inputs


def other_channels(inputs: Inputs, main: Assessment, watch: Watch) -> list[ChannelDelay]:
    """Empty if there is only the one pair, or one trace. The spacing is that pair's alone."""
    settings, (source, observed) = main.problem.settings, main.problem.names
    names = [each.name for each in signals(inputs) if each.name != source]
    if len(names) < 2 or settings.procedure == "pulse-echo":
        return []
    procedure = "microphones" if main.microphones else "source"
    settings = replace(settings, procedure=procedure, spacing=None, track=False)
    found = []
    for number, name in enumerate(names):
        watch.say(f"Channel {number + 1:,} of {len(names):,}", number / len(names))
        try:
            fitted, own = main, replace(settings, observed=name)
            if name != observed:
                check(inputs, own)
                fitted = estimate(load_problem(inputs, own, watch.checkpoint), watch.aside())
        except InputError as error:
            found.append(ChannelDelay(name, None, str(error)))
        else:
            reason = next((each.text for each in doubts(fitted)), "")
            found.append(ChannelDelay(name, min(fitted.arrivals, default=None), reason))
    return found
