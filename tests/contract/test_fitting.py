"""What every analysis promises of a fit."""

import re
from dataclasses import replace

import numpy as np
import pytest

from engine import Array, Signal, Table
from engine.data import NumberColumn, TextColumn
from engine.errors import Stopped
from engine.session.plan import plan

# Cross-validation deals the rows out by their place, and the statistics count iterations.
BY_PLACE = {"comparison", "comparison_by_set", "parameters", "statistics"}


def test_an_example_says_that_it_is_simulated_and_gives_its_truth(run):
    assert all("simulated" in each.name for each in run.session.data)
    assert run.example.expected
    for key, (truth, within) in run.example.expected.items():
        assert run.result.value(*key) == pytest.approx(truth, abs=within), key


def test_the_answer_comes_first_and_the_rest_from_worst_to_best(run):
    answer, *rest = run.result.findings
    assert re.search(r"\d", answer.text)
    assert not any("onverged in" in each.text for each in run.result.findings)
    assert run.result.value("iterations") >= 1
    ranks = [{"problem": 0, "warning": 1}.get(each.level, 2) for each in rest]
    assert ranks == sorted(ranks)


def test_an_example_is_ready_to_use_and_a_fit_under_way_is_not(run):
    assert (run.result.verdict, [each.text for each in run.result.warnings]) == ("good", [])
    assert run.preview.verdict == "problem"


def test_stop_is_obeyed_at_once_early_or_late(run):
    count = sum(text != run.steps[-1] for text in run.steps)  # the rest record the data
    assert count >= 3
    planned = plan(run.unfitted, run.unfitted.analyses[0])
    for last in (1, count // 4 + 1, 3 * count // 4):
        heard = []

        def stop(step, heard=heard, last=last):
            heard.append(step.text)
            if len(heard) == last:
                raise Stopped

        with pytest.raises(Stopped):
            planned.result(stop)
        assert len(heard) == last


def rearranged(data):
    """The same measurements, put down another way."""
    if isinstance(data, Signal):  # instants have an order, but which wire is which is arbitrary
        return replace(data, samples=-data.samples)
    order = np.random.default_rng(1).permutation(len(data))
    if np.array_equal(order, np.arange(len(data))):
        order = order[::-1]
    if isinstance(data, Array):
        samples, *others = data.axes
        samples = replace(samples, values=(), labels=tuple(samples.text(at) for at in order))
        return Array(data.name, data.values[order], (samples, *others))
    return Table(data.name, tuple(column.take(order) for column in data.columns))


def by_label(table):
    """Each column of numbers, with the rows in the order of their labels and then their values."""
    labels = [table[each.name] for each in table.columns if isinstance(each, TextColumn)]
    numbers = {c.name: c.values for c in table.columns if isinstance(c, NumberColumn)}
    numbers.pop("row", None)
    keys = [*labels, *numbers.values()]
    order = sorted(range(len(table)), key=lambda row: [each[row] for each in keys])
    return {name: values[order] for name, values in numbers.items()}


def test_the_order_of_rows_and_samples_and_the_sign_of_recordings_do_not_matter(run):
    session = run.unfitted
    for data in plan(session, session.analyses[0]).inputs.data:
        session = session.put_data(rearranged(data))
    again = plan(session, session.analyses[0]).result()
    assert again.verdict == run.result.verdict
    names = [each.table.name for each in run.result.tables if not each.long]
    for name in [name for name in names if name not in BY_PLACE]:
        ours, theirs = by_label(run.result.table(name)), by_label(again.table(name))
        assert ours.keys() == theirs.keys()
        for column, values in ours.items():
            floor = 1e-5 * np.abs(values[np.isfinite(values)]).max(initial=0)
            np.testing.assert_allclose(
                theirs[column], values, 1e-4, floor, err_msg=f"{name}: {column}"
            )
