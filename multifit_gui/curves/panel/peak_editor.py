"""How many peaks to fit, and what those of several sets have in common."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtWidgets import QCheckBox, QWidget

from engine.curves.peak_settings import SHAREABLE
from engine.prose import counted
from engine.session.plan import Plan
from engine.settings import Setting
from multifit_gui.controls.widgets import ComboBox, column, tip
from multifit_gui.panel.editor import Editor, sets_in

_MARKED = "marked"
_MOST_LISTED = 30


class PeaksEditor(Editor):
    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self._fits_peaks = False
        self._options: Mapping[Any, str] = {}
        self.box = ComboBox()
        self.box.setAccessibleName(setting.label)
        self.box.activated.connect(self._chosen)
        self.shared = {name: QCheckBox() for name in SHAREABLE}
        for name, box in self.shared.items():
            words = SHAREABLE[name].lower()
            box.setText(f"Sets share {words}")
            box.setToolTip(tip(f"Fit all sets together, with the same {words} in each."))
            box.clicked.connect(self._share)
        self._sharing = QWidget()
        self._sharing.setLayout(column(*self.shared.values(), spacing=2))
        self.setLayout(column(self.box, self._sharing, spacing=3))
        self.setFocusProxy(self.box)

    def show_value(self, value: Any, plan: Plan | None) -> None:
        assert plan is not None
        settings = plan.settings
        self._fits_peaks = settings.fits_peaks
        options: dict[Any, str] = {"": "None: fit a model", "auto": "Find them automatically"}
        if settings.centres:
            options[value := _MARKED] = f"{len(settings.centres)} as marked"
        counts = {*range(1, _MOST_LISTED + 1), *([value] if isinstance(value, int) else [])}
        options |= {count: counted(count, "peak") for count in sorted(counts)}
        if options != self._options:
            self._options = options
            self.box.clear()
            self.box.addItems(list(options.values()))
        self.box.setCurrentIndex(list(options).index(value))
        self._sharing.setVisible(settings.fits_peaks and len(sets_in(plan)) > 1)
        self.shared["shape"].setVisible(settings.shape not in ("gaussian", "lorentzian"))
        for name, box in self.shared.items():
            box.setChecked(name in settings.share)

    def _chosen(self, at: int) -> None:
        value = list(self._options)[at]
        if value != _MARKED:
            # A model and peaks have no parameters in common.
            unshared = {} if bool(value) == self._fits_peaks else {"share": ()}
            self.edited.emit({"peaks": value, "centres": (), **unshared})

    def _share(self) -> None:
        self.edited.emit({"share": tuple(n for n, box in self.shared.items() if box.isChecked())})
