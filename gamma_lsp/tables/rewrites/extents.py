"""What is certain of a column or a formula without looking at its rows, from the bounds that the store keeps."""

from __future__ import annotations

import math
from functools import reduce

from gamma_lsp.model.cells import EXACT
from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.plan import Expr, Lit, Op, Plan, Ref
from gamma_lsp.tables.store import UNKNOWN, Extent, Store

_CALENDAR = {"year": (1, 9999), "month": (1, 12), "day": (1, 31), "quarter": (1, 4), "weekday": (1, 7), "hour": (0, 23)}
_LARGEST_EXPONENT = 700


def of_column(plan: Plan, place: int) -> Extent:
    if (key := (Extent, place)) not in plan.facts:
        plan.facts[key] = _of_column(plan, place)
    found: Extent = plan.facts[key]
    return found


def _of_column(plan: Plan, place: int) -> Extent:
    match plan:
        case plans.Scan():
            plan = plan.held() or plan
            return plan.engine.extent(plan, place) if isinstance(plan.engine, Store) else UNKNOWN
        case plans.Project():
            return of_value(plan.values[place], plan.inputs[0])
        case plans.Aggregate() if place < len(plan.keys):
            return of_column(plan.inputs[0], plan.keys[place])
        case plans.Join():
            side = int(place >= (width := len(plan.inputs[0].columns)))
            found = of_column(plan.inputs[side], place - width * side)
            return found._replace(has_gaps=found.has_gaps or plan.how == "full" or (plan.how, side) == ("left", 1))
        case plans.Numbered() if place == len(plan.columns) - 1:
            return Extent(0, most_rows(plan), is_whole=True, has_gaps=False)
        case plans.Aggregate() | plans.Window() | plans.Append() | plans.Numbers():
            return UNKNOWN
    return of_column(plan.inputs[0], place) if place < len(plan.inputs[0].columns) else UNKNOWN


def of_value(value: Expr, plan: Plan) -> Extent:
    """`plan` has the columns that the value uses."""
    if isinstance(value, Ref):
        return of_column(plan, value.place)
    if isinstance(value, Lit):
        if isinstance(value.value, int | float) and not isinstance(value.value, bool):
            return Extent(value.value, value.value, isinstance(value.value, int), has_gaps=False, distinct=1)
        return Extent(has_gaps=value.value is None, distinct=1)
    return _of_operation(value, plan) if isinstance(value, Op) else UNKNOWN


def _of_operation(value: Op, plan: Plan) -> Extent:
    name = value.name
    if name in ("case", "if", "coalesce"):
        one, other = (of_value(each, plan) for each in value.arguments[-2:])
        has_gaps = name == "if" or other.has_gaps or (name == "case" and one.has_gaps)
        whole = one.is_whole and other.is_whole
        return Extent(
            min(one.low, other.low), max(one.high, other.high), whole, has_gaps, one.distinct + other.distinct
        )
    if name in _CALENDAR:
        low, high = _CALENDAR[name]
        return Extent(low, high, True, of_value(value.arguments[0], plan).has_gaps, min(high, 50))
    if name not in ("real", "finite", "negate", "abs", "floor", "ceil", "round", "exp", "+", "-", "*", "/"):
        return UNKNOWN
    operands = [of_value(each, plan) for each in value.arguments]
    if not all(each.is_bounded for each in operands):
        return UNKNOWN
    one, other = operands[0], operands[-1]
    if (name == "/" and other.low <= 0 <= other.high) or (name == "exp" and one.high > _LARGEST_EXPONENT):
        return UNKNOWN
    ends = _ends(name, one, other)
    is_whole = name in ("floor", "ceil", "round") or (name not in ("/", "exp") and one.is_whole and other.is_whole)
    distinct = math.prod(each.distinct for each in operands)
    return Extent(min(ends), max(ends), is_whole, one.has_gaps or other.has_gaps, distinct)


def _ends(name: str, one: Extent, other: Extent) -> list[float]:
    ours, theirs = (float(one.low), float(one.high)), (float(other.low), float(other.high))
    match name:
        case "+":
            return [a + b for a in ours for b in theirs]
        case "-":
            return [a - b for a in ours for b in theirs]
        case "*":
            return [a * b for a in ours for b in theirs]
        case "/":
            return [a / b for a in ours for b in theirs]
        case "negate":
            return [-each for each in ours]
        case "abs":
            return [0, *map(abs, ours)]
        case "exp":
            return [0, math.exp(one.high) * 2]
        case "floor" | "ceil" | "round":
            return [math.floor(one.low), math.ceil(one.high)]
    return list(ours)


def most_rows(plan: Plan) -> float:
    """It has no more than this."""
    plan = plan.held() or plan
    match plan:
        case plans.Scan():
            return math.inf if plan.rows is None else plan.rows
        case plans.Numbers():
            return plan.count
        case plans.Explode():
            return math.inf
        case plans.Append():
            return sum(map(most_rows, plan.inputs))
        case plans.Slice() if plan.limit is not None:
            return min(plan.limit, most_rows(plan.inputs[0]))
        case plans.Join():
            left, right = (max(most_rows(side), 1) for side in plan.inputs)
            return left * (1 if plan.is_unique else right) + (right if plan.how == "full" else 0)
    return max(most_rows(plan.inputs[0]), 1)


def likely_groups(plan: Plan, keys: list[Expr]) -> float:
    """A guess, which is too high if the keys depend on each other."""
    return min(reduce(float.__mul__, (float(of_value(key, plan).distinct) for key in keys), 1.0), most_rows(plan))


def adds_exactly(value: Expr, plan: Plan) -> bool:
    """Whether any sum of it is the same in any order."""
    found = of_value(value, plan)
    return found.is_whole and max(abs(found.low), abs(found.high)) * most_rows(plan) < EXACT
