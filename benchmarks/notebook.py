"""building the Rio query and its chart step by step, then changing parameters, beside marimo"""

import statistics
from collections.abc import Iterator
from typing import NamedTuple

from benchmarks.data import medal_project
from benchmarks.marimo_kernel import kernel
from benchmarks.timing import edit_to_preview, report
from tests.support.wire import Wire


class State(NamedTuple):
    """The analysis after one edit. Each is complete code."""

    steps: int
    games: str = "Rio (2016)"
    medal: str = "Gold"
    top: int = 8
    title: str = "Medals"


def edits() -> Iterator[State]:
    """Five steps, then three changes of each of the four parameters."""
    yield from map(State, range(1, 6))
    state = State(5)
    for games, medal, top in (
        ("London (2012)", "Silver", 10),
        ("Beijing (2008)", "Bronze", 5),
        ("Athens (2004)", "Gold", 12),
    ):
        for change in ({"top": top}, {"title": f"Top {top}"}, {"medal": medal}, {"games": games}):
            yield (state := state._replace(**change))


def gamma(state: State) -> str:
    steps = [
        f".'filter data'.'Games is'.'{state.games}'.then",
        f".'group data'.'by Athlete'.'sum {state.medal}'.then",
        f".'sort data'.'by {state.medal} descending'.then",
        f".paging.take({state.top})",
        f".'get series'.'with key Athlete'.'and value {state.medal}'",
    ]
    chain = "\n  ".join(["medals", *steps[: state.steps]])
    return chain if state.steps < 5 else f'let top = {chain}\nchart.bar(top).set(title="{state.title}")'


def _charted(frame: str, state: State) -> str:
    bars = (
        f"alt.Chart({frame}, title={state.title!r}).mark_bar().encode(x={state.medal!r}, y=alt.Y('Athlete', sort=None))"
    )
    return frame if state.steps < 5 else bars


def polars(state: State) -> str:
    steps = [
        f".filter(pl.col('Games') == {state.games!r})",
        f".group_by('Athlete', maintain_order=True).agg(pl.col({state.medal!r}).sum())",
        f".sort({state.medal!r}, descending=True, maintain_order=True)",
        f".head({state.top})",
    ]
    return _charted(f"medals.lazy(){''.join(steps[: state.steps])}.collect()", state)


def duckdb(state: State) -> str:
    columns = f"Athlete, sum({state.medal})::BIGINT AS {state.medal}" if state.steps > 1 else "*"
    clauses = [f"WHERE Games = '{state.games}'", "GROUP BY Athlete", "ORDER BY 2 DESC", f"LIMIT {state.top}"]
    return _charted(f"""db.sql("SELECT {columns} FROM medals {" ".join(clauses[: state.steps])}").pl()""", state)


LOADS = {
    polars: "import altair as alt, polars as pl\nmedals = pl.read_csv('medals.csv')",
    duckdb: "import altair as alt, duckdb\ndb = duckdb.connect()\n"
    "_ = db.execute(\"CREATE TABLE medals AS FROM 'medals.csv'\")",
}
WARM_UP = [State(steps, "Sydney (2000)", "Year", 3) for steps in range(1, 6)]


def main() -> None:
    for large, size, goal, whole_goal in ((False, "33 thousand", 1, 1), (True, "5 million", 0.1, 0.3)):
        with medal_project(large) as folder:
            theirs = {}
            for code, load in LOADS.items():
                with kernel(folder) as run:
                    run("load", load)
                    theirs[code.__name__] = [run("query", code(state)) for state in (*WARM_UP, *edits())][
                        len(WARM_UP) :
                    ]
            with Wire(folder) as wire:
                wire.edit("medals").settle()
                ours = []
                for state in (*WARM_UP, *edits()):
                    ours.append(edit_to_preview(wire, gamma(state)))
                    assert wire.last("gamma/preview")["value"]["kind"] in ("table", "chart")
            ours = ours[len(WARM_UP) :]
            best = min(theirs, key=lambda name: statistics.median(theirs[name]))
            report(
                f"{size} rows, median edit",
                statistics.median(ours),
                statistics.median(theirs[best]),
                f"marimo with {best}",
                goal,
            )
            report(
                f"{size} rows, all {len(ours)} edits", sum(ours), min(map(sum, theirs.values())), "marimo", whole_goal
            )
