"""sorts, joins and a filter that is being refined, on 5 million rows"""

import itertools
import statistics
import time
from pathlib import Path

import duckdb

from benchmarks.data import LARGE_ROWS, drawn
from benchmarks.timing import edit_to_preview, report, timed
from benchmarks.workload import Database, loaded
from tests.support.wire import Wire

JOINED = "sales.join(people).'on person'.then.join(shops).'on shop'.then.join(regions).'on region'.then"
JOINED_SQL = "sales LEFT JOIN people USING (person) LEFT JOIN shops USING (shop) LEFT JOIN regions USING (region)"
BY_ITEM = "'group data'.'by item'.'sum units'.then"

QUESTIONS = {
    "a sort by a text": ("sales.'sort data'.'by note'.then", ["FROM sales ORDER BY note LIMIT 50"]),
    "a join": (
        "sales.join(people).'on person'.then",
        [
            "FROM sales LEFT JOIN people USING (person) LIMIT 50",
            "SELECT count(name) FROM sales LEFT JOIN people USING (person)",
        ],
    ),
    "a join and a sum": (
        "sales.join(people).'on person'.then.'group data'.'by age'.'sum amount'.then",
        ["SELECT age, sum(amount) FROM sales LEFT JOIN people USING (person) GROUP BY age"],
    ),
    **{
        f"a sort by {kind}, then a grouping": (
            f"sales.'sort data'.'by {column} descending'.then.{BY_ITEM}",
            ["SELECT item, sum(units) FROM sales GROUP BY item"],
        )
        for kind, column in (("whole numbers", "year"), ("fractions", "amount"), ("a text", "channel"))
    },
    "three joins and a late filter": (
        f"{JOINED}.'filter data'.'area is'.'Area 3'.'and age is'(40).then",
        [f"SELECT {what} FROM {JOINED_SQL} WHERE area = 'Area 3' AND age = 40 LIMIT 50" for what in ("*", "count(*)")],
    ),
    "the same, then a grouping": (
        f"{JOINED}.'filter data'.'area is'.'Area 3'.'and age is'(40).then.{BY_ITEM}",
        [f"SELECT item, sum(units) FROM {JOINED_SQL} WHERE area = 'Area 3' AND age = 40 GROUP BY item"],
    ),
}
REFINED = {
    "a threshold": ("'year is at least'({})", "year >= {}", range(1990, 2005)),
    "a text": ("'channel is'.'Channel {}'", "channel = 'Channel {}'", range(15)),
}


def generate(folder: Path, sold: int = LARGE_ROWS) -> None:
    sales = [
        *(
            f"{drawn(n, count)} AS {name}"
            for n, (name, count) in enumerate((("person", 110_000), ("shop", 1000), ("units", 9)))
        ),
        f"'Item ' || {drawn(3, 200)} AS item",
        f"'Channel ' || {drawn(4, 20)} AS channel",
        f"1990 + {drawn(5, 30)} AS year",
        f"{drawn(6, 100_000)} / 100 AS amount",
        f"['Émile', 'ana', 'Bo', 'Zoë', 'Cy'][{drawn(7, 5)} + 1] || ' ' || {drawn(8, 10**6)} AS note",
    ]
    tables = {
        "sales": (", ".join(sales), sold),
        "people": (f"range AS person, 'Person ' || range AS name, 18 + {drawn(1, 60)} AS age", 100_000),
        "shops": ("range AS shop, 'Town ' || range % 300 AS town, range % 20 AS region", 1000),
        "regions": ("range AS region, 'Area ' || range % 5 AS area", 20),
    }
    for name, (columns, rows) in tables.items():
        duckdb.connect().execute(f"COPY (SELECT {columns} FROM range({rows})) TO '{folder}/{name}.parquet'")


def main() -> None:
    with loaded(generate) as (wire, database, tables):
        turns = itertools.count(1)

        def anew() -> str:
            """Tables with nothing known of the steps after them."""
            idle = ".'get the data'" * next(turns)
            start = "".join(f"let {table} = files.{table}{idle}\n" for table in tables)
            wire.edit(f"{start}1").settle()
            return start

        for title, (script, queries) in QUESTIONS.items():
            ours, theirs = [], []
            for _ in range(5):
                ours.append(edit_to_preview(wire, anew() + script))
                wire.edit("1").settle()
                theirs.append(_plain(database, *queries))
            report(title, statistics.median(ours), statistics.median(theirs), "plain SQL", 1.3)
        for title, (condition, where, values) in REFINED.items():
            _refine(wire, database, title, [(condition.format(n), where.format(n)) for n in values])
        _one_more_step(wire, database, anew())


def _plain(database: Database, *queries: str) -> float:
    return timed(lambda: [database.execute(query).fetchall() for query in queries])


def _refine(wire: Wire, database: Database, title: str, conditions: list[tuple[str, str]]) -> None:
    ours, theirs = [], []
    for condition, where in conditions:
        ours.append(edit_to_preview(wire, f"files.sales.'filter data'.{condition}.then.{BY_ITEM}"))
        rows = wire.last("gamma/preview")["value"]["rows"]
        query = f"SELECT item, sum(units) FROM sales WHERE {where} GROUP BY item"
        theirs.append(_plain(database, query))
        assert rows == list(map(list, database.execute(f"{query} ORDER BY min(rowid) LIMIT 50").fetchall()))
    for when, part, goal in (("first three values", slice(3), None), ("later ones", slice(3, None), 0.1)):
        report(
            f"trying {title}, {when}", statistics.median(ours[part]), statistics.median(theirs[part]), "plain SQL", goal
        )


def _one_more_step(wire: Wire, database: Database, start: str) -> None:
    database.execute(f"CREATE TABLE joined AS FROM {JOINED_SQL}")
    began = time.perf_counter()
    wire.edit(start + JOINED).settle()
    print(f"  the server was idle {time.perf_counter() - began:.1f} s after three joins")
    ours, theirs = [], []
    for column in ("amount", "units", "age", "year", "shop"):
        ours.append(edit_to_preview(wire, f"{start}{JOINED}.'group data'.'by area'.'maximum {column}'.then"))
        wire.settle()
        theirs.append(_plain(database, f"SELECT area, max({column}) FROM joined GROUP BY area"))
    report("one more step after them", statistics.median(ours), statistics.median(theirs), "that step alone", 1.3)
