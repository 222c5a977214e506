"""Groups, and the values listed in them, come in the order of their first rows. That is found without sorting all."""

from __future__ import annotations

from gamma_lsp.model.types import TEXT, Column
from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.plan import Plan, Ref
from gamma_lsp.tables.rewrites import merging, tops
from gamma_lsp.tables.rewrites.extents import likely_groups, most_rows
from gamma_lsp.tables.rewrites.scratch import Scratch


def after_a_sort(plan: plans.Aggregate, scratch: Scratch) -> Plan:
    sort = plan.inputs[0]
    if not (isinstance(sort, plans.Sort) and plan.ordered and plan.keys and plans.is_large(sort.scale)):
        return plan
    if any(each.function in plans.IN_ORDER for each in plan.measures):
        return plan
    rows, keys, width = sort.inputs[0], [sort.ref(key) for key in plan.keys], len(plan.keys)
    measures = list(zip(plan.columns[width:], plan.measures, strict=True))
    if all(key in keys for key, _ in sort.keys):
        groups = plans.Aggregate(rows, plan.keys, measures)
        return plans.Sort(
            groups, [(groups.ref(keys.index(key)), down) for key, down in sort.keys if isinstance(key, Ref)]
        )
    if sort.spans and all(sort.spans):  # The keys and the row's place then make one number.
        return plan
    if tops.can_find_top(sort, keys, 1):
        bar = tops.bar_for(sort, 1)
        with_bars = [*measures, (Column("bar", plans.result_type(bar)), bar)]
        results = scratch.store(plans.Aggregate(rows, plan.keys, with_bars, ordered=False))
        order = plans.Aggregate(tops.clearing(sort, keys, results, scratch), plan.keys, [])
        return _in_order(results, order, len(plan.columns))
    sorted_by = [key for key, _ in sort.keys]
    if any(key.type is TEXT for key in sorted_by) and all(
        likely_groups(rows, [key]) * tops.ROWS_PER_KEPT <= most_rows(rows) for key in sorted_by
    ):
        return _by_way_of_sort_keys(plan, sort)
    return plan


def _by_way_of_sort_keys(plan: plans.Aggregate, sort: plans.Sort) -> Plan:
    """Rows that agree in the group's keys and the sort's are next to each other, so one can stand for them all."""
    rows, width = sort.inputs[0], len(plan.keys)
    keys = [*map(rows.ref, plan.keys), *(key for key, _ in sort.keys)]
    parts = merging.parts_of(plan.measures, rows)
    finer = plans.grouped(rows, keys, parts or [], ordered=True)
    in_order = plans.Sort(finer, [(finer.ref(width + place), down) for place, (_, down) in enumerate(sort.keys)])
    if parts is not None:
        return merging.merged(plan, in_order, len(keys))
    results = plans.grouped(rows, keys[:width], plan.measures)
    return _in_order(results, plans.Aggregate(in_order, range(width), []), len(plan.columns))


def _in_order(results: Plan, keys: Plan, count: int) -> Plan:
    return plans.selected(plans.Lookup(keys, results, keys.refs()), range(len(keys.columns), len(keys.columns) + count))


def listing_once(plan: plans.Aggregate) -> Plan:
    """A group's different values are found by grouping, which is sooner than by numbering all its rows."""
    rows, width = plan.inputs[0], len(plan.keys)
    if not plans.is_large(rows.scale):
        return plan
    keys, others = list(map(rows.ref, plan.keys)), [each for each in plan.measures if each.function != "concatenate"]
    result: Plan | None = plans.grouped(rows, keys, others, plan.ordered) if others else None
    places = {each: place for place, each in enumerate(others, width)}
    for measure in (each for each in plan.measures if each.argument and each not in places):
        assert measure.argument
        values = plans.grouped(rows, [*keys, measure.argument], [], ordered=True)
        listed = [measure._replace(argument=values.ref(width))]
        lists = plans.grouped(values, values.refs()[:width], listed, ordered=plan.ordered and result is None)
        result = lists if result is None else plans.Lookup(result, lists, result.refs()[:width])
        places[measure] = len(result.columns) - 1
    assert result
    return plans.selected(result, [*range(width), *(places[each] for each in plan.measures)])
