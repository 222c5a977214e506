"""Looking into formulas, and rebuilding steps around them."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from gamma_lsp.model.types import BOOL
from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.plan import Expr, Lit, Measure, Op, Plan, Ref

COMPARISONS = ("=", "<", "<=", ">", ">=")
_STRICT = frozenset(
    {*COMPARISONS, "+", "-", "*", "/", "not", "negate", "real", "finite", "abs", "floor", "ceil", "nonzero", "between"}
    | {"lower", "upper", "fold", "exact", "length", "contains", "starts", "ends", "starts_like", "regex_search"}
    | {"year", "month", "day", "quarter", "start_of_year", "start_of_quarter", "start_of_month", "start_of_day"}
)
"""Operations that give missing if any operand is."""

Change = Callable[[Expr], Expr]


def places_in(*values: Expr | None) -> set[int]:
    found = set()
    for value in values:
        if isinstance(value, Ref):
            found.add(value.place)
        elif isinstance(value, Op):
            found |= places_in(*value.arguments)
    return found


def moved(value: Expr, at: Mapping[int, int]) -> Expr:
    """With its columns at their new places."""
    if isinstance(value, Op):
        return Op(value.name, tuple(moved(each, at) for each in value.arguments), value.type)
    return Ref(at[value.place], value.type) if isinstance(value, Ref) else value


def shape(value: Expr | None) -> object:
    """Equal for formulas that are written alike."""
    if isinstance(value, Op):
        return value.name, *map(shape, value.arguments)
    return (value, type(value.value)) if isinstance(value, Lit) else value


def conjuncts(condition: Expr) -> list[Expr]:
    if isinstance(condition, Op) and condition.name == "and":
        return [each for side in condition.arguments for each in conjuncts(side)]
    return [condition]


def missing_with(value: Expr) -> set[int]:
    """The columns whose being missing makes the value missing."""
    if isinstance(value, Op) and value.name in _STRICT:
        return set().union(*map(missing_with, value.arguments))
    if isinstance(value, Op) and value.name == "in":
        return missing_with(value.arguments[0])
    return {value.place} if isinstance(value, Ref) else set()


def required_by(condition: Expr) -> set[int]:
    """The columns that are not missing in any row that the condition keeps."""
    match condition:
        case Op("and", (one, other)):
            return required_by(one) | required_by(other)
        case Op("or", (one, other)):
            return required_by(one) & required_by(other)
        case Op("coalesce", (inner, default)) if default == Lit(False, BOOL):
            return required_by(inner)
        case Op("same", (value, Lit(constant))) if constant is not None:
            return missing_with(value)
        case Op("not", (Op("missing", (value,)),)):
            return missing_with(value)
    return missing_with(condition)


def measure_with(measure: Measure, change: Change) -> Measure:
    return Measure(measure.function, *(each and change(each) for each in measure[1:]))


def rebuilt(plan: Plan, inputs: Sequence[Plan], change: Change | None = None) -> Plan:
    """The same step on other inputs with the same columns, and perhaps with each formula changed."""
    if not inputs:
        return plan
    new = copy.copy(plan)
    Plan.__init__(new, plan.columns, *inputs)
    if change is None:
        return new
    match new:
        case plans.Filter():
            new.condition = change(new.condition)
        case plans.Project():
            new.values = list(map(change, new.values))
        case plans.Sort():
            new.keys = [(change(key), descending) for key, descending in new.keys]
        case plans.Aggregate() | plans.Over() | plans.Window():
            new.measures = [measure_with(each, change) for each in new.measures]
    return new


def replaced(value: Expr, old: Expr, new: Expr) -> Expr:
    if shape(value) == shape(old):
        return new
    if isinstance(value, Op):
        return replace(value, arguments=tuple(replaced(each, old, new) for each in value.arguments))
    return value


def spine(plan: Plan) -> Iterator[Plan]:
    """The plan, its first input, that one's first input and so on, as far as something that is stored apart."""
    yield plan
    while plan.inputs and not plan.held():
        yield (plan := plan.inputs[0])
        if plan.costly:
            return


def is_filtered_join(plan: Plan) -> bool:
    """Such rows take long to find, and are often few."""
    steps = list(spine(plan))
    asks_many = any(other.is_deferred for each in steps for other in each.inputs[1:])
    kinds = [type(each) for each in steps if asks_many or plans.is_large(each.scale)]
    joins = [place for place, kind in enumerate(kinds) if kind in (plans.Join, plans.Lookup)]
    return bool(joins) and plans.Filter in kinds[: joins[-1]] and plans.Slice not in kinds
