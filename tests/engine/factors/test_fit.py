"""The examples, from their data to a saved session."""

from dataclasses import replace

import pytest

from engine.errors import Stopped
from engine.factors.examples import EXAMPLES
from engine.session import Session
from engine.session.file import open_session, save_session
from engine.session.plan import plan, with_example


def planned(example):
    session = with_example(Session(), "factors", example)
    return session, plan(session, session.analyses[0])


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda each: each.title)
def test_examples_give_their_truth_on_every_run_and_survive_saving(example, said, tmp_path):
    session, first = planned(example)
    done = first.fit()
    result = done.fitted.result
    assert result.converged and not said(result, "warning", "problem")
    assert all("simulated" in each.name for each in session.data)
    for key, (value, within) in example.expected.items():
        assert result.value(*key) == pytest.approx(value, abs=within)
    save_session(session.put_analysis(done), tmp_path / "s.multifit")
    opened = open_session(tmp_path / "s.multifit")
    again = plan(opened, opened.analyses[0])
    assert not again.stale
    assert [t.table.checksum for t in again.result().tables] == [
        t.table.checksum for t in result.tables
    ]


def test_every_stage_reports_and_so_can_be_stopped():
    example = replace(EXAMPLES[1], settings={**EXAMPLES[1].settings, "sweep": 2, "starts": 2})
    steps = []
    planned(example)[1].result(steps.append)
    stages = {step.text.split()[0].rstrip(":") for step in steps}
    assert stages >= {"Preparing", "Start", "Assessing", "Cross-validation", "Comparing"}

    def stop(step):
        if step.preview:
            raise Stopped

    with pytest.raises(Stopped):
        planned(example)[1].result(stop)
