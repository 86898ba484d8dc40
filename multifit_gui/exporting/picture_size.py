"""The size and format of saved plots, kept from one to the next so that a paper's figures match."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Self

from multifit_gui import preferences
from multifit_gui.exporting.picture import MM_AN_INCH, UNITS_AN_INCH, Drawing
from multifit_gui.plots.figure import Figure

FORMATS = ("PNG", "SVG", "PDF")
LIMITS = {"width": (40, 1000), "height": (30, 1000), "lettering": (50, 400), "dpi": (50, 2400)}


@dataclass(frozen=True)
class PictureSize:
    format: str = "PNG"
    width: int = 160  # mm
    height: int = 110
    lettering: int = 100  # per cent
    dpi: int = 300

    @classmethod
    def recalled(cls) -> Self:
        texts = {name: preferences.recall(f"picture/{name}") for name in LIMITS}
        numbers = {
            name: int(text)
            for name, text in texts.items()
            if text.isdecimal() and LIMITS[name][0] <= int(text) <= LIMITS[name][1]
        }
        return cls(preferences.recall("picture/format", "PNG"), **numbers)

    def remember(self) -> None:
        for name, value in asdict(self).items():
            preferences.remember(f"picture/{name}", str(value))

    def drawing(self, figures: Sequence[Figure], caution: str) -> Drawing:
        units = UNITS_AN_INCH / MM_AN_INCH
        width, height = self.width * units, self.height * units
        return Drawing(figures, width, height, caution, self.lettering / 100)
