"""How a text file stores its letters."""

import codecs
import io
import re
import unicodedata
from typing import BinaryIO

import numpy as np

from engine.data.readers.base import ENCODINGS
from engine.progress import Progress, Step

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_BEYOND_ASCII = re.compile(rb"[^\x00-\x20,;\"]*[\x80-\xff][^\x00-\x1f,;\"]*")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_SAMPLE_BYTES = 20_000

# What ordinary words look like in each code page, likeliest first. Labels are too short for
# charset-normalizer's statistics, which is asked only when none of these fits.
_WESTERN = (
    r"(?!.*[^\0-\x7f]{4})(?!.*[a-z][À-ÞŠŽŒ])(?!.*[a-zA-Z][¹³£¥¾¿¼][a-z])(?!.*[¨¦¤¸])"
    r"(?!”)(?!.*[a-zA-Z][“‘][a-zA-Z])"
    r"[\0-\x7f\xa0-ÿ€–—‘’“”…‰™œŒšŠžŽ]*"
)
_CYRILLIC = (
    r"(?!.*[а-яёіїє][А-ЯЁІЇЄ])(?!.*[a-zA-Zµ±][А-я])(?!.*[А-я][№°µ±][А-я])"
    r"[\0-\x7fА-яЁёІіЇїЄє№°µ±–—«»\xa0]*"
)
_WORDS = {
    "cp1252": re.compile(_WESTERN),
    "cp1251": re.compile(_CYRILLIC),
}
# Likewise for two-byte code pages, as the bytes of their everyday letters and signs.
_PAIRS = {
    "cp932": re.compile(rb"(?:[\0-\x7f]|[\x81-\x84\x87-\x9f][\x40-\xfc])*"),
    "cp949": re.compile(rb"(?:[\0-\x7f]|[\xa1-\xa3\xb0-\xc8][\xa1-\xfe])*"),
    "gbk": re.compile(rb"(?:[\0-\x7f]|[\xa1-\xa3\xa6\xa8\xb0-\xd7][\xa1-\xfe])*"),
}
# No doubled first consonant, no rare vowel, and at most a plain last consonant.
_USUAL_SYLLABLE = re.compile(
    "[^\u1101\u1104\u1108\u110a\u110d][^\u1164\u116b\u1170]"
    "[\u11a8\u11ab\u11af\u11b7\u11b8\u11ba\u11bc]?"
)


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """A byte that does not belong was most likely pasted in from a Western file."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("multifit-western", _as_western)


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a file's first bytes give away."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    mostly_empty = max(even, odd) > 0.35 * len(head) and min(even, odd) < 0.02 * len(head)
    return "utf-16" if mostly_empty else None


def is_text(head: bytes) -> bool:
    head = head.rstrip(b"\0") or head
    return bool(marked_encoding(head)) or len(_CONTROL.findall(head)) <= 2 + len(head) // 30


def open_text(file: BinaryIO, encoding: str) -> io.TextIOWrapper:
    """The file from its start, as text with every kind of line end made "\\n"."""
    file.seek(0)
    head = file.read(1000)
    file.seek(0)
    if encoding == "utf-8":
        encoding = "utf-8-sig"
    elif encoding in ("utf-16", "utf-32") and not any(head.startswith(m) for m, _ in _MARKS):
        encoding += "-be" if head[0::2].count(0) > head[1::2].count(0) else "-le"
    return io.TextIOWrapper(file, encoding, errors="multifit-western")


def survey(file: BinaryIO, name: str, progress: Progress) -> tuple[str, int]:
    """The file's encoding and about how many lines it has, from one quick pass."""
    file.seek(0)
    marked = marked_encoding(file.read(1000))
    file.seek(0)
    lines, sample = 0, b""
    while chunk := file.read(1 << 19) + file.readline(1 << 16):
        progress(Step(f"Opening {name}"))
        lines += int(np.count_nonzero(np.frombuffer(chunk, np.uint8) == 10)) or chunk.count(b"\r")
        if not marked and len(sample) < _SAMPLE_BYTES and not chunk.isascii():
            odd = [line for line in chunk.splitlines() if not line.isascii()][:500]
            sample += b"\n".join(odd) + b"\n"
    return marked or guess_encoding(sample), lines


def guess_encoding(sample: bytes) -> str:
    """The encoding of some lines from a file without a byte-order mark."""
    text = sample.decode("utf-8", "replace")
    wrong = text.count("\ufffd")
    if wrong == 0 or len(re.findall("[\xa0-\u017f\u2010-\u2212]", text)) > wrong:
        return "utf-8"
    if len(re.findall("[^\0-\x7f]", text)) > 10 * wrong:
        return "utf-8"
    cells = [cell for part in sample.split() for cell in _BEYOND_ASCII.findall(part[:2000])][:2000]
    for encoding, pattern in _WORDS.items():
        if _most([pattern.fullmatch(cell.decode(encoding, "replace")) for cell in cells]):
            return encoding
    fitting = [
        encoding
        for encoding, pairs in _PAIRS.items()
        if _most([pairs.fullmatch(cell) and _decodes(cell, encoding) for cell in cells])
    ]
    if fitting == ["cp949", "gbk"] and not _is_korean(b"".join(cells).decode("cp949", "ignore")):
        return "gbk"
    return fitting[0] if fitting else _by_statistics(b" ".join(cells))


def _is_korean(text: str) -> bool:
    """Chinese read as Korean is full of syllables with sounds that real words seldom have."""
    syllables = [unicodedata.normalize("NFD", each) for each in text if "가" <= each <= "힣"]
    return sum(not _USUAL_SYLLABLE.fullmatch(each) for each in syllables) <= 0.2 * len(syllables)


def _most(fits: list[object]) -> bool:
    return sum(map(bool, fits)) >= 0.9 * len(fits)


def _decodes(cell: bytes, encoding: str) -> bool:
    return "\ufffd" not in cell.decode(encoding, "replace")


def _by_statistics(sample: bytes) -> str:
    from charset_normalizer import from_bytes

    legacy = {codecs.lookup(name).name: name for name in ENCODINGS if not name.startswith("utf")}
    best = from_bytes(sample, cp_isolation=list(legacy)).best()
    return legacy.get(codecs.lookup(best.encoding).name, "cp1252") if best else "cp1252"
