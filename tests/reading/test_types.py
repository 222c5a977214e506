"""What a column holds is decided from every row, and each doubt is said."""

import pytest

from gamma_lsp.features.fixes import fixes_for
from tests.support.files import read
from tests.support.project import applied, fixed


@pytest.mark.parametrize(
    ("cells", "expected", "severity"),
    [
        (["NA", "-"], ["NA", "-"], None),
        (["1", "n/a"], [1, None], "information"),
        (["007", "12"], ["007", "12"], "information"),
        (["1234567890123456", "1"], ["1234567890123456", "1"], "information"),
        (["+441632960001", "+441632960002"], ["+441632960001", "+441632960002"], None),
        (["2E10", "3E11"], ["2E10", "3E11"], None),
        (["1.234", "2.500"], [1.234, 2.5], None),
        (["1,234", "2,500"], [1234, 2500], "warning"),
        (["1,23,456", "7"], [123456, 7], "information"),
        (["1.5", "1,5"], ["1.5", "1,5"], "warning"),
        (["$5", "€5"], ["$5", "€5"], "information"),
        (["$5", "free", "$7"], ["$5", "free", "$7"], "information"),
        ([" $1,200.50 ", " $-   ", " $  (900.00)"], [1200.5, 0, -900], "information"),
        (["12%", "0.5"], ["12%", "0.5"], "warning"),
        (["−3", "4-", "+5"], [-3, -4, 5], "information"),
        (["5", "<5", "7"], ["5", "<5", "7"], "information"),
        (["1.2.10", "1.13.11"], ["1.2.10", "1.13.11"], None),
        (["01/02/2020", "03/04/2020"], ["01/02/2020", "03/04/2020"], "warning"),
        (["13/02/2020", "02/13/2020"], ["13/02/2020", "02/13/2020"], "warning"),
        (["2021-02-30", "2021-02-01"], ["2021-02-30", "2021-02-01"], "information"),
        (["1st Sept 2021", "Tue, 2 March 2021 15:04"], ["2021-09-01", "2021-03-02T15:04:00"], None),
        (
            ["2021-01-01T00:30+01:00", "2021-01-01 10:00:00 UTC"],
            ["2020-12-31T23:30:00", "2021-01-01T10:00:00"],
            "information",
        ),
    ],
)
def test_a_column_gets_a_type_only_where_nothing_is_lost(project, cells, expected, severity):
    project.write("t.csv", "k,v\n" + "".join(f'x,"{cell}"\n' for cell in cells))
    assert repr(project.value("files.t.map(fun r -> r.v)")) == repr(expected)
    assert [each.problem.severity for each in project.diagnostics("files.t")] == [severity] * bool(severity)


@pytest.mark.parametrize(
    ("usual", "late", "expected"),
    [
        ("1", "2.5", [1, 2.5]),
        ("1", "007", ["1", "007"]),
        ("1", "NA", [1, None]),
        ("1", " 2 ", [1, 2]),
        ("", "x", [None, "x"]),
        ("NA", "5", [None, 5]),
        ("x", " y\u00a0", ["x", "y"]),
        ("01/02/2020", "25/02/2020", ["2020-02-01", "2020-02-25"]),
        ("2020-01-01", "2020-02-30", ["2020-01-01", "2020-02-30"]),
        ("1.250", '"1.250,5"', [1250, 1250.5]),
        ("true", "maybe", ["true", "maybe"]),
        ("x", "caf\udce9", ["x", "café"]),
        ("x", 'say "hi"', ["x", 'say "hi"']),
        ("x", '"a" b', ["x", '"a" b']),
        ("x", ' "a,b"', ["x", "a,b"]),
        ("x", "y,extra", ["x", "y"]),
        ("x", '"y\r\nz\n"', ["x", "y\nz"]),
        ("x", "y\t", ["x", "y"]),
        ("x", " ", ["x", None]),
    ],
)
def test_one_row_in_the_middle_of_a_large_file_counts(project, usual, late, expected):
    half = f"some padding text,{usual}\n" * 30_000
    project.write("t.csv", f"k,v\n{half}k,{late}\n{half}".encode(errors="surrogateescape"))
    assert project.value("files.t.skip(29999).take(2).map(fun r -> r.v)") == expected
    assert project.value("files.t.count") == 60_001


def test_a_missing_number_matches_however_it_is_written(project):
    project.write("t.csv", "k,v\na,10.5\nb,-999.0\nc,-99.90\nd,NA\ne,11.5\n")
    script = 'table.load("t.csv", missing=[-999, -99.9]).map(fun r -> r.v)'
    assert project.value(script) == [10.5, None, None, None, 11.5]


def test_a_decimal_comma_is_not_read_as_thousands_beside_real_numbers(project):
    project.write("t.json", '[{"v": 1.5}, {"v": "2,500"}]')
    script = 'table.load("t.json", decimal=",")'
    assert project.value(script) == [["v"], ["1.5"], ["2,500"]]
    assert "stays text" in project.problems(script, "warning")[0]


@pytest.mark.parametrize(
    ("content", "script", "fixed"),
    [
        ("d,n\n01/02/2020,1\n", "files.t.count", 'table.load("t.csv", dates="dmy").count'),
        ('k,n\na,"1,234"\n', 'table.load("t.csv", header=true)', 'table.load("t.csv", header=true, decimal=",")'),
        ("1,2\n3,4\n5,6\n", "files.'t.csv'", 'table.load("t.csv", header=false)'),
        ("k,n\na,1\nb,n.a.\n", 'table.load("t.csv", missing=["?"])', 'table.load("t.csv", missing=["?", "n.a."])'),
    ],
)
def test_a_guess_has_a_quick_fix_that_settles_it(project, content, script, fixed):
    project.write("t.csv", content)
    [found] = project.diagnostics(script)
    assert applied(script, next(fixes_for(project.bind(script), found)).edits) == fixed
    assert project.problems(fixed, "warning") == []


def column(cells):
    return "k,v\n" + "".join(f'x,"{cell}"\n' for cell in cells)


@pytest.mark.parametrize("times", [1, 2_000])
@pytest.mark.parametrize(
    ("cells", "options", "expected", "warning", "information"),
    [
        (["24-03-15", "24-03-16", "24-04-01"], "", None, 'dates="ymd"', ""),
        (["24-03-15", "24-04-01"], 'dates="ymd"', ["2024-03-15", "2024-04-01"], "", ""),
        (["15/03/24", "16/03/24", "01/04/24"], "", ["2024-03-15", "2024-03-16", "2024-04-01"], "", "day first"),
        (["3. März 2024", "15. Okt. 2024"], "", ["2024-03-03", "2024-10-15"], "", ""),
        (["1er août 2023", "2 févr. 2024"], "", ["2023-08-01", "2024-02-02"], "", ""),
        (["5 de mayo de 2020", "6 de enero de 2021"], "", ["2020-05-05", "2021-01-06"], "", ""),
        (["5 марта 2020 г.", "6 мая 2021 г."], "", ["2020-03-05", "2021-05-06"], "", ""),
        (["2024年3月5日", "2024年12月31日"], "", ["2024-03-05", "2024-12-31"], "", ""),
        (["1 listopada 2020", "2 listopada 2020"], "", None, "", "different languages"),
        (["１２０", "３．５", "7"], "", [120, 3.5, 7], "", ""),
        (["1,234 [p]", "12*", "987"], "", None, "", "footnotes=true"),
        (["1,234 [p]", "12*", "[x]", "9.5"], "footnotes=true", [1234, 12, None, 9.5], "", ""),
        (["10", "(1)", "12"], "", [10, -1, 12], "footnotes=true", ""),
        (["1.52", "(0.31)", "2.4", "(0.5)"], "", [1.52, -0.31, 2.4, -0.5], "standard errors", ""),
        (["0.5", "1.5e-300", "1E-320", "2e300"], "", [0.5, 1.5e-300, 1e-320, 2e300], "", ""),
        (["-10", "(125)", "12"], "", [-10, -125, 12], "uncertain figures", ""),
        (["10", "(125)", "12"], "", [10, -125, 12], "", "(9) for -9"),
        (["10", "<5", "c", "12", "[x]", "14", "9"], "", None, "", "“<5”, “[x]”, “c”"),
        (["1,2", "3,4", "5"], "", [1.2, 3.4, 5], "may be a list", ""),
        (["387.529", "89.528", "980"], "", [387.529, 89.528, 980], 'decimal=","', ""),
        (["2023.09", "2023.10", "2023.11"], "", [2023.09, 2023.1, 2023.11], "years and months", ""),
        (["10.1", "10.2", "10.20"], "", [10.1, 10.2, 10.2], "", "two codes"),
        (["***", ".2", ".3"], "", None, "", "“***”"),
        (["1,2", "0,25"], "", [1.2, 0.25], "", "decimal comma"),
    ],
)
def test_cells_that_are_easily_misread(project, times, cells, options, expected, warning, information):
    found = read(project, column(cells * times), options)
    assert [value for _, value in found.table[1:]] == (expected or cells) * times
    assert warning in found.warnings and bool(warning) == bool(found.warnings)
    assert information in found.information


def test_a_footnote_below_the_table_is_no_negative_number(project):
    found = read(project, "k,v\na,10\nb,(1)\nc,-4\n\n(1) Not collected\n")
    assert found.table == [["k", "v"], ["a", 10], ["b", None], ["c", -4]]
    assert "footnote" in found.warnings


def test_another_column_settles_a_decimal_comma(project):
    found = read(project, 'a,b\n"1,2","10,25"\n"3,4","0,5"\n')
    assert (found.table[1], found.warnings) == ([1.2, 10.25], "")


@pytest.mark.parametrize(
    ("amounts", "is_total"),
    [([412, 387, 1093, 1892], True), ([12.5, 30.1, 8.2, 50.9], True), ([1, 2, 3], False), ([10, 10, 20], False)],
)
def test_a_last_row_that_is_the_sum_is_pointed_out_whatever_its_label(project, amounts, is_total):
    project.write("t.csv", "k,v\n" + "".join(f"place {name},{n}\n" for name, n in zip("abcd", amounts, strict=False)))
    assert len(project.problems("files.t", "warning")) == is_total
    if is_total:
        assert project.value(fixed(project, "files.t.count")[0]) == len(amounts) - 1


def test_a_wide_table_has_each_type(project):
    cells, values = ["1", '"1,200.5"', "25/12/2020", " a ", "NA"] * 200, [1, 1200.5, "2020-12-25", "a", "NA"] * 200
    project.write("t.csv", ",".join(f"c{n}" for n in range(1000)) + f"\n{','.join(cells)}" * 30)
    assert project.value("files.t.skip(29)")[1] == values
    assert project.value("files.t.map(fun r -> r.c0 + r.c996).sum") == 30 * 1201.5
