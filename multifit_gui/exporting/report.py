"""A report with its figures drawn, as one HTML file or as a PDF."""

from base64 import b64encode
from collections.abc import Sequence
from pathlib import Path

from engine.atomic import replacing
from engine.export.report import Picture, report_html
from engine.export.summary import Summary, summary_of
from engine.progress import Progress, Step, quiet
from engine.session import Analysis, Session
from multifit_gui.exporting.figures import WIDTH, Captioned, result_figures
from multifit_gui.exporting.pdf_pages import paged_pdf

# A crowded figure is smaller as a picture, and quicker for a browser to show.
_LARGEST_SVG, _PNG_DPI = 1_000_000, 240


def write_report(
    session: Session, analysis: Analysis, path: Path, progress: Progress = quiet
) -> None:
    """As a PDF if the file's ending says so, and otherwise as HTML."""
    summary = summary_of(session, analysis)
    make = pdf_report if path.suffix.lower() == ".pdf" else html_report
    content = make(summary, result_figures(analysis.kind, summary), progress)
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
        pictures.append(Picture(caption, source, WIDTH, round(drawing.height)))
    return report_html(summary, pictures).encode(errors="replace")


def pdf_report(summary: Summary, figures: Sequence[Captioned], progress: Progress) -> bytes:
    named = {f"figure{number}": each.drawing for number, each in enumerate(figures)}
    pictures = [
        Picture(caption, source, WIDTH, round(drawing.height))
        for source, (caption, drawing) in zip(named, figures, strict=True)
    ]
    html = report_html(summary, pictures, for_browser=False)
    return paged_pdf(html, named, summary.title, " ".join(summary.cautions), WIDTH, progress)
