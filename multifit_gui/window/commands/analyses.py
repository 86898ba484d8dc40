"""The commands that start, copy, repeat and compare analyses."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtWidgets import QMenu, QWidget

from engine.catalog import CATALOG, entry
from engine.data import DataSet
from engine.method import Assembly, Example
from engine.prose import quoted
from engine.session import Session
from engine.session.offer import offered_analysis, offered_assembly, with_assembly
from engine.session.plan import with_example
from engine.session.repeat import repeated
from multifit_gui.controls.messages import tell
from multifit_gui.controls.widgets import action, literal
from multifit_gui.document import Document
from multifit_gui.feature import Feature
from multifit_gui.fitter import Fitter
from multifit_gui.importing.importer import Importer
from multifit_gui.styling.presets import in_default_style
from multifit_gui.table.dialogs.assembly import AssemblyDialog
from multifit_gui.window.results.comparison import ComparisonDialog
from multifit_gui.worker import Worker


class AnalysisActions(Feature):
    def __init__(
        self,
        window: QWidget,
        document: Document,
        worker: Worker,
        fitter: Fitter,
        importer: Importer,
    ) -> None:
        super().__init__(window, document, worker)
        self._fitter, self._importer = fitter, importer
        self.starters = [
            action(self, about.title, about.question, partial(self.start, kind), icon=about.icon)
            for kind, about in CATALOG.items()
        ]
        self._compare = action(
            self, "&Compare with…", "See this fit beside another of its kind.", self.compare
        )
        self.on_current = [
            action(self, "&Duplicate", "Copy it, to try other settings beside it.", self.duplicate),
            self._compare,
            action(self, "&Repeat on new files…", "Fit other data the same way.", self.repeat),
        ]
        document.changed.connect(self._enable)
        self._enable()

    def add_to(self, menu: QMenu) -> None:
        menu.addActions(self.starters)
        examples = menu.addMenu("Simulated &examples")
        examples.aboutToShow.connect(partial(self._list_examples, examples))
        menu.addSeparator()
        menu.addActions(self.on_current)

    def start(self, kind: str) -> None:
        document = self.document
        if assembly := offered_assembly(document.session, kind, document.data, document.last_added):
            dialog = AssemblyDialog(self.window, assembly)
            dialog.accepted.connect(lambda: self._start_assembled(kind, assembly, dialog.settings))
            dialog.declined.connect(partial(self._start_as_they_are, kind))
            dialog.open()
        else:
            self._start_as_they_are(kind)

    def start_on_files(self, kind: str) -> None:
        self._importer.choose_files(partial(self._start_on, kind))

    def start_on_folder(self, kind: str) -> None:
        self._importer.choose_folder(partial(self._start_on, kind))

    def start_example(self, kind: str, example: Example | None = None) -> None:
        example = example or entry(kind).method.examples[0]
        session = with_example(self.document.session, kind, example)
        self._add("Open the example", in_default_style(session))
        self._fitter.fit()

    def duplicate(self) -> None:
        if (analysis := self.document.analysis) is not None:
            self._add(f"Duplicate {analysis.name}", self.document.session.add_analysis(analysis))

    def repeat(self) -> None:
        def receive(data: list[DataSet]) -> None:
            session, copy, note = repeated(self.document.session, analysis, data, keep_old=True)
            self._add(f"Repeat {analysis.name}", session.add_analysis(copy))
            self.document.said.emit(f"{note} Check the settings, then press Fit.")

        if (current := self.document.analysis) is not None:
            analysis = current
            self._importer.choose_files(receive)

    def compare(self) -> None:
        ComparisonDialog(self.window, self.document).open()

    def _start_as_they_are(self, kind: str) -> None:
        document = self.document
        analysis = offered_analysis(document.session, kind, document.data, document.last_added)
        self._add(entry(kind).title, in_default_style(document.session.add_analysis(analysis)))

    def _start_assembled(self, kind: str, assembly: Assembly, given: Mapping[str, Any]) -> None:
        session, analysis = with_assembly(self.document.session, kind, assembly, given)
        self._add(entry(kind).title, in_default_style(session.add_analysis(analysis)))
        self.document.choose_data(analysis.data[0])

    def _start_on(self, kind: str, data: list[DataSet]) -> None:
        names, about = self.document.add_data("Import", data), entry(kind)
        if any(isinstance(each, about.accepts) for each in data):
            self.start(kind)
        else:
            text = (
                f'"{about.title}" cannot use {quoted(names, 4)}. It needs {about.needs}.\n\n'
                "Press Import to bring other files, or choose another analysis on the right."
            )
            tell(self.window, about.title, text)

    def _add(self, step: str, session: Session) -> None:
        self.document.change(step, session)
        self.document.choose_analysis(session.analyses[-1].name)

    def _enable(self) -> None:
        current = self.document.analysis
        for each in self.on_current:
            each.setEnabled(current is not None)
        self._compare.setEnabled(current is not None and current.fitted is not None)

    def _list_examples(self, menu: QMenu) -> None:
        """Filled when first opened, since it takes loading every analysis."""
        if menu.isEmpty():
            for kind, about in CATALOG.items():
                for example in about.method.examples:
                    text = literal(f"{about.title}: {example.title}")
                    start = partial(self.start_example, kind, example)
                    menu.addAction(
                        action(menu, text, "Fit simulated data.", start, icon=about.icon)
                    )
