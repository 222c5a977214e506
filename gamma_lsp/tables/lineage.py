"""Follows a column back to the grouping that made it, and brings that grouping's keys forward."""

from __future__ import annotations

from collections.abc import Container

from gamma_lsp.model.types import BOOL
from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.plan import Expr, Lit, Op, Plan, Ref


def keyed_by(plan: Plan, place: int, groupings: Container[Plan]) -> tuple[Plan, Plan] | None:
    """The nearest of `groupings` behind a column; and the plan with that one's columns added at its end.

    After them comes `true`, or a missing cell for a row that did not come from the grouping.
    """
    if plan in groupings:
        return plan, plans.extended(plan, [*plan.refs(), Lit(True, BOOL)])
    if not plan.inputs:
        return None
    left = len(plan.inputs[0].columns)
    if isinstance(plan, plans.Join) and place >= left and (found := keyed_by(plan.inputs[1], place - left, groupings)):
        return found[0], plans.Join(plan.inputs[0], found[1], plan.keys, plan.how)
    below = _first_column(plan.values[place]) if isinstance(plan, plans.Project) else place if place < left else 0
    if (found := keyed_by(plan.inputs[0], below or 0, groupings)) is None:
        return None
    grouping, source = found
    again = _again(plan, source, source.refs()[left:])
    if again is None or isinstance(plan, plans.Project):
        return None if again is None else (grouping, again)
    carried = len(source.columns)
    return grouping, plans.selected(again, [*range(left), *range(carried, len(again.columns)), *range(left, carried)])


def has_source_rows(plan: Plan) -> bool:
    """Whether its rows are those of a source, rather than summaries of them."""
    stack, seen = [plan], set()
    while stack:
        if isinstance(step := stack.pop(), plans.Scan):
            return True
        if step not in seen and not isinstance(step, plans.Aggregate | plans.Window):
            seen.add(step)
            stack += step.inputs if isinstance(step, plans.Append) else step.inputs[:1]
    return False


def _first_column(value: Expr) -> int | None:
    if isinstance(value, Op):
        return next((found for each in value.arguments if (found := _first_column(each)) is not None), None)
    return value.place if isinstance(value, Ref) else None


def _again(plan: Plan, source: Plan, carried: list[Expr]) -> Plan | None:
    """The same step, on a source with more columns."""
    match plan:
        case plans.Project():
            return plans.Project(source, [*plan.columns.names, *["carried"] * len(carried)], [*plan.values, *carried])
        case plans.Filter():
            return plans.Filter(source, plan.condition)
        case plans.Sort():
            return plans.Sort(source, plan.keys)
        case plans.Reverse():
            return plans.Reverse(source)
        case plans.Slice():
            return plans.Slice(source, plan.offset, plan.limit, keep=False)
        case plans.Distinct():
            return plans.Distinct(source, plan.keys)
        case plans.Over():
            added = plan.columns[len(plan.inputs[0].columns) :]
            return plans.Over(source, plan.keys, list(zip(added, plan.measures, strict=True)))
        case plans.Lookup():
            return plans.Lookup(source, plan.inputs[1], plan.keys)
        case plans.Join():
            return plans.Join(source, plan.inputs[1], plan.keys, plan.how)
        case plans.Explode():
            return plans.Explode(source, plan.items)
        case plans.Append() if len(plan.inputs) == 2:  # Rows that were added have nothing behind them.
            blanks = [Lit(None, each.type) for each in carried]
            return plans.Append(source, plans.extended(plan.inputs[1], blanks))
    return None
