"""The Data tab's view of a recording."""

from engine.data import DataSet, Signal
from engine.delays.report.plot_data import outline, peak_db
from engine.delays.setup.time_axis import seconds_in, symbol, time_words, unit_for
from engine.prose import counted, rounded
from multifit_gui.controls.number_box import NumberBox
from multifit_gui.controls.widgets import button, column, label, row, tip
from multifit_gui.document import Document
from multifit_gui.plots.canvas import Canvas
from multifit_gui.plots.figure import Figure, Line
from multifit_gui.viewer import DataViewer
from multifit_gui.worker import Worker

_MOST_SHOWN = 4


class SignalViewer(DataViewer):
    def __init__(self, document: Document, worker: Worker) -> None:
        super().__init__(document, worker)
        self._signal: Signal | None = None
        self.summary = label(wrap=True)
        self.first = NumberBox(1, 1, decimals=0, prefix="From channel ")
        self.first.setToolTip(tip(f"The first of the {_MOST_SHOWN} channels shown."))
        self.first.setAccessibleName("First channel shown")
        self.first.valueChanged.connect(self._draw)
        self.canvas = Canvas()
        whole = button(
            "Show all",
            "Undo the zoom. The mouse wheel zooms, and dragging moves along.",
            self.canvas.reset_zoom,
        )
        top = row(self.summary, self.first, whole)
        top.setStretch(0, 1)
        top.setContentsMargins(8, 6, 8, 0)
        layout = column(top, self.canvas)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    def show_data(self, data: DataSet) -> None:
        assert isinstance(data, Signal)
        self._signal, channels = data, data.samples.shape[1]
        self.summary.setText(
            f"{counted(channels, 'channel')} at {rounded(data.rate)} Hz; "
            f"{time_words(len(data) / data.rate, 100 / data.rate)} ({counted(len(data), 'sample')})"
        )
        self.first.blockSignals(True)
        self.first.setMaximum(max(channels - _MOST_SHOWN + 1, 1))
        self.first.blockSignals(False)
        self.first.setVisible(channels > _MOST_SHOWN)
        self._draw()
        self.canvas.reset_zoom()

    def _draw(self) -> None:
        assert self._signal is not None
        figures, first = [], int(self.first.value())
        shown = self._signal.samples.T[first - 1 :][:_MOST_SHOWN]
        unit = unit_for(len(self._signal) / self._signal.rate)
        for number, samples in enumerate(shown, first):
            times, values = outline(samples, self._signal.rate)
            peak = f"peak {peak_db(values):.1f} dB of full scale" if values.any() else "silent"
            line = Line(times / seconds_in(unit), values, series=number - 1)
            figures.append(
                Figure(f"Channel {number}: {peak}", f"Time ({symbol(unit)})", "Amplitude", [line])
            )
        self.canvas.show_figures(figures)
