"""Workbooks, whose formats, merges and raised letters carry meaning."""

from datetime import datetime

import pytest
import xlsxwriter
import xlwt

from gamma_lsp.features.completion import complete_at
from gamma_lsp.features.hover import hover_at
from tests.support.files import TABLE, as_html, as_ods, as_xls, as_xlsx, read


def workbook(path, date_1904=False):
    with xlsxwriter.Workbook(path, {"date_1904": date_1904, "default_date_format": "dd/mm/yyyy"}) as book:
        book.add_worksheet("Empty cover")
        sheet = book.add_worksheet("Towns")
        sheet.merge_range("B1:G1", "Spending")
        for number, row in enumerate(TABLE):
            sheet.write_row(
                number + 2, 1, [*row[:3], datetime.fromisoformat(row[3]) if number and row[3] else row[3], *row[4:]]
            )
        sheet.write("B9", "Source: the council")
        sheet = book.add_worksheet("2026")
        sheet.write_row(0, 0, ["area", "n", "mixed"])
        sheet.merge_range("A2:A3", "North")
        sheet.write_column(1, 1, [1.234, "2"])
        sheet.write_column(1, 2, [1.234, "1.012,50"])


@pytest.mark.parametrize("date_1904", [False, True])
def test_workbooks(project, date_1904):
    workbook(project.folder / "b.xlsx", date_1904)
    assert project.value("files.b") == TABLE
    expected = [["area", "n", "mixed"], ["North", 1.234, "1.234"], ["North", 2, "1.012,50"]]
    assert project.value('table.load("b.xlsx", sheet="2026")') == project.value("files.b.'2026'") == expected
    for marked in ('table.load("b.xlsx", sheet="$0")', "files.b."):
        assert [item.label for item in project.at(complete_at, marked).items][:3] == ["Empty cover", "Towns", "2026"]
    assert "Did you mean “Towns”?" in project.problems('table.load("b.xlsx", sheet="Town")')[0]
    assert "sheet “Towns”" in project.at(hover_at, "files.b").plain()


@pytest.mark.parametrize(("write", "times"), [(as_xlsx, 1), (as_xlsx, 300), (as_xls, 1), (as_xls, 300)])
def test_number_formats(project, write, times):
    cells = [
        (2134, "00000"),
        (0.125, "0.0%"),
        (26.5 / 24, "[h]:mm"),
        (59.58 / 86400, "mm:ss.00"),
        (45000.5, "d/m/yy h:mm"),
    ]
    found = read(project, write([list("abcde"), *[cells] * times]))
    assert found.table[1:] == [["02134", 0.125, "26:30:00", "00:00:59.58", "2023-03-15T12:00:00"]] * times
    assert "12.5% is 0.125" in found.information


def raised_in_xlsx(rows):
    def finish(book, sheet):
        sheet.write_rich_string(len(rows) - 1, 1, "120", book.add_format({"font_script": 1}), "3")
        sheet.write_rich_string(0, 1, "km", book.add_format({"font_script": 1}), "2")

    return as_xlsx(rows, finish)


def raised_in_xls(rows):
    def finish(book, sheet):
        sheet.write_rich_text(len(rows) - 1, 1, ["120", ("3", up := xlwt.easyfont("escapement superscript"))])
        sheet.write_rich_text(0, 1, ["km", ("2", up)])

    return as_xls(rows, finish)


def raised_in_ods(rows):
    def cell(text, mark):
        return (
            'office:value-type="string"',
            f'<text:p>{text}<text:span text:style-name="up">{mark}</text:span></text:p>',
        )

    return as_ods([[*rows[0], cell("km", 2)], *rows[1:-1], [*rows[-1], cell(120, 3)]])


def raised_in_html(rows):
    return (
        as_html([[*rows[0], "km^2$"], *rows[1:-1], [*rows[-1], "120^3$"]]).replace("^", "<sup>").replace("$", "</sup>")
    )


@pytest.mark.parametrize("times", [1, 500])
@pytest.mark.parametrize("write", [raised_in_xlsx, raised_in_xls, raised_in_ods, raised_in_html])
def test_a_raised_footnote_is_no_digit(project, write, times):
    found = read(project, write([["area"], *[["North", 95]] * times, ["South"]]))
    assert found.table == [["area", "km2"], *[["North", 95]] * times, ["South", 120]]
    assert f"B{times + 2}" in found.information


def test_errors_and_formulas_with_no_result(project):
    def finish(book, sheet):
        sheet.write_formula("B3", "=1/0", None, "#DIV/0!")
        sheet.write_formula("B4", "=B2*2", None, "")

    found = read(project, as_xlsx([["k", "v"], ["a", 1], ["b"], ["c"]], finish))
    assert found.table[1:] == [["a", 1], ["b", None], ["c", None]]
    assert "#DIV/0! in B3" in found.information and "no saved result in B4" in found.warnings


@pytest.mark.parametrize(
    ("name", "front"),
    [
        ("Sheet A", [["Spending by councils in England"], ["Published on the first of May"], ["Write to the office"]]),
        ("Sheet A", [["Sheet", "Title"], ["Data", "Spending"], ["More", "Staff"]]),
        ("Contents", [["Number", "Title"], ["T1", "Spending"]]),
    ],
)
def test_a_cover_is_not_the_data(project, name, front):
    def finish(book, sheet):
        sheet.name = name
        for each in ("Data", "More"):
            book.add_worksheet(each).write_column(0, 0, ["n", 1, 5])

    found = read(project, as_xlsx(front, finish))
    assert found.table == [["n"], [1], [5]]
    assert f"not “{name}”" in found.information


def test_a_stray_cell_far_away_is_named_and_left_out(project):
    found = read(project, as_xlsx([["k", "v"], ["a", 1]], lambda book, sheet: sheet.write("XFD2", "oops")))
    assert found.table == [["k", "v"], ["a", 1]] and "XFD2" in found.warnings


def test_dates_that_a_spreadsheet_half_converted(project):
    assert "swapped" in read(project, as_xlsx([["day"], [datetime(2024, 1, 3)], ["25/03/2024"]])).warnings


def test_merged_labels_are_repeated_and_amounts_are_not(project):
    label, amount = (f'table:number-rows-spanned="2" office:value-type="{kind}"' for kind in ("string", "float"))
    first = [(label, "<text:p>North</text:p>"), "Ash", (f'{amount} office:value="7"', "")]
    found = read(project, as_ods([["area", "town", "n"], first, [None, "Elm", None]]))
    assert found.table[1:] == [["North", "Ash", 7], ["North", "Elm", None]]
    assert "merged number" in found.warnings
