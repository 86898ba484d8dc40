import re
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from PySide6.QtGui import QImage

from engine.errors import InputError
from multifit_gui import theme
from multifit_gui.exporting.picture import save_picture
from multifit_gui.exporting.picture_size import PictureSize
from multifit_gui.plots.figure import Figure, Points

X = np.arange(5.0)
FIGURE = Figure("a < b & c", "=1+1", "y", [Points(X, X, "<b>x</b>"), Points(X, -X, "B", 1)])
DRAWING = PictureSize(width=127, height=100).drawing([FIGURE], "Take care")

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


def test_a_legend_that_is_cut_short_is_noticed():
    many = Figure("", "x", "y", [Points(X, X, f"Data set {n}", n) for n in range(12)])
    assert PictureSize(width=50, height=40).drawing([many], "").cuts_legend()
    assert not PictureSize().drawing([many], "").cuts_legend()


def test_too_large_a_picture_is_refused(tmp_path):
    with pytest.raises(InputError, match="Lower the size"):
        save_picture(
            PictureSize(width=1000, height=1000).drawing([FIGURE], ""), tmp_path / "p.png", 2400
        )
    assert not list(tmp_path.iterdir())
