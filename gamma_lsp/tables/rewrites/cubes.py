"""Trying one value after another in a filter before a grouping.

Once the value has changed twice and nothing else has, the rows are grouped by the filtered column as well. That table,
the cube, answers every later value. It belongs to the plan below the filter, and goes when that does.
"""

from __future__ import annotations

import weakref
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, takewhile

from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.cells.expressions import joined
from gamma_lsp.tables.plan import Expr, Lit, Measure, Op, Plan
from gamma_lsp.tables.rewrites import merging
from gamma_lsp.tables.rewrites.formulas import COMPARISONS, conjuncts, places_in, replaced, shape, spine

VALUES_TRIED = 3
ROWS_PER_CELL = 8
"""A cube is kept only if the table has at least so many rows for each of its own."""
_REMEMBERED = 24
_MOST_STEPS = 30
_COUNTS = ("count", "count_all", "count_distinct", "sum")


@dataclass
class _Trial:
    values: set[object] = field(default_factory=set)
    cube: Plan | None = None
    """Its rows are its spare."""
    is_merged: bool = False
    """Whether it has the parts of the measures, rather than the measures themselves."""


def answered(plan: plans.Aggregate, prepared: Callable[[Plan], Plan], wish: Callable[[Plan, int], None]) -> Plan:
    """`prepared` gives a plan whose extents are known. `wish` asks for a cube of at most so many rows."""
    steps = list(takewhile(_passes_columns_on, islice(spine(plan), 1, _MOST_STEPS)))
    for depth, step in enumerate(steps):
        if not (isinstance(step, plans.Filter) and plans.is_large(step.scale)):
            continue
        for condition, others in _each_with_others(conjuncts(step.condition)):
            if (dimension := _dimension(condition, step)) is None:
                continue
            is_one_value = _is_one_value(condition)
            question = (_shape(plan), *map(_shape, steps[:depth]), *map(shape, others), shape(dimension), is_one_value)
            trial = _trial(step.inputs[0], question)
            if trial.cube and trial.cube.spare:
                return _from_cube(plan, trial, trial.cube.spare, condition, dimension)
            trial.values.update([shape(condition)] if len(trial.values) < VALUES_TRIED else [])
            if len(trial.values) >= VALUES_TRIED:
                if trial.cube is None:
                    below = plans.Filter(step.inputs[0], joined("and", others)) if others else step.inputs[0]
                    rows = _carrying(below, dimension, steps[:depth])
                    parts = None if is_one_value else merging.parts_of(plan.measures, prepared(rows))
                    if parts is None and not is_one_value:
                        continue
                    keys = [*map(rows.ref, plan.keys), rows.refs()[-1]]
                    trial.cube = plans.grouped(rows, keys, plan.measures if parts is None else parts, ordered=True)
                    trial.is_merged = parts is not None
                wish(trial.cube, step.scale // ROWS_PER_CELL)
    return plan


def _passes_columns_on(plan: Plan) -> bool:
    is_join = isinstance(plan, plans.Join) and plan.how != "full"
    is_step = is_join or isinstance(plan, plans.Filter | plans.Project | plans.Sort | plans.Lookup)
    return is_step and not plan.costly and not plan.stored.peek()


def _each_with_others(items: list[Expr]) -> Iterator[tuple[Expr, list[Expr]]]:
    return ((item, items[:place] + items[place + 1 :]) for place, item in enumerate(items[:_MOST_STEPS]))


def _dimension(condition: Expr, rows: Plan) -> Expr | None:
    """The one thing about a row that the condition depends on."""
    match condition:
        case Op(name, (value, Lit())) if name in (*COMPARISONS, "same") and places_in(value):
            return value
    places = places_in(condition)
    return rows.ref(places.pop()) if len(places) == 1 else None


def _is_one_value(condition: Expr) -> bool:
    """Then each group of the answer is one row of the cube, so that any measure will do."""
    return isinstance(condition, Op) and condition.name in ("same", "=") and isinstance(condition.arguments[1], Lit)


def _shape(plan: Plan) -> Hashable:
    """Equal for steps that do the same to their first input."""
    others = tuple(map(weakref.ref, plan.inputs[1:]))
    match plan:
        case plans.Filter():
            return "filter", shape(plan.condition)
        case plans.Project():
            return "project", *map(shape, plan.values)
        case plans.Sort():
            return "sort", *((shape(key), descending) for key, descending in plan.keys)
        case plans.Lookup():
            return "lookup", others, *map(shape, plan.keys)
        case plans.Join():
            return "join", others, plan.how, plan.for_lookup, *plan.keys
    assert isinstance(plan, plans.Aggregate)
    return tuple(plan.keys), *((each.function, shape(each.argument), shape(each.second)) for each in plan.measures)


def _trial(rows: Plan, question: Hashable) -> _Trial:
    trials: dict[Hashable, _Trial] = rows.facts.setdefault(_Trial, {})
    trial = trials[question] = trials.pop(question, _Trial())
    for old in list(trials)[:-_REMEMBERED]:
        trials.pop(old, None)
    return trial


def _carrying(rows: Plan, dimension: Expr, steps: Sequence[Plan]) -> Plan:
    """The rows after the steps, last first, with the dimension as one more column at the end."""
    plan = plans.extended(rows, [dimension])
    for step in reversed(steps):
        last = len(plan.columns) - 1
        match step:
            case plans.Project():
                plan = plans.Project(plan, [*step.columns.names, "dimension"], [*step.values, plan.ref(last)])
            case plans.Filter():
                plan = plans.Filter(plan, step.condition)
            case plans.Sort():
                plan = plans.Sort(plan, step.keys)
            case plans.Lookup():
                plan = plans.Lookup(plan, step.inputs[1], step.keys)
            case plans.Join():
                plan = plans.Join(plan, step.inputs[1], step.keys, step.how, step.for_lookup)
        if len(step.inputs) > 1:
            plan = plans.selected(plan, [*range(last), *range(last + 1, len(plan.columns)), last])
    return plan


def _from_cube(plan: plans.Aggregate, trial: _Trial, cube: Plan, condition: Expr, dimension: Expr) -> Plan:
    width = len(plan.keys)
    rows = plans.Filter(cube, replaced(condition, dimension, cube.ref(width)))
    if trial.is_merged:
        return merging.merged(plan, rows, width + 1)
    if width:
        return plans.selected(rows, [*range(width), *range(width + 1, len(cube.columns))])
    # With no row for the value, a whole table still has a result.
    functions = ("sum" if each.function in _COUNTS else "first" for each in plan.measures)
    return plans.grouped(rows, [], [Measure(name, rows.ref(place)) for place, name in enumerate(functions, 1)])
