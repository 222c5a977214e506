"""Rows that take long to find, and that several parts of one plan use, are stored once with just the columns used."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence

from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.plan import Plan
from gamma_lsp.tables.rewrites import passes
from gamma_lsp.tables.rewrites.formulas import is_filtered_join
from gamma_lsp.tables.rewrites.scratch import Scratch
from gamma_lsp.tables.rewrites.trimming import Demand, Excerpt, Trimmer

ROWS_PER_KEPT = 10


def shared_columns(steps: Sequence[Plan]) -> dict[Plan, set[int]]:
    """`steps` are all that are still to be run. The last is the whole plan."""
    uses = Counter(source for step in steps for source in step.inputs)
    shared = {each for each in steps if uses[each] > 1 and _is_worth_storing(each)}
    if not shared:
        return {}
    demands: dict[Plan, list[set[int]]] = defaultdict(list)

    def is_stored(plan: Plan) -> bool:
        return plan.costly and not plan.is_deferred

    def watch(plan: Plan, demand: Demand) -> None:
        if plan in shared:
            demands[plan].append(demand.columns)

    trimmer = Trimmer(lambda plan: plan.held() or (plan if is_stored(plan) else None), watch)
    for query in dict.fromkeys([*filter(is_stored, steps), steps[-1]]):
        trimmer.trimmed(query)
    return {plan: set[int]().union(*found) for plan, found in demands.items() if found[1:]}


def _is_worth_storing(plan: Plan) -> bool:
    return not plan.costly and Excerpt not in plan.facts and plans.is_large(plan.scale) and is_filtered_join(plan)


def store_excerpt(plan: Plan, columns: Collection[int], scratch: Scratch) -> None:
    places, most = sorted(columns) or [0], plan.scale // ROWS_PER_KEPT
    rows = scratch.store(passes.for_store(plans.selected(plan, places), scratch), most + 1)
    plan.facts[Excerpt] = Excerpt(rows, {old: new for new, old in enumerate(places)}) if rows.scale <= most else None
