"""TIFF files. Qt's own plugin needs a system library that Linux desktops often lack."""

import struct
import zlib

import numpy as np
from PySide6.QtGui import QImage

_SHORT, _LONG, _RATIONAL = 3, 4, 5
_HEADER = 8


def tiff_bytes(image: QImage, dpi: float) -> bytes:
    """8-bit RGB in one strip, compressed without loss (Deflate)."""
    rgb = image.convertToFormat(QImage.Format.Format_RGB888)
    lines = np.frombuffer(rgb.constBits(), np.uint8).reshape(rgb.height(), rgb.bytesPerLine())
    pixels = zlib.compress(lines[:, : 3 * rgb.width()].tobytes())
    # Values longer than four bytes stand apart: the bits of each colour, then the resolution.
    values = struct.pack("<3H2I", 8, 8, 8, round(100 * dpi), 100)
    resolution, start = _HEADER + 6, _HEADER + len(values)
    tags = [
        (256, _LONG, 1, rgb.width()),
        (257, _LONG, 1, rgb.height()),
        (258, _SHORT, 3, _HEADER),
        (259, _SHORT, 1, 8),  # Deflate
        (262, _SHORT, 1, 2),  # RGB
        (273, _LONG, 1, start),
        (277, _SHORT, 1, 3),  # colours a pixel
        (278, _LONG, 1, rgb.height()),  # rows in the strip
        (279, _LONG, 1, len(pixels)),
        (282, _RATIONAL, 1, resolution),
        (283, _RATIONAL, 1, resolution),
        (296, _SHORT, 1, 2),  # to the inch
    ]
    body = values + pixels + bytes(len(pixels) % 2)
    directory = struct.pack("<H", len(tags)) + b"".join(struct.pack("<2H2I", *t) for t in tags)
    return b"II*\0" + struct.pack("<I", _HEADER + len(body)) + body + directory + bytes(4)
