"""The Plots tab: which pages the current analysis has to show, and what to say above them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QHideEvent

from engine.prose import counted
from engine.result import Result
from engine.session import Session
from engine.session.plan import Plan
from multifit_gui.controls.widgets import button, column, finish_typing
from multifit_gui.displays import result_pages, setup_pages
from multifit_gui.document import Document
from multifit_gui.fitter import Fitter
from multifit_gui.plots.figure import Page
from multifit_gui.window.tabs.banner import Banner, what_next
from multifit_gui.window.tabs.picked_row import PickedRow
from multifit_gui.window.tabs.tab import Tab, placeholder

if TYPE_CHECKING:
    from multifit_gui.plots.pager import Pager
    from multifit_gui.plots.picking import Target
    from multifit_gui.styling.editor.panel import StylePanel
    from multifit_gui.styling.styler import Editable


class PlotsTab(Tab):
    results_wanted = Signal()
    save_wanted = Signal(object)  # which stack of the page, or None for all
    copy_wanted = Signal(object)
    styling_changed = Signal()

    def __init__(self, document: Document, fitter: Fitter) -> None:
        super().__init__(document)
        self._fitter = fitter
        self._plan: Plan | None = None
        self._result: Result | None = None
        self._live = False
        self._setup: Sequence[Page] = ()
        self._fitted: Sequence[Page] = ()
        self._pager: Pager | None = None
        self._drawn_from = Session()
        self._style_panel: StylePanel | None = None
        self.styling = False  # whether the style panel stands in the place of the settings
        help = "Read the findings and the numbers."
        self._to_results = button("See the results", help, self.results_wanted.emit, "link")
        self.banner = Banner(self._to_results)
        self.picked = PickedRow(document, lambda: self._style(self.pager.canvas.picked))
        self._empty = placeholder()
        self._layout = column(self.banner, self._empty, self.picked, spacing=2)
        self._layout.setContentsMargins(4, 4, 4, 4)
        self._layout.setStretch(1, 1)
        self.setLayout(self._layout)
        fitter.changed.connect(self.refresh_if_shown)
        fitter.began.connect(self._stop_styling)

    @property
    def pager(self) -> Pager:
        """Made on first use: pyqtgraph would slow the first window."""
        if self._pager is None:
            from multifit_gui.plots.pager import Pager
            from multifit_gui.styling.styler import Styler

            self._pager = Pager(Styler(self.document))
            self._pager.style_wanted.connect(self._style)
            self._pager.drawn.connect(self._show_style)
            self._pager.save_wanted.connect(self.save_wanted)
            self._pager.copy_wanted.connect(self.copy_wanted)
            self._pager.canvas.row_picked.connect(self._row_picked)
            self._pager.canvas.settings_changed.connect(self.document.change_settings)
            self._pager.canvas.settings_changed.connect(self._stop_styling)
            self._layout.insertWidget(1, self._pager, 1)
        return self._pager

    @property
    def style_panel(self) -> StylePanel:
        if self._style_panel is None:
            from multifit_gui.styling.editor.panel import StylePanel

            self._style_panel = StylePanel()
            self._style_panel.edited.connect(self.pager.restyle)
            self._style_panel.said.connect(self.document.said)
            self._style_panel.closed.connect(self._stop_styling)
        return self._style_panel

    def shown_figures(self) -> Editable:
        from multifit_gui.styling.sheet import Sheet
        from multifit_gui.styling.styler import Editable

        def sheet() -> Sheet:
            self.refresh()
            return self.pager.canvas.as_zoomed()

        finish_typing()
        return Editable(sheet, self.pager.restyle)

    def open_set(self, name: str) -> None:
        self.refresh()
        self.pager.open_set(name)

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._stop_styling()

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
        # A composed figure also depends on other analyses.
        composed = (
            analysis and analysis.compositions and self.document.session is not self._drawn_from
        )
        if composed or (plan, live or result) != (self._plan, self._result):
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
        same_data = self.document.session.data is self._drawn_from.data
        self._drawn_from = self.document.session
        if plan is not before and not (same_data and _restyled(before, plan)):
            self._setup = setup_pages(plan) if plan else ()
        if new_result:
            self._fitted = result_pages(plan.analysis.kind, result) if plan and result else ()
        same = bool(plan and before and plan.analysis.name == before.analysis.name)
        if not same:
            self._stop_styling()
        if new_result or not same:
            self._row_picked(None)
            self.pager.canvas.picked_row = None
        # While settings change their effect is in view; once there is a fit, that is.
        changed = same and plan and before and plan.settings != before.settings
        if self._setup and plan and plan.stale and not live and (changed or not same):
            among = self._setup
        elif live and same and was_live:  # the user may have turned to another page meanwhile
            among = ()
        elif was_live and self._fitted and self._fitted[0].opens:  # a gallery comes only at the end
            among = self._fitted[:1]
        else:
            among = self._fitted if self._fitted and (new_result or not same) else ()
        self.pager.composable = () if live else self._fitted
        compositions = plan.analysis.compositions if plan and result and not live else ()
        composed = (Page(each.name, lambda _: ()) for each in compositions)
        self.pager.show_pages([*self._fitted, *self._setup, *composed], among, keep=same)

    def _style(self, target: Target | None) -> None:
        if target is not None and self.pager.canvas.figures:
            self.styling = True
            self._show_style()
            self.styling_changed.emit()
            self.style_panel.select(target)

    def _show_style(self) -> None:
        if self.styling and self.pager.canvas.figures:
            self.style_panel.show_sheet(self.pager.canvas.sheet)
        else:
            self._stop_styling()

    def _stop_styling(self) -> None:
        if self.styling:
            finish_typing()
            self.styling = False
            self.styling_changed.emit()

    def _row_picked(self, row: int | None) -> None:
        if self.styling and row is not None:
            self._style(self.pager.canvas.picked)
        plan, setting_up = self._plan, self.pager.page in self._setup
        if plan is None or row is None:
            self.picked.forget()
        elif setting_up or self.document.rows_unmoved(plan.analysis):
            self.picked.pick(plan.inputs.data, row)
        else:
            self.picked.forget()
            self.document.said.emit("The data have changed. Fit again to link points and rows.")


def _restyled(before: Plan | None, now: Plan | None) -> bool:
    """Whether the two fit the same data sets with the very same settings."""
    if before is None or now is None:
        return False
    return (
        before.analysis.settings is now.analysis.settings
        and before.analysis.data == now.analysis.data
    )


def _more_warnings(result: Result) -> str:
    count = sum(each is not result.findings[0] for each in result.warnings)
    return f"There {'is' if count == 1 else 'are'} {counted(count, 'warning')}." if count else ""
