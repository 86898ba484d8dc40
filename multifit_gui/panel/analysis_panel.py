"""The right side of the window: the current analysis's data, settings and Fit button."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QSizePolicy, QWidget

from engine.catalog import entry
from engine.session.plan import Plan
from engine.settings import Setting
from multifit_gui.controls import theme
from multifit_gui.controls.widgets import button, column, finish_typing, label, row, scrolling, tip
from multifit_gui.displays import special_editors
from multifit_gui.document import Document
from multifit_gui.fitter import Fitter
from multifit_gui.panel.chosen import TickList
from multifit_gui.panel.form import GUESS_ICON, SettingsForm

_FIT_HELP = "Fit the data with these settings (F5)."
_DATA_LINES = 4


class AnalysisPanel(QWidget):
    def __init__(self, document: Document, fitter: Fitter) -> None:
        super().__init__()
        self._document, self._fitter = document, fitter
        self._forms: dict[str, SettingsForm] = {}
        self._shown: tuple[Plan | None, object] = (None, None)
        self.form: SettingsForm | None = None
        self._title = label(role="heading")
        self.data_list = TickList(most=_DATA_LINES)
        self.data_list.setToolTip(tip("Tick the data sets that this analysis fits."))
        self.data_list.setAccessibleName("Data to fit")
        self.data_list.ticked.connect(self._choose_data)
        self.data_count = label(role="muted")
        self._data_problem = label(role="problem", wrap=True)
        self.reason = label(role="problem", wrap=True)
        self.fit_button = button("Fit", _FIT_HELP, self.fit, "primary")
        self.stop_button = button("Stop", "Stop the fit and keep the last result.", fitter.stop)
        self._lay_out()
        document.changed.connect(self._refresh)
        fitter.changed.connect(self._refresh)
        self._refresh()

    def fit(self) -> None:
        finish_typing()
        if self.fit_button.isEnabled():
            self._fitter.fit()

    def _lay_out(self) -> None:
        wand = label()
        wand.setPixmap(theme.icon(GUESS_ICON, theme.BLUE).pixmap(15, 15))
        header = row(self._title, None, wand, label("guessed", "muted"), spacing=3)
        header.setContentsMargins(10, 8, 10, 0)
        self._form_place = column()
        content = QWidget()
        # Long names must shorten, not push the panel's right edge out of view.
        content.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        heading = row(label("Data to fit"), None, self.data_count)
        data = column(heading, self.data_list, self._data_problem, spacing=3)
        body = column(data, self._form_place, None, spacing=8)
        body.setContentsMargins(10, 2, 8, 4)
        content.setLayout(body)
        self.scroll_area = scrolling(content)
        buttons = row(self.fit_button, self.stop_button)
        buttons.setStretch(0, 1)
        for each in (self.fit_button, self.stop_button):
            each.setMinimumHeight(32)
        footer = column(self.reason, buttons)
        footer.setContentsMargins(10, 0, 10, 8)
        self.setLayout(column(header, self.scroll_area, footer))

    def _refresh(self) -> None:
        analysis = self._document.analysis
        if analysis is None:
            return
        plan = self._document.plan(analysis)
        problems = self._fitter.problems(plan)
        if self._shown != (plan, problems):
            before = self._shown[0]
            self._shown = (plan, problems)
            form = self._form_for(analysis.kind)
            if before is None or before.analysis.name != analysis.name:
                form.forget_refusals()
            self._title.setText(entry(analysis.kind).title)
            self._list_data(plan)
            about_data = " ".join(str(each) for each in problems if each.setting == "data")
            self._data_problem.setText(about_data)
            self._data_problem.setVisible(bool(about_data))
            form.show_settings(plan.analysis.settings, plan.settings, problems, plan)
            # With nothing to choose columns from, the settings would only be empty boxes.
            form.setVisible(bool(plan.inputs.data or plan.aside))
        self._show_buttons()

    def _list_data(self, plan: Plan) -> None:
        """Data sets with another role, such as the blank, show under their own settings."""
        accepts, aside = entry(plan.analysis.kind).accepts, plan.aside
        names = [each.name for each in self._document.session.data if isinstance(each, accepts)]
        ticked = [name for name in plan.analysis.data if name not in aside]
        self.data_list.show_names([name for name in names if name not in aside], ticked)
        count = self.data_list.count()
        self.data_list.setVisible(count > 0)
        self.data_count.setText(f"{len(ticked):,} of {count:,} ticked" * (count > _DATA_LINES))

    def _show_buttons(self) -> None:
        plan = self._shown[0]
        assert plan is not None and self.form is not None
        reasons = [*self.form.refusals, *map(str, self._fitter.problems(plan))]
        running = self._fitter.running
        reason = f"Fit is off. {reasons[0]}" if reasons else ""
        self.reason.setText(reason)
        self.reason.setVisible(bool(reason))
        self.fit_button.setEnabled(not reasons and not running)
        self.fit_button.setText("Fitting…" if running == plan.analysis.name else "Fit")
        waiting = f"{running} is being fitted. Wait for it, or press Stop." if running else ""
        self.fit_button.setToolTip(tip(reason or waiting or _FIT_HELP))
        self.stop_button.setEnabled(bool(running))

    def _form_for(self, kind: str) -> SettingsForm:
        if kind not in self._forms:
            form = SettingsForm(entry(kind).method.settings, special_editors(kind))
            form.edited.connect(
                lambda name, values: self._document.change_settings(f"Change {name}", values)
            )
            form.suggested = self._suggested
            form.refusals_changed.connect(self._refusals_changed)
            self._forms[kind] = form
            self._form_place.addWidget(form)
        self.form = self._forms[kind]
        for each in self._forms.values():
            each.setVisible(each is self.form)
        return self.form

    def _suggested(self, setting: Setting) -> Any:
        """What a new analysis of these data would start with."""
        plan = self._shown[0]
        assert plan is not None
        given = replace(plan.analysis.settings, **{setting.name: setting.default})
        found = plan.analysis.method.suggest(plan.inputs, given) if plan.inputs.data else {}
        return found.get(setting.name, setting.default)

    def _refusals_changed(self) -> None:
        self._shown = (self._shown[0], None)
        self._refresh()

    def _choose_data(self, names: Sequence[str]) -> None:
        session, analysis = self._document.session, self._document.analysis
        assert analysis is not None
        kept = set(names) | (set(analysis.data) & set(self._document.plan(analysis).aside))
        in_order = tuple(each.name for each in session.data if each.name in kept)
        changed = session.put_analysis(replace(analysis, data=in_order))
        self._document.change("Choose the data to fit", changed)
