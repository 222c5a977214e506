"""JSON, Parquet, web pages, and the files of SPSS and Stata."""

import json
from datetime import date, datetime

import duckdb
import pytest

from tests.support.files import TABLE, read

RECORDS = [dict(zip(TABLE[0], row, strict=True)) for row in TABLE[1:]]


@pytest.mark.parametrize(
    "content",
    [
        json.dumps(RECORDS),
        json.dumps({"meta": {"page": 1}, "data": RECORDS}, indent=2).encode("utf-16"),
        "\n\n".join(json.dumps({key: value for key, value in each.items() if value is not None}) for each in RECORDS),
        json.dumps(TABLE),
        json.dumps([{"page": 1}, RECORDS]),
        json.dumps({"columns": TABLE[0], "index": [0, 1, 2, 3], "data": TABLE[1:]}),
        json.dumps({name: dict(enumerate(each[name] for each in RECORDS)) for name in TABLE[0]}),
        json.dumps({name: [each[name] for each in RECORDS] for name in TABLE[0]}),
    ],
    ids=["records", "wrapped", "lines", "rows", "after a heading", "split", "numbered columns", "columns"],
)
def test_json(project, content):
    project.write("t.json", content)
    assert project.value("files.t") == TABLE


@pytest.mark.parametrize(
    ("document", "expected"),
    [
        ({"FR": {"n": 1}, "DE": {"n": 2, "key": 3}}, [["key 2", "n", "key"], ["FR", 1, None], ["DE", 2, 3]]),
        ({"FR": {"2020": 1}, "DE": {"2020": 2}}, [["key", "FR", "DE"], [2020, 1, 2]]),
        (
            {"about": {"title": "Heat"}, "data": {str(year): {"n": year % 3} for year in (2019, 2020, 2021)}},
            [["key", "n"], [2019, 0], [2020, 1], [2021, 2]],
        ),
        ({"a": {"x": 1}, "b": {"y": 2}}, [["a.x", "b.y"], [1, 2]]),
    ],
)
def test_json_objects_of_objects_keep_their_names(project, document, expected):
    project.write("t.json", json.dumps(document))
    assert project.value("files.t") == expected


def test_nested_json_and_long_numbers(project):
    project.write("t.jsonl", '{"a": null, "id": 12345678901234567890}\n{"a": {"b": 1.5, "c": [1, "x"]}}\n{}')
    assert project.value("files.t") == [
        ["id", "a.b", "a.c"],
        ["12345678901234567890", None, None],
        [None, 1.5, '[1, "x"]'],
        [None] * 3,
    ]


def test_parquet(project):
    cells = "0.1::FLOAT AS f, 'nan'::DOUBLE AS n, 1234567890123456789 AS id,"
    cells += " {'b': DATE '2020-01-02'} AS a, 1.50 AS d, 'NA' AS t"
    duckdb.connect().execute(f"COPY (SELECT {cells}) TO '{project.folder}/t[1].parquet'")
    assert project.value("files.'t[1]'") == [
        ["f", "n", "id", "a.b", "d", "t"],
        [0.1, None, "1234567890123456789", "2020-01-02", 1.5, "NA"],
    ]


@pytest.mark.parametrize(
    ("usual", "odd", "expected"),
    [
        ("1", "2.5", [1, 2.5]),
        ("1", '"x"', ["1", "x"]),
        ("1.50", '"x"', ["1.50", "x"]),
        ('"x"', "1.50", ["x", "1.50"]),
        ("1", "12345678901234567890", ["1", "12345678901234567890"]),
        ("1", "NaN", [1, None]),
        ("null", "true", [None, True]),
        ('"x"', '" \\u00e9\\r\\ny "', ["x", "é\ny"]),
        ('"x"', '""', ["x", None]),
        ('["a", "b"]', "[]", ['["a", "b"]', "[]"]),
        ("[1, 2]", '[{"a": 1}]', ["[1, 2]", '[{"a": 1}]']),
        ('"2020-01-01"', '"2020-02-30"', ["2020-01-01", "2020-02-30"]),
    ],
)
def test_one_record_among_many_lines_counts(project, usual, odd, expected):
    half = f'{{"k": "some text", "o": {{"v": {usual}}}}}\n' * 8_000
    project.write("t.jsonl", f'{half}{{"o": {{"v": {odd}}}, "late": 1}}\n{half}')
    assert project.value("files.t.skip(7999).take(2)")[1:] == [["some text", expected[0], None], [None, expected[1], 1]]
    assert project.value("files.t.count") == 16_001


def test_parquet_is_queried_where_it_lies_and_follows_the_file(project):
    for rows in (300_000, 5):
        duckdb.connect().execute(f"COPY (SELECT range AS n FROM range({rows})) TO '{project.folder}/t.parquet'")
        assert project.value("[files.t.count, files.t.skip(3).first.n, files.t.skip(files.t.count - 1).first.n]") == [
            rows,
            3,
            rows - 1,
        ]


PAGE = """<!DOCTYPE html><meta charset="windows-1252"><table><tr><td><a href="/">Home</a></table>
<table><tr><th rowspan=2>Région<th colspan=2>2023<tr><th>Men<th>Women
<tr><td>Nord<script>x = "<td>"</script><td><span style="display:none">9</span>1,200.5<td>&minus;3</table>
<table><tr><th>k<th>v<tr><td>a<td>1</table>""".encode("cp1252")


def test_the_tables_of_a_web_page(project):
    found = read(project, PAGE, name="t.xls")
    assert found.table == [["Région", "2023 Men", "2023 Women"], ["Nord", 1200.5, -3]]
    assert "3 tables" in found.warnings
    assert read(project, PAGE, "table=3", "t.html")[:2] == ([["k", "v"], ["a", 1]], "")


@pytest.mark.parametrize("kind", ["sav", "dta"])
def test_surveys_have_their_labels(project, kind):
    pyreadstat, pandas = pytest.importorskip("pyreadstat"), pytest.importorskip("pandas")
    answers = pandas.DataFrame({"vote": [1, 2, None], "weight": [1.25, 2.5, 1], "day": [date(2024, 5, 1)] * 3})
    write = pyreadstat.write_sav if kind == "sav" else pyreadstat.write_dta
    write(answers, str(path := project.folder / f"t.{kind}"), variable_value_labels={"vote": {1: "Sí", 2: "No"}})
    assert project.value("files.t")[1:] == [
        ["Sí", 1.25, "2024-05-01"],
        ["No", 2.5, "2024-05-01"],
        [None, 1, "2024-05-01"],
    ]
    path.write_bytes(path.read_bytes()[:200])
    assert "cannot be read as a file of" in project.problems("files.t")[0]


def test_stata_periods_and_short_numbers(project):
    pandas, _ = pytest.importorskip("pandas"), pytest.importorskip("pyreadstat")
    cells = pandas.DataFrame({"m": [datetime(2011, 6, 1)], "q": [datetime(1959, 4, 1)], "n": [5.1]})
    cells.astype({"n": "float32"}).to_stata(
        project.folder / "t.dta", convert_dates={"m": "tm", "q": "tq"}, write_index=False
    )
    assert project.value("files.t")[1] == ["2011-06-01", "1959-04-01", 5.1]


@pytest.mark.parametrize("hiding", ["hidden", 'class="sortkey"', 'style="visibility: hidden"'])
def test_a_page_is_read_as_a_browser_shows_it(project, hiding):
    page = f"<table><tr><th>k<th>v</tr><td>a<td><span {hiding}>038</span>38</tr><tr><td>b<td>4</table>"
    assert read(project, page).table == [["k", "v"], ["a", 38], ["b", 4]]


def test_parquet_that_is_queried_again_and_again_is_copied(project, monkeypatch):
    duckdb.connect().execute(f"COPY (SELECT range AS n FROM range(300_000)) TO '{project.folder}/t.parquet'")
    store, asked = project.workspace.store, []
    for method in ("fetch", "create"):
        run = getattr(store, method)
        monkeypatch.setattr(
            store, method, lambda *given, run=run, **more: asked.append(str(given)) or run(*given, **more)
        )
    reads_file = []
    for low in range(7):
        asked.clear()
        assert project.value(f"files.t.filter(fun r -> r.n >= {low}).count") == 300_000 - low
        reads_file.append('FROM "file' in asked[-1])
    assert reads_file == [True] * 4 + [False] * 3
