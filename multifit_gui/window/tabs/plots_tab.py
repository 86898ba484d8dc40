"""The Plots tab: which pages the current analysis has to show, and what to say above them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer, Signal

from engine.prose import counted
from engine.result import Result
from engine.session.plan import Plan
from multifit_gui.displays import result_pages, setup_pages
from multifit_gui.document import Document
from multifit_gui.fitter import Fitter
from multifit_gui.plots.figure import Figure, Page
from multifit_gui.widgets import button, column
from multifit_gui.window.tabs.banner import Banner, what_next
from multifit_gui.window.tabs.picked_row import PickedRow
from multifit_gui.window.tabs.tab import Tab, placeholder

if TYPE_CHECKING:
    from multifit_gui.plots.pager import Pager


class PlotsTab(Tab):
    results_wanted = Signal()
    save_wanted = Signal(object)  # a figure and those beneath it
    copy_wanted = Signal(object)

    def __init__(self, document: Document, fitter: Fitter) -> None:
        super().__init__(document)
        self._fitter = fitter
        self._plan: Plan | None = None
        self._result: Result | None = None
        self._live = False
        self._setup: Sequence[Page] = ()
        self._fitted: Sequence[Page] = ()
        self._pager: Pager | None = None
        help = "Read the findings and the numbers."
        self._to_results = button("See the results", help, self.results_wanted.emit, "link")
        self.banner = Banner(self._to_results)
        self.picked = PickedRow(document)
        self._empty = placeholder()
        self._layout = column(self.banner, self._empty, self.picked, spacing=2)
        self._layout.setContentsMargins(4, 4, 4, 4)
        self._layout.setStretch(1, 1)
        self.setLayout(self._layout)
        fitter.changed.connect(self.refresh_if_shown)

    @property
    def pager(self) -> Pager:
        """Made on first use: pyqtgraph would slow the first window."""
        if self._pager is None:
            from multifit_gui.plots.pager import Pager

            self._pager = Pager()
            self._pager.save_wanted.connect(self.save_wanted)
            self._pager.copy_wanted.connect(self.copy_wanted)
            self._pager.canvas.row_picked.connect(self._row_picked)
            self._pager.canvas.settings_changed.connect(self.document.change_settings)
            self._layout.insertWidget(1, self._pager, 1)
        return self._pager

    def shown_figures(self) -> Sequence[Figure]:
        self.refresh()
        return self.pager.shown_figures()

    def has_something(self) -> bool:
        """Whether there is a plot to show, or about to be."""
        self.refresh()
        return bool(self._setup or self._fitted or self._fitter.running)

    def refresh_if_shown(self) -> None:
        # At the end of a fit, taking in the result and drawing it would make one long stall.
        if self._live and not self._fitter.running:
            QTimer.singleShot(0, self, super().refresh_if_shown)
        else:
            super().refresh_if_shown()

    def refresh(self) -> None:
        analysis = self.document.analysis
        plan = self.document.plan(analysis) if analysis else None
        running = analysis is not None and self._fitter.running == analysis.name
        result = analysis.fitted.result if analysis and analysis.fitted else None
        live = self._fitter.preview if running else None
        if (plan, live or result) != (self._plan, self._result):
            self._show_pages(plan, live or result, live is not None)
        if running:
            self.banner.say("note", "Fitting…")
        elif plan and result:
            remark = what_next(plan, self._fitter) if plan.stale else _more_warnings(result)
            self.banner.say_verdict(result, plan.stale, remark)
        else:
            self.banner.say("note", what_next(plan, self._fitter) if plan and self._setup else "")
        self._to_results.setVisible(result is not None and not running)
        empty = not self._setup and not self._fitted
        self.pager.setVisible(not empty)
        self._empty.setVisible(empty)
        waiting = what_next(plan, self._fitter) if plan else "Choose an analysis on the right."
        self._empty.setText("" if running else waiting)
        # Otherwise the plots are painted at their old size, and then again.
        for layout in (self._layout, self.pager.layout()):
            assert layout is not None
            layout.activate()

    def _show_pages(self, plan: Plan | None, result: Result | None, live: bool) -> None:
        before, new_result = self._plan, result is not self._result
        was_live, self._live = self._live, live
        self._plan, self._result = plan, result
        if plan is not before:
            self._setup = setup_pages(plan) if plan else ()
        if new_result:
            self._fitted = result_pages(plan.analysis.kind, result) if plan and result else ()
        same = bool(plan and before and plan.analysis.name == before.analysis.name)
        if new_result or not same:
            self._row_picked(None)
            self.pager.canvas.picked_row = None
        # While settings change their effect is in view; once there is a fit, that is.
        changed = same and plan and before and plan.settings != before.settings
        if self._setup and plan and plan.stale and not live and (changed or not same):
            among = self._setup
        elif live and same and was_live:  # the user may have turned to another page meanwhile
            among = ()
        else:
            among = self._fitted if self._fitted and (new_result or not same) else ()
        self.pager.show_pages([*self._fitted, *self._setup], among, keep=same)

    def _row_picked(self, row: int | None) -> None:
        plan, setting_up = self._plan, self.pager.page in self._setup
        if plan is None or row is None:
            self.picked.forget()
        elif setting_up or self.document.rows_unmoved(plan.analysis):
            self.picked.pick(plan.inputs.data, row)
        else:
            self.picked.forget()
            self.document.said.emit("The data have changed. Fit again to link points and rows.")


def _more_warnings(result: Result) -> str:
    count = sum(each is not result.findings[0] for each in result.warnings)
    return f"There {'is' if count == 1 else 'are'} {counted(count, 'warning')}." if count else ""
