"""Operations on lists and series that stay in a query engine. Each may raise `Unsupported`."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Literal

from gamma_lsp.libraries.aggregates import BY_FUNCTION
from gamma_lsp.libraries.formulas.translation import Translated, translate
from gamma_lsp.libraries.series import held
from gamma_lsp.model.terms import Function
from gamma_lsp.model.types import (
    BOOL,
    NUMBER,
    Column,
    Columns,
    RowType,
    SeriesType,
)
from gamma_lsp.model.values import (
    MAX_ITEMS,
    Series,
)
from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.cells.expressions import choose, lit, op
from gamma_lsp.tables.joins import firsts
from gamma_lsp.tables.pairs import PlannedPairs, cells_of, from_table, in_engine
from gamma_lsp.tables.plan import Expr, Lit, Plan, Ref, Unsupported
from gamma_lsp.tables.scalars import build
from gamma_lsp.tables.table import PlanTable

_ODD = 1_103_515_245


def _pairs(series: Series) -> PlannedPairs:
    if not isinstance(series.pairs, PlannedPairs):
        raise Unsupported("a series in memory")
    return series.pairs


def _table(series: Series) -> PlanTable:
    return _pairs(series).table


def _with(series: Series, plan: Plan) -> Series:
    """Without the columns that a step added for itself."""
    pairs, width = _pairs(series), len(_table(series).columns)
    own = plan if len(plan.columns) == width else plans.selected(plan, range(width))
    return replace(series, pairs=PlannedPairs(pairs.table.then(own), pairs.fields))


def _applied(series: Series, function: Function) -> Translated:
    pairs = _pairs(series)
    cells = pairs.table.plan.refs()
    return translate(function, pairs.table, cells[-len(pairs.fields) :] if pairs.fields else cells[-1])


def _reshaped(series: Series, plan: Plan, value: Expr, key: Expr | None) -> Series:
    result = from_table(_table(series).then(plan), value, key)
    return replace(series, shape=result.shape, pairs=result.pairs)


def keyed(series: Series) -> tuple[PlanTable, Expr, Expr]:
    table, value = cells_of(series)
    if series.shape.key is not None:
        return table, table.plan.ref(0), value
    plan = plans.Numbered(table.plan)
    return table.then(plan), plan.refs()[-1], value


def part(series: Series, offset: int, limit: int | None) -> Series:
    return _with(series, plans.Slice(_table(series).plan, offset, limit))


def reverse(series: Series) -> Series:
    return _with(series, plans.Reverse(_table(series).plan))


def mapped(series: Series, function: Function) -> Series:
    found = _applied(series, function)
    result = _reshaped(series, found.plan, found.value, found.plan.ref(0) if series.shape.key else None)
    found.noting(_table(result).plan)
    return result


def mapped_keys(series: Series, function: Function) -> Series:
    table, key, value = keyed(series)
    found = translate(function, table, key)
    return _reshaped(series, found.plan, value, found.value)


def filtered(series: Series, function: Function) -> Series:
    found = _applied(series, function)
    return _with(series, plans.Filter(found.plan, found.value))


def ordered(series: Series, by: Function | str, descending: bool) -> Series:
    plan = _table(series).plan
    if by == "keys" and series.shape.key is None:
        return reverse(series) if descending else series
    if isinstance(by, Function):
        plan, key, _ = _applied(series, by)
    else:
        key = plan.ref(0) if by == "keys" else cells_of(series)[1]
    return _with(series, plans.Sort(plan, [(key, descending)]))


def distinct(series: Series) -> Series:
    table, _ = cells_of(series)
    if series.shape.key is None:
        return _with(series, plans.Aggregate(table.plan, [0], []))
    return _with(series, plans.Distinct(table.plan, [1]))


def shuffled(series: Series, seed: float) -> Series:
    """Up to the length that a list in memory can have, in the order that such a list gets."""
    table, count = _table(series), series.count()
    plan: Plan = plans.Numbered(table.plan)
    place = plan.refs()[-1]
    if count <= MAX_ITEMS:
        columns = Columns([Column("place", NUMBER), Column("draw", NUMBER)])
        plan = plans.Lookup(plan, table.executor.store.hold(columns, enumerate(held.draws(count, seed))), [place])
        key = plan.refs()[-1]
    else:
        one, other = (lit(int(each * 2**31)) for each in held.draws(2, seed))
        key = _scrambled(op("mixed", NUMBER, _scrambled(place, one)), other)
    return _with(series, plans.Sort(plan, [(key, False)]))


def _scrambled(number: Expr, start: Expr) -> Expr:
    """No two numbers of 31 bits give the same."""
    return op("low_bits", NUMBER, op("*", NUMBER, op("+", NUMBER, number, start), lit(_ODD)))


def _like(series: Series, other: Series) -> Series:
    return in_engine(other, _table(series).executor)


def appended(series: Series, other: Series, shape: SeriesType) -> Series:
    sides = []
    for each in (series, _like(series, other)):
        table, key, value = keyed(each) if shape.key else (cells_of(each)[0], None, cells_of(each)[1])
        sides.append(_table(from_table(table, value, key)).plan)
    if [column.type for column in sides[0].columns] != [column.type for column in sides[1].columns]:
        raise Unsupported("series of different types")
    return replace(series, shape=shape, pairs=PlannedPairs(_table(series).then(plans.Append(*sides))))


def keys_of(series: Series) -> Series:
    if series.shape.key is not None:
        return from_table(_table(series), _table(series).plan.ref(0))
    table, key, _ = keyed(series)
    return from_table(table, key)


def values_of(series: Series) -> Series:
    pairs = _pairs(series)
    plan = plans.selected(pairs.table.plan, range(series.shape.key is not None, len(pairs.table.columns)))
    return replace(
        series, shape=SeriesType(series.shape.item), pairs=PlannedPairs(pairs.table.then(plan), pairs.fields)
    )


def numbered(series: Series) -> Series:
    table, key, value = keyed(values_of(series))
    return from_table(table, value, key)


def realigned(series: Series, wanted: Series, default: Any) -> Series:
    (table, key, value), (keys, new_key) = keyed(series), cells_of(_like(series, wanted))
    assert isinstance(key, Ref)
    found = firsts(table.executor, table.plan, [key.place], value)
    plan = plans.Lookup(keys.plan, found, [new_key])
    first, count = plan.refs()[-2:]
    if isinstance(found, plans.Aggregate):
        repeated = plans.Project(plans.Filter(plan, op(">", BOOL, count, lit(1))), ["key"], [new_key])
        for [cell] in table.executor.once(plans.Slice(repeated, 0, 1, keep=False)):
            held.note_repeated(cell)
    return _reshaped(series, plan, choose(op("missing", BOOL, count), Lit(default, value.type), first), new_key)


def _paired(series: Series, other: Series) -> Plan:
    """For each key that both have: it, and the two values."""
    return plans.selected(_joined(series, other, "inner"), [0, 1, 3])


def _joined(series: Series, other: Series, how: Literal["inner", "full"]) -> Plan:
    sides = [
        _table(from_table(table, value, key)).plan for table, key, value in map(keyed, (series, _like(series, other)))
    ]
    return plans.Join(sides[0], sides[1], [(0, 0)], how)


def joined_by_key(series: Series, other: Series, shape: SeriesType) -> Series:
    assert isinstance(shape.item, RowType)
    return replace(
        series, shape=shape, pairs=PlannedPairs(_table(series).then(_paired(series, other)), shape.item.columns)
    )


def joined_whole(series: Series, other: Series, shape: SeriesType) -> Series:
    assert isinstance(shape.item, RowType)
    both = _joined(series, other, "full")
    key = op("coalesce", both.ref(0).type, both.ref(0), both.ref(2))
    plan = plans.Project(both, ["key", "first", "second"], [key, both.ref(1), both.ref(3)])
    return replace(series, shape=shape, pairs=PlannedPairs(_table(series).then(plan), shape.item.columns))


def every(series: Series, step: int) -> Series:
    """One in every so many, with the keys that they had."""
    table, key, value = keyed(series)
    plan = plans.Numbered(plans.Project(table.plan, ["key", "value"], [key, value]))
    picked = plans.Filter(plan, build("=", [build("%", [plan.ref(2), lit(step)]), lit(0)]))
    return from_table(
        table.then(plans.Project(picked, ["key", "value"], picked.refs()[:2], costly=True)), plan.ref(1), plan.ref(0)
    )


def aggregate(series: Series, function: str, *arguments: Any) -> Any:
    table, value = cells_of(series)

    def over(plan: Plan, cell: Expr, *second: Expr) -> Any:
        return table.executor.once(plans.grouped(plan, [], [BY_FUNCTION[function].measure(cell, *second)]))[0][0]

    plan = table.plan
    if BY_FUNCTION[function].partner:
        pairs = _side_by_side(series, arguments[0]) or _paired(series, arguments[0])
        return over(pairs, *pairs.refs()[-2:])
    return over(plan, value, *map(lit, arguments))


def _side_by_side(series: Series, other: Series) -> Plan | None:
    """Two lists that were made from the rows of one table need no join."""
    if series.shape.key or other.shape.key or not isinstance(other.pairs, PlannedPairs):
        return None
    one, two = _table(series).plan, other.pairs.table.plan
    if isinstance(one, plans.Project) and isinstance(two, plans.Project) and one.inputs[0] is two.inputs[0]:
        return plans.Project(one.inputs[0], ["one", "other"], [one.values[-1], two.values[-1]])
    return None
