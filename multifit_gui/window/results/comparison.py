"""The dialog that shows the current analysis beside another."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from engine.prose import quoted
from engine.session.comparison import compared
from multifit_gui.controls.widgets import ComboBox, column, label, row, scrolling, tip
from multifit_gui.document import Document
from multifit_gui.window.results.result_view import ResultView
from multifit_gui.window.tabs.banner import Banner
from multifit_gui.window.tabs.tab import placeholder

_ALONE = (
    "There is no other fit of this kind to compare with. Choose Analysis > Duplicate, change a "
    "setting, press Fit, and come back here."
)


class ComparisonDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        assert document.analysis is not None
        self._document, self._ours = document, document.analysis
        self._others = [
            each
            for each in reversed(document.session.analyses)
            if each.kind == self._ours.kind and each.fitted and each is not self._ours
        ]
        self.setWindowTitle("Compare two fits")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(760, 580)
        self.other = ComboBox()
        self.other.setToolTip(tip("The fit to compare with."))
        self.other.addItems([each.name for each in self._others])
        self.other.setEnabled(bool(self._others))
        self.other.activated.connect(self._show)
        self._banner = Banner()
        self._area = scrolling(placeholder(_ALONE))
        close = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        close.rejected.connect(self.reject)
        top = row(label(f'Compare "{self._ours.name}" with'), self.other)
        top.setStretch(1, 1)
        layout = column(top, self._banner, self._area, close)
        layout.setContentsMargins(10, 10, 10, 10)
        self.setLayout(layout)
        if self._others:
            self._show(0)

    def _show(self, at: int) -> None:
        pair = (self._others[at], self._ours)
        both = compared(*pair)
        self._area.setWidget(ResultView(both))
        stale = [each.name for each in pair if self._document.plan(each).stale]
        text = f"The data or settings of {quoted(stale)} have changed since the fit shown here."
        self._banner.say_verdict(both, bool(stale), text if stale else "")
