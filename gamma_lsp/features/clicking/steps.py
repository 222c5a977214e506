"""Actions on a whole table, and on a step."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from gamma_lsp.features.clicking.columns import changing, renaming, splitting
from gamma_lsp.features.clicking.filters import equals, filling, filtering
from gamma_lsp.features.clicking.grouping import counting, likely_keys
from gamma_lsp.features.clicking.proposals import Clicked, Proposal
from gamma_lsp.features.clicking.spot import Spot
from gamma_lsp.features.clicking.writing import (
    Change,
    Code,
    appended,
    aside,
    growth,
    member,
    operation,
    removed,
    selecting,
)
from gamma_lsp.features.cursor import Place
from gamma_lsp.features.refactoring import extractions
from gamma_lsp.graph.nodes import Graph
from gamma_lsp.libraries.table.members import OPERATIONS
from gamma_lsp.model.code import literal
from gamma_lsp.model.types import TEXT, unique_name


def for_table(clicked: Clicked) -> Iterator[Proposal]:
    spot, name = clicked.spot, literal(unique_name("new column", clicked.columns.places))
    adding = selecting(Code(f".addColumn({name}"), name)
    cell = f"row{member(clicked.columns[0].name)}"
    adding = selecting(adding._replace(text=f"{adding.text}, fun row -> {cell})"), cell)
    yield Proposal("add-column", "Add a column by a formula…", appended(spot, [adding]))
    yield Proposal("drop-duplicates", "Drop duplicate rows", appended(spot, [operation("drop duplicates")]))
    yield Proposal("summary", "Summarise every column", aside(spot, [Code(".summary")]))
    for kind, _ in OPERATIONS:
        title, code = kind.title, _example(clicked, kind.title)
        # An operation that no example would suit is left open, for completion to go on from.
        change = appended(spot, [code]) if code else aside(spot, [Code(member(title))])
        yield Proposal(f"add:{title}", f"{title.capitalize()}…", change)


def _example(clicked: Clicked, title: str) -> Code | None:
    """It works, and has its first choice selected."""
    columns, [key] = clicked.columns, likely_keys(clicked, None)[:1]

    def choosing(*names: str) -> Code:
        return selecting(operation(title, *map(member, names)), member(names[0])[1:])

    makers: dict[str, Callable[[], Code | None]] = {
        "filter data": lambda: selecting(
            filtering([equals(key, None, False)]), member(equals(key, None, False)[0])[1:]
        ),
        "group data": lambda: selecting(counting(key)[0], member(f"by {key.name}")[1:]),
        "sort data": lambda: choosing(f"by {key.name}"),
        "paging": lambda: selecting(Code(".paging.take(10)"), "10"),
        "within groups": lambda: choosing(f"by {key.name}", "row number"),
        "change columns": lambda: changing(key),
        "keep columns": lambda: choosing(f"keep {key.name}"),
        "drop columns": lambda: choosing(f"drop {columns[-1].name}") if columns[1:] else None,
        "rename columns": lambda: renaming(key),
        "fill missing": lambda: filling(key),
        "drop duplicates": lambda: choosing(f"by {key.name}"),
        "split column": lambda: splitting(clicked, key) if key.type is TEXT else None,
    }
    return makers[title]() if title in makers else None


def for_step(spot: Spot, step: int, graph: Graph) -> Iterator[Proposal]:
    if not 0 <= step < len(spot.stretches):
        return
    if step:
        yield Proposal("remove-step", "Remove this step", removed(spot, step), is_doubtful=True)
    script, span = spot.program.script, spot.span(0, spot.stretches[step].last)
    place = Place(script, spot.index, span.start - script.starts[spot.index])
    for action in extractions(spot.program, graph, place, span.shifted(-place.start)):
        end = span.end + growth(action.edits)
        change = Change(action.edits, end, rename=end - 1)
        yield Proposal("extract-let", "Give the steps up to here a name", change, is_doubtful=True)
