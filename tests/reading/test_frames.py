"""Where a table starts and ends among titles, notes and other tables, at any size."""

import pytest

from gamma_lsp.features.fixes import fixes_for
from gamma_lsp.reading.frame.learning import Learner
from gamma_lsp.reading.splicing import Splice
from tests.support.files import as_html, as_ods, as_xlsx, read
from tests.support.project import applied


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (",a\n0,x\n1,y\n", [["Column 1", "a"], [0, "x"], [1, "y"]]),
        ("name,\nAnn,1\nBo,2\n", [["name", "Column 2"], ["Ann", 1], ["Bo", 2]]),
        ("Title\narea,2019,2020\nx,1,2\n", [["area", "2019", "2020"], ["x", 1, 2]]),
        ("# made by a tool, today\na,b,c\n1,2,3\n", [["a", "b", "c"], [1, 2, 3]]),
        ("a,b\nx,1\n\nZoe,\n", [["a", "b"], ["x", 1], ["Zoe", None]]),
        ("a,b\nx,1\nUnited Arab Emirates,\n", [["a", "b"], ["x", 1], ["United Arab Emirates", None]]),
        ("year,n\n2020,1\nFigures are in thousands\n", [["year", "n"], [2020, 1]]),
        ("Wert\n1,5\n2,25\n", [["Wert"], [1.5], [2.25]]),
        ("name\nSmith, Jo\nDoe, Al\n", [["name"], ["Smith, Jo"], ["Doe, Al"]]),
        ('a,b\n"say \\"hi\\"",1\n', [["a", "b"], ['say "hi"', 1]]),
        ("a,b\n", [["a", "b"]]),
        ('Title\r\na,b\r\n"x\ny",1\r\n', [["a", "b"], ["x\ny", 1]]),
        ('a,b\r\n"x\ny",1\r\n', [["a", "b"], ["x\ny", 1]]),
        ("a;b\n1,5;2,5\n\x1a", [["a", "b"], [1.5, 2.5]]),
    ],
)
def test_frames(project, content, expected):
    project.write("t.csv", content)
    assert project.value("files.t") == expected


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    ("head", "middle", "foot"),
    [("k,v", "é,1", ""), ('"k","v"', '"a\nb",1', "\n"), ('Title\n\nk",v', "\n\nc,1", "\n\nSource: us\n")],
)
def test_large_files_keep_every_row(project, end, encoding, head, middle, foot):
    half = "some padding text,2\n" * 30_000
    project.write("t.csv", f"{head}\n{half}{middle}\n{half}z,3{foot}".replace("\n", end).encode(encoding))
    assert project.value("[files.t.count, files.t.map(fun r -> r.v).sum]") == [60_002, 120_004]
    skipped = [each.problem.message for each in project.diagnostics("files.t") if "empty-rows" in each.problem.code]
    assert skipped == ["Skipped empty rows in 1 place within the table."] * middle.startswith("\n")


def test_a_large_file_may_mix_line_ends(project):
    project.write("t.csv", b"k,v\r\n" + b"some padding text,2\r\n" * 40_000 + b"appended later,1\n" * 40_000)
    assert project.value("files.t.map(fun r -> r.v).sum") == 120_000


@pytest.mark.parametrize("rows", [3, 60_000])
@pytest.mark.parametrize(
    ("middle", "severity", "words"),
    [('"Heroes,1\nx,2\nSingle 12",3\n', "warning", "stray quote"), ("Subtotal,9\n", "information", "count twice")],
)
def test_doubtful_rows_are_pointed_out_at_any_size(project, rows, middle, severity, words):
    half = "some padding text,2\n" * rows
    project.write("t.csv", f"k,v\n{half}{middle}{half}")
    [message] = project.problems("files.t", severity)
    assert words in message


BODY, ROWS = "North,10,11\nSouth,27,21\n", [["North", 10, 11], ["South", 27, 21]]
NAMES = ["area", "a", "b"]


@pytest.mark.parametrize("times", [1, 3_000])
@pytest.mark.parametrize(
    ("content", "options", "names", "warning", "information"),
    [
        ("area,a,b\n{}\narea,2023,2024\nEast,1,2\n", "", NAMES, "Another table starts", ""),
        ("area,a,b\n{}area,c,d\nEast,1,2\n", "", NAMES, "Another table starts", ""),
        ("area,a,b\n{}\nTable 2\ntown,size\nAsh,1\n", "table=1", NAMES, "", ""),
        ("area,x,y\nEast,1,2\nWest,3,5\n\nLater\narea,a,b\n{}\nSource: us\n", "table=2", NAMES, "", "Source: us"),
        ("area,a,b\n,m,degC\n{}", "", NAMES, "", "degC"),
        ("area,a,b\n,Persons,\n{}", "", NAMES, "", "Persons"),
        ("area,a,b\n{}\nSigns:\n..,not known yet\n\nNotes:\n1,Rounded up\n", "", NAMES, "Signs:", ""),
        ("area,a,b\n,$,-\n{}", "", NAMES, "", "units"),
        ("```csv\narea,a,b\n{}```\n", "", NAMES, "", "above the header"),
        ("area,a,b\n,m,degC\n{}", "headerRows=2", ["area", "a m", "b degC"], "", ""),
        ("Title\n\n,2023,\narea,Men,Women\n{}", "headerRows=2", ["area", "2023 Men", "2023 Women"], "", "Title"),
        ("area,a,b\n{}-----\nCounted in May\n", "", NAMES, "", "Counted in May"),
        ("x\ny\narea,a,b\n{}All,37,32\nSource: us\n", "skipRows=2, skipFooter=2", NAMES, "", ""),
        ("area,a,b\n{}area,a,b\n", "", NAMES, "", "repeated"),
        ("area,a,b\n{}" + ",,\n" * 5_000, "", NAMES, "", ""),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_the_table_is_found(project, times, content, options, names, warning, information):
    found = read(project, content.format(BODY * times), options)
    assert found.table == [names, *ROWS * times]
    assert warning in found.warnings and bool(warning) == bool(found.warnings)
    assert information in found.information


@pytest.mark.parametrize(
    ("content", "script", "options"),
    [
        (f"area,a,b\n{BODY}\narea,c,d\nEast,1,2\n", "files.t", "table=1"),
        (f",2023,2024\narea,Men,Men\n{BODY}", "files.t", "headerRows=2"),
        (f"x\narea,a,b\n{BODY}Source: us\n", 'table.load("t.csv", skipRows=1)', "skipRows=1, skipFooter=1"),
        ("area,n,,area,m\nNorth,1,,East,2\nSouth,5,,West,9\n", "files.t", 'range="A1:B"'),
        (f"GEO,B1E,B1M\nPlace,Median income,Its margin\n{BODY}", "files.t", "headerRows=2"),
        ("Heat,land,sea\nUnit: C\nBase: 1990\nYear,Value,Change\n2020,1.5,1\n2021,1.7,2\n", "files.t", "skipRows=3"),
        ("Name,Growth\nNumber,0105\nUpdated,May\nPeriod,\n2020,1.5\n2021,1.7\n", "files.t", "skipRows=4, header=false"),
        (f"Made:,today\n\narea,a,b\n{BODY}\nSource: us\n", "files.t", "skipRows=2, skipFooter=2"),
        ("Title,Prices\nCode,D7\nUnit,Index\n2020,1.5\n2021,1.7\n", "files.t", "skipRows=3, header=false"),
    ],
)
def test_a_doubt_about_the_frame_has_a_fix_that_settles_it(project, content, script, options):
    project.write("t.csv", content)
    found = next(each for each in project.diagnostics(script) if each.problem.severity == "warning")
    mended = applied(script, next(fixes_for(project.bind(script), found)).edits)
    assert mended == f'table.load("t.csv", {options})'
    assert (project.problems(mended, "warning"), project.value(f"{mended}.count")) == ([], 2)


@pytest.mark.parametrize("write", [as_xlsx, as_ods, as_html, lambda rows: "\n".join(map(",".join, rows))])
def test_a_range_is_taken_as_it_is(project, write):
    rows = [["x", "x", "x", "x"], ["x", "k", "v", "x"], ["x", "a", "1", "x"], ["x", "b", "2", "x"], ["x"] * 4]
    assert read(project, write(rows), 'range="B2:C4"').table == [["k", "v"], ["a", 1], ["b", 2]]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("table=2", "only 1 table"),
        ('range="B"', "two corners"),
        ('file="a"', "not an archive"),
        ("headerRows=99", "10"),
    ],
)
def test_an_option_that_cannot_apply_says_why(project, options, words):
    assert words in project.problems(f'table.load("medals.csv", {options})')[0]


@pytest.mark.parametrize("times", [1, 3_000])
@pytest.mark.parametrize(
    ("head", "body", "expected"),
    [
        ("Region      Count\n", "North         120\nSouth East     87\n", [["North", 120], ["South East", 87]]),
        ("Counts,\tmade in May.  They are not yet final\n\nRegion  Count\n", "a  1\nb  5\n", [["a", 1], ["b", 5]]),
        ("# By us\n#\n# Region Count\n", "1958 315.7\n1959 -2.5\n", [[1958, 315.7], [1959, -2.5]]),
        (
            "Region     Count\n------     -----\n",
            "Up\nDown, far      1\nIn             2\n",
            [["Up", None], ["Down, far", 1], ["In", 2]],
        ),
    ],
)
def test_columns_aligned_by_spaces(project, times, head, body, expected):
    assert read(project, head + body * times, name="t.txt").table == [["Region", "Count"], *expected * times]


def test_marks_in_the_first_row_do_not_make_it_a_header(project):
    found = read(project, "area,Jobs,,Pay,\n,n,%,n,%\nA,1,2,#,#\nB,3,4,5,6\nC,7,8,9,1\nD,2,2,3,5\n", "headerRows=2")
    assert found.table[:2] == [["area", "Jobs n", "Jobs %", "Pay n", "Pay %"], ["A", 1, 2, "#", "#"]]


@pytest.mark.parametrize("end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("above", "odd", "below", "is_copied"),
    [
        ('\ufeff\n"Pay, by area"\n\n', "", '\nSource: us\n\n"Note: a, b",c', False),
        ("Pay,,,\n,,,\n", "East,5\n", "\n\n", False),
        ("", "East,5\n", "Source: us\n", True),
        ("", "", "Source: us,,\n", True),
        ('\ufeff"Pay, by area,"\n\n', "", "", True),
        ('"Pay\nby area"\n\n', "", "", True),
    ],
)
def test_a_file_is_copied_only_if_its_frame_could_be_misread(project, monkeypatch, end, above, odd, below, is_copied):
    copies, copy = [], Splice.copy
    monkeypatch.setattr(Splice, "copy", lambda splice: copies.append(splice) or copy(splice))
    found = read(project, f"{above}area,a,b\n{BODY * 200}{odd}{BODY}{below}".replace("\n", end).encode())
    assert found.table == [NAMES, *ROWS * 200, *[["East", 5, None]] * bool(odd), *ROWS]
    assert bool(copies) == is_copied


def test_a_second_header_row_is_blamed_once(project):
    project.write("t.csv", "area,Pay,Pay,Pay\n,Men,Women,All\nNorth,10,11,4\nSouth,2,5,#\nEast,1,7,9\n")
    [mixed] = [each.problem.message for each in project.diagnostics("files.t") if each.problem.code == "load-mixed"]
    assert mixed.startswith("“Pay 3” stays text") and "“#”" in mixed
    found = next(each for each in project.diagnostics("files.t") if each.problem.severity == "warning")
    assert next(fixes_for(project.bind("files.t"), found)).title.endswith("headerRows=2: join 2 rows as the header")


@pytest.mark.parametrize(("gap", "end"), [("\n", "\n"), (",,\n\n", "\r\n"), ('"", ,\n', "\n")])
@pytest.mark.parametrize("first", ["West", ""])
def test_gaps_and_short_rows_that_are_common_are_not_split_one_by_one(project, monkeypatch, gap, end, first):
    split, learn = [], Learner.learn
    monkeypatch.setattr(Learner, "learn", lambda learner, row: split.append(row) or learn(learner, row))
    part = f"{BODY}{first},4\n{gap}"
    project.write("t.csv", f"area,a,b\n{part * 3_000}{BODY}\ntown,size,age\nAsh,1,2\n".replace("\n", end).encode())
    assert project.value("files.t") == [NAMES, *[*ROWS, [first or None, 4, None]] * 3_000, *ROWS]
    said = " ".join(each.problem.message for each in project.diagnostics("files.t"))
    assert "in 3,000 places" in said and "fewer cells than column names on line 4 and" in said
    assert f"Another table starts on line {3_000 * part.count(chr(10)) + 5:,}" in said
    assert len(split) < 3_000 or '"' in gap


@pytest.mark.parametrize(("common", "rare"), [("a,1,2\n", "b,3\n"), ("b,3\n", "a,1,2\n")])
def test_rows_of_two_widths_may_take_turns(project, monkeypatch, common, rare):
    split, learn = [], Learner.learn
    monkeypatch.setattr(Learner, "learn", lambda learner, row: split.append(row) or learn(learner, row))
    project.write("t.csv", "k,v,w\n" + (common * 9 + rare) * 2_000)
    cells = {"a,1,2\n": ["a", 1, 2], "b,3\n": ["b", 3, None]}
    assert project.value("files.t")[1:] == [*[cells[common]] * 9, cells[rare]] * 2_000
    assert len(split) < 2_000
