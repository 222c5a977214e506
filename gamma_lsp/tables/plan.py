"""Immutable relational plans. Columns go by place, never by name, and every plan has a definite row order."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from gamma_lsp.model.cells import Cell
from gamma_lsp.model.types import BOOL, NUMBER, TEXT, Column, Columns, Type
from gamma_lsp.model.work import Memo

_LONGEST_QUERY = 48
"""A plan of more steps is stored, so that its SQL stays short however long the chain."""
_SMALL = 10_000
_LARGE = 200_000
_PICKING: tuple[str, ...] = ("min", "max", "any", "first", "middle", "last", "previous", "next", "fill_down")
_PICKING += ("nth_largest", "nth_smallest")
"""The measures that give one of their cells."""
IN_ANY_WINDOW = ("sum", "average", "min", "max", "count", "count_all", "deviation", "weighted_average")
IN_ORDER = ("first", "last", "concatenate", "join_texts")
"""The measures that depend on the order of a group's rows."""


def is_large(rows: float) -> bool:
    """From this size, it pays to think about how a query runs."""
    return rows >= _LARGE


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


@dataclass(frozen=True, eq=False)
class Outer:
    """In a lookup, a value of the row that is looking. `correlation` removes these before a plan is run."""

    value: Expr
    type: Type


Expr = Ref | Lit | Op | Outer


class Measure(NamedTuple):
    function: str
    argument: Expr | None = None
    second: Expr | None = None
    """Another column, or a constant such as a quantile's share or a window's size."""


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
        self.spare: Scan | None = None
        """Its rows, if they were stored in idle time. They may be given up again."""
        self.is_deferred = False
        """Whether, though costly, it is stored only if the lookup that uses it needs all of it."""
        self.tried: Memo[bool] = Memo()
        """Whether, as a result from elsewhere, it proved small enough to store."""
        self.counted: Memo[int] = Memo()
        self.head: Memo[Sequence[Sequence[Cell]]] = Memo()
        self.facts: dict[object, Any] = {}

    def held(self) -> Scan | None:
        return self.stored.peek() or self.spare

    def ref(self, place: int) -> Ref:
        return Ref(place, self.columns[place].type)

    def refs(self) -> list[Expr]:
        memo = self.columns.memo
        if Ref not in memo:
            memo[Ref] = [Ref(place, column.type) for place, column in enumerate(self.columns)]
        return list(memo[Ref])


class Field(NamedTuple):
    """A column as its engine holds it."""

    name: str
    reader: str | None = None
    """The dialect's operation that turns it into one of our cells."""


class Order(NamedTuple):
    """A hidden column by which stored rows are to be sorted."""

    name: str
    descending: bool = False
    missing_first: bool = False


class Span(NamedTuple):
    """The bounds of some whole numbers."""

    low: int
    high: int
    has_gaps: bool = False


class Scan(Plan):
    def __init__(
        self,
        columns: Columns,
        engine: object,
        relation: tuple[str, ...],
        fields: Sequence[Field],
        order: str | Sequence[Order] | None,
        rows: int | None,
    ) -> None:
        """`order` is the hidden column that says where each row lies, or those to sort by if they lie in no order."""
        super().__init__(columns)
        self.engine, self.relation, self.fields, self.order, self.rows = engine, relation, fields, order, rows
        self.whole: Scan | None = None
        """The scan of which this has some columns, and whose table it keeps in being."""
        self.engines = frozenset({engine})
        self.scale = _LARGE if rows is None else rows

    @property
    def is_numbered(self) -> bool:
        """Whether its hidden column counts its rows from 0."""
        return isinstance(self.order, str) and self.rows is not None

    @property
    def is_in_file(self) -> bool:
        """Whether it is a view of a file, rather than stored."""
        return self.rows is not None and (self.whole or self).order == "place"

    def narrowed(self, places: Sequence[int], ordered: bool) -> Scan:
        columns = Columns(self.columns[place] for place in places)
        return self.part(columns, [self.fields[place] for place in places], ordered)

    def with_places(self) -> Scan:
        assert isinstance(self.order, str)
        return self.part(
            Columns([*self.columns, Column("place", NUMBER)]), [*self.fields, Field(self.order)], ordered=True
        )

    def part(self, columns: Columns, fields: Sequence[Field], ordered: bool) -> Scan:
        part = Scan(columns, self.engine, self.relation, fields, self.order if ordered else None, self.rows)
        part.whole = self.whole or self
        return part


class Numbers(Plan):
    """One column: 0, 1, 2…"""

    def __init__(self, count: int) -> None:
        super().__init__(Columns([Column("number", NUMBER)]))
        self.count = self.scale = count


class Filter(Plan):
    def __init__(self, source: Plan, condition: Expr) -> None:
        super().__init__(source.columns, source)
        self.condition = condition


class Project(Plan):
    def __init__(self, source: Plan, names: Sequence[str], values: Sequence[Expr], costly: bool = False) -> None:
        known = source.columns
        columns = Columns(
            known[value.place] if type(value) is Ref and known[value.place].name == name else Column(name, value.type)
            for name, value in zip(names, values, strict=True)
        )
        super().__init__(columns, source, costly=costly)
        self.values = values


class Sort(Plan):
    """Stable, with missing cells last. Each key has whether it descends."""

    def __init__(self, source: Plan, keys: Sequence[tuple[Expr, bool]]) -> None:
        super().__init__(source.columns, source)
        self.keys = keys
        self.spans: Sequence[Span | None] = ()
        """Those of the keys, where a rewrite has found them."""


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
    """The keys, then the measures. Groups come in order of first appearance, or if not `ordered`, in any."""

    def __init__(
        self, source: Plan, keys: Sequence[int], measures: Sequence[tuple[Column, Measure]], ordered: bool = True
    ) -> None:
        columns = Columns([*(source.columns[key] for key in keys), *(column for column, _ in measures)])
        super().__init__(columns, source, costly=True)
        self.keys, self.measures = keys, [measure for _, measure in measures]
        self.scale, self.ordered = min(self.scale, _SMALL), ordered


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


class Over(Plan):
    """Adds a column for each measure, which looks at the row's group: all of it, or the rows before or after."""

    def __init__(self, source: Plan, keys: Sequence[Expr], measures: Sequence[tuple[Column, Measure]]) -> None:
        super().__init__(Columns([*source.columns, *(column for column, _ in measures)]), source)
        self.keys, self.measures = keys, [measure for _, measure in measures]


class Explode(Plan):
    """A row for each item of a list, which is added as a last column. The list is never empty."""

    def __init__(self, source: Plan, items: Expr, ordered: bool = True) -> None:
        super().__init__(Columns([*source.columns, Column("item", TEXT)]), source)
        self.items, self.ordered = items, ordered


class Lookup(Plan):
    """Adds to each row the columns of its one match in `other`, which starts with its keys. Missing matches missing."""

    def __init__(self, source: Plan, other: Plan, keys: Sequence[Expr]) -> None:
        super().__init__(Columns([*source.columns, *other.columns]), source, other)
        self.keys, self.scale = keys, source.scale
        if isinstance(other, Aggregate) and other.costly and not other.ordered and is_large(other.inputs[0].scale):
            other.is_deferred = True


class Join(Plan):
    """The left columns, then the right ones. With no keys, every row matches.

    A missing key matches nothing, except in the joins that lookups become, which also watch their own size.
    """

    def __init__(
        self,
        left: Plan,
        right: Plan,
        keys: Sequence[tuple[int, int]],
        how: Literal["left", "inner", "full"],
        for_lookup: bool = False,
        is_unique: bool = False,
    ) -> None:
        super().__init__(Columns([*left.columns, *right.columns]), left, right)
        self.keys, self.how, self.for_lookup = keys, how, for_lookup
        self.is_unique = is_unique
        """Whether it is known that no left row has two matches."""
        self.matches: Memo[Any] = Memo()


class Append(Plan):
    """Plans with columns of the same types, one after the other."""

    def __init__(self, *parts: Plan, ordered: bool = True) -> None:
        super().__init__(parts[0].columns, *parts)
        self.scale, self.ordered = sum(part.scale for part in parts), ordered


def extended(source: Plan, values: Sequence[Expr]) -> Plan:
    """With more columns at the end, for a later step to use."""
    return (
        Project(source, [*source.columns.names, *["extra"] * len(values)], [*source.refs(), *values])
        if values
        else source
    )


def selected(source: Plan, places: Iterable[int]) -> Plan:
    places, names, refs = list(places), source.columns.names, source.refs()
    return Project(source, [names[place] for place in places], [refs[place] for place in places])


def grouped(source: Plan, keys: Sequence[Expr], measures: Sequence[Measure], ordered: bool = False) -> Aggregate:
    """By keys that may be formulas."""
    width, columns = len(source.columns), [(Column("result", result_type(each)), each) for each in measures]
    if all(isinstance(key, Ref) for key in keys):
        return Aggregate(source, [key.place for key in keys if isinstance(key, Ref)], columns, ordered)
    return Aggregate(extended(source, keys), range(width, width + len(keys)), columns, ordered)


def sliced_within(source: Plan, keys: Sequence[Expr], offset: int, limit: int | None) -> Plan:
    """Some rows of each group, by their place in it."""
    plan: Plan = Over(source, keys, [(Column("place", NUMBER), Measure("row_number"))])
    place = plan.refs()[-1]
    if offset:
        plan = Filter(plan, Op(">", (place, Lit(offset, NUMBER)), BOOL))
    if limit is not None:
        plan = Filter(plan, Op("<=", (place, Lit(offset + limit, NUMBER)), BOOL))
    is_top = limit is not None and is_large(source.scale)
    return Project(plan, source.columns.names, source.refs(), costly=is_top)


def result_type(measure: Measure) -> Type:
    if measure.argument and measure.function in _PICKING:
        return measure.argument.type
    return TEXT if measure.function in ("concatenate", "join_texts") else NUMBER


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
        elif isinstance(plan, Over | Lookup | Explode) and place < len(plan.inputs[0].columns):
            pass
        elif isinstance(plan, Join) and place >= len(plan.inputs[0].columns):
            plan, place = plan.inputs[1], place - len(plan.inputs[0].columns)
            continue
        elif not isinstance(plan, Join | Filter | Sort | Reverse | Slice | Distinct):
            return plan, place
        plan = plan.inputs[0]
