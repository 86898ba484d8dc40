"""The bar under the plots that ties a clicked point to its row."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from engine.data import Array, DataSet, Table
from multifit_gui.controls.widgets import button
from multifit_gui.document import Document
from multifit_gui.window.tabs.banner import Banner


class PickedRow(Banner):
    def __init__(self, document: Document, style: Callable[[], None]) -> None:
        show = button("Show in the table", "Go to it in the Data tab.", self._show, "link")
        help = "An excluded row stays in the table but takes no part in fits."
        toggle = button("", help, self._toggle, "link")
        look = button("Style", "The colour and symbol of this point's series.", style, "link")
        super().__init__(show, toggle, look)
        self._document = document
        self._toggle_button = toggle
        self._name, self._row = "", 0
        document.changed.connect(self._refresh)

    def pick(self, data: Sequence[DataSet], row: int) -> None:
        """`row` counts through the data sets laid end to end."""
        for each in data:
            if row < len(each):
                self._name, self._row = each.name, row
                self._document.select_rows(each.name, np.array([row]))
                return
            row -= len(each)

    def forget(self) -> None:
        self._name = ""
        self.hide()

    def _data(self) -> Table | Array | None:
        data = self._document.session.data_set(self._name)
        return data if isinstance(data, Table | Array) and self._row < len(data) else None

    def _refresh(self) -> None:
        data = self._data()
        if data is None:
            self.forget()
            return
        what = f"Row {self._row + 1:,}"
        if isinstance(data, Array):
            what = f"Sample {data.axes[0].text(self._row)}"
        excluded = self._row in data.excluded
        self.say("note", f'{what} of "{data.name}"{" is excluded" if excluded else ""}')
        self._toggle_button.setText("Include in fits" if excluded else "Exclude from fits")

    def _show(self) -> None:
        self._document.show_rows(self._name, np.array([self._row]))

    def _toggle(self) -> None:
        if (data := self._data()) is not None:
            toggled = replace(data, excluded=data.excluded ^ {self._row})
            step = self._toggle_button.text()
            self._document.change(step, self._document.session.put_data(toggled))
