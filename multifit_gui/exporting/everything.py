"""All that can be exported of one analysis, in one folder."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from engine.export.folder import REPORTS, WORKBOOK, folder_files, write_folder
from engine.export.summary import Summary, summary_of
from engine.export.workbook import workbook_bytes
from engine.progress import Progress, Step, quiet
from engine.session import Analysis, Session
from multifit_gui.exporting.figures import Captioned, result_figures
from multifit_gui.exporting.report import html_report, pdf_report

_ENDINGS, _DPI = (".png", ".svg", ".pdf"), 300


def write_everything(
    session: Session,
    analysis: Analysis,
    folder: Path,
    decimal_comma: bool = False,
    progress: Progress = quiet,
) -> None:
    """CSV files, findings, session, workbook, both reports, and each figure in each format."""
    summary = summary_of(session, analysis)
    figures = result_figures(session, analysis, summary)
    further = {
        WORKBOOK: workbook_bytes(summary, progress),
        **report_files(summary, figures, progress),
        **figure_files(figures, progress),
    }
    write_folder(session, analysis, folder, decimal_comma, progress, further, remove_leftovers=True)


def every_name(session: Session, analysis: Analysis) -> list[str]:
    """The files that `write_everything` writes."""
    summary = summary_of(session, analysis)
    pictures = [name for name, _ in _named(result_figures(session, analysis, summary))]
    return [*folder_files(summary.result), WORKBOOK, *REPORTS, *pictures]


def report_files(
    summary: Summary, figures: Sequence[Captioned], progress: Progress = quiet
) -> dict[str, bytes]:
    contents = (make(summary, figures, progress) for make in (pdf_report, html_report))
    return dict(zip(REPORTS, contents, strict=True))


def figure_files(figures: Sequence[Captioned], progress: Progress = quiet) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    for name, figure in _named(figures):
        progress(Step("Drawing the figures", len(files) / len(figures) / len(_ENDINGS)))
        files[name] = figure.drawing.content(Path(name).suffix, _DPI)
    return files


def _named(figures: Sequence[Captioned]) -> Iterator[tuple[str, Captioned]]:
    """Numbered as in the report."""
    for number, figure in enumerate(figures, 1):
        yield from ((f"figure_{number}{ending}", figure) for ending in _ENDINGS)
