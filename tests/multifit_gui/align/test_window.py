"""Aligning in the window, with the mouse and the keyboard."""

import pandas as pd
import pytest
from PySide6.QtCore import Qt
from pytest import approx

import engine
from engine import Table
from engine.align.examples import SCALES, three_scales
from multifit_gui.align.plots import pages
from multifit_gui.plots.figure import Points
from tests.engine.align import studies
from tests.engine.align.problems import chain, changed, estimates, fit, random_tables

PAGES = [
    "Alignment",
    "Iterations",
    "Intervals",
    "Did it help?",
    "Parameters",
    "Does r² matter?",
    "Scales",
]


def begin(user, *files):
    user.drop(*files)
    user.click("Import")
    user.click("Align data sets")


def result_in(window):
    return window.document.analysis.fitted.result


def whole_job(user, open_window, files, folder):
    """Import, fit, look at everything, export, and open the export; the gains that it holds."""
    window = user.window
    begin(user, *files)
    user.click("Fit")
    result, pager = result_in(window), window.plots_tab.pager
    pages = [page.title for page in pager.pages]
    assert set(PAGES) <= set(pages)
    for title in pages:
        user.tab(title)
        assert pager.page.title == title
        assert not pager.canvas.grab().isNull()
    user.tab("Results")
    assert all(finding.text in user.texts() for finding in result.findings)
    grids = window.results_tab.view.grids
    assert {"estimates", "statistics_by_set", "comparison", "points"} <= set(grids)
    cells, across = grids["points"].cells, Qt.Orientation.Horizontal
    assert "Corrected score" in [cells.headerData(at, across).replace("\n", " ") for at in range(3)]

    folder.mkdir()
    user.will_pick(folder)
    user.menu("File", "Export", "Results as CSV files…")
    assert len(pd.read_csv(folder / "points.csv")) == result.value("points")

    later = open_window()
    later.drop(folder / "session.multifit")
    document = later.window.document
    assert estimates(result_in(later.window)) == estimates(result)
    assert not document.plan(document.analysis).stale
    assert [page.title for page in later.window.plots_tab.pager.pages] == pages
    table = pd.read_csv(folder / "estimates.csv")
    assert table["ci_low"].notna().all()
    return table["value"][table["name"] == "gain"].tolist()


def test_the_whole_job_on_real_scores(user, open_window, ntia, tmp_path):
    gains = whole_job(user, open_window, [ntia], tmp_path / "out")
    assert gains == approx([1, 0.841683, 0.035582, 0.399785, 0.664865], abs=1e-6)


def test_the_whole_job_on_simulated_scores(user, open_window, as_files, tmp_path):
    five, slider, impairment = three_scales()
    files = as_files(
        [Table(name, t.columns) for name, t in zip("ABC", (five, slider, impairment), strict=True)]
    )
    assert whole_job(user, open_window, files, tmp_path / "out") == approx(
        [1, 0.05, -0.042], rel=0.05
    )


def test_the_slider_replays_from_before_to_after(user, window):
    user.click(window.start_page.example_buttons["align"])
    pager, scores = window.plots_tab.pager, window.document.session.data[1]["rating"]

    def second_lab():
        layers = pager.canvas.figures[-1].layers
        return next(
            each.y for each in layers if isinstance(each, Points) and each.label == SCALES[1]
        )

    assert second_lab().std() == approx(0.05 * scores.std(), rel=0.1)
    user.press(Qt.Key.Key_Home, on=pager.slider)
    assert pager.caption.text() == "Before"
    assert second_lab() == approx(1 + scores / 25)


def test_columns_scales_and_costs_are_chosen_in_the_panel(user, window, as_files):
    a, b, c = random_tables()
    begin(user, *as_files([a, changed(b, p2=None, grain=b["p2"]), c]))
    user.tick(user.setting("parameters").list, "p2")
    assert not window.panel.fit_button.isEnabled()
    assert '"B" has no column "p2"' in user.texts()
    user.choose(user.setting("match").boxes["B", "p2"], "grain")
    user.choose(user.setting("reference"), "C")
    user.type_in(user.setting("scale").editors["B"].boxes[1], "6")
    user.type_in(user.setting("set_ratio").editors["A"], "4")
    user.choose(user.setting("costs"), "From a column of costs")
    user.choose(user.setting("step"), "As in NTIA's tool (JEM)")
    user.click("Fit")
    chosen = {"reference": "C", "scale": {"B": (1, 6)}, "set_ratio": {"A": 4}, "step": "jem"}
    expected = fit([a, b, c], costs="column", **chosen)
    assert estimates(result_in(window)) == approx(estimates(expected))


@pytest.fixture
def fitted(user, as_files):
    begin(user, *as_files(random_tables()))
    assert not user.setting("predict").calculator.isEnabled()
    user.click("Fit")


def test_the_calculator_predicts_and_converts_as_one_types(user, fitted):
    new = Table.of("New", {"p1": [0.5], "p2": [0.25], "p3": [0.75]})
    asked = {"predict": new, "convert_scores": 3, "from_set": "B", "to_set": "C"}
    expected = engine.fit("align", random_tables(), auto=True, **asked)
    user.click("Calculator…")
    sheet = user.top().predicting
    for box, text in zip(sheet.boxes, ("0.5", "0,25", "0.75"), strict=True):
        user.type_in(box, text)
    predicted = expected.table("predictions")["predicted"][0]
    assert float(sheet.answers["C"].text()) == approx(predicted, abs=1e-3)
    assert not sheet.warning.text()
    user.type_in(sheet.boxes[1], "7")
    assert 'Outside the fitted range, where the model is untested: "p2"' in user.texts()
    user.type_in(sheet.boxes[1], "much")
    assert "p2 must be a number" in user.texts()
    assert not sheet.answers["C"].text()

    user.tab("Convert a score")
    sheet = user.top().converting
    user.choose(sheet.source, "B")
    user.type_in(sheet.box, "3")
    converted = expected.table("converted_scores")["converted"][0]
    assert float(sheet.answers["C"].text()) == approx(converted, abs=1e-3)
    user.type_in(sheet.box, "30")
    assert "Outside the fitted range" in user.texts()
    user.click("Close")


def test_a_dropped_table_is_predicted(user, window, fitted, as_files):
    new = Table.of("New", {"p1": [0.5, 3], "p2": [0.2, 0.3], "third": [0.7, 0.1]})
    user.drop(*as_files([new]))
    user.click("Import")
    user.choose(user.setting("predict"), "New")
    user.choose(user.setting("match").boxes["New", "p3"], "third")
    user.click("Fit")
    user.tab("Results")
    assert "outside the fitted range" in user.texts()
    expected = engine.fit(
        "align", random_tables(), auto=True, predict=changed(new, p3=new["third"])
    )
    found = result_in(window).table("predictions")["predicted"]
    assert found == approx(expected.table("predictions")["predicted"])


def test_a_published_folder_is_paired_checked_and_fitted_in_four_clicks(user, window, tmp_path):
    rows = studies.study(sources=10, levels=3, viewers=8)
    studies.column_for_each_viewer(rows, tmp_path / "study")
    studies.write(rows[["test", "clip", *studies.METRICS]][1:], tmp_path / "study" / "metrics.csv")
    begin(user, tmp_path / "study")
    dialog = user.top()
    assert [dialog.overview.item(0, at).text() for at in (0, 2, 4)] == [
        "north",
        "metrics",
        "29 of 30",
    ]
    assert dialog.unmatched.item(0, 2).text() == rows["clip"][0]
    user.click("Remove each viewer's bias, and count steady viewers more")
    user.press(Qt.Key.Key_Return, on=dialog)
    user.click("Fit")
    analysis = window.document.analysis
    assert (analysis.data, analysis.settings.score) == (tuple(studies.TRUTH), "mos_weighted")
    assert result_in(window).value("gain", "south") == approx(0.05, rel=0.2)
    assert window.document.session.data_set("Not matched in the pairing") is not None
    user.click("Undo")
    user.click("Undo")
    assert len(window.document.session.data) == 4


def test_the_pairing_can_be_declined(user, window, cases):
    begin(user, *(cases / "align" / f"votes_{name}.csv" for name in ("north", "south")))
    user.click("Use the files as they are")
    assert len(window.document.session.data) == 2
    assert window.document.plan(window.document.analysis).settings.parameters == ("metric",)


def test_the_ticks_show_what_was_chosen_and_a_click_takes_over(user, window, cases):
    begin(user, cases / "align" / "source_not_guessed.csv")
    user.click("Fit")
    assert "1 chosen from 9" in user.texts()
    user.tick(user.setting("parameters").list, "texture_0")
    settings = window.document.analysis.settings
    assert (settings.parameters, settings.choose) == (("metric", "texture_0"), False)


def test_tests_with_no_parameters_are_linked_drawn_and_converted(user, window, cases):
    begin(user, cases / "align" / "anchors_only.csv")
    user.click("Fit")
    pager = window.plots_tab.pager
    for title in ("Scales", "Intervals", "Shared stimuli"):
        user.tab(title)
        assert pager.canvas.figures
    user.click(user.setting("predict").calculator)
    sheet = user.top().converting
    user.choose(sheet.source, "C")
    user.type_in(sheet.box, "50")
    assert float(sheet.answers["B"].text()) == approx(50 * 0.0489 - 0.148, abs=0.005)
    user.type_in(sheet.box, "0")
    assert "beyond the scale" in sheet.answers["B"].text()
    user.click("Close")


def test_votes_become_scores_by_hand(user, window, cases):
    user.drop(cases / "align" / "votes_north.csv")
    user.click("Import")
    user.will_click("Make scores")
    user.menu("Data", "Votes to scores…")
    scores = window.document.data
    assert scores.names == ("clip", "MOS", "metric", "sd", "votes", "ci", "mos_weighted")


def test_files_that_were_imported_one_by_one_are_paired_too(user, window, cases):
    for name in ("scores", "model"):
        user.drop(cases / "align" / f"twokey_{name}.csv")
        user.click("Import")
    user.click("Align data sets")
    user.click("Use these tests")
    user.click("Fit")
    assert len(result_in(window).table("sets")) == 4


def test_the_ticked_tests_are_in_view_and_counted_below_their_files(user, window, tmp_path):
    studies.folder_for_each_kind(studies.study(sources=4), tmp_path)
    begin(user, tmp_path)
    user.click("Use these tests")
    ticks = window.panel.data_list
    for name in studies.TRUTH:
        assert (
            ticks.viewport()
            .rect()
            .contains(ticks.visualItemRect(ticks.item(ticks.names.index(name))))
        )
    assert window.panel.data_count.text() == "3 of 12 ticked"


def test_a_small_test_is_drawn_over_a_crowd():
    small, large = random_tables(sets=2, rows=(30, 31))[0], random_tables(rows=(900, 901))[1]
    figure = pages(fit([small, large]))[0].figures(0)[1]
    assert [each.label for each in figure.layers if isinstance(each, Points)] == ["B", "A"]


def test_parameters_show_only_where_there_are_some_to_link_by(user, window, as_files):
    begin(user, *as_files(chain()))
    assert not window.panel.form.fields["parameters"].isVisible()
    user.click("Fit")
    assert result_in(window).converged


def test_a_folder_of_tests_is_chosen_from_the_start_page(user, window, tmp_path):
    studies.folder_for_each_test(studies.study(sources=4), tmp_path)
    user.will_pick(tmp_path)
    user.click(window.start_page.folder_buttons["align"])
    user.click("Import")
    user.click("Use these tests")
    assert window.document.analysis.data == tuple(studies.TRUTH)
