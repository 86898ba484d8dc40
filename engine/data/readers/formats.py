"""What a file is, by its first bytes: an ending such as .xls or .csv often says otherwise."""

import re

from engine.data.readers.text.encoding import is_text, marked_encoding
from engine.errors import InputError

_AS_TABLE = "Save or export the numbers as CSV or xlsx, and import that."
_SIGNATURES = (
    (rb"%PDF-", "a PDF document", _AS_TABLE),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*", "a picture", _AS_TABLE),
    (rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a", "a compressed file", "Unpack it first."),
    (rb"ID3[\x02-\x04]|....ftyp", "compressed sound or video", "Save the sound as WAV or FLAC."),
)
_MARKUP = (
    (r"<(\?xml|!doctype|html|table|head|meta)\b", "a web page or XML"),
    (r'\{\s*"[^"\n]*"\s*:|\[\s*[\[{]', "JSON"),
    (r"\{\\rtf", "a word processor's document"),
)


def check_is_text(name: str, head: bytes) -> None:
    """Refuse a file that is not plain text, saying what it is where that is known."""
    for signature, kind, remedy in _SIGNATURES:
        if re.match(signature, head, re.DOTALL):
            raise InputError(f'"{name}" is {kind}, which cannot be imported. {remedy}')
    if not is_text(head):
        raise InputError(
            f'"{name}" is not text, a workbook, a MATLAB or NumPy file, or a sound file. '
            + _AS_TABLE
        )
    start = head.decode(marked_encoding(head) or "utf-8", "ignore").lstrip("\ufeff \t\r\n")
    for pattern, kind in _MARKUP:
        if re.match(pattern, start, re.IGNORECASE):
            raise InputError(f'"{name}" holds {kind}, not a plain table. {_AS_TABLE}')
