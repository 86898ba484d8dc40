"""The program's icon in each system's format, drawn from its SVG."""

import struct
from pathlib import Path

from project import ROOT
from PySide6.QtCore import QBuffer, QSize
from PySide6.QtGui import QImageReader

SOURCE = ROOT / "resources" / "icons" / "multifit.svg"
_ICO_SIZES = (16, 24, 32, 48, 64, 256)
_ICNS_SIZES = {b"ic11": 32, b"ic12": 64, b"ic07": 128, b"ic08": 256, b"ic09": 512, b"ic10": 1024}


def write_icon(folder: Path, system: str) -> Path:
    path = folder / ("multifit.icns" if system == "macos" else "multifit.ico")
    path.write_bytes(_icns() if system == "macos" else _ico())
    return path


def _ico() -> bytes:
    """A directory, then a PNG for each size. A side of 256 is written as 0."""
    images = [_png(size) for size in _ICO_SIZES]
    directory = struct.pack("<3H", 0, 1, len(images))
    at = len(directory) + 16 * len(images)
    for size, image in zip(_ICO_SIZES, images, strict=True):
        directory += struct.pack("<4B2H2I", size % 256, size % 256, 0, 0, 1, 32, len(image), at)
        at += len(image)
    return directory + b"".join(images)


def _icns() -> bytes:
    def chunk(tag: bytes, content: bytes) -> bytes:
        return tag + struct.pack(">I", 8 + len(content)) + content

    return chunk(b"icns", b"".join(chunk(tag, _png(size)) for tag, size in _ICNS_SIZES.items()))


def _png(size: int) -> bytes:
    reader = QImageReader(str(SOURCE))
    reader.setScaledSize(QSize(size, size))
    buffer = QBuffer()
    if not reader.read().save(buffer, "PNG"):
        raise SystemExit(f"{SOURCE} could not be drawn: {reader.errorString()}")
    return bytes(buffer.data().data())
