from dataclasses import replace
from html.parser import HTMLParser

from engine.data import Table
from engine.export.report import report_html
from engine.export.summary import NOT_CONVERGED, STALE, summary_of
from engine.export.tables.printed import MOST_ROWS, printed_tables
from engine.result import Result, ResultTable, Statistic, statistics_table
from engine.version import VERSION


def texts_of(summary):
    texts, parser = [], HTMLParser()
    parser.handle_data = texts.append
    parser.feed(report_html(summary, []))
    return texts


def test_a_report_holds_all_that_a_reader_needs_with_names_as_text(session):
    summary = summary_of(session, replace(session.analyses[0], name="<i>A & B</i>"))
    texts, result = texts_of(summary), summary.result
    assert {"<i>A & B</i>", "<b>x</b>", "=1+1", "Score", "mos", result.methods} <= set(texts)
    assert {each.text for each in result.findings} <= set(texts)
    assert all(each.checksum in "".join(texts) for each in session.data)
    assert VERSION in summary.byline and summary.byline in texts
    assert "x" not in texts and not {STALE, NOT_CONVERGED} & set(texts)


def test_a_stale_report_says_so_and_names_the_data_that_were_fitted(session, doubtful):
    texts = texts_of(summary_of(doubtful, doubtful.analyses[0]))
    assert texts.index(STALE) < texts.index(NOT_CONVERGED) < texts.index("Do not use")
    assert session.data[0].checksum in "".join(texts) and "changed since" in texts


def test_statistics_get_a_row_for_each_data_set():
    rows = [("points", "", 30), ("points", "A", 10), ("rmse", "A", 0.5), ("points", "B", 20)]
    result = Result(True, tables=(statistics_table(map(Statistic._make, rows), {}),))
    whole, sets = ([c.cells for c in each.parts[0]] for each in printed_tables(result)[0])
    assert whole == [["Points fitted"], ["30"]] and sets == [["A", "B"], ["10", "20"], ["0.5", ""]]


def test_numbers_are_typeset_and_labels_that_look_like_them_are_not(session):
    shown = ResultTable(Table.of("t", {"label": ["-1e-07"], "x": [-1.5e-7]}), "T")
    summary = replace(summary_of(session, session.analyses[0]), result=Result(True, (), (shown,)))
    html = report_html(summary, [])
    assert ">-1e-07<" in html and ">−1.5 × 10⁻⁷<" in html


def test_a_wide_table_is_whole_and_a_long_one_says_that_it_is_cut(session):
    wide = Table.of("w", {"name": ["row"], **{f"c{n}": [n + 0.5] for n in range(20)}})
    long = Table.of("l", {"n": range(1000, 1001 + MOST_ROWS)})
    result = Result(True, tables=(ResultTable(wide, "Wide"), ResultTable(long, "Long")))
    texts = texts_of(replace(summary_of(session, session.analyses[0]), result=result))
    assert {f"{n}.5" for n in range(20)} <= set(texts) and texts.count("row") > 1
    assert str(1000 + MOST_ROWS) not in texts and any("start of a table" in each for each in texts)
