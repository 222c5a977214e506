"""`check`, snapshots and `export`."""

import json

import duckdb
import pytest
from python_calamine import CalamineWorkbook

from gamma_lsp.cli.scripts import check_script
from tests.project import MEDALS, RIO


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("expect.equal(0.1 + 0.2, 0.3)\nexpect.equal(medals, files.medals)\nexpect.equal([1 / 0], [1 / 0])", None),
        ('let n = 2\nexpect.that(n = 3, "Not three")', "Not three"),
        ('expect.that(1 / 0 < 1, "Unknown")', "Unknown"),
        ('expect.equal(1, "1")', 'Expected "1", but found 1.'),
        ("expect.equal([1, 2], [1, 3])", "Expected 3 as value 2, but found 2."),
        ("expect.equal(medals.take(1), medals)", "Expected 7 rows, but found 1."),
        (
            "expect.equal(medals.skip(2).take(1), medals.skip(3).take(1))",
            'Expected "Ana Ruiz" in “Athlete” of row 1, but found "Cy Kone".',
        ),
        ("medals.filter(fun r -> expect.that(r.Year < 2016, r.Athlete))", "Cy Kone"),
    ],
)
def test_expect(shared, script, message):
    assert shared.problems(script) == [message] * bool(message)


def test_strict_and_no_eval(project):
    project.write("t.csv", "d,n\n01/02/2020,1\n")
    project.write("warns.gamma", "files.t")
    project.write("fails.gamma", 'expect.that(false, "no")')
    runs = (["warns.gamma"], ["warns.gamma", "--strict"], ["fails.gamma"], ["fails.gamma", "--no-eval"], ["--update"])
    assert [project.cli("check", *arguments).returncode for arguments in runs] == [0, 1, 1, 0, 2]


def test_github_and_sarif_escape_what_they_must(project):
    project.write("a, b.gamma", 'expect.that(false, "50%\\n::error::x")')
    assert project.cli("check", "--format", "github").stdout == (
        "::error file=a%2C b.gamma,line=1,col=8,endLine=1,endColumn=12,title=expectation::50%25%0A::error::x\n"
    )
    [result] = json.loads(project.cli("check", "--format", "sarif").stdout)["runs"][0]["results"]
    assert (result["level"], result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"]) == (
        "error",
        "a%2C%20b.gamma",
    )


def test_scripts_in_one_run_share_loaded_files(project):
    tables = []
    for name, text in (("a.gamma", "medals"), ("sub/b.gamma", 'table.load("../medals.csv")')):
        node = check_script(project.workspace, project.write(name, text)).program.runs[0][0].node
        tables.append(project.engine.value(node))
    assert tables[0] is tables[1]


FORMAT_1 = """gamma-lsp snapshot, format 1

## let two
table ["Athlete", "Gold", "Day"]
types text number date
["Ana Ruiz", 1, "2012-08-01"]
["Bo Lind", 0, "2012-08-02"]

## result 1
list
[0.333333333333333]
[null]

## result 2
"é"
"""
SNAPPED = (
    """let two = medals.take(2).'keep columns'.'keep Athlete'.'keep Gold'.'keep Day'.then\n[1 / 3, 1 / 0]\n"é"\n"""
)


def test_a_snapshot_of_format_1_is_written_and_read(project):
    project.write("a.gamma", SNAPPED)
    assert "add --update" in project.cli("check", "--snapshot").stdout
    assert project.cli("check", "--snapshot", "--update").returncode == 0
    assert (project.folder / "a.gamma.snap").read_text("utf-8") == FORMAT_1
    project.write("a.gamma.snap", FORMAT_1.replace("\n", "\r\n"))
    project.write("a.gamma", f"// A new comment.\n{SNAPPED}")
    assert project.cli("check", "--snapshot").returncode == 0
    project.write("medals.csv", MEDALS.replace("Sweden,0", "Sweden,5"))
    done = project.cli("check", "--snapshot")
    assert (done.returncode, 'row 2 ("Bo Lind"), Gold: 0 → 5' in done.stdout) == (1, True)
    newer = project.write("a.gamma.snap", FORMAT_1.replace("format 1", "format 2"))
    assert "newer gamma-lsp" in project.cli("check", "--snapshot", "--update").stdout
    assert "format 2" in newer.read_text("utf-8")


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        ("list.range(1, 60000)", "list.range(1, 60000).map(fun n -> if n = 55555 then 0 else n)", "+ rows 55001-56000"),
        ("[1, 2, 3]", "[1, 3]", "- [2]"),
        ("[1]", '["1"]', '1 → "1"'),
        ("[[1, 2]]", "[[1, 3]]", "+   [3]"),
        ("chart.bar([1])", "chart.bar([2])", "1 → 2"),
        ("1\n2", "1", "no longer in the script"),
    ],
)
def test_any_change_is_seen(project, before, after, words):
    project.write("a.gamma", before)
    project.cli("check", "--snapshot", "--update")
    project.write("a.gamma", after)
    done = project.cli("check", "--snapshot")
    assert (done.returncode, words in done.stdout) == (1, True), done.stdout


@pytest.mark.parametrize("ending", ["csv", "xlsx", "parquet", "json"])
def test_an_exported_table_reads_back_the_same(project, ending):
    table = """medals.addColumn("a \\"b\\"", fun r -> r.Gold / 3).'sort data'.'by Athlete'.then"""
    project.write("a.gamma", f"let sorted = {table}\n{RIO}")
    assert project.cli("export", "a.gamma", "-o", f"out.{ending}", "--name", "sorted").returncode == 0
    assert project.value("files.out") == project.value(table)
    assert project.cli("export", "a.gamma", "-o", f"out.{ending}").returncode == 0
    assert project.value("files.out") == [["Athlete", "Gold"], *project.value(RIO)]


def test_a_formula_stays_text_in_a_spreadsheet(project):
    project.write("t.csv", "=h,n\n=1+1,-1\n@x,2\n-5,3\n")
    project.write("a.gamma", "files.t")
    for ending in ("csv", "xlsx", "parquet"):
        project.cli("export", "a.gamma", "-o", f"out.{ending}")
    assert (project.folder / "out.csv").read_text().split() == ["'=h,n", "'=1+1,-1", "'@x,2", "-5,3"]
    assert CalamineWorkbook.from_path(project.folder / "out.xlsx").get_sheet_by_index(0).to_python()[1] == ["=1+1", -1]
    assert duckdb.sql(f"FROM '{project.folder}/out.parquet'").fetchall()[0] == ("=1+1", -1)


@pytest.mark.parametrize(
    ("script", "output", "words"),
    [
        ("medals.take(1)", "medals.csv", "one of the script's inputs"),
        ("let a = files.medals\n1", "link.csv", "one of the script's inputs"),
        ('expect.that(false, "no")\nmedals', "old.csv", "Nothing was written"),
        ("[[1]]", "old.csv", "cannot be made of"),
        ("medals", "old.png", "It can be saved as: .csv"),
        ("medals", "nowhere/new.csv", "folder does not exist"),
    ],
)
def test_a_refused_export_changes_nothing(project, script, output, words):
    project.write("a.gamma", script)
    project.write("old.csv", "old")
    (project.folder / "link.csv").symlink_to("medals.csv")
    before = {path: path.read_bytes() for path in project.folder.iterdir()}
    done = project.cli("export", "a.gamma", "-o", output)
    assert (done.returncode, words in done.stderr) == (1, True), done.stderr
    assert {path: path.read_bytes() for path in project.folder.iterdir()} == before
