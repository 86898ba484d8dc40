"""Finds the plots and special editors of an analysis, by the name of its package."""

from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec

from engine.catalog import entry
from engine.result import Result
from engine.session.plan import Plan
from multifit_gui.panel.editor_choice import Editors
from multifit_gui.plots.figure import Page


def result_pages(kind: str, result: Result) -> Sequence[Page]:
    pages: Sequence[Page] = import_module(_module(kind, "plots")).pages(result)
    return pages


def setup_pages(plan: Plan) -> Sequence[Page]:
    """What to show while the settings are chosen; the plan may still have problems."""
    setup = getattr(import_module(_module(plan.analysis.kind, "plots")), "setup", None)
    usable = all(isinstance(each, entry(plan.analysis.kind).accepts) for each in plan.inputs.data)
    return setup(plan.inputs, plan.settings) if setup and plan.inputs.data and usable else ()


def special_editors(kind: str) -> Editors:
    name = _module(kind, "editors")
    return import_module(name).EDITORS if find_spec(name) else {}


def _module(kind: str, name: str) -> str:
    return f"multifit_gui.{entry(kind).package}.{name}"
