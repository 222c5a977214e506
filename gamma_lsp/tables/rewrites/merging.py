"""Measures that can be worked out exactly from those of smaller groups."""

from __future__ import annotations

from collections.abc import Sequence

from gamma_lsp.model.types import NUMBER
from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.cells.expressions import op
from gamma_lsp.tables.plan import Expr, Measure, Plan
from gamma_lsp.tables.rewrites.extents import adds_exactly

_MERGED_BY = {"count": "sum", "count_all": "sum", "sum": "sum", "whole_sum": "sum"}
_MERGED_BY |= {name: name for name in ("min", "max", "first")}


def parts_of(measures: Sequence[Measure], rows: Plan) -> list[Measure] | None:
    """What the smaller groups need to have. None if merging could change a result, if only in its last digit."""
    parts = []
    for measure in measures:
        function, value = measure.function, measure.argument
        if function in ("sum", "average") and not (value and adds_exactly(value, rows)):
            return None
        if function == "average":
            parts += [Measure("sum", value), Measure("count", value)]
        elif function in _MERGED_BY:
            parts.append(measure)
        else:
            return None
    return parts


def merged(plan: plans.Aggregate, finer: Plan, start: int) -> Plan:
    """`finer` has the plan's keys first, and from `start` on the parts of its measures."""
    width = len(plan.keys)
    functions = [
        name
        for each in plan.measures
        for name in (["sum"] * 2 if each.function == "average" else [_MERGED_BY[each.function]])
    ]
    measures = [Measure(name, finer.ref(place)) for place, name in enumerate(functions, start)]
    groups = plans.grouped(finer, finer.refs()[:width], measures, plan.ordered)
    results = iter(groups.refs()[width:])
    values: list[Expr] = groups.refs()[:width]
    for each in plan.measures:
        value = next(results)
        is_average = each.function == "average"
        values.append(op("/", NUMBER, value, op("nonzero", NUMBER, next(results))) if is_average else value)
    return plans.Project(groups, plan.columns.names, values)
