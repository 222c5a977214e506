"""a CSV of 5 million rows, functions over its rows, and a table of 1,000 columns"""

import statistics
import time
from pathlib import Path

import duckdb

from benchmarks.data import medal_project
from benchmarks.timing import COMPLETION, edit_to_preview, report, timed
from tests.support.wire import Wire

FUNCTIONS = {
    "arithmetic": (
        "medals.map(fun r -> r.Gold * 3 + r.Silver * 2 + r.Year / N).sum",
        "fsum(Gold * 3 + Silver * 2 + Year / N)",
    ),
    "the same, against a sum that lets rounding errors build up": (
        "medals.map(fun r -> r.Gold * 4 + r.Silver * 2 + r.Year / N).sum",
        "sum(Gold * 4 + Silver * 2 + Year / N)",
    ),
    "text": (
        'medals.filter(fun r -> r.Athlete.lower.contains("a") and r.Team.length + r.Year > N).count',
        "count(*) FILTER (contains(lower(Athlete), 'a') AND length(Team) + Year > N)",
    ),
}


def main() -> None:
    with medal_project(large=True) as folder:
        print(f"  the file has {(folder / 'medals.csv').stat().st_size / 1e6:.0f} MB")
        firsts, loads, references = [], [], []
        for turn in range(3):
            with duckdb.connect() as database, Wire(folder) as wire:
                references.append(
                    timed(database.execute, f"CREATE TABLE medals AS FROM read_csv('{folder}/medals.csv')")
                )
                start = time.perf_counter()
                wire.edit("medals").notify("gamma/cursor", wire.place())
                wire.pushed("gamma/preview", lambda preview: preview["value"])
                firsts.append((time.perf_counter() - start) * 1000)
                wire.ready()
                loads.append((time.perf_counter() - start) * 1000)
                if turn == 2:
                    report("first rows, from opening the script", statistics.median(firsts), 300, "the goal", 1)
                    report("full typed load", statistics.median(loads), statistics.median(references), "read_csv", 1.5)
                    _functions(wire, database)
        _wide(folder)


def _functions(wire: Wire, database: duckdb.DuckDBPyConnection) -> None:
    for name, (script, sql) in FUNCTIONS.items():
        ours, theirs = [], []
        for number in map(str, range(1901, 1916)):
            ours.append(edit_to_preview(wire, script.replace("N", number)))
            wire.settle()
            query = f"SELECT {sql.replace(' N)', f' {number})')} FROM medals"
            theirs.append(timed(lambda query=query: database.execute(query).fetchall()))
        report(f"a function over rows, {name}", statistics.median(ours), statistics.median(theirs), "plain SQL", 1.3)


def _wide(folder: Path) -> None:
    lines = [",".join(f"column {n}" for n in range(1000))]
    lines += [",".join(f"{row * n % 977}" if n % 2 else f"t{row % 7}" for n in range(1000)) for row in range(2000)]
    (folder / "wide.csv").write_text("\n".join(lines))
    with duckdb.connect() as database, Wire(folder) as wire:
        reference = timed(database.execute, f"CREATE TABLE wide AS FROM read_csv('{folder}/wide.csv')")
        wire.edit("1").settle()
        report(
            "1,000 columns × 2,000 rows, load and preview", edit_to_preview(wire, "files.wide"), reference, "read_csv"
        )
        times = []
        for number in range(980, 1000):
            wire.edit(f"files.wide.'filter data'.'column {number} i").settle()
            times.append(timed(wire.request, COMPLETION, wire.place()))
        report("completion among its 9,000 conditions", statistics.median(times), 16, "one frame")
