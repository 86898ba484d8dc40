"""A report with its figures drawn, as one HTML file or as a PDF."""

from base64 import b64encode
from collections.abc import Sequence
from pathlib import Path

from engine.atomic import replacing
from engine.export.report import Picture, report_html
from engine.export.summary import Summary, summary_of
from engine.progress import Progress, Step, quiet
from engine.session import Analysis, Session
from multifit_gui.exporting.figures import Captioned, result_figures
from multifit_gui.exporting.pdf_pages import paged_pdf
from multifit_gui.exporting.picture import Drawing
from multifit_gui.styling.sheet import described

# A crowded figure is smaller as a picture, and quicker for a browser to show.
_LARGEST_SVG, _PNG_DPI = 1_000_000, 240
_WIDTH, _MOST_HEIGHT = 662, 850  # in 96ths of an inch: 175 by 225 mm


def write_report(
    session: Session, analysis: Analysis, path: Path, progress: Progress = quiet
) -> None:
    """As a PDF if the file's ending says so, and otherwise as HTML."""
    summary = summary_of(session, analysis)
    make = pdf_report if path.suffix.lower() == ".pdf" else html_report
    content = make(summary, result_figures(session, analysis, summary), progress)
    with replacing(path) as file:
        file.write(content)


def html_report(summary: Summary, figures: Sequence[Captioned], progress: Progress) -> bytes:
    pictures = []
    for done, (caption, drawing) in enumerate(figures):
        progress(Step("Drawing the figures", done / len(figures)))
        kind, content = "svg+xml", drawing.svg()
        if len(content) > _LARGEST_SVG:
            kind, content = "png", drawing.png(_PNG_DPI)
        source = f"data:image/{kind};base64,{b64encode(content).decode()}"
        pictures.append(_picture(caption, source, drawing))
    return report_html(summary, pictures).encode(errors="replace")


def pdf_report(summary: Summary, figures: Sequence[Captioned], progress: Progress) -> bytes:
    named = {f"figure{n}": e.drawing.within(_WIDTH, _MOST_HEIGHT) for n, e in enumerate(figures)}
    pictures = [
        _picture(caption, source, drawing)
        for source, (caption, drawing) in zip(named, figures, strict=True)
    ]
    html = report_html(summary, pictures, for_browser=False)
    return paged_pdf(html, named, summary.title, " ".join(summary.cautions), _WIDTH, progress)


def _picture(caption: str, source: str, drawing: Drawing) -> Picture:
    shown, description = drawing.within(_WIDTH, _MOST_HEIGHT), described(drawing.sheet.figures)
    return Picture(caption, source, round(shown.width), round(shown.height), description)
