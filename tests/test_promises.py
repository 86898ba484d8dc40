"""What every later release must keep: the names that programs use, and saved sessions."""

import inspect
from functools import cache
from importlib import import_module
from pathlib import Path

import pytest

import engine
from engine.catalog import CATALOG
from engine.curves.library import LIBRARY
from engine.data.readers.base import ReadOptions
from engine.session.file import FORMAT_VERSION, open_session
from engine.session.plan import plan
from engine.setting_kinds import Choice
from engine.settings import declared
from multifit_gui.cli.commands import NAMES, window_parser
from multifit_gui.cli.flags import Parser
from multifit_gui.exporting.report import write_report

HERE = Path(__file__).parent
SESSIONS = sorted((HERE / "sessions").glob("*.multifit"))
saved = cache(open_session)


def public_names():
    callables = {name: getattr(engine, name) for name in engine.__all__}
    callables |= {"Table.of": engine.Table.of}
    callables |= {f"Result.{name}": getattr(engine.Result, name) for name in ("table", "value")}
    for name, each in callables.items():
        yield f"python {name}"
        if each not in (engine.Table, engine.Result, engine.InputError):  # users do not build these
            # A new keyword moves no other argument, so keywords are counted last.
            every = inspect.signature(each).parameters.values()
            ordered = sorted(every, key=lambda a: a.kind is a.KEYWORD_ONLY)
            arguments = (a.name for a in ordered if a.name != "self")
            yield from (f"python {name} argument {at} {a}" for at, a in enumerate(arguments, 1))
    classes = {kind: about.method.settings for kind, about in CATALOG.items()}
    for kind, settings in (classes | {"read": ReadOptions}).items():
        for each in declared(settings).values():
            yield f"{kind} setting {each.name} {each.flag}"
            if isinstance(each.kind, Choice):
                yield from (f"{kind} choice {each.name} {option}" for option in each.kind.options)
    yield from (f"curve model {name} {entry.formula}" for name, entry in LIBRARY.items())
    yield from (f"multifit {flag}" for flag in window_parser()._option_string_actions)
    for name in NAMES:
        parser = Parser(name, "")
        parser.add_settings = lambda *_: None  # they are listed above
        import_module(f"multifit_gui.cli.{'fit' if name in CATALOG else name}").declare(
            parser, name
        )
        yield from (f"multifit {name} {flag}" for flag in parser._option_string_actions)


def test_names_are_kept_and_new_ones_are_added_on_purpose():
    released = set((HERE / "released.txt").read_text(encoding="utf-8").splitlines())
    now = set(public_names())
    assert released - now == set(), "Programs rely on these. Put them back."
    assert now - released == set(), "If these are to be kept for good, add them to released.txt."


def test_there_is_a_saved_session_of_each_format():
    assert {each.stem for each in SESSIONS} == {f"format-{n + 1}" for n in range(FORMAT_VERSION)}
    for path in SESSIONS:
        assert {each.kind for each in saved(path).analyses} == set(CATALOG)


def rows_of(result, name):
    table = result.table(name)
    keys = zip(table["name"], table["data_set"], strict=True)
    return dict(zip(keys, table["value"], strict=True))


@pytest.mark.parametrize(
    ("path", "name"),
    [(path, each.name) for path in SESSIONS for each in saved(path).analyses],
    ids=lambda value: getattr(value, "stem", value),
)
def test_a_released_session_draws_and_refits_to_the_same_tables(path, name, qapp, tmp_path):
    analysis = saved(path).analysis(name)
    planned, then = plan(saved(path), analysis), analysis.fitted.result
    assert not planned.stale
    now = planned.result()
    for each in then.tables:
        assert set(each.table.names) <= set(now.table(each.table.name).names)
        if each.table.name in ("estimates", "statistics"):
            assert rows_of(then, each.table.name).keys() <= rows_of(now, each.table.name).keys()
    main = {"factors": "scores", "delay": "paths"}.get(analysis.kind, "estimates")
    column = "value" if main == "estimates" else then.table(main).names[1]
    assert now.table(main)[column] == pytest.approx(then.table(main)[column], rel=1e-4, abs=1e-6)
    write_report(saved(path), analysis, tmp_path / "report.html")
    assert "data:image" in (tmp_path / "report.html").read_text(encoding="utf-8")
