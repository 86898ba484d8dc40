"""One fit from end to end, by the procedure that the settings choose."""

from __future__ import annotations

from engine.delays.procedures import periodic, plain
from engine.delays.procedures.channels import other_channels
from engine.delays.procedures.watch import Watch
from engine.delays.report.result import result
from engine.delays.settings import DelaySettings
from engine.delays.setup.problem import load_problem
from engine.method import Inputs
from engine.progress import Progress
from engine.result import Result


def fit(inputs: Inputs, settings: DelaySettings, progress: Progress) -> Result:
    watch = Watch(progress)
    watch.say("Reading the samples")
    problem = load_problem(inputs, settings, watch.checkpoint)
    if settings.procedure == "plain":
        return result(plain.fit(problem, watch))
    found = periodic.fit(problem, watch)
    found.channels = other_channels(inputs, found, watch)
    return result(found)
