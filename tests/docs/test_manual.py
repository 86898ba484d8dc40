"""The manual against the program that it describes."""

import re
import runpy
import shlex
from importlib import import_module
from pathlib import Path

import pytest

from engine.catalog import CATALOG
from engine.data.readers.base import ReadOptions
from engine.settings import declared
from multifit_gui.cli.flags import Parser

DOCS = Path(__file__).parents[2] / "docs"
PAGES = [DOCS.parent / "README.md", *sorted(DOCS.glob("*.md"))]
SETTINGS = {about.package: about.method.settings for about in CATALOG.values()}
SETTINGS["files"] = ReadOptions


def text(page):
    return page.read_text(encoding="utf-8")


def links(page):
    return re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text(page))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_pictures_lead_somewhere(page):
    assert text(page).startswith("# ")
    for name, anchor in links(page):
        target = page.parent / name if name else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_index_lists_every_page():
    listed = {name for name, _ in links(DOCS / "index.md")} | {"index.md"}
    assert listed == {each.name for each in DOCS.glob("*.md")}


@pytest.mark.parametrize("name", SETTINGS)
def test_every_flag_is_explained(name):
    words = set(re.findall(r"--[\w-]+", " ".join(map(text, DOCS.glob(f"{name}*.md")))))
    assert {each.flag for each in declared(SETTINGS[name]).values()} - words == set()


def commands():
    whole = "\n".join(map(text, PAGES)).replace("\\\n", "")
    found = re.findall(r"(?:^|`)multifit (\w+ [^-][^`>#\n]+)", whole, re.MULTILINE)
    return [each for each in found if not re.search(r"FILE|SOURCE|DIR", each)]


@pytest.mark.parametrize("command", commands())
def test_the_commands_shown_are_understood(command):
    name, *words = shlex.split(command)
    parser = Parser(name, "")
    import_module(f"multifit_gui.cli.{'fit' if name in CATALOG else name}").declare(parser, name)
    options = parser.read(words if name == "read" else [*words, "--out", "results"])
    if name in CATALOG:
        assert parser.values(CATALOG[name].method.settings, options) or options.auto


def test_settings_not_named_after_their_flags_are_listed():
    every = [each for settings in SETTINGS.values() for each in declared(settings).values()]
    odd = {(each.flag, each.name) for each in every if each.flag[2:].replace("-", "_") != each.name}
    assert odd == set(re.findall(r"\| `(--[\w-]+)` \| `(\w+)`", text(DOCS / "python.md")))


def test_the_python_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    results = []
    for example in re.findall(r"```python\n(.*?)```", text(DOCS / "python.md"), re.DOTALL):
        Path("example.py").write_text(example, encoding="utf-8")
        results.append(runpy.run_path("example.py")["result"])
    curve, delay = results
    assert curve.value("Km") == pytest.approx(2, abs=0.2)
    assert Path("results/estimates.csv").exists()
    assert delay.table("paths")["delay_samples"][0] == pytest.approx(12, abs=0.05)
