"""SELECTs under construction, and the formulas in them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from sqlglot import exp

from gamma_lsp.model.types import NUMBER
from gamma_lsp.tables.dialects.base import Dialect
from gamma_lsp.tables.plan import Expr, Lit, Outer, Ref, Span, Unsupported


class Key(NamedTuple):
    value: exp.Expr
    descending: bool = False
    missing_first: bool = False
    span: Span | None = None


@dataclass(frozen=True)
class Block:
    """A SELECT under construction. Its row order travels beside its columns."""

    source: exp.Expr
    columns: Sequence[exp.Expr]
    order: Sequence[Key]
    scan_order: bool = False
    """Whether the order is simply that of the table being scanned."""
    where: Sequence[exp.Expr] = ()
    clauses: dict[str, Any] = field(default_factory=dict)
    offset: int = 0
    limit: int | None = None

    @property
    def sliced(self) -> bool:
        return self.limit is not None or self.offset > 0


class Blocks:
    def __init__(self, dialect: Dialect) -> None:
        self.dialect, self._aliases = dialect, 0

    def _value(self, value: Expr, block: Block) -> exp.Expr:
        if isinstance(value, Ref):
            return block.columns[value.place]
        if isinstance(value, Lit):
            return self.dialect.literal(value.value, value.type)
        if isinstance(value, Outer):
            raise Unsupported("a value of another table's row")
        arguments = [self._value(each, block) for each in value.arguments]
        if value.name == "pick":
            cases = [exp.If(this=integer(place), true=own(each)) for place, each in enumerate(arguments[1:])]
            return exp.Case(this=own(arguments[0]), ifs=cases)
        if value.name == "in":
            return exp.Paren(this=exp.In(this=own(arguments[0]), expressions=arguments[1:]))
        if value.name == "items":
            self.dialect.require("items_sum")
            return exp.Array(expressions=list(map(own, arguments)))
        return self.dialect.apply(value.name, arguments)

    def _over(
        self,
        function: str,
        arguments: Sequence[exp.Expr],
        block: Block,
        frame: exp.WindowSpec | None = None,
        partition: Sequence[exp.Expr] = (),
    ) -> exp.Expr:
        order = ordering(block.order or [Key(self.dialect.literal(None, NUMBER))])
        call = self.dialect.apply(function, arguments)
        return exp.Window(
            this=call, partition_by=[own(each) for each in partition], order=order, spec=frame, over="OVER"
        )

    def _is_first(self, keys: Sequence[exp.Expr], block: Block) -> exp.Expr:
        return self.dialect.apply("=", [self._over("row_number", [], block, partition=keys), integer(1)])

    def _all(self, conditions: Sequence[exp.Expr]) -> exp.Expr | None:
        result = None
        for condition in conditions:
            result = own(condition) if result is None else exp.And(this=result, expression=own(condition))
        return result

    def _open(self, block: Block) -> Block:
        """The same rows, in a block that can take more conditions or another order."""
        return self._seal(block) if block.sliced else block

    def _simple(self, block: Block) -> Block:
        """An open block with plain columns, so that using one twice does not spell a formula out twice."""
        plain = not block.sliced and all(isinstance(column, exp.Column) for column in block.columns)
        return block if plain else self._seal(block)

    def _positioned(self, block: Block, as_number: bool = False) -> Block:
        """An open block whose order is one ascending value, which in PostgreSQL need not be a number."""
        block = self._open(block)
        if len(block.order) == 1 and not block.order[0].descending and not as_number:
            return block
        return self._seal(replace(block, order=[Key(self._over("row_number", [], block))], scan_order=False))

    def _ranked(self, block: Block) -> Block:
        """An open block whose order is one ascending value, which need not count the rows, so none are sorted."""
        block = self._open(block)
        if len(block.order) == 1 and not (block.order[0].descending or block.order[0].missing_first):
            return block
        if block.order and self.dialect.has("sort_key"):
            return replace(block, order=[self._as_one(block.order)], scan_order=False)
        return self._positioned(block)

    def _as_one(self, order: Sequence[Key]) -> Key:
        spans, apply = [key.span for key in order if key.span], self.dialect.apply
        if len(spans) < len(order) or math.prod(each.high - each.low + 3 for each in spans) >= 2**62:
            parts: list[exp.Expr] = []
            for key in order:
                how = f"{'DESC' if key.descending else 'ASC'} NULLS {'FIRST' if key.missing_first else 'LAST'}"
                parts += [own(key.value), exp.Literal.string(how)]
            return Key(exp.Anonymous(this="CREATE_SORT_KEY", expressions=parts))
        total = None
        for key, (low, high, has_gaps) in zip(order, spans, strict=True):  # Each key is a digit of one number.
            digit = apply("as_long", [key.value])
            if has_gaps:
                digit = apply(
                    "coalesce", [digit, integer(high + 1 if key.missing_first == key.descending else low - 1)]
                )
            shifted = total and apply("*", [total, integer(high - low + 3)])
            sign = "-" if key.descending else "+"
            total = apply(sign, [shifted or integer(0), digit]) if shifted or key.descending else digit
        assert total is not None
        return Key(total)

    def _seal(self, block: Block) -> Block:
        inner = self._select(block if block.sliced else replace(block, order=()), aliased(block.columns, block.order))
        return self._from(inner, len(block.columns), block.order, block.scan_order)

    def _from(self, query: exp.Expr, width: int, order: Sequence[Key], scan_order: bool) -> Block:
        alias = self._alias()
        return Block(
            exp.Subquery(this=query, alias=exp.TableAlias(this=identifier(alias))),
            [qualified(alias, f"c{place}") for place in range(width)],
            [key._replace(value=qualified(alias, f"o{place}")) for place, key in enumerate(order)],
            scan_order,
        )

    def _select(self, block: Block, columns: Sequence[exp.Expr]) -> exp.Select:
        select = exp.Select(expressions=list(columns), from_=exp.From(this=block.source), **block.clauses)
        if block.where:
            select.set("where", exp.Where(this=self._all(block.where)))
        if block.order and not block.scan_order:
            select.set("order", ordering(block.order))
        if block.limit is not None:
            select.set("limit", exp.Limit(expression=integer(block.limit)))
        if block.offset:
            select.set("offset", exp.Offset(expression=integer(block.offset)))
        return select

    def _alias(self) -> str:
        self._aliases += 1
        return f"t{self._aliases}"


def aliased(columns: Sequence[exp.Expr], order: Sequence[Key]) -> list[exp.Expr]:
    named = [(f"c{place}", column) for place, column in enumerate(columns)]
    named += [(f"o{place}", own(key.value)) for place, key in enumerate(order)]
    return [exp.Alias(this=value, alias=identifier(name)) for name, value in named]


def ordering(keys: Sequence[Key]) -> exp.Order:
    return exp.Order(
        expressions=[
            exp.Ordered(this=own(key.value), desc=key.descending, nulls_first=key.missing_first) for key in keys
        ]
    )


def own(value: exp.Expr) -> exp.Expr:
    return value if value.parent is None else value.copy()


def identifier(name: str, quoted: bool = False) -> exp.Identifier:
    return exp.Identifier(this=name, quoted=quoted)


def qualified(table: str, name: str, quoted: bool = False) -> exp.Expr:
    return exp.Column(this=identifier(name, quoted), table=identifier(table))


def integer(value: int) -> exp.Expr:
    number = exp.Literal(this=str(value), is_string=False)
    return exp.Paren(this=number) if value < 0 else number
