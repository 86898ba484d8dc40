import threading
from dataclasses import replace

import pytest

from engine.align import method
from engine.progress import Step


@pytest.fixture
def example(user, window):
    """The window on the fitted example of the INLS paper."""
    window.analyses.start_example("align", method.METHOD.examples[1])
    user.settle()
    return window.document


@pytest.fixture
def slow_fits(monkeypatch):
    """Alignments go on until they are stopped, or this event is set."""
    release, real = threading.Event(), method.METHOD

    def fit(inputs, settings, progress):
        while not release.wait(0.005):
            progress(Step("Still fitting"))
        return real.fit(inputs, settings, progress)

    monkeypatch.setattr(method, "METHOD", replace(real, fit=fit))
    yield release
    release.set()
