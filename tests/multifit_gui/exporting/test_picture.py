import re
import struct
import xml.etree.ElementTree as ET
import zlib
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtGui import QImage

from engine.errors import InputError
from multifit_gui.controls import theme
from multifit_gui.exporting.picture import Drawing, save_picture
from multifit_gui.plots.figure import Figure, Page, Points
from multifit_gui.styling.sheet import sheet_of

X = np.arange(5.0)
FIGURE = Figure("a < b & c", "=1+1", "y", [Points(X, X, "<b>x</b>"), Points(X, -X, "B", 1)])


def drawing(width, height, **style):
    sheet = sheet_of(
        Page("", lambda _: [FIGURE]), 0, {"paper:": {"width": width, "height": height}} | style
    )
    return Drawing(replace(sheet, caution="Take care"))


DRAWING = drawing(127, 100)

pytestmark = pytest.mark.usefixtures("qapp")


def test_a_png_has_its_size_and_resolution_and_is_white_in_the_dark_theme(tmp_path):
    theme.apply_theme("dark")
    try:
        save_picture(DRAWING, tmp_path / "p.png", 254)
    finally:
        theme.apply_theme("light")
    image = QImage(str(tmp_path / "p.png"))
    assert (image.width(), image.height(), image.dotsPerMeterX()) == (1270, 1000, 10_000)
    colours = [image.pixelColor(x, y).name() for x in range(0, 1270, 9) for y in range(0, 1000, 9)]
    assert 0.9 < colours.count("#ffffff") / len(colours) < 0.995


def test_an_svg_keeps_text_as_text(tmp_path):
    save_picture(DRAWING, tmp_path / "p.svg", 300)
    root = ET.parse(tmp_path / "p.svg").getroot()
    texts = {each.text for each in root.findall(".//{*}text")}
    assert {"a < b & c", "=1+1", "<b>x</b>", "Take care"} <= texts
    assert root.get("width") == "127mm" and not root.findall(".//{*}image")


def test_a_pdf_has_its_size_and_no_bitmaps(tmp_path):
    save_picture(DRAWING, tmp_path / "p.pdf", 300)
    content = (tmp_path / "p.pdf").read_bytes()
    box = re.search(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", content)
    assert [float(each) for each in box.groups()] == pytest.approx([360, 283.5], abs=0.6)
    assert b"/Subtype /Image" not in content


@pytest.mark.parametrize(("font", "generic"), [("Arial", "sans-serif"), ("Georgia", "serif")])
def test_an_svg_names_a_real_font_and_a_generic_one_and_describes_itself(font, generic):
    root = ET.fromstring(drawing(85, 60, look={"font": font}).svg())
    (named,) = {each.get("font-family") for each in root.findall(".//*[@font-family]")}
    assert named.startswith(f"'{font}', ") and named.endswith(f", {generic}")
    assert root.get("width") == "85mm" and "against =1+1 (" in root.find("{*}desc").text


def test_a_tiff_has_the_pixels_of_the_png_and_its_resolution():
    content, png = DRAWING.content(".tif", 101), QImage.fromData(DRAWING.png(101))
    mark, start = struct.unpack_from("<4sI", content)
    entries = content[start + 2 : start + 2 + 12 * content[start]]
    tags = {tag: value for tag, _, _, value in struct.iter_unpack("<HHII", entries)}
    assert mark == b"II*\0" and (tags[256], tags[257]) == (png.width(), png.height())
    assert np.divide(*struct.unpack_from("<II", content, tags[282])) == 101
    pixels = zlib.decompress(content[tags[273] : tags[273] + tags[279]])
    image = QImage(pixels, tags[256], tags[257], 3 * tags[256], QImage.Format.Format_RGB888)
    assert image.convertToFormat(png.format()) == png


def test_too_large_a_picture_is_refused(tmp_path):
    with pytest.raises(InputError, match="Lower the size"):
        save_picture(drawing(1000, 1000), tmp_path / "p.png", 2400)
    assert not list(tmp_path.iterdir())
