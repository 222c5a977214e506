"""the same work on half a million rows and on 5 million"""

import statistics
from functools import partial

from benchmarks.data import LARGE_ROWS
from benchmarks.steps import QUESTIONS, generate
from benchmarks.timing import edit_to_preview, report
from benchmarks.workload import loaded

SCRIPTS = {
    **{title: script for title, (script, _) in QUESTIONS.items()},
    "dropping duplicates": "sales.'drop duplicates'.then",
    "the top of each group": "sales.'sort data'.'by amount descending'.then.'within groups'.'by shop'.take(3)",
    "a lookup": "sales.map(fun r -> people.filter(fun p -> p.person = r.person).count).sum",
}


def main() -> None:
    few, many = _times(LARGE_ROWS // 10), _times(LARGE_ROWS)
    for title in many:
        report(title, many[title], few[title], "a tenth of the rows", 12)


def _times(rows: int) -> dict[str, float]:
    with loaded(partial(generate, sold=rows)) as (wire, database, tables):
        times: dict[str, list[float]] = {"loading a CSV file": [], **{title: [] for title in SCRIPTS}}
        for turn in range(3):
            start = "".join(f"let {table} = files.{table}" + ".'get the data'" * (turn + 1) + "\n" for table in tables)
            for title, script in SCRIPTS.items():
                wire.edit(f"{start}1").settle()
                times[title].append(edit_to_preview(wire, start + script))
                assert wire.last("gamma/preview")["value"]["kind"] != "error"
        for turn in range(3):
            database.execute(f"COPY sales TO '{wire.folder}/copy{turn}.csv'")
            wire.edit("1").settle()
            times["loading a CSV file"].append(edit_to_preview(wire, f"files.copy{turn}"))
    return {title: statistics.median(each) for title, each in times.items()}
