from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QApplication

from engine.catalog import CATALOG
from engine.result import Estimate, Finding, Result, estimates_table


def first_grid(user):
    user.tab("Results")
    return next(iter(user.window.results_tab.view.grids.values()))


def show(document, result):
    """The plots, which a made-up result could not fill, are out of view."""
    document.parent().tabs.setCurrentIndex(2)
    fitted = replace(document.analysis.fitted, result=result)
    document.change(
        "Show", document.session.put_analysis(replace(document.analysis, fitted=fitted))
    )


def five_estimates(*values):
    rows = [
        Estimate(f"Parameter {n}", f"Compound {at}", value, 0.01, value - 0.02, value + 0.02)
        for n in range(5)
        for at, value in enumerate(values)
    ]
    return Result(True, (Finding("good", "Fitted."),), (estimates_table(rows, {}),))


@pytest.mark.parametrize(("kind", "at"), [*((kind, 0) for kind in CATALOG), ("curve", 1)])
def test_the_leading_table_is_in_view_without_scrolling(user, window, kind, at):
    window.analyses.start_example(kind, CATALOG[kind].method.examples[at])
    user.settle()
    grid = first_grid(user)
    assert grid.visibleRegion().boundingRect().height() == grid.height()
    assert grid.horizontalScrollBar().maximum() == 0


def test_a_wide_table_stacks_its_intervals_and_is_sorted_by_a_click(user, example):
    show(example, five_estimates(3.14159265, np.nan, -2.5))
    grid = first_grid(user)
    assert grid.horizontalScrollBar().maximum() == 0
    header = grid.horizontalHeader()
    user.click_at(header, QPoint(header.sectionPosition(1) + 30, 10))
    cells = [grid.cells.index(row, 1).data() for row in range(3)]
    assert cells == ["−2.500\n−2.520 to −2.480", "3.142\n3.122 to 3.162", ""]


def test_copy_gives_a_document_a_table_and_a_spreadsheet_every_digit(user, example):
    show(example, five_estimates(3.14159265))
    first_grid(user)
    user.click("Copy")
    copied, pasted = QApplication.clipboard().mimeData(), QTextDocument()
    pasted.setHtml(copied.html())
    (table,) = pasted.rootFrame().childFrames()
    row = [table.cellAt(1, at).firstCursorPosition().block().text() for at in range(3)]
    assert row == ["Compound 0", "3.142", "3.122 to 3.162"]
    digits = copied.text().splitlines()[1].split("\t")[1:4]
    assert list(map(float, digits)) == [3.14159265, 3.14159265 - 0.02, 3.14159265 + 0.02]
    user.click("Copy numbers")
    assert not QApplication.clipboard().mimeData().hasHtml()
    QApplication.clipboard().clear()


def test_the_rows_of_a_finding_are_excluded_by_a_click(user, example):
    outliers = Finding("warning", "Outliers.", {example.data.name: np.array([2, 5])}, True)
    result = example.analysis.fitted.result
    show(example, replace(result, findings=(result.findings[0], outliers)))
    user.tab("Results")
    user.click("Exclude them")
    assert example.data.excluded == {2, 5}
    user.press(Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier, on=user.window)
    assert not example.data.excluded
