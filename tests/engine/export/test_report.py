from dataclasses import replace
from html.parser import HTMLParser

from engine.data import Table
from engine.export.account import NOT_CONVERGED, STALE, account_of
from engine.export.report import MOST_ROWS, report_html
from engine.result import Result, ResultTable
from engine.version import VERSION


def texts_of(account):
    texts, parser = [], HTMLParser()
    parser.handle_data = texts.append
    parser.feed(report_html(account, []))
    return texts


def test_a_report_holds_all_that_a_reader_needs_with_names_as_text(session):
    account = account_of(session, replace(session.analyses[0], name="<i>A & B</i>"))
    texts, result = texts_of(account), account.result
    assert {"<i>A & B</i>", "<b>x</b>", "=1+1", "Score", "mos", result.methods} <= set(texts)
    assert {each.text for each in result.findings} <= set(texts)
    assert {each.checksum for each in session.data} <= set(texts)
    assert VERSION in account.byline and account.byline in texts
    assert "x" not in texts and not {STALE, NOT_CONVERGED} & set(texts)


def test_a_stale_report_says_so_and_names_the_data_that_were_fitted(session, doubtful):
    texts = texts_of(account_of(doubtful, doubtful.analyses[0]))
    assert texts.index(STALE) < texts.index(NOT_CONVERGED) < texts.index("Findings")
    assert session.data[0].checksum in texts and "changed since" in texts


def test_a_wide_table_is_whole_and_a_long_one_says_that_it_is_cut(session):
    wide = Table.of("w", {"name": ["row"], **{f"c{n}": [n + 0.5] for n in range(20)}})
    long = Table.of("l", {"n": range(1000, 1001 + MOST_ROWS)})
    result = Result(True, tables=(ResultTable(wide, "Wide"), ResultTable(long, "Long")))
    texts = texts_of(replace(account_of(session, session.analyses[0]), result=result))
    assert {f"{n}.5" for n in range(20)} <= set(texts) and texts.count("row") == 3
    assert str(1000 + MOST_ROWS) not in texts and any("start of a table" in each for each in texts)
