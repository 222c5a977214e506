"""A plan as a SELECT. Steps merge into the same SELECT wherever they can."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from itertools import zip_longest

from sqlglot import exp

from gamma_lsp.model.types import BOOL, Type
from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.cells.expressions import sort_keys
from gamma_lsp.tables.dialects.base import Dialect
from gamma_lsp.tables.plan import Expr, Lit, Op, Order, Plan, Ref, Span
from gamma_lsp.tables.sql.blocks import Block, Key, aliased, identifier, integer, qualified
from gamma_lsp.tables.sql.measures import Measures


class QueryBuilder(Measures):
    def __init__(self, dialect: Dialect, substitute: Callable[[Plan], Plan] = lambda plan: plan) -> None:
        """`substitute` may swap a plan for its stored rows."""
        super().__init__(dialect)
        self.substitute = substitute

    def rows(self, plan: Plan) -> exp.Select:
        block = self._block(plan)
        return self._select(
            block, [exp.Alias(this=value, alias=identifier(f"c{n}")) for n, value in enumerate(block.columns)]
        )

    def unsorted(self, plan: Plan, most: int | None) -> tuple[exp.Select, list[Order]]:
        """The rows, or any `most` of them, in no order, with hidden columns that say where each belongs."""
        block = self._open(self._block(plan))
        order = [Order(f"o{n}", key.descending, key.missing_first) for n, key in enumerate(block.order)]
        return self._select(replace(block, order=(), limit=most), aliased(block.columns, block.order)), order

    def count(self, plan: Plan) -> exp.Select:
        block = self._block(plan)
        block = replace(block, columns=[integer(1)], order=block.order if block.sliced else ())
        return self._select(replace(self._open(block), order=()), [self.dialect.apply("count_all")])

    def _block(self, plan: Plan) -> Block:
        plan = self.substitute(plan)
        return _STEPS[type(plan)](self, plan, *map(self._block, plan.inputs))

    def _scan(self, plan: plans.Scan) -> Block:
        alias = self._alias()
        parts = dict(
            zip(("this", "db", "catalog"), (identifier(part, True) for part in plan.relation[::-1]), strict=False)
        )
        columns = [qualified(alias, each.name, True) for each in plan.fields]
        hidden = [Order(plan.order)] if isinstance(plan.order, str) else plan.order or []
        span = Span(0, plan.scale) if plan.is_numbered else None
        return Block(
            exp.Table(**parts, alias=exp.TableAlias(this=identifier(alias))),
            [
                self.dialect.apply(each.reader, [column]) if each.reader else column
                for each, column in zip(plan.fields, columns, strict=True)
            ],
            [Key(qualified(alias, name), descending, first, span) for name, descending, first in hidden],
            scan_order=self.dialect.keeps_order and (isinstance(plan.order, str) or not hidden),
        )

    def _numbers(self, plan: plans.Numbers) -> Block:
        alias, numbers = self._alias(), self.dialect.apply("numbers", [integer(plan.count)])
        numbers.set("alias", exp.TableAlias(this=identifier(alias)))
        return Block(numbers, [qualified(alias, "c0")], [Key(qualified(alias, "c0"))])

    def _filter(self, plan: plans.Filter, block: Block) -> Block:
        block = self._simple(block)
        return replace(block, where=[*block.where, self._value(_for_filtering(plan.condition), block)])

    def _project(self, plan: plans.Project, block: Block) -> Block:
        if not all(isinstance(value, Ref) for value in plan.values):
            block = self._simple(block)
        return replace(block, columns=[self._value(value, block) for value in plan.values])

    def _sort(self, plan: plans.Sort, block: Block) -> Block:
        block = self._simple(block)
        keys = [
            Key(self._value(part, block), descending, span=span)
            for (key, descending), span in zip_longest(plan.keys, plan.spans)
            if not isinstance(key, Lit)
            for part in sort_keys(key)
        ]
        return replace(block, order=[*keys, *block.order], scan_order=False)

    def _reverse(self, plan: plans.Reverse, block: Block) -> Block:
        block = self._open(block) if block.order else self._positioned(block)
        order = [Key(key.value, not key.descending, not key.missing_first, key.span) for key in block.order]
        return replace(block, order=order, scan_order=False)

    def _slice(self, plan: plans.Slice, block: Block) -> Block:
        left = None if block.limit is None else max(block.limit - plan.offset, 0)
        limit = min((each for each in (left, plan.limit) if each is not None), default=None)
        order = block.order if plan.ordered or block.sliced else ()
        return replace(block, offset=block.offset + plan.offset, limit=limit, order=order)

    def _join(self, plan: plans.Join, left: Block, right: Block) -> Block:
        if plan.how == "full":  # A key that only rows with no left side lack puts those last.
            self.dialect.require("full_join")
            left = self._open(left)
            left = self._seal(replace(left, order=[Key(integer(0)), *left.order]))
        # An engine chooses the order of joins only within one SELECT.
        left = self._simple(left)
        is_table = (
            isinstance(right.source, exp.Table) and not right.clauses and (plan.how == "inner" or not right.where)
        )
        is_plain = is_table and all(isinstance(key.value, exp.Column) for key in right.order)
        right = self._simple(right) if is_plain else self._seal(right)
        matches = [
            self._same_key(left.columns[one], right.columns[other], plan.columns[one].type)
            if plan.for_lookup
            else self.dialect.apply("=", [left.columns[one], right.columns[other]])
            for one, other in plan.keys
        ]
        kind = {"kind": "INNER"} if plan.how == "inner" else {"side": plan.how.upper()}
        join = exp.Join(this=right.source, on=self._all(matches) or exp.true(), **kind)
        unmatched = {"inner": (), "left": right.order, "full": (*left.order, *right.order)}[plan.how]
        order = [
            _with_gaps(key) if any(key is each for each in unmatched) else key for key in (*left.order, *right.order)
        ]
        where, joins = [*left.where, *right.where], [*left.clauses.get("joins", ()), join]
        return Block(left.source, [*left.columns, *right.columns], order, where=where, clauses={"joins": joins})

    def _append(self, plan: plans.Append, *blocks: Block) -> Block:
        parts: list[exp.Query] = []
        for place, each in enumerate(blocks):
            block = self._positioned(each, not self.dialect.keeps_order) if plan.ordered else self._open(each)
            order = [Key(integer(place)), block.order[0]] if plan.ordered else []
            parts.append(self._select(replace(block, order=()), aliased(block.columns, order)))
        union = reduce(lambda done, part: exp.Union(this=done, expression=part, distinct=False), parts)
        return self._from(union, len(plan.columns), [Key(exp.Null())] * 2 * plan.ordered, False)

    def _lookup(self, plan: plans.Lookup, left: Block, right: Block) -> Block:
        left, right = self._seal(left), self._seal(replace(self._open(right), order=()))
        matches = [
            self._same_key(self._value(key, left), right.columns[n], key.type) for n, key in enumerate(plan.keys)
        ]
        join = exp.Join(this=right.source, on=self._all(matches) or exp.true(), side="LEFT")
        return Block(left.source, [*left.columns, *right.columns], left.order, clauses={"joins": [join]})

    def _same_key(self, one: exp.Expr, other: exp.Expr, of: Type) -> exp.Expr:
        if not self.dialect.has("same_key"):
            return self.dialect.apply("same", [one, other])
        return self.dialect.apply("same_key", [self.dialect.apply(f"as_{of.kind}", [each]) for each in (one, other)])

    def _explode(self, plan: plans.Explode, block: Block) -> Block:
        block = self._simple(block if block.order or not plan.ordered else self._positioned(block))
        block = self._seal(replace(block, columns=[*block.columns, self._value(plan.items, block)]))
        item, place = (self.dialect.apply(name, block.columns[-1:]) for name in ("explode", "explode_places"))
        order = [*block.order, Key(place)] if plan.ordered else []
        return self._seal(replace(block, columns=[*block.columns[:-1], item], order=order))


_STEPS: dict[type[Plan], Callable[..., Block]] = {
    plans.Scan: QueryBuilder._scan,
    plans.Numbers: QueryBuilder._numbers,
    plans.Filter: QueryBuilder._filter,
    plans.Project: QueryBuilder._project,
    plans.Sort: QueryBuilder._sort,
    plans.Reverse: QueryBuilder._reverse,
    plans.Slice: QueryBuilder._slice,
    plans.Numbered: QueryBuilder._numbered,
    plans.Aggregate: QueryBuilder._aggregate,
    plans.Distinct: QueryBuilder._distinct,
    plans.Window: QueryBuilder._window,
    plans.Over: QueryBuilder._within,
    plans.Explode: QueryBuilder._explode,
    plans.Lookup: QueryBuilder._lookup,
    plans.Join: QueryBuilder._join,
    plans.Append: QueryBuilder._append,
}


def _with_gaps(key: Key) -> Key:
    return key._replace(span=key.span and key.span._replace(has_gaps=True))


def _for_filtering(condition: Expr) -> Expr:
    """Where missing counts as false, plain `=` does for a constant, and engines can use their indexes."""
    if isinstance(condition, Op) and condition.name in ("and", "or"):
        return replace(condition, arguments=tuple(map(_for_filtering, condition.arguments)))
    if isinstance(condition, Op) and condition.name == "coalesce" and condition.arguments[1] == Lit(False, BOOL):
        return condition.arguments[0]
    if isinstance(condition, Op) and condition.name == "same":
        constant = condition.arguments[1]
        if isinstance(constant, Lit) and constant.value is not None:
            return replace(condition, name="=")
    return condition
