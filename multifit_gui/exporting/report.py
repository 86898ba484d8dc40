"""A report with its figures drawn, as one HTML file or as a PDF."""

import math
from base64 import b64encode
from pathlib import Path

from engine.atomic import replacing
from engine.export.account import Account, account_of
from engine.export.report import Picture, report_html
from engine.progress import Progress, Step, quiet
from engine.session import Analysis, Session
from multifit_gui.displays import result_pages
from multifit_gui.exporting.paging import paged_pdf
from multifit_gui.exporting.picture import Drawing
from multifit_gui.plots.figure import Page
from multifit_gui.plots.sheet import stacks

# In 96ths of an inch: within the margins of both A4 and US Letter.
_WIDTH, _TALLEST = 660, 800
# A crowded figure is smaller as a picture, and quicker for a browser to show.
_LARGEST_SVG, _PNG_DPI = 1_000_000, 240


def write_report(
    session: Session, analysis: Analysis, path: Path, progress: Progress = quiet
) -> None:
    """As a PDF if the file's ending says so, and otherwise as HTML."""
    account = account_of(session, analysis)
    pages = result_pages(analysis.kind, account.result)
    drawings = [drawn for page in pages if (drawn := _drawing(page, account))[1].figures]
    make = _pdf if path.suffix.lower() == ".pdf" else _html
    content = make(account, drawings, progress)
    with replacing(path) as file:
        file.write(content)


def _html(account: Account, drawings: list[tuple[str, Drawing]], progress: Progress) -> bytes:
    pictures = []
    for done, (caption, drawing) in enumerate(drawings):
        progress(Step("Drawing the figures", done / len(drawings)))
        kind, content = "svg+xml", drawing.svg()
        if len(content) > _LARGEST_SVG:
            kind, content = "png", drawing.png(_PNG_DPI)
        source = f"data:image/{kind};base64,{b64encode(content).decode()}"
        pictures.append(Picture(caption, source, _WIDTH, round(drawing.height)))
    return report_html(account, pictures).encode(errors="replace")


def _pdf(account: Account, drawings: list[tuple[str, Drawing]], progress: Progress) -> bytes:
    named = {f"figure{number}": drawing for number, (_, drawing) in enumerate(drawings)}
    pictures = [
        Picture(caption, source, _WIDTH, round(drawing.height))
        for source, (caption, drawing) in zip(named, drawings, strict=True)
    ]
    html = report_html(account, pictures, for_browser=False)
    return paged_pdf(html, named, account.title, " ".join(account.cautions), _WIDTH, progress)


def _drawing(page: Page, account: Account) -> tuple[str, Drawing]:
    """The page as the window first shows it, with its caption."""
    stop = page.start % max(len(page.frames), 1)
    figures = page.figures(stop)
    rows = math.ceil((len(stacks(figures)) - page.lead) / page.columns) + 1.6 * page.lead
    taller = 1.2 if any(each.beneath for each in figures) else 1
    height = round(min(max(rows * 215, 340) * taller, _TALLEST))
    caption = f"{page.title}: {page.frames[stop]}" if page.frames else page.title
    caution = " ".join(account.cautions)
    return caption, Drawing(figures, _WIDTH, height, caution, 0.9, page.columns, page.lead)
