"""Every example of every analysis in the catalogue, fitted once for all the tests here."""

from typing import NamedTuple

import pytest

from engine.catalog import CATALOG
from engine.method import Example
from engine.result import Result
from engine.session import Analysis, Session
from engine.session.plan import plan, with_example

EXAMPLES = [(kind, each) for kind, about in CATALOG.items() for each in about.method.examples]


class Run(NamedTuple):
    example: Example
    unfitted: Session
    session: Session
    analysis: Analysis
    result: Result
    steps: list[str]
    preview: Result | None


@pytest.fixture(scope="session", params=EXAMPLES, ids=[f"{k}: {e.title}" for k, e in EXAMPLES])
def run(request):
    kind, example = request.param
    unfitted = with_example(Session(), kind, example)
    steps, previews = [], []

    def watch(step):
        steps.append(step.text)
        if step.preview and not previews:
            previews.append(step.preview())

    analysis = plan(unfitted, unfitted.analyses[0]).fit(watch)
    session, result = unfitted.put_analysis(analysis), analysis.fitted.result
    return Run(example, unfitted, session, analysis, result, steps, next(iter(previews), None))
