"""What a file is, by its first bytes: an ending such as .xls or .csv often says otherwise."""

import re

from engine.data.readers.text.encoding import is_text, marked_encoding
from engine.errors import InputError

_AS_TABLE = "Save or export the numbers as CSV or xlsx, and import that."
_SIGNATURES = (
    (rb"%PDF-", "a PDF document", _AS_TABLE),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*", "a picture", _AS_TABLE),
    (rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a", "a compressed file", "Unpack it first."),
    (rb"....ftyp|\x1aE\xdf\xa3|0&\xb2u", "AAC or WMA sound, or video", "Save the sound as WAV."),
    (rb"PCFFGRA", "a binary Prism file (.pzf)", "Save it in Prism as .pzfx or .prism."),
    (rb"\x89HDF\r\n", "an HDF5 file", _AS_TABLE),
    (rb"CDF[\x01\x02\x05]", "a netCDF (ANDI) file", _AS_TABLE),
    (rb"SQLite format 3\0", "an SQLite database", _AS_TABLE),
    (rb"PAR1\x15|ARROW1\0", "a Parquet or Feather table", _AS_TABLE),
    (rb"CPYU?A \d", "an Origin project", _AS_TABLE),
    (rb"\$FL[23]@", "an SPSS file", _AS_TABLE),
    (rb"<stata_dta>", "a Stata file", _AS_TABLE),
    (rb"RD[AX][23]\n", "an R data file", _AS_TABLE),
    (rb"TDSm.\0", "a LabVIEW TDMS file", _AS_TABLE),
    (rb"ABF[ 2].*\0", "an Axon ABF recording", _AS_TABLE),
    (rb"FCS[23]\.\d  ", "a flow cytometry (FCS) file", _AS_TABLE),
    (rb"SIMPLE  = ", "a FITS file", _AS_TABLE),
    (rb"BIO-LOGIC MODULAR", "a BioLogic .mpr file", "Export it from EC-Lab as text (.mpt)."),
    (rb"\n\n\xfe\xfe", "a Bruker OPUS spectrum", "Export it as JCAMP-DX or a data point table."),
    (rb"Spectral Data File", "an OMNIC spectrum", "Export it as JCAMP-DX or CSV."),
    (rb"PEPE2D", "a PerkinElmer spectrum", "Export it as JCAMP-DX or CSV."),
    (rb"WDF1.*\0", "a Renishaw WiRE file", _AS_TABLE),
    (rb"\x01\xa1F\0i\0n\0", "a Thermo RAW file", _AS_TABLE),
    (rb"..:WFM#|.{0,30}WAVEDESC", "an oscilloscope's binary waveform", "Save it as CSV."),
)
# These have no signature to speak of, and go by their ending.
_BINARY_ENDINGS = {
    "spc": "an SPC spectrum",
    "jws": "a JASCO spectrum",
    "ch": "an Agilent chromatogram",
    "uv": "an Agilent chromatogram",
    "ibw": "an Igor wave",
    "pxp": "an Igor experiment",
    "sas7bdat": "a SAS table",
    "pkl": "a Python pickle",
    "mat": "a MATLAB file of version 4",
}
_MARKUP = (
    (r"(?s)<\?xml.*urn:schemas-microsoft-com:office:spreadsheet", "a workbook in Excel 2003's XML"),
    (r"<(\?xml|!doctype|html|table|head|meta)\b", "a web page or XML"),
    (r"\{\\rtf", "a word processor's document"),
)


def check_is_text(name: str, head: bytes) -> None:
    """Refuse a file that is not plain text, saying what it is where that is known."""
    for signature, kind, remedy in _SIGNATURES:
        if re.match(signature, head, re.DOTALL):
            raise InputError(f'"{name}" is {kind}, which cannot be imported. {remedy}')
    if not is_text(head):
        known = _BINARY_ENDINGS.get(name.rpartition(".")[2].lower())
        what = f"{known}, which cannot be imported" if known else "not text, nor in a known format"
        raise InputError(f'"{name}" is {what}. {_AS_TABLE}')
    start = head.decode(marked_encoding(head) or "utf-8", "ignore").lstrip("\ufeff \t\r\n")
    for pattern, kind in _MARKUP:
        if re.match(pattern, start, re.IGNORECASE):
            raise InputError(f'"{name}" holds {kind}, not a plain table. {_AS_TABLE}')
