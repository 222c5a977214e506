"""Takes out the guards that a formula cannot need, and says conditions so that an engine can use its bounds."""

from __future__ import annotations

from datetime import MAXYEAR, MINYEAR, datetime

from gamma_lsp.model import periods
from gamma_lsp.model.cells import EXACT
from gamma_lsp.model.types import BOOL, NUMBER, Column
from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.cells.expressions import joined, lit, op
from gamma_lsp.tables.dialects.base import Dialect
from gamma_lsp.tables.plan import Expr, Lit, Measure, Op, Plan, Ref
from gamma_lsp.tables.rewrites.extents import adds_exactly, most_rows, of_column, of_value
from gamma_lsp.tables.rewrites.formulas import rebuilt

_NARROW = 2**30
"""A sort key that spans less can share one number with the row's place."""


def simplified(plan: Plan, dialect: Dialect) -> Plan:
    if not plan.inputs or plan.is_deferred:
        return plan
    inputs = [simplified(each, dialect) for each in plan.inputs]
    source = inputs[0]
    new = rebuilt(plan, inputs, lambda value: _formula(value, source, dialect))
    match new:
        case plans.Filter():
            new.condition = _condition(new.condition, source)
        case plans.Sort():
            new.spans = [_span(key, source) for key, _ in new.keys]
        case plans.Join():
            new.how = "inner" if new.how == "left" and _always_matches(new) else new.how
            new.for_lookup = new.for_lookup and any(
                of_column(source, one).has_gaps and of_column(inputs[1], other).has_gaps for one, other in new.keys
            )
        case plans.Aggregate():
            return _aggregate(new)
    return new


def _always_matches(join: plans.Join) -> bool:
    """So it is if the right side has every whole number that a left key can be, as a table of ids often does."""
    left, right = join.inputs
    if not (join.is_unique and len(join.keys) == 1 and isinstance(right, plans.Scan) and right.rows):
        return False
    ours, theirs = of_column(left, join.keys[0][0]), of_column(right, join.keys[0][1])
    is_full = theirs.is_whole and not theirs.has_gaps and theirs.high - theirs.low + 1 == right.rows
    return is_full and ours.is_whole and not ours.has_gaps and theirs.low <= ours.low and ours.high <= theirs.high


def _formula(value: Expr, rows: Plan, dialect: Dialect) -> Expr:
    if not isinstance(value, Op):
        return value
    value = Op(value.name, tuple(_formula(each, rows, dialect) for each in value.arguments), value.type)
    match value:
        case Op("finite", (inner,)) if of_value(inner, rows).is_bounded:
            return inner
        case Op("same", (one, other)) if not (of_value(one, rows).has_gaps or of_value(other, rows).has_gaps):
            return op("=", BOOL, one, other)
        case Op("case", (Op(">", (Lit(int(one) | float(one)), Lit(int(other) | float(other)))), then, _)) if (
            one > other
        ):
            return then
        case Op("abs", (inner,)) if of_value(inner, rows).low >= 0:
            return inner
        case Op("starts", (Op("lower", (text,)), Lit(str(start)))) if dialect.has("starts_like") and _is_plain(start):
            return op("starts_like", BOOL, text, lit(start + "%"))
    return value


def _is_plain(start: str) -> bool:
    return start.isascii() and start == start.lower() and not set(start) & set("%_\\")


def _condition(value: Expr, rows: Plan) -> Expr:
    """Here missing counts as false."""
    match value:
        case Op("and" | "or" as word, sides):
            return op(word, BOOL, *(_condition(each, rows) for each in sides))
        case Op("same", (one, other)) if not (of_value(one, rows).has_gaps and of_value(other, rows).has_gaps):
            return _condition(op("=", BOOL, one, other), rows)
        case Op("=", (Op("year", (date,)), Lit(int(year)))) if MINYEAR <= year < MAXYEAR:
            return _within(date, datetime(year, 1, 1), months=12)
        case Op("=", (Op(name, (date,)), Lit(datetime() as start))) if name.startswith("start_of_"):
            unit = name.removeprefix("start_of_")
            if unit in periods.MONTHS_IN and start.year < MAXYEAR and periods.start_of(start, unit) == start:
                return _within(date, start, periods.MONTHS_IN[unit])
    return value


def _within(date: Expr, start: datetime, months: int) -> Expr:
    return joined(
        "and", [op(">=", BOOL, date, lit(start)), op("<", BOOL, date, lit(periods.add_months(start, months)))]
    )


def _span(key: Expr, rows: Plan) -> plans.Span | None:
    found = of_value(key, rows)
    is_narrow = found.is_whole and max(abs(found.low), abs(found.high)) < _NARROW
    return plans.Span(int(found.low), int(found.high), found.has_gaps) if is_narrow else None


def _aggregate(plan: plans.Aggregate) -> Plan:
    """Whole numbers need no compensated sum, and a weighted average of bounded ones is just two sums."""
    source, width = plan.inputs[0], len(plan.keys)
    measures: list[Measure] = []
    values: list[Expr] = plan.refs()[:width]

    def result(measure: Measure) -> Expr:
        if measure.function == "sum" and isinstance(measure.argument, Ref) and adds_exactly(measure.argument, source):
            measure = measure._replace(function="whole_sum")
        measures.append(measure)
        return Ref(width + len(measures) - 1, plans.result_type(measure))

    for measure in plan.measures:
        function, value, weight = measure
        if function == "weighted_average" and value and weight and _is_tame(value, weight, source):
            total = result(Measure("sum", op("*", NUMBER, op("real", NUMBER, value), weight)))
            share = op("/", NUMBER, total, op("nonzero", NUMBER, result(Measure("sum", weight))))
            values.append(op("finite", NUMBER, share))
        else:
            values.append(result(measure))
    groups = plans.Aggregate(
        source, plan.keys, [(Column("result", plans.result_type(each)), each) for each in measures], plan.ordered
    )
    groups.costly = False
    return groups if len(measures) == len(plan.measures) else plans.Project(groups, plan.columns.names, values)


def _is_tame(value: Expr, weight: Expr, rows: Plan) -> bool:
    ours, theirs = of_value(value, rows), of_value(weight, rows)
    return not ours.has_gaps and ours.is_bounded and theirs.is_bounded and most_rows(rows) < EXACT
