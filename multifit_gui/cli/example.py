"""`multifit example`: fit a simulated example with no window, and print the result."""

from argparse import Namespace

from engine.catalog import CATALOG
from engine.data import NumberColumn
from engine.prose import rounded
from engine.result import ResultTable
from engine.session import Session
from engine.session.plan import plan, with_example
from multifit_gui.cli import outputs
from multifit_gui.cli.commands import put_out
from multifit_gui.cli.fit import fit, write
from multifit_gui.cli.flags import Parser


def declare(parser: Parser, name: str) -> None:
    parser.add_argument("kind", choices=CATALOG, help="the analysis whose example to fit")
    outputs.declare(parser)


def run(parser: Parser, options: Namespace) -> int:
    session = with_example(Session(), options.kind, CATALOG[options.kind].method.examples[0])
    analysis = fit(plan(session, session.analyses[0]))
    assert analysis.fitted is not None
    code = write(session, analysis, options.out, options)
    put_out(_in_columns(analysis.fitted.result.tables[0]) + "\n")
    return code


def _in_columns(shown: ResultTable) -> str:
    columns = []
    for column in shown.table.columns:
        if isinstance(column, NumberColumn):
            cells = [rounded(value) for value in column.values.tolist()]
        else:
            cells = shown.table[column.name]
        if any(cells):
            cells = [shown.heading(column.name), *cells]
            columns.append([cell.ljust(max(map(len, cells))) for cell in cells])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))
