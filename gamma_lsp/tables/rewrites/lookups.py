"""A lookup groups the whole of the other table, once. If only a few rows look, grouping their keys alone is quicker."""

from __future__ import annotations

from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.plan import Plan
from gamma_lsp.tables.rewrites.extents import likely_groups
from gamma_lsp.tables.rewrites.formulas import rebuilt, spine
from gamma_lsp.tables.rewrites.scratch import Scratch

MANY_GROUPS = 50_000
GROUPS_PER_ROW = 4
"""With so many groups for each row that looks, most would be made in vain."""


def with_groups(join: plans.Join, scratch: Scratch) -> Plan:
    """For a join whose right side is deferred."""
    rows, groups = join.inputs
    assert isinstance(groups, plans.Aggregate)
    source = groups.inputs[0]
    steps = list(spine(rows))
    is_page = any(isinstance(each, plans.Slice) for each in steps)  # Other pages will need other groups.
    is_filtered = not plans.is_large(rows.scale) or any(isinstance(each, plans.Filter) for each in steps)
    count = likely_groups(source, [source.ref(key) for key in groups.keys])
    is_narrowed = any(isinstance(each, plans.Join) and each.for_lookup for each in spine(source))
    if is_filtered and not (is_page or is_narrowed) and count >= MANY_GROUPS and join.keys:
        most = int(count // GROUPS_PER_ROW)
        few = scratch.store(rows, most + 1) if rows.inputs else rows
        if few.scale <= most:
            wanted = plans.grouped(few, [few.ref(one) for one, _ in join.keys], [])
            keys = [(groups.keys[other], place) for place, (_, other) in enumerate(join.keys)]
            found = plans.Join(source, wanted, keys, "inner", join.for_lookup, is_unique=True)
            return rebuilt(join, [few, rebuilt(groups, [plans.selected(found, range(len(source.columns)))])])
    return rebuilt(join, [rows, scratch.keep(groups)])
