"""Tables saved in each format, and how they are read back."""

import io
import zipfile
from datetime import datetime
from html import escape
from typing import NamedTuple

import xlsxwriter
import xlwt

from tests.support.sizes import as_if_long

TABLE = [
    ["Town", "ISO", "Amount", "Day", "Open", "Zip"],
    ["Köln", "NA", 1234.5, "2021-07-25", True, "0420"],
    ['Saint "Cyr", l’École', "FR", -15, "2020-01-02", False, "1234"],
    ["Two\nlines", None, None, None, None, None],
    ["Málaga", "ES", 0.25, "1999-12-31", True, "9999"],
]


class Reading(NamedTuple):
    table: list
    warnings: str
    information: str


def read(project, content, options="", name="t.csv"):
    """The table and its notes. The table is the same when rows are passed over as those of a long file are."""
    script = f'table.load("{name}"{", " * bool(options)}{options})'
    project.write(name, content)
    with as_if_long():
        other = project.value(script), project.problems(script, "warning")
    project.write(name, content)
    notes = [project.problems(script, severity) for severity in ("warning", "information")]
    assert project.value(script) == other[0]
    assert len(notes[0]) == len(other[1]), (notes, other[1])
    return Reading(other[0], *map("\n".join, notes))


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def as_xlsx(rows, finish=lambda book, sheet: None, **options):
    """A cell may be a value with its number format."""
    options = {"default_date_format": "dd/mm/yyyy", "strings_to_formulas": False, "strings_to_urls": False, **options}
    with xlsxwriter.Workbook(buffer := io.BytesIO(), options) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            for place, cell in enumerate(row):
                value, code = cell if isinstance(cell, tuple) else (cell, None)
                sheet.write(number, place, value, code and book.add_format({"num_format": code}))
        finish(book, sheet)
    return buffer.getvalue()


def as_xls(rows, finish=lambda book, sheet: None):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet1")
    for number, row in enumerate(rows):
        for place, cell in enumerate(row):
            value, code = (
                cell if isinstance(cell, tuple) else (cell, "yyyy-mm-dd" if isinstance(cell, datetime) else "")
            )
            sheet.write(number, place, value, xlwt.easyxf(num_format_str=code or "General"))
    finish(book, sheet)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def as_ods(rows):
    """A cell may be its attributes with its content."""

    def cell(value):
        if isinstance(value, tuple):
            return f"<table:table-cell {value[0]}>{value[1]}</table:table-cell>"
        if value is None:
            return "<table:table-cell/>"
        if isinstance(value, str):
            lines = "".join(f"<text:p>{escape(line)}</text:p>" for line in value.split("\n"))
            return cell(('office:value-type="string"', lines))
        if isinstance(value, bool):
            return cell((f'office:value-type="boolean" office:boolean-value="{str(value).lower()}"', ""))
        if isinstance(value, datetime):
            return cell((f'office:value-type="date" office:date-value="{value.isoformat()}"', ""))
        return cell((f'office:value-type="float" office:value="{value}"', ""))

    names = ("office", "table", "text", "style")
    spaces = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in names)
    up = '<style:style style:name="up"><style:text-properties style:text-position="super 58%"/></style:style>'
    lines = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    sheet = f'<office:spreadsheet><table:table table:name="S">{lines}</table:table></office:spreadsheet>'
    content = f"<office:automatic-styles>{up}</office:automatic-styles><office:body>{sheet}</office:body>"
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "content.xml": f"<office:document-content {spaces}>{content}</office:document-content>",
        }
    )


def as_html(rows):
    def cell(value):
        return f"<td>{escape('' if value is None else str(value))}"

    return f"<html><table>{''.join('<tr>' + ''.join(map(cell, row)) for row in rows)}</table>"
