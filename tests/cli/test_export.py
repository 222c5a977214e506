"""The `export` command."""

import duckdb
import pytest
from python_calamine import CalamineWorkbook

from tests.support.project import RIO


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


def test_letters_that_no_font_has_get_a_note(project):
    project.write("a.gamma", 'chart.bar([1, 2]).setTitle("Жук \U00012000")')
    done = project.cli("export", "a.gamma", "-o", "a.png")
    assert "No font here has “\U00012000”" in done.stdout + done.stderr
