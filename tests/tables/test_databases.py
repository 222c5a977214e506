"""SQLite and DuckDB files. PostgreSQL and Spark have the same checks among the integration tests."""

import sqlite3
from contextlib import closing

import duckdb
import pytest
from hypothesis import given, settings

from gamma_lsp.features.completion import complete_at
from gamma_lsp.features.queries import sql_of
from gamma_lsp.tables import execution
from tests.support import engines, expressions
from tests.support.chains import chains
from tests.support.project import Project
from tests.support.targets import ROUNDS


def run_sql(path, *statements):
    with closing(
        sqlite3.connect(path, isolation_level=None) if path.suffix == ".sqlite" else duckdb.connect(path)
    ) as database:
        for statement in statements:
            database.execute(statement)


@pytest.fixture(scope="module", params=["sqlite", "duckdb"])
def database(request, tmp_path_factory):
    with Project(tmp_path_factory.mktemp("database")) as project:
        path = project.folder / f"d.{request.param}"
        project.write("gamma.toml", f'[sources]\ndb = {{ database = "{request.param}:{path.name}" }}\n')
        run_sql(path, *engines.create_sql("cells", engines.CELLS))
        yield project, lambda name, table: run_sql(path, *engines.create_sql(name, table))


@given(chains())
@settings(max_examples=25 * ROUNDS)
def test_chains(database, case):
    engines.check_chain(*database, case)


@given(expressions.expressions(depth=2).filter(engines.is_portable))
@settings(max_examples=50 * ROUNDS)
def test_expressions(database, expression):
    engines.check_expression(database[0], expression)


@pytest.fixture
def sales(project):
    project.write("gamma.toml", '[sources]\ndb = { database = "sqlite:d.sqlite" }\nmedals = "medals.csv"\n')
    run_sql(
        project.folder / "d.sqlite",
        "CREATE TABLE sales (Team TEXT COLLATE NOCASE, n INTEGER, odd INTEGER, id INTEGER)",
        "INSERT INTO sales VALUES ('Spain', 1, 1, 1234567890123456789), ('spain', 2, 'x', 1), ('Spain', 4, 3, 2)",
    )
    return project


def sql(project, script):
    return project.workspace.run(lambda: sql_of(project.engine, project.bind(script).runs[-1][0].node))


def test_tables_and_schemas_are_members_and_types_come_from_every_row(sales):
    assert [item.label for item in sales.at(complete_at, "db.").items] == ["sales", "main"]
    assert sales.value("db.main.sales.take(1)")[1] == ["Spain", 1, "1", "1234567890123456789"]
    assert "Did you mean “sales”?" in sales.problems("db.sale")[0]


def test_an_aggregate_runs_there_and_the_rest_here(sales):
    grouped = "db.sales.'group data'.'by Team'.'sum n'.then"
    assert sales.value(grouped) == [["Team", "n"], ["Spain", 5], ["spain", 2]]
    there, here = sql(sales, f"{grouped}.take(1)").split("-- DuckDB")
    assert ("GROUP BY" in there, "GROUP BY" in here, "LIMIT 1" in here) == (True, False, True)


def test_a_mixed_join_finishes_here_under_a_limit(sales, monkeypatch):
    monkeypatch.setattr(execution, "MAX_FETCHED_ROWS", 1)
    assert "over 1 rows would have to come here" in sales.problems("db.sales.skip(1).join(medals).'on Team'.then")[0]
    monkeypatch.undo()
    assert sales.value("db.sales.join(medals).'on Team'.then.count") == 7


def test_a_changed_or_broken_file(sales):
    assert sales.value("db.sales.count") == 3
    run_sql(sales.folder / "d.sqlite", "DELETE FROM sales WHERE n = 1")
    assert sales.value("db.sales.count") == 2
    sales.write("d.sqlite", "no database" * 99)
    assert sales.problems("db.sales.count") == ["The database “db” reports: file is not a database"]


def test_a_view_in_a_duckdb_file_cannot_read_other_files(project):
    project.write("gamma.toml", '[sources]\ndb = { database = "duckdb:d.duckdb" }\n')
    run_sql(project.folder / "d.duckdb", f"CREATE VIEW spy AS FROM '{project.folder}/medals.csv'")
    assert "disabled by configuration" in project.problems("db.spy")[0]


def test_an_endless_query_times_out(project):
    project.write("gamma.toml", '[sources]\ndb = { database = "sqlite:d.sqlite", timeout = 0.2 }\n')
    run_sql(
        project.folder / "d.sqlite",
        "CREATE VIEW v AS WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r) SELECT n FROM r",
    )
    assert "did not answer within 0.2 seconds" in project.problems("db.v")[0]
