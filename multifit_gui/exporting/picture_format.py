"""The format and resolution of saved plots, kept from one to the next."""

from typing import NamedTuple, Self

from multifit_gui import preferences

FORMATS = ("PNG", "TIFF", "SVG", "PDF")
DPI_LIMITS = (50, 2400)


class PictureFormat(NamedTuple):
    format: str = "PNG"
    dpi: int = 600

    @classmethod
    def recalled(cls) -> Self:
        format, dpi = (preferences.recall(f"picture/{name}") for name in cls._fields)
        usable = dpi.isdecimal() and DPI_LIMITS[0] <= int(dpi) <= DPI_LIMITS[1]
        return cls(format if format in FORMATS else cls().format, int(dpi) if usable else cls().dpi)

    def remember(self) -> None:
        for name, value in self._asdict().items():
            preferences.remember(f"picture/{name}", str(value))

    @property
    def has_pixels(self) -> bool:
        return self.format in ("PNG", "TIFF")
