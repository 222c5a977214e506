"""Chooses how a finished plan is run: from which copy of a table, and with which of DuckDB's settings."""

from __future__ import annotations

import math

from gamma_lsp.model.types import NUMBER
from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.packing import Packing
from gamma_lsp.tables.plan import Plan, Scan
from gamma_lsp.tables.rewrites.extents import of_column
from gamma_lsp.tables.rewrites.formulas import rebuilt, spine

_USUAL_BITS, _MOST_BITS = 12, 18
_ROWS_PER_SLOT = 16


def from_packed(plan: Plan, is_summed_up: bool = False) -> Plan:
    """Only for rows that are counted or grouped. Single rows are fetched sooner from the table itself."""
    if isinstance(plan, Scan):
        return _packed(plan) if is_summed_up else plan
    if plan.held():
        return plan
    is_summed_up = isinstance(plan, plans.Aggregate) or (is_summed_up and not isinstance(plan, plans.Slice))
    inputs = [from_packed(each, is_summed_up) for each in plan.inputs]
    return plan if tuple(inputs) == plan.inputs else rebuilt(plan, inputs)


def _packed(scan: Scan) -> Scan:
    packing: Packing | None = (scan.whole or scan).facts.get(Packing)
    names = {each.name for each in scan.fields} - {"rowid"}
    if packing and (copy := packing.spare) and names <= packing.fields.keys() and names & packing.quick:
        return copy.part(scan.columns, scan.fields, ordered=scan.order is not None)
    return scan


def settings_for(plan: Plan, is_cut_short: bool) -> list[str]:
    """DuckDB's, for storing the plan's rows."""
    settings = [f"perfect_ht_threshold = {bits}"] if (bits := _key_bits(plan)) else []
    if is_cut_short and not _has_slice(plan):  # Such rows carry their order, and a limit would leave one core idle.
        settings.append("preserve_insertion_order = false")
    return settings


def _has_slice(plan: Plan) -> bool:
    return not plan.held() and (isinstance(plan, plans.Slice) or any(map(_has_slice, plan.inputs)))


def _key_bits(plan: Plan) -> int | None:
    """For a grouping of all rows by whole numbers, the bits that their range takes, where that is over the usual."""
    groups, *below = [each for each in spine(plan) if not isinstance(each, plans.Project | plans.Sort)] or [plan]
    if not (isinstance(groups, plans.Aggregate) and len(below) == 1 and isinstance(rows := below[0], Scan)):
        return None
    if not plans.is_large(rows.scale) or any(groups.inputs[0].columns[key].type is not NUMBER for key in groups.keys):
        return None
    extents = [of_column(groups.inputs[0], key) for key in groups.keys]
    if not all(each.is_whole and each.is_bounded for each in extents):
        return None
    bits = sum(math.ceil(math.log2(each.high - each.low + 3)) for each in extents)
    return bits if _USUAL_BITS < bits <= _MOST_BITS and 2**bits * _ROWS_PER_SLOT <= rows.scale else None
