"""The panel's special controls for Find delays."""

from engine.delays.settings import LagRange, SampleRate, Spacing
from engine.settings import Setting
from multifit_gui.panel.typed import NumbersEditor, TextEditor


class LagRangeEditor(NumbersEditor):
    """Shows that empty boxes are a choice, and not something still to be filled in."""

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        for box in self.boxes:
            box.setPlaceholderText("automatic")


class SpacingEditor(TextEditor):
    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.boxes[0].setPlaceholderText("optional")


class SampleRateEditor(TextEditor):
    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.boxes[0].setPlaceholderText("rows a second")


EDITORS = {SampleRate: SampleRateEditor, LagRange: LagRangeEditor, Spacing: SpacingEditor}
