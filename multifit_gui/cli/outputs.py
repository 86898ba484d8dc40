"""What a fitting command writes."""

from argparse import Namespace
from pathlib import Path

from engine.export.folder import write_folder
from engine.session import Analysis, Session
from multifit_gui.cli.flags import Parser


def declare(parser: Parser) -> None:
    parser.add_argument(
        "--out", type=Path, required=True, metavar="DIR", help="the folder for the results"
    )


def write(session: Session, analysis: Analysis, folder: Path, options: Namespace) -> None:
    write_folder(session, analysis, folder)
