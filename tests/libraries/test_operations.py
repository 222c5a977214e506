"""Table operations in cases that the random chains do not reach."""

import pytest
import xlsxwriter

from gamma_lsp.features.completion import complete_at
from gamma_lsp.reading import load


def test_a_column_whose_name_looks_like_a_member_wins(project):
    project.write("t.csv", "birth,year of birth,n,of n\n2001-05-01,1,2,7\n2001-06-01,3,,7\n")
    grouped = "files.t.'group data'.'by year of birth'.'count distinct of n'.'count of n'.then"
    assert project.value(grouped) == [["year of birth", "of n", "n"], [1, 1, 1], [3, 1, 0]]
    assert [each.label for each in project.at(complete_at, "files.t.'group data'.").items].count(
        "by year of birth"
    ) == 1
    with xlsxwriter.Workbook(project.folder / "b.xlsx") as book:
        for name in ("data", "summary"):
            book.add_worksheet(name).write_column(0, 0, [name, 1])
    assert project.value("files.b.summary") == [["summary"], [1]]


def test_a_loose_join(project):
    project.write("l.csv", "Name,n\nÉmile,1\nŁódź,2\n,3\n")
    project.write("r.csv", "Name,m\nemile,9\nLODZ,8\nOslo,7\n")
    start = "files.l.join(files.r).'on Name'"
    expected = [["Name", "n", "m"], ["Émile", 1, 9], ["Łódź", 2, 8], [None, 3, None], ["Oslo", None, 7]]
    assert project.value(f"{start}.'all rows of both'.'ignoring case and accents'.then") == expected
    assert project.value(f"{start}.'unmatched rows only'.'ignoring case and accents'.then")[1:] == [[None, 3]]


@pytest.mark.parametrize(
    ("cells", "step", "expected"),
    [
        ("0.4 0.1 0.25", "0.1", [0.1, 0.2, 0.25, 0.3, 0.4]),
        ("2024-01-31 2024-03-31", '"month"', ["2024-01-31", "2024-02-01", "2024-03-31"]),
        ("2024-01-03 2024-01-17", '"week"', ["2024-01-03", "2024-01-08", "2024-01-17"]),
    ],
)
def test_missing_steps(project, cells, step, expected):
    project.write("t.csv", "x,k\n" + "".join(f"{cell},a\n" for cell in cells.split()))
    assert project.value(f"files.t.'add missing rows'.'for x'({step}).then.map(fun r -> r.x)") == expected


def test_summary(shared):
    header, *rows = shared.value("medals.summary")
    assert dict(zip(header, rows[1], strict=True)) == {
        "column": "Year",
        "type": "number",
        "missing": 0,
        "distinct": 2,
        "minimum": 2012,
        "lower quartile": 2014,
        "median": 2016,
        "upper quartile": 2016,
        "maximum": 2016,
        "average": pytest.approx(14104 / 7),
        "deviation": pytest.approx((80 / 21) ** 0.5),
    }
    assert rows[3] == ["Team", "text", 1, 3, *[None] * 7]


def test_all_files_follow_their_folder(project, monkeypatch):
    read, reading = [], load.read_table
    monkeypatch.setattr(load, "read_table", lambda request: read.append(request.name) or reading(request))
    project.write("m/b.csv", "n,k\n2,y\n")
    project.write("m/A.csv", "k,n,note\nx,1,\n")
    assert project.value("files.m.'all files'") == [
        ["file", "k", "n", "note"],
        ["A.csv", "x", 1, None],
        ["b.csv", "y", 2, None],
    ]
    project.write("m/c.csv", "k,n,note\nz,3,5\n")
    (project.folder / "m/b.csv").unlink()
    assert project.value("files.m.'all files'")[1:] == [["A.csv", "x", 1, None], ["c.csv", "z", 3, 5]]
    assert read == ["A.csv", "b.csv", "c.csv"]
    project.write("m/d.csv", "k,n,file\nz,007,f\n")
    assert project.value("files.m.'all files'.map(fun r -> r.n + r.'file 2'.orElse(\"\"))") == ["1", "3", "007f"]
    assert (
        "“n” is number in “A.csv”, “c.csv”, but text in “d.csv”"
        in project.problems("files.m.'all files'", "warning")[0]
    )
    project.write("m/all files.csv", "real,n\n1,1\n")
    assert project.value("files.m.'all files'")[0] == ["real", "n"]


def test_a_folder_of_many_files(project):
    for number in range(120):
        project.write(f"m/{number:03}.json", f'[{{"n": {number}}}]')
    assert project.value("files.m.'all files'.map(fun r -> r.n)") == list(range(120))


def test_a_series_beyond_the_limit_on_lists(shared, monkeypatch):
    monkeypatch.setattr("gamma_lsp.libraries.series.planned.MAX_ITEMS", 3)
    one, other = (shared.value(f"medals.map(fun r -> r.Day.day).shuffle({seed})") for seed in (1, 2))
    assert (one != other, sorted(filter(None, one))) == (True, [1, 2, 7, 8, 9, 10])


@pytest.mark.parametrize(
    ("chain", "words"),
    [
        ("'group data'.'by Team'.'sum Gold'.named(\"Team\")", "already"),
        ("'group data'.'by Team'.'correlation of Gold'.then", "such as “with Year”"),
        ("'within groups'.'by Team'.'quantile of Gold'(90).then", "from 0 to 1"),
        ("'add missing rows'.'for Year'(1e-9).then", "Take a larger step"),
        ("'add missing rows'.'for Year'(0).then", "more than 0"),
        ("'split column'.'split Team'(\" \").'into columns'([\"a\", \"Year\"])", "Two columns"),
        ("map(fun r -> r.Gold).correlation([1])", "cannot be paired"),
    ],
)
def test_mistakes(shared, chain, words):
    [message] = shared.problems(f"medals.{chain}")
    assert words in message
