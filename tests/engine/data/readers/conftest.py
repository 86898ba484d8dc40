import zipfile
from xml.sax.saxutils import escape

import pytest
import xlsxwriter

from engine.data import NumberColumn
from engine.data.readers.base import ReadOptions
from engine.data.reading import read_paths, try_paths

ODS = "application/vnd.oasis.opendocument.spreadsheet"


class Files:
    """Writes files, reads them, and spells out what was read."""

    def __init__(self, folder):
        self.folder = folder

    def text(self, text, encoding="utf-8", name="data.csv"):
        (self.folder / name).write_bytes(text.encode(encoding))
        return self.folder / name

    def xlsx(self, sheets, hidden=()):
        with xlsxwriter.Workbook(self.folder / "book.xlsx", {"strings_to_formulas": False}) as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for at, row in enumerate(rows):
                    sheet.write_row(at, 0, row)
                if name in hidden:
                    sheet.hide()
        return self.folder / "book.xlsx"

    def ods(self, sheets):
        def cell(value):
            if isinstance(value, int | float):
                return f'<table:table-cell office:value-type="float" office:value="{value!r}"/>'
            kind = ' office:value-type="string"' if value else ""
            return f"<table:table-cell{kind}><text:p>{escape(value)}</text:p></table:table-cell>"

        def table(name, rows):
            lines = ("".join(map(cell, row or [""])) for row in rows)
            body = "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)
            return f'<table:table table:name="{name}">{body}</table:table>'

        spaces = " ".join(
            f'xmlns:{each}="urn:oasis:names:tc:opendocument:xmlns:{each}:1.0"'
            for each in ("office", "table", "text")
        )
        tables = "".join(table(*each) for each in sheets.items())
        with zipfile.ZipFile(self.folder / "book.ods", "w") as archive:
            archive.writestr("mimetype", ODS)
            archive.writestr("META-INF/manifest.xml", "<manifest/>")
            archive.writestr(
                "content.xml",
                f"<office:document-content {spaces}><office:body><office:spreadsheet>{tables}"
                "</office:spreadsheet></office:body></office:document-content>",
            )
        return self.folder / "book.ods"

    def read(self, source, **options):
        path = self.text(source) if isinstance(source, str) else source
        (reading,) = read_paths([path], ReadOptions(**options))
        return reading

    def every(self, source, **options):
        """Each table on offer, by its name, as the window would list them."""
        path = self.text(source) if isinstance(source, str) else source
        parts = try_paths([path], ReadOptions(**{"auto": True} | options))
        return {part.name: self.spelled(part.outcome.data) for part in parts}

    def columns(self, source, **options):
        return self.spelled(self.read(source, **options).data)

    @staticmethod
    def spelled(table):
        """Numbers as numbers, with None where empty and strays in a list; labels as text."""

        def cells(column):
            if not isinstance(column, NumberColumn):
                return [column.text(row) for row in range(len(column))]
            return [
                [column.stray[row]] if row in column.stray else None if value != value else value
                for row, value in enumerate(column.values.tolist())
            ]

        return {column.name: cells(column) for column in table.columns}


@pytest.fixture(scope="session")
def files(tmp_path_factory):
    return Files(tmp_path_factory.mktemp("files"))
