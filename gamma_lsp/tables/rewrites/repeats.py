"""A slow formula on a column of few values is worked out once for each value."""

from __future__ import annotations

from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.plan import Expr, Op, Plan
from gamma_lsp.tables.rewrites.extents import likely_groups, most_rows
from gamma_lsp.tables.rewrites.formulas import moved, places_in, rebuilt

ROWS_PER_VALUE = 10
_SLOW = ("title_case", "regex_replace", "replace_runs", "regex_extract", "strptime", "strftime", "format")


def once_for_each_value(reader: Plan) -> Plan:
    """For a step that reads all its rows. Of a page, the rows would be fewer than the values."""
    project = reader.inputs[0]
    if not (isinstance(project, plans.Project) and plans.is_large(project.scale)):
        return reader
    rows, values = project.inputs[0], list(project.values)
    if not isinstance(rows, plans.Scan):
        return reader
    plan: Plan = rows
    for number, value in enumerate(values):
        cells: list[Expr] = [rows.ref(place) for place in places_in(value)]
        if len(cells) == 1 and _is_slow(value) and likely_groups(rows, cells) * ROWS_PER_VALUE <= most_rows(rows):
            distinct = plans.grouped(rows, cells, [])
            results = plans.extended(distinct, [moved(value, dict.fromkeys(places_in(value), 0))])
            plan = plans.Lookup(plan, results, cells)
            values[number] = plan.refs()[-1]
    return reader if plan is rows else rebuilt(reader, [plans.Project(plan, project.columns.names, values)])


def _is_slow(value: Expr) -> bool:
    return isinstance(value, Op) and (value.name in _SLOW or any(map(_is_slow, value.arguments)))
