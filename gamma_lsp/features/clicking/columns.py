"""Actions on a column."""

from __future__ import annotations

import re
from collections.abc import Iterator

from gamma_lsp.features.clicking.charting import chart_of
from gamma_lsp.features.clicking.filters import equals, filling, narrowed
from gamma_lsp.features.clicking.grouping import counting, likely_keys
from gamma_lsp.features.clicking.proposals import Clicked, Proposal, brief
from gamma_lsp.features.clicking.writing import Code, appended, aside, extended, member, operation, replaced, selecting
from gamma_lsp.libraries.table.columns import Dropping
from gamma_lsp.libraries.table.ordering import Sorting
from gamma_lsp.model.code import literal
from gamma_lsp.model.types import NUMBER, TEXT, Column, unique_name

_SEPARATORS = (",", ";", "|", " - ", "/", ":", " ", "-")
_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?")
_ORDERS = {"number": ("smallest first", "largest first"), "date": ("earliest first", "latest first")}


def for_column(clicked: Clicked, column: Column, key: Column | None) -> Iterator[Proposal]:
    """With a `key`, only the totals by it."""
    spot, name = clicked.spot, column.name
    if key:
        yield from _totals(clicked, column, [key])
        return
    orders = _ORDERS.get(column.type.kind, ("A to Z", "Z to A"))
    for order, ending in zip(orders, ("", " descending"), strict=True):
        code = operation("sort data", member(f"by {name}{ending}"))
        again = replaced(spot, code) if isinstance(spot.operation, Sorting) else None
        yield Proposal(f"sort{ending.replace(' ', '-')}", f"Sort, {order}", again or appended(spot, [code]))
    yield Proposal("chart", "Draw a chart", aside(spot, chart_of(clicked, column)))
    yield Proposal("count", "Count the rows for each value", aside(spot, counting(column)))
    yield from _totals(clicked, column, likely_keys(clicked, column))
    summary = [operation("keep columns", member(f"keep {name}")), Code(".summary")]
    yield Proposal("summarise", "Summarise", aside(spot, summary))
    yield Proposal("drop-missing", "Leave out missing cells", narrowed(clicked, equals(column, None, False)))
    yield Proposal("fill-missing", "Fill missing cells…", appended(spot, [filling(column)]))
    yield Proposal("change", "Change by a formula…", appended(spot, [changing(column)]))
    if column.type is TEXT and _is_mostly_numbers(clicked.cells(column)):
        reading = operation("change columns", member(f"change {name}", f"fun row -> row{member(name)}.toNumber"))
        yield Proposal("to-number", "Read as numbers", appended(spot, [reading]))
    if column.type is TEXT:
        yield Proposal("split", "Split into columns…", appended(spot, [splitting(clicked, column)]))
    yield Proposal("rename", "Rename…", appended(spot, [renaming(column)]))
    if len(clicked.columns) > 1:
        drop = member(f"drop {name}")
        is_dropping = isinstance(spot.operation, Dropping)
        change = extended(spot, Code(drop)) if is_dropping else appended(spot, [operation("drop columns", drop)])
        yield Proposal("drop", "Drop this column", change)


def _is_mostly_numbers(cells: list[str]) -> bool:
    return sum(bool(_NUMBER.fullmatch(cell)) for cell in cells) * 2 > len(cells)


def _totals(clicked: Clicked, column: Column, keys: list[Column]) -> Iterator[Proposal]:
    for word in ("sum", "average") if column.type is NUMBER else ():
        for key in keys:
            code = operation("group data", member(f"by {key.name}"), member(f"{word} {column.name}"))
            yield Proposal(f"{word}-by:{key.name}", f"{word.title()} by {brief(key.name)}", aside(clicked.spot, [code]))


def changing(column: Column) -> Code:
    cell = f"row{member(column.name)}"
    return selecting(operation("change columns", member(f"change {column.name}", f"fun row -> {cell}")), cell)


def renaming(column: Column) -> Code:
    return selecting(
        operation("rename columns", member(f"rename {column.name}", literal(column.name))), literal(column.name)
    )


def splitting(clicked: Clicked, column: Column) -> Code:
    cells = clicked.cells(column)
    shares = {each: sum(each in cell for cell in cells) / max(len(cells), 1) for each in _SEPARATORS}
    separator = next((each for each in _SEPARATORS if shares[each] > 0.5), max(shares, key=shares.__getitem__))
    names = [unique_name(f"{column.name} {part}", clicked.columns.places) for part in ("start", "rest")]
    start = member("split column") + member(f"split {column.name}", literal(separator))
    code = selecting(Code(start), literal(separator))
    return code._replace(text=start + member("into columns", f"[{', '.join(map(literal, names))}]") + ".then")
