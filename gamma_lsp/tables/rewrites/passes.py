"""The rewrites, in their order."""

from __future__ import annotations

from collections.abc import Sequence

from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.dialects.base import Dialect
from gamma_lsp.tables.dialects.duck import DUCKDB
from gamma_lsp.tables.plan import Plan
from gamma_lsp.tables.rewrites import groups, lookups, repeats, tops
from gamma_lsp.tables.rewrites.formulas import rebuilt
from gamma_lsp.tables.rewrites.scratch import Scratch
from gamma_lsp.tables.rewrites.simplifying import simplified
from gamma_lsp.tables.rewrites.trimming import Trimmer

_HERE = Trimmer(lambda plan: plan.held() or (plan if plan.is_deferred else None))
_ELSEWHERE = Trimmer(lambda _: None)


def for_database(plan: Plan, dialect: Dialect, is_count: bool = False) -> Plan:
    return _tidied(plan, _ELSEWHERE, dialect, () if is_count else None)


def for_store(plan: Plan, scratch: Scratch, is_count: bool = False) -> Plan:
    """For a small plan, most rewrites would take longer than running it."""
    columns = () if is_count else None
    if not _reads_many_rows(plan):
        return _HERE.trimmed(plan.held() or plan, not is_count, columns) if _has_join(plan) else plan
    tidy = tidied_here(plan, columns)
    short = _shortened(tidy, scratch)
    return tidy if short is tidy else tidied_here(short, columns)


def tidied_here(plan: Plan, columns: Sequence[int] | None = None) -> Plan:
    return _tidied(plan.held() or plan, _HERE, DUCKDB, columns)


def _tidied(plan: Plan, trimmer: Trimmer, dialect: Dialect, columns: Sequence[int] | None) -> Plan:
    """With no `columns`, only the number of rows matters."""
    ordered = columns != ()
    plan = simplified(trimmer.trimmed(plan, ordered, columns), dialect)
    # Simpler conditions show more rows to be dropped for want of a match.
    return simplified(trimmer.trimmed(plan, ordered, columns), dialect) if _has_left_join(plan) else plan


def _has_left_join(plan: Plan) -> bool:
    if isinstance(plan, plans.Join) and plan.how == "left":
        return True
    return not plan.is_deferred and any(map(_has_left_join, plan.inputs))


def _has_join(plan: Plan) -> bool:
    return not plan.held() and (len(plan.inputs) > 1 or any(map(_has_join, plan.inputs)))


def _reads_many_rows(plan: Plan) -> bool:
    plan = plan.held() or plan
    if not plan.inputs:
        return plans.is_large(plan.scale)
    return plan.is_deferred or any(map(_reads_many_rows, plan.inputs))


def _shortened(plan: Plan, scratch: Scratch) -> Plan:
    """The rewrites that look at the data, from the earliest step on. It is the same object if none applies."""
    if plan.is_deferred:
        return plan
    inputs = [_shortened(each, scratch) for each in plan.inputs]
    if tuple(inputs) != plan.inputs:
        plan = rebuilt(plan, inputs)
    match plan:
        case plans.Join() if inputs[1].is_deferred:
            return _with_deferred(lookups.with_groups(plan, scratch), scratch)
        case plans.Slice():
            return tops.first_by_text(plan, scratch)
        case plans.Filter():
            return tops.first_of_each_group(plan, scratch)
        case plans.Aggregate() if any(each.function == "concatenate" for each in plan.measures):
            return groups.listing_once(plan)
        case plans.Aggregate(inputs=(plans.Sort(),)):
            return groups.after_a_sort(plan, scratch)
        case plans.Aggregate():
            return repeats.once_for_each_value(plan)
        case plans.Numbered():
            return _numbered(plan)
    return plan


def _with_deferred(join: Plan, scratch: Scratch) -> Plan:
    """The steps of the right side have only now come into view."""
    return rebuilt(join, [join.inputs[0], for_store(join.inputs[1], scratch)])


def _numbered(plan: Plan) -> Plan:
    """A stored table already knows each row's place."""
    match plan.inputs[0]:
        case plans.Scan(is_numbered=True) as scan:
            return scan.with_places()
        case plans.Project(inputs=(plans.Scan(is_numbered=True) as scan,)) as project:
            source = scan.with_places()
            return plans.Project(source, plan.columns.names, [*project.values, source.refs()[-1]])
    return plan
