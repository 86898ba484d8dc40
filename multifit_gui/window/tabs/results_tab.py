"""The Results tab: the current analysis's result, under its verdict and answer."""

from collections.abc import Mapping
from dataclasses import replace

from PySide6.QtCore import Signal

from engine.data import Array, Table
from engine.data.numeric import Ints
from engine.editing.cells import strike_out
from engine.prose import counted, quoted
from engine.result import Finding, Result
from multifit_gui.controls.widgets import column, scrolling
from multifit_gui.document import Document
from multifit_gui.fitter import Fitter
from multifit_gui.window.results.result_view import ResultView
from multifit_gui.window.tabs.banner import Banner, what_next
from multifit_gui.window.tabs.tab import Tab, placeholder

_NONE_YET = "There are no results yet. They appear here once an analysis is fitted."
_NOT_CONVERGED = "The fit did not converge, so these numbers are not a solution."


class ResultsTab(Tab):
    set_chosen = Signal(str)  # the user wants to see this set's plot

    def __init__(self, document: Document, fitter: Fitter) -> None:
        super().__init__(document)
        self._fitter = fitter
        self._shown: Result | None = None
        self.view: ResultView | None = None
        self.banner = Banner()
        self.area = scrolling(placeholder(_NONE_YET))
        layout = column(self.banner, self.area, spacing=2)
        layout.setContentsMargins(4, 4, 0, 0)
        self.setLayout(layout)
        fitter.changed.connect(self.refresh_if_shown)

    def refresh(self) -> None:
        analysis = self.document.analysis
        result = analysis.fitted.result if analysis and analysis.fitted else None
        if result is not self._shown:
            self._shown = result
            self.view = ResultView(result) if result else None
            self.area.takeWidget().deleteLater()
            self.area.setWidget(self.view or placeholder(_NONE_YET))
            if self.view is not None:
                self.view.rows_wanted.connect(self._show_rows)
                self.view.exclusion_wanted.connect(self._exclude)
                self.view.set_chosen.connect(self.set_chosen)
                self.view.copied.connect(self.document.said)
        if analysis is None or result is None:
            self.banner.say("note", "")
        elif (plan := self.document.plan(analysis)).stale:
            self.banner.say_verdict(result, True, what_next(plan, self._fitter))
        else:
            self.banner.say_verdict(result, False, "" if result.converged else _NOT_CONVERGED)

    def _still_there(self, rows: Mapping[str, Ints]) -> list[str]:
        """The names of the data sets in which the rows can still be found."""
        document, analysis = self.document, self.document.analysis
        names = [name for name in rows if document.session.data_set(name) is not None]
        if not names or analysis is None or not document.rows_unmoved(analysis):
            document.said.emit("The data have changed. Fit again to find these rows.")
            return []
        return names

    def _exclude(self, finding: Finding) -> None:
        session, rows = self.document.session, finding.rows
        for name in self._still_there(rows):
            data = session.data_set(name)
            if isinstance(data, Table) and finding.cells:
                cells = [(each.column, each.row) for each in finding.cells if each.table == name]
                session = session.put_data(strike_out(data, cells))
            elif isinstance(data, Table | Array) and not data.excluded >= {*rows[name].tolist()}:
                excluded = data.excluded | {*rows[name].tolist()}
                session = session.put_data(replace(data, excluded=excluded))
        if session is not self.document.session:
            count = counted(sum(map(len, rows.values())), "row")
            count = counted(len(finding.cells), "reading") if finding.cells else count
            self.document.change(f"Exclude {count}", session)
            self.document.said.emit(f"Excluded {count}. Press Fit.")

    def _show_rows(self, rows: Mapping[str, Ints]) -> None:
        """Each press goes on to the next data set that has some of the rows."""
        document = self.document
        if not (names := self._still_there(rows)):
            return
        last = document.data.name if document.data is not None else ""
        name = names[(names.index(last) + 1) % len(names)] if last in names else names[0]
        document.show_rows(name, rows[name])
        others = [each for each in names if each != name]
        more = f" There are more in {quoted(others)}." if others else ""
        document.said.emit(f'Selected {counted(len(rows[name]), "row")} of "{name}".{more}')
