import dataclasses
import io
import json
import zipfile
from collections.abc import Mapping

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from engine import Array, Axis, InputError, Signal, Table
from engine.catalog import CATALOG
from engine.data import NumberColumn, TextColumn
from engine.errors import Stopped
from engine.session import Session, file
from engine.session.file import open_session, save_session
from engine.session.plan import plan, with_example

EXAMPLES = [(kind, each) for kind, about in CATALOG.items() for each in about.method.examples]


def assert_same(one, other):
    if dataclasses.is_dataclass(one):
        assert type(one) is type(other)
        for field in dataclasses.fields(one):
            assert_same(getattr(one, field.name), getattr(other, field.name))
    elif isinstance(one, np.ndarray):
        np.testing.assert_array_equal(one, other, strict=True)
    elif isinstance(one, Mapping):
        assert_same(sorted(one), sorted(other))
        assert_same([one[key] for key in one], [other[key] for key in one])
    elif isinstance(one, tuple | list):
        for ours, theirs in zip(one, other, strict=True):
            assert_same(ours, theirs)
    else:
        assert one == other


def some_of(count):
    return st.frozensets(st.integers(0, count - 1)) if count else st.just(frozenset())


@st.composite
def tables(draw):
    rows, columns = draw(st.integers(0, 6)), []
    for name in draw(st.lists(st.text(), min_size=1, max_size=4, unique=True)):
        if draw(st.booleans()):
            cells = draw(st.lists(st.text(), min_size=rows, max_size=rows))
            columns.append(TextColumn.of(name, cells, draw(st.text())))
        else:
            stray = {row: draw(st.text(min_size=1)) for row in draw(some_of(rows))}
            columns.append(NumberColumn(name, draw(arrays(float, rows)), stray, draw(st.text())))
    return Table(draw(st.text()), tuple(columns), draw(some_of(rows)))


@st.composite
def matrices(draw):
    values = draw(arrays(float, st.lists(st.integers(1, 3), min_size=2, max_size=3).map(tuple)))
    samples = Axis("sample", labels=tuple(draw(st.text()) for _ in values))
    axes = [
        Axis(draw(st.text()), tuple(np.arange(size) / 3), (), "nm") for size in values.shape[1:]
    ]
    return Array(draw(st.text()), values, (samples, *axes), draw(some_of(len(values))))


signals = st.builds(
    Signal,
    st.text(),
    arrays(st.sampled_from([np.float32, np.float64]), (5, 2)),
    st.floats(0.001, 1e9),
)


@given(st.lists(tables() | matrices() | signals, max_size=4))
def test_any_data_saved_and_opened_are_equal(tmp_path_factory, data):
    session, path = Session().add_data(data), tmp_path_factory.getbasetemp() / "any.multifit"
    save_session(session, path)
    reopened = open_session(path)
    assert_same(session, reopened)
    assert [each.checksum for each in reopened.data] == [each.checksum for each in session.data]


@pytest.mark.parametrize(("kind", "example"), EXAMPLES, ids=[each.title for _, each in EXAMPLES])
def test_a_fit_reopens_whole_and_fresh_and_refits_to_the_same_numbers(tmp_path, kind, example):
    session = with_example(Session(), kind, example)
    session = session.put_analysis(plan(session, session.analyses[0]).fit())
    save_session(session, tmp_path / "a.multifit")
    reopened = open_session(tmp_path / "a.multifit")
    assert_same(session, reopened)
    again = plan(reopened, reopened.analyses[0])
    assert not again.stale
    first = session.analyses[0].fitted.result
    np.testing.assert_allclose(
        again.result().table("statistics")["value"], first.table("statistics")["value"], rtol=1e-9
    )
    for (name, data_set), (truth, within) in example.expected.items():
        assert first.value(name, data_set) == pytest.approx(truth, abs=within)


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "work.multifit"
    save_session(with_example(Session(), "align", CATALOG["align"].method.examples[0]), path)
    return path


def rewrite(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    index = json.loads(members["session.json"])
    change(index, members)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (members | {"session.json": json.dumps(index)}).items():
            archive.writestr(name, content)


def test_a_damaged_file_is_refused_or_still_whole(saved):
    whole, original = saved.read_bytes(), open_session(saved)
    damaged = [whole[:length] for length in range(0, len(whole), 701)]
    for at in range(0, len(whole), 37):
        damaged.append(whole[:at] + bytes([whole[at] ^ 0x55]) + whole[at + 1 :])
    refused = 0
    for content in damaged:
        saved.write_bytes(content)
        try:
            assert_same(original, open_session(saved))
        except InputError as error:
            assert saved.name in str(error)
            refused += 1
    assert refused > len(damaged) / 2


def test_a_newer_file_says_to_update(saved):
    rewrite(saved, lambda index, _: index.update(version=99, program="9.0.0"))
    with pytest.raises(InputError, match=r"MultiFit 9\.0\.0.*Update"):
        open_session(saved)


def test_a_newer_setting_is_never_dropped_in_silence(saved):
    def change(index, _):
        index["program"] = "1.9.0"
        index["analyses"][0]["settings"]["novelty"] = 1

    rewrite(saved, change)
    with pytest.raises(InputError, match="Update"):
        open_session(saved)


def test_an_array_of_objects_is_refused(saved):
    content = io.BytesIO()
    np.save(content, np.array([{}] * 40))
    rewrite(saved, lambda _, members: members.update({"arrays/0.npy": content.getvalue()}))
    with pytest.raises(InputError, match="damaged"):
        open_session(saved)


def test_the_size_limit_holds_both_ways(saved, monkeypatch):
    session, before = open_session(saved), saved.read_bytes()
    monkeypatch.setattr(file, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more than"):
        open_session(saved)
    with pytest.raises(InputError, match="Remove some data"):
        save_session(session, saved)
    assert saved.read_bytes() == before


def test_a_stopped_save_leaves_the_old_file_and_nothing_else(saved):
    def stop(step):
        if step.fraction > 0.5:
            raise Stopped

    before = saved.read_bytes()
    with pytest.raises(Stopped):
        save_session(open_session(saved), saved, stop)
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]
