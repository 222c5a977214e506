"""A page needs only its own rows to be looked up or joined, and often only the start of a table to be read."""

from __future__ import annotations

from collections.abc import Callable

from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.plan import Plan
from gamma_lsp.tables.rewrites.formulas import rebuilt, spine

START = 50_000
"""So many rows of a large table are tried first."""
_LOOKING_BACK = ("row_number", "previous", "running_sum", "moving_average", "fill_down")


def paged(plan: Plan, offset: int, limit: int, is_unique: Callable[[plans.Join], bool]) -> Plan:
    """Some rows by their place. Only those up to them go through a window."""
    below = plan
    while isinstance(below, plans.Project) and not (below.costly or below.held()):
        below = below.inputs[0]
    if below.costly or below.held() or not _keeps_each_row(below, is_unique):
        return plans.Slice(plan, offset, limit, keep=False)
    if isinstance(plan, plans.Over):
        start = rebuilt(plan, [paged(plan.inputs[0], 0, offset + limit, is_unique)])
        return plans.Slice(start, offset, limit, keep=False)
    return rebuilt(plan, [paged(plan.inputs[0], offset, limit, is_unique), *plan.inputs[1:]])


def _keeps_each_row(plan: Plan, is_unique: Callable[[plans.Join], bool]) -> bool:
    if isinstance(plan, plans.Over):
        return all(each.function in _LOOKING_BACK for each in plan.measures)
    if isinstance(plan, plans.Join):
        return plan.how == "left" and is_unique(plan)
    return isinstance(plan, plans.Lookup)


def from_the_start(page: Plan) -> Plan | None:
    """The same page if it comes out full. A join gives its rows in no order, so it would otherwise make them all."""
    *steps, scan = spine(page)
    kinds = [type(each) for each in steps if not isinstance(each, plans.Project | plans.Filter)]
    is_streamed = kinds[:1] == [plans.Slice] and set(kinds[1:]) == {plans.Join}
    if not (is_streamed and isinstance(scan, plans.Scan) and scan.is_numbered and scan.scale > START * 4):
        return None
    cut = next(place for place, each in enumerate(steps) if isinstance(each, plans.Slice))
    if any(isinstance(each, plans.Filter) for each in steps[:cut]):
        return None
    plan: Plan = plans.Slice(scan, 0, START, keep=False)
    for step in reversed(steps):
        if isinstance(step, plans.Join) and step.how == "full":
            return None
        plan = rebuilt(step, [plan, *step.inputs[1:]])
    return plan
