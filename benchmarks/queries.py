"""edits and completion on the table of 5 million rows"""

import statistics
from itertools import product
from pathlib import Path

import duckdb

from benchmarks.data import RIO, medal_project
from benchmarks.timing import COMPLETION, edit_to_preview, report, round_trip, timed
from tests.support.wire import Wire

KEYS = ("Team", "Sport", "Discipline", "Event", "Games")
"""Each edit asks another question. Another value in the same one would be answered from a cube."""
FILTERED = "medals.'filter data'.'Year is at least'({year}).then"
GROUPING = FILTERED + ".'group data'.'by {key}'.'sum {medal}'.then"
GROUPING_SQL = "SELECT {key}, sum({medal}) FROM medals WHERE Year >= {year} GROUP BY {key} ORDER BY min(rowid)"
SORTING = FILTERED + ".'sort data'.'by {medal} descending'.then.take(10)"
SORTING_SQL = "SELECT * FROM medals WHERE Year >= {year} ORDER BY {medal} DESC, rowid LIMIT 10"
LONG = "medals.'drop duplicates'.then.windowing.'expanding by Athlete'.'sum Gold'.then"
LONG += ".append(medals).'drop duplicates'.then"


def main() -> None:
    with medal_project(large=True) as folder, Wire(folder) as wire, duckdb.connect() as database:
        trip = round_trip(folder)
        database.execute(f"CREATE TABLE medals AS FROM read_csv('{folder}/medals.csv')")
        wire.edit(RIO).settle()
        for name, script, sql in (("grouping", GROUPING, GROUPING_SQL), ("top ten", SORTING, SORTING_SQL)):
            ours, theirs = [], []
            for year, (key, medal) in enumerate(product(KEYS, ("Gold", "Silver", "Bronze")), 1901):
                ours.append(edit_to_preview(wire, script.format(year=year, key=key, medal=medal)))
                wire.settle()
                theirs.append(
                    timed(lambda query: database.execute(query).fetchall(), sql.format(year=year, key=key, medal=medal))
                )
            report(
                f"an edit that needs a new query, {name}",
                statistics.median(ours),
                statistics.median(theirs),
                "DuckDB",
                1.3,
            )
        wire.edit(RIO).settle()
        times = []
        for count in range(9, 50):
            text = RIO.replace("take(8)", f"take({count})")
            times.append(edit_to_preview(wire, text, text.index(f"({count})") + 2))
            wire.settle()
        report("an edit after the aggregate, of take(n)", statistics.median(times), trip, "round trip")
        times = []
        for count in range(40):
            times.append(edit_to_preview(wire, RIO.partition("\n  .'sort")[0] + f".filter(fun r -> r.Gold > {count})"))
            wire.settle()
        report("an edit after the aggregate, of a filter", statistics.median(times), trip, "round trip")
        ours = _completion(wire, "medals.'group data'.'by Team'.")
        report("completion", ours, trip, "round trip")
        busy = _completion(wire, f"{LONG}\nmedals.'group data'.'by Team'.", while_busy=True)
        report("completion while a long query runs", busy, trip, "round trip")
        wire.edit("1").settle()
        report("completion by jedi-language-server on a pandas frame", _jedi(folder), ours, "ours")


def _completion(wire: Wire, text: str, while_busy: bool = False) -> float:
    wire.edit(text).request(COMPLETION, place := wire.place())
    if while_busy:
        wire.pushed("textDocument/publishDiagnostics")
    else:
        wire.settle()
    median = statistics.median(timed(wire.request, COMPLETION, place) for _ in range(100))
    assert wire.request("gamma/stats", {})["idle"] != while_busy
    return median


def _jedi(folder: Path) -> float:
    with Wire(folder, [str(Path(__file__).parents[1] / ".tools/jedi/bin/jedi-language-server")]) as wire:
        wire.uri = (folder / "frame.py").as_uri()
        place = wire.edit('import pandas\nframe = pandas.read_csv("medals.csv")\nframe.').place()
        assert wire.request(COMPLETION, place)["items"]
        return statistics.median(timed(wire.request, COMPLETION, place) for _ in range(15))
