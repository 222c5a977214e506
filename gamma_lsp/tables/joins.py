"""What a join does to the number of rows, found by counting keys rather than by joining."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from gamma_lsp.model.cells import Cell
from gamma_lsp.model.problems import GammaError, counted
from gamma_lsp.model.types import NUMBER, Column
from gamma_lsp.tables.cells.expressions import choose, lit
from gamma_lsp.tables.plan import (
    Aggregate,
    Distinct,
    Expr,
    Filter,
    Join,
    Lookup,
    Measure,
    Plan,
    Project,
    Ref,
    Reverse,
    Slice,
    Sort,
    grouped,
)
from gamma_lsp.tables.rewrites.extents import most_rows
from gamma_lsp.tables.scalars import build

MAX_JOINED_ROWS = 50_000_000
"""A join may give more only if its tables have as many between them."""
MANY_KEYS = 200_000
"""From so many rows, it is quicker to see that keys are unique than to group by them."""


class Runner(Protocol):
    def once(self, plan: Plan) -> Sequence[Sequence[Cell]]: ...

    def count(self, plan: Plan) -> int: ...

    def keep_if_few(self, plan: Plan) -> bool: ...


class Matches(NamedTuple):
    pairs: int
    unmatched: int
    multiplied: int
    unmatched_right: int

    def remarks(self, how: str) -> tuple[str, ...]:
        found = [f"{counted(self.unmatched, 'row')} unmatched" + " and left out" * (how == "inner")] * bool(
            self.unmatched
        )
        found += [f"{counted(self.multiplied, 'row')} multiplied"] * bool(self.multiplied)
        extra = bool(self.unmatched_right and how == "full")
        return (*found, *[f"{counted(self.unmatched_right, 'row')} of the other table unmatched"] * extra)


def matches(executor: Runner, join: Join) -> Matches:
    def count() -> Matches:
        if join.how != "full" and join.keys and has_unique_keys(executor, join):
            found = Join(join.inputs[0], join.inputs[1], join.keys, "inner", is_unique=True)
            pairs = int(str(executor.once(grouped(found, [], [Measure("count_all")]))[0][0]))
            return Matches(pairs, executor.count(join.inputs[0]) - pairs, 0, 0)
        left, right = (_per_key(side, [pair[number] for pair in join.keys]) for number, side in enumerate(join.inputs))
        width = len(join.keys)
        both = Join(left, right, [(place, place) for place in range(width)], "full")
        ours, theirs = both.ref(width), both.ref(2 * width + 1)
        sums: list[Expr] = [
            build("*", [ours, theirs]),
            choose(build("missing", [theirs]), ours),
            choose(build(">", [theirs, lit(1)]), ours),
            choose(build("missing", [ours]), theirs),
        ]
        [row] = executor.once(Aggregate(both, [], [(Column("sum", NUMBER), Measure("sum", each)) for each in sums]))
        return Matches(*(int(float(str(cell or 0))) for cell in row))

    found: Matches = join.matches.get(count)
    return found


def count(executor: Runner, join: Join) -> int:
    if join.how == "left" and has_unique_keys(executor, join):
        return executor.count(join.inputs[0])
    check_size(executor, join)
    found = matches(executor, join)
    return found.pairs + found.unmatched * (join.how != "inner") + found.unmatched_right * (join.how == "full")


def has_unique_keys(executor: Runner, join: Join) -> bool:
    if join.keys and not (join.is_unique or join.for_lookup):
        join.is_unique = most_alike(executor, join.inputs[1], [right for _, right in join.keys]) <= 1
    return join.is_unique


def most_alike(executor: Runner, plan: Plan, keys: Sequence[int]) -> int:
    """No more rows have the same keys. It is asked of the earliest table that they come from."""
    while True:
        if isinstance(plan, Project):
            values = [plan.values[key] for key in keys]
            if len(places := [value.place for value in values if isinstance(value, Ref)]) < len(keys):
                break
            keys = places
        elif isinstance(plan, Lookup) or (isinstance(plan, Join) and plan.is_unique and plan.how != "full"):
            if max(keys) >= len(plan.inputs[0].columns):
                break
        elif not isinstance(plan, Filter | Sort | Reverse | Slice):
            break
        plan = plan.inputs[0]
    if isinstance(plan, Aggregate) and set(range(len(plan.keys))) <= set(keys):
        return 1
    if isinstance(plan, Distinct) and set(plan.keys) <= set(keys):
        return 1
    if (fact := (most_alike, frozenset(keys))) not in plan.facts:
        groups = _per_key(plan, list(keys))
        plan.facts[fact] = executor.once(grouped(groups, [], [Measure("max", groups.refs()[-1])]))[0][0] or 0
    return int(plan.facts[fact])


def firsts(executor: Runner, plan: Plan, keys: Sequence[int], value: Expr, end: str = "first") -> Plan:
    """For each key: it, the value in its first or last row, and how many rows it has."""
    if keys and plan.scale >= MANY_KEYS and most_alike(executor, plan, keys) <= 1:
        cells = [*map(plan.ref, keys), value, lit(1)]
        return Project(plan, ["found"] * len(cells), cells)
    return grouped(plan, [plan.ref(key) for key in keys], [Measure(end, value), Measure("count_all")])


def check_size(executor: Runner, join: Join) -> None:
    if not join.keys or has_unique_keys(executor, join):
        return
    repeats = most_alike(executor, join.inputs[1], [right for _, right in join.keys])
    if most_rows(join.inputs[0]) * repeats <= MAX_JOINED_ROWS:
        return
    if most_alike(executor, join.inputs[0], [left for left, _ in join.keys]) <= 1:
        return
    pairs = matches(executor, join).pairs
    if pairs > MAX_JOINED_ROWS and pairs > sum(map(executor.count, join.inputs)):
        message = f"This join would give {pairs:,} rows, because its keys repeat in both tables."
        raise GammaError(f"{message} The limit is {MAX_JOINED_ROWS:,}. Add a key, or drop duplicates first.", "limit")


def _per_key(plan: Plan, keys: list[int]) -> Plan:
    groups = Aggregate(plan, keys, [(Column("rows", NUMBER), Measure("count_all"))], ordered=False)
    groups.costly = False
    return groups
