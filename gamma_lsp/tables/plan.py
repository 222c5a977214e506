"""Immutable relational plans. Columns go by place, never by name, and every plan has a definite row order."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from gamma_lsp.model.cells import Cell
from gamma_lsp.model.types import NUMBER, Column, Columns, Type
from gamma_lsp.model.work import Memo

_LONGEST_QUERY = 48
"""A plan of more steps is stored, so that its SQL stays short however long the chain."""
_SMALL = 10_000
_LARGE = 200_000


class Unsupported(Exception):
    """This cannot be said in an engine's query language."""


@dataclass(frozen=True)
class Ref:
    place: int
    type: Type


@dataclass(frozen=True)
class Lit:
    value: Cell
    type: Type


@dataclass(frozen=True, eq=False)
class Op:
    """One of the primitive operations that a dialect can spell. `scalars` builds all others from them."""

    name: str
    arguments: tuple[Expr, ...]
    type: Type


Expr = Ref | Lit | Op


class Measure(NamedTuple):
    function: str
    argument: Expr | None = None


class Plan:
    """A table that has not been computed yet. What is learnt about it is remembered here."""

    def __init__(self, columns: Columns, *inputs: Plan, costly: bool = False) -> None:
        self.columns, self.inputs = columns, inputs
        self.scale: int = max((each.scale for each in inputs), default=0)
        """Roughly how many rows a query of it has to go through."""
        self.engines: frozenset[object] = frozenset().union(*(each.engines for each in inputs))
        """Where its data is."""
        steps: int = 1 + sum(each.steps for each in inputs)
        self.costly = costly or steps > _LONGEST_QUERY
        """Whether its rows are stored when first needed, so that later steps start from them."""
        self.steps: int = 1 if self.costly else steps
        self.stored: Memo[Scan] = Memo()
        self.tried: Memo[bool] = Memo()
        """Whether, as a result from elsewhere, it proved small enough to store."""
        self.counted: Memo[int] = Memo()
        self.head: Memo[Sequence[Sequence[Cell]]] = Memo()
        self.facts: dict[object, Any] = {}

    def ref(self, place: int) -> Ref:
        return Ref(place, self.columns[place].type)

    def refs(self) -> list[Expr]:
        return [self.ref(place) for place in range(len(self.columns))]


class Field(NamedTuple):
    """A column as its engine holds it."""

    name: str
    reader: str | None = None
    """The dialect's operation that turns it into one of our cells."""


class Scan(Plan):
    def __init__(
        self,
        columns: Columns,
        engine: object,
        relation: tuple[str, ...],
        fields: Sequence[Field],
        order: str | None,
        rows: int | None,
    ) -> None:
        super().__init__(columns)
        self.engine, self.relation, self.fields, self.order, self.rows = engine, relation, fields, order, rows
        self.engines = frozenset({engine})
        self.scale = _LARGE if rows is None else rows


class Numbers(Plan):
    """One column: 0, 1, 2…"""

    def __init__(self, count: int) -> None:
        super().__init__(Columns([Column("number", NUMBER)]))
        self.count = count


class Filter(Plan):
    def __init__(self, source: Plan, condition: Expr) -> None:
        super().__init__(source.columns, source)
        self.condition = condition


class Project(Plan):
    def __init__(self, source: Plan, names: Sequence[str], values: Sequence[Expr], costly: bool = False) -> None:
        columns = Columns(Column(name, value.type) for name, value in zip(names, values, strict=True))
        super().__init__(columns, source, costly=costly)
        self.values = values


class Sort(Plan):
    """Stable, with missing cells last. Each key has whether it descends."""

    def __init__(self, source: Plan, keys: Sequence[tuple[Expr, bool]]) -> None:
        super().__init__(source.columns, source)
        self.keys = keys


class Reverse(Plan):
    def __init__(self, source: Plan) -> None:
        super().__init__(source.columns, source)


class Slice(Plan):
    """Some rows by their place or, if not `ordered`, any so many."""

    def __init__(self, source: Plan, offset: int, limit: int | None, keep: bool = True, ordered: bool = True) -> None:
        few_of_many = limit is not None and limit <= _SMALL and source.scale >= _LARGE and _searches(source)
        super().__init__(source.columns, source, costly=keep and few_of_many)
        self.offset, self.limit, self.ordered = offset, limit, ordered
        if self.costly and limit is not None:
            self.scale = limit


class Numbered(Plan):
    """Adds each row's place, from 0, as a last column."""

    def __init__(self, source: Plan) -> None:
        super().__init__(Columns([*source.columns, Column("place", NUMBER)]), source)


class Aggregate(Plan):
    """The keys, then the measures. Groups come in order of first appearance."""

    def __init__(self, source: Plan, keys: Sequence[int], measures: Sequence[tuple[Column, Measure]]) -> None:
        columns = Columns([*(source.columns[key] for key in keys), *(column for column, _ in measures)])
        super().__init__(columns, source, costly=True)
        self.keys, self.measures = keys, [measure for _, measure in measures]
        self.scale = min(self.scale, _SMALL)


class Distinct(Plan):
    """The first row for each combination of the keys."""

    def __init__(self, source: Plan, keys: Sequence[int]) -> None:
        super().__init__(source.columns, source, costly=True)
        self.keys = keys


class Window(Plan):
    """Measures over each run of `size` rows or, with no size, over all rows so far."""

    def __init__(self, source: Plan, size: int | None, measures: Sequence[tuple[Column, Measure]]) -> None:
        super().__init__(Columns(column for column, _ in measures), source, costly=True)
        self.size, self.measures = size, [measure for _, measure in measures]


class Join(Plan):
    """The left columns, then the right ones. A missing key matches nothing; with no keys, every row matches."""

    def __init__(
        self, left: Plan, right: Plan, keys: Sequence[tuple[int, int]], how: Literal["left", "inner", "full"]
    ) -> None:
        super().__init__(Columns([*left.columns, *right.columns]), left, right)
        self.keys, self.how = keys, how
        self.matches: Memo[Any] = Memo()


class Append(Plan):
    """Two plans with columns of the same types, one after the other."""

    def __init__(self, first: Plan, second: Plan) -> None:
        super().__init__(first.columns, first, second)
        self.scale = first.scale + second.scale


def _searches(plan: Plan) -> bool:
    """Whether finding even its first rows may mean going through all of them."""
    while isinstance(plan, Project | Slice) and not plan.costly:
        plan = plan.inputs[0]
    return not (plan.costly or isinstance(plan, Scan))


def origin(plan: Plan, place: int) -> tuple[Plan, int]:
    """The earliest plan and column whose values this column only passes on."""
    while True:
        if isinstance(plan, Project) and isinstance(value := plan.values[place], Ref):
            place = value.place
        elif isinstance(plan, Aggregate) and place < len(plan.keys):
            place = plan.keys[place]
        elif not isinstance(plan, Filter | Sort | Reverse | Slice | Distinct):
            return plan, place
        plan = plan.inputs[0]
