"""What a fitting command writes."""

import sys
from argparse import Namespace
from functools import cache
from pathlib import Path

from engine.errors import InputError
from engine.export.earlier import SESSION
from engine.export.folder import (
    REPORTS,
    WORKBOOK,
    folder_files,
    write_folder,
)
from engine.export.summary import Summary, summary_of
from engine.prose import listed
from engine.session import Analysis, Session
from engine.session.plan import plan
from multifit_gui.cli.flags import Parser


def declare(parser: Parser) -> None:
    group = parser.add_argument_group("the results")
    group.add_argument(
        "--out", type=Path, required=True, metavar="DIR", help="the folder for the results"
    )
    for flag, help in (
        ("--report", f"also write {listed(REPORTS)}, with the figures"),
        ("--figures", "also write the report's figures as PNG, SVG and PDF"),
        ("--workbook", f"also write every table in {WORKBOOK}"),
        ("--decimal-comma", "write the CSV files with 1,5 for 1.5, and semicolons between cells"),
    ):
        group.add_argument(flag, action="store_true", help=help)


def write(session: Session, analysis: Analysis, folder: Path, options: Namespace) -> None:
    summary = summary_of(session, analysis)
    further: dict[str, bytes] = {}
    missing = None
    if options.workbook:
        from engine.export.workbook import workbook_bytes

        further[WORKBOOK] = workbook_bytes(summary)
    if options.report or options.figures:
        try:
            further |= _drawn(session, analysis, summary, options)
        except ImportError as error:  # no reason to lose the fit
            missing = error
    files = [*folder_files(summary.result), *further]
    _spare_inputs(session, analysis, [folder / name for name in files], options)
    leftovers = write_folder(session, analysis, folder, options.decimal_comma, further=further)
    if leftovers:
        old = f"{listed(leftovers, 12)} in {folder}"
        print(f"warning: Left from an earlier export, and not of this fit: {old}.", file=sys.stderr)
    if missing:
        raise InputError(
            f"The tables are written, but drawing needs a library that is missing ({missing}). "
            "Install it, or leave out --report and --figures."
        )


def _spare_inputs(
    session: Session, analysis: Analysis, targets: list[Path], options: Namespace
) -> None:
    """A saved session may give way to its own refit, as long as that holds all that it did."""
    inputs = list(getattr(options, "files", []))
    if saved := getattr(options, "session", None):
        unused = len(session.data) - len(plan(session, analysis).used)
        if inputs or unused or len(session.analyses) > 1 or saved.name != SESSION:
            inputs.append(saved)
    for target in filter(Path.exists, targets):
        if any(each.exists() and each.samefile(target) for each in inputs):
            raise InputError(
                f'The results would replace "{target}", which is an input. '
                "Give another folder after --out."
            )


def _drawn(
    session: Session, analysis: Analysis, summary: Summary, options: Namespace
) -> dict[str, bytes]:
    _start_qt()
    from multifit_gui.exporting.everything import figure_files, report_files
    from multifit_gui.exporting.figures import result_figures

    figures = result_figures(session, analysis, summary)
    reports = report_files(summary, figures) if options.report else {}
    return reports | (figure_files(figures) if options.figures else {})


@cache
def _start_qt() -> object:
    """Drawing needs Qt's fonts but no screen. Off screen, Windows and macOS would have none."""
    from PySide6.QtWidgets import QApplication

    screenless = [] if sys.platform in ("win32", "darwin") else ["-platform", "offscreen"]
    return QApplication.instance() or QApplication(["multifit", *screenless])
