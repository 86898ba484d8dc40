"""One verdict, with the answer, opens every view of a result."""

from dataclasses import replace

import pytest
from python_calamine import CalamineWorkbook

from engine.export.report import report_html
from engine.export.summary import summary_of
from engine.export.workbook import write_workbook
from engine.result import VERDICT_WORDS, Finding
from multifit_gui.window.results.comparison import ComparisonDialog

ANSWER = Finding("good", "The gain is 2.0, 1.9 to 2.1.")


def with_findings(analysis, *findings):
    result = replace(analysis.fitted.result, findings=findings)
    return replace(analysis, fitted=replace(analysis.fitted, result=result))


@pytest.mark.parametrize(
    ("level", "verdict", "tint"),
    [("note", "good", "good"), ("warning", "warning", "warning"), ("problem", "problem", "danger")],
)
def test_tabs_report_and_workbook_agree(user, window, example, tmp_path, level, verdict, tint):
    analysis = with_findings(example.analysis, ANSWER, Finding(level, "Something else."))
    example.change("Findings", example.session.put_analysis(analysis))
    words = VERDICT_WORDS[verdict]
    for name, tab in (("Plots", window.plots_tab), ("Results", window.results_tab)):
        user.tab(name)
        assert (tab.banner.verdict.text(), tab.banner.property("role")) == (words, tint)
        assert user.texts(tab).count(ANSWER.text) == 1
    summary = summary_of(example.session, analysis)
    html = report_html(summary, [])
    assert html.index(words) < html.index(ANSWER.text) < html.index("Something else.")
    assert ('class="good"' in html) == (verdict == "good")
    write_workbook(summary, tmp_path / "r.xlsx")
    with CalamineWorkbook.from_path(str(tmp_path / "r.xlsx")) as book:
        assert [words, ANSWER.text] in book.get_sheet_by_index(0).to_python()


def test_a_stale_result_is_not_green(user, window, example):
    example.change("Good", example.session.put_analysis(with_findings(example.analysis, ANSWER)))
    example.change("Exclude", example.session.put_data(replace(example.data, excluded={0})))
    assert window.plots_tab.banner.property("role") == "warning"
    assert 'class="good"' not in report_html(summary_of(example.session, example.analysis), [])


def test_a_comparison_is_no_better_than_the_worse_fit(user, window, example):
    good = with_findings(example.analysis, ANSWER)
    doubtful = with_findings(good, ANSWER, Finding("warning", "Something else."))
    example.change("Copy", example.session.put_analysis(good).add_analysis(doubtful))
    dialog = ComparisonDialog(window, example)
    dialog.show()
    assert user.texts(dialog).count(ANSWER.text) == 2
    assert VERDICT_WORDS["warning"] in user.texts(dialog)
    assert VERDICT_WORDS["good"] not in user.texts(dialog)
    dialog.close()
