"""The instruments that export one matrix under a header, and what each header tells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from engine.data.readers.instrument.eem.axes import (
    BLANK_SUBTRACTED,
    EMISSION_ROWS,
    EXCITATION_ROWS,
    NORMALISED,
)
from engine.data.readers.instrument.eem.orientation import named_first
from engine.prose import rounded

Header = Sequence[Sequence[str]]
_STATED = re.compile(r"(\d{3,4})(?:[.,]\d*)? ?nm$|^LASTX\t(\d+)", re.MULTILINE)
_SUBTRACTED = r"sample ?[-–−] ?blank"


@dataclass(frozen=True)
class Instrument:
    """`sign` is found in the header's lines, cells joined by tabs, with the corner cell last.

    Signs are model names and keywords, which stay the same in every language of the software.
    `rows` is "" where the layout depends on how the scan was set up.
    """

    title: str
    sign: str
    rows: str = ""
    ceiling: float | None = None

    def layout(self, corner: str) -> str:
        named = named_first(corner)
        return f"{named}-rows" if named else self.rows

    def notes(self, header: Header, corner: str, down: Sequence[float]) -> list[str]:
        notes = []
        if says_subtracted(corner):
            notes.append(BLANK_SUBTRACTED)
        if re.search(r"^Normali[sz]ed by (?!1([.,]0*)?$)", _joined(header), re.MULTILINE):
            notes.append(NORMALISED)
        stated = [float(nm or last) for nm, last in _STATED.findall(_joined(header))]
        # An end wavelength is stated in whole nm, and the last step may fall short of it.
        reach = max(abs(down[-1] - down[-2]) - 1e-6, 1)
        if stated and max(stated) > down[-1] and all(abs(nm - down[-1]) >= reach for nm in stated):
            notes.append(
                f"The rows end at {rounded(down[-1])} nm, which is not an end of the scan that "
                "the header describes. The file may be cut short."
            )
        return notes


INSTRUMENTS = (
    Instrument(
        "a Hitachi",
        r"\bF-[2-7]\d00(?!\d)|^ROM Ver|^EX +Start WL|^(Data Points|ﾃﾞｰﾀﾘｽﾄ)$",
        EMISSION_ROWS,
        ceiling=9999.9,
    ),
    Instrument("a Shimadzu", r"LabSolutions RF|\bRF-?6000|^RawData$", EXCITATION_ROWS),
    Instrument("a JASCO", r"FLUORESCENCE SPECTRUM|\bFP-\d{3,4}\b"),
    Instrument("a Horiba Aqualog", rf"^{_SUBTRACTED}|^Normali[sz]ed by\b", EMISSION_ROWS),
    Instrument("a Horiba FluoroMax", r"\A(F1|S1c? ?/ ?R1c?|S1c)\Z"),
)


def says_subtracted(heading: str) -> bool:
    return bool(re.search(_SUBTRACTED, heading, re.IGNORECASE))


def identify(header: Header, corner: str) -> Instrument | None:
    text = _joined([*header, [corner]])
    flags = re.IGNORECASE | re.MULTILINE
    return next((each for each in INSTRUMENTS if re.search(each.sign, text, flags)), None)


def _joined(header: Header) -> str:
    return "\n".join("\t".join(filter(None, cells)) for cells in header)
