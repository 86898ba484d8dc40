"""The panel's controls that only "Find components" has."""

from collections.abc import Mapping
from typing import Any

from engine.data import Array
from engine.factors.setting_kinds import (
    AuxiliaryData,
    Blank,
    ComponentCount,
    MaxComponents,
    Modes,
    Ridge,
    SampleName,
    SheetBlanks,
)
from engine.factors.settings import MOST_COMPONENTS
from engine.session.plan import Plan
from engine.settings import Setting
from multifit_gui.controls.number_box import NumberBox
from multifit_gui.controls.widgets import row, tip
from multifit_gui.panel.chosen import ChoiceEditor
from multifit_gui.panel.editor import Editor, sets_in

_SAMPLE = "\0sample "  # sets the samples apart from the data sets, in one list
_SHEET = "\0sheet"
_MOST_LISTED = 2000


class RidgeEditor(Editor):
    """Width and height, stepped with arrows so that the veil can be watched as it changes."""

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.width_box = self._box("Width", " nm wide", 0.01, 1000)
        self.height_box = self._box("Height", " high", 0, 1e6)
        self.setLayout(row(self.width_box, self.height_box, spacing=4))
        self.setFocusProxy(self.width_box)

    def _box(self, caption: str, suffix: str, low: float, high: float) -> NumberBox:
        box = NumberBox(low, high, suffix=suffix)
        box.setKeyboardTracking(False)
        box.setMinimumWidth(60)
        box.setAccessibleName(f"{self.setting.label} {caption.lower()}")
        box.setToolTip(tip(f"{caption}. {self.setting.help}"))
        box.valueChanged.connect(self._changed)
        return box

    def _changed(self) -> None:
        self.change((self.width_box.value(), self.height_box.value()))

    def show_value(self, value: Any, plan: Plan | None) -> None:
        for box, number in zip((self.width_box, self.height_box), value, strict=True):
            box.blockSignals(True)
            if box.value() != number:
                box.setValue(number)
            box.setSingleStep(0.5 if number < 5 else 1 if number < 20 else 5)
            box.blockSignals(False)


class AuxiliaryDataEditor(ChoiceEditor):
    def options(self, plan: Plan | None) -> Mapping[str, str]:
        options = dict(super().options(plan))
        if plan is not None and len(plan.inputs.data) == 1:
            options.pop(plan.inputs.data[0].name, None)
        return options


class BlankEditor(AuxiliaryDataEditor):
    """One list of the data sets and the samples, for every setting that names a blank."""

    def options(self, plan: Plan | None) -> Mapping[str, str]:
        names = list(sets_in(plan)[:_MOST_LISTED])
        options = dict(super().options(plan))
        if plan is not None:
            names += filter(None, [plan.settings.blank_sample])
            rows = (cells for each in plan.inputs.of_type(Array) for cells in each.sheet)
            if plan.settings.sheet_blanks or any(cells.blanks for cells in rows):
                options = {"": options[""], _SHEET: "From the sample sheet"} | options
        return options | {_SAMPLE + n: f"Sample {n}" for n in names if n not in options}

    def show_value(self, value: Any, plan: Plan | None) -> None:
        sample = plan.settings.blank_sample if plan else ""
        sheet = _SHEET if plan and plan.settings.sheet_blanks else ""
        super().show_value(value or (sample and _SAMPLE + sample) or sheet, plan)

    def change(self, value: Any) -> None:
        sample = value.removeprefix(_SAMPLE) if value.startswith(_SAMPLE) else ""
        blank = "" if sample or value == _SHEET else value
        self.edited.emit({"blank": blank, "blank_sample": sample, "sheet_blanks": value == _SHEET})


class ModesEditor(ChoiceEditor):
    def options(self, plan: Plan | None) -> Mapping[str, str]:
        options = dict(super().options(plan))
        data = plan.inputs.data[0] if plan and plan.inputs.data else None
        if isinstance(data, Array) and len(data.axes) == 3:
            names = [axis.name.capitalize() for axis in data.axes]
            return options | {"second": names[1], "third": names[2]}
        return {"samples": options["samples"], "second": "Variables", "all": options["all"]}


class ComponentsEditor(ChoiceEditor):
    def options(self, plan: Plan | None) -> Mapping[str, str]:
        return {"auto": "Find the number"} | {str(n): str(n) for n in range(1, MOST_COMPONENTS + 1)}

    def show_value(self, value: Any, plan: Plan | None) -> None:
        super().show_value(str(value or ""), plan)


class SweepEditor(ChoiceEditor):
    def options(self, plan: Plan | None) -> Mapping[str, str]:
        kind = self.setting.kind
        assert isinstance(kind, MaxComponents)
        counts = range(int(kind.low), int(kind.high) + 1)
        choosing = plan is not None and plan.settings.components == "auto"
        return {"": "As far as they pass" if choosing else "No"} | {
            str(n): f"With 1 to {n} components" for n in counts
        }

    def show_value(self, value: Any, plan: Plan | None) -> None:
        super().show_value(str(value or ""), plan)

    def change(self, value: Any) -> None:
        super().change(value or None)


EDITORS = {
    MaxComponents: SweepEditor,
    Ridge: RidgeEditor,
    AuxiliaryData: AuxiliaryDataEditor,
    Blank: BlankEditor,
    SampleName: None,
    SheetBlanks: None,
    ComponentCount: ComponentsEditor,
    Modes: ModesEditor,
}
