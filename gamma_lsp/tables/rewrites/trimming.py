"""Leaves out what nothing can observe: columns, row order, whole joins, and rows without a match.

What later steps need is passed down the plan. Sorts are passed up as far as they go, so that the step that depends on
one finds it directly below.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gamma_lsp.model.types import NUMBER, Column
from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.cells.expressions import joined
from gamma_lsp.tables.plan import Expr, Measure, Plan, Ref
from gamma_lsp.tables.rewrites.formulas import (
    conjuncts,
    is_filtered_join,
    measure_with,
    missing_with,
    moved,
    places_in,
    rebuilt,
    required_by,
)


class Demand(NamedTuple):
    columns: set[int]
    ordered: bool
    present: frozenset[int] = frozenset()
    """Columns without which a row is dropped later."""


class Excerpt(NamedTuple):
    """A fact of a plan: some of its columns, stored."""

    rows: plans.Scan
    at: Mapping[int, int]


class _Trimmed(NamedTuple):
    plan: Plan
    at: Mapping[int, int]
    """Where each column that is needed now is."""
    sort: Sequence[tuple[Expr, bool]] = ()
    """Still to be applied."""

    def sorted(self) -> Plan:
        return plans.Sort(self.plan, self.sort) if self.sort else self.plan

    def move(self, value: Expr) -> Expr:
        return moved(value, self.at)

    def adding(self, plan: Plan, places: Iterable[int]) -> _Trimmed:
        """After a step that has put these columns at the end."""
        return _Trimmed(plan, {**self.at, **{old: new for new, old in enumerate(places, len(self.plan.columns))}})


@dataclass(frozen=True)
class Trimmer:
    leaf: Callable[[Plan], Plan | None]
    """Gives the stored rows that stand for a plan, or the plan itself if it should stay as it is."""
    watch: Callable[[Plan, Demand], object] = lambda *_: None

    def trimmed(self, plan: Plan, ordered: bool = True, columns: Sequence[int] | None = None) -> Plan:
        places = range(len(plan.columns)) if columns is None else columns
        result = self._step(plan, Demand(set(places), ordered))
        wanted, whole = [result.at[place] for place in places], result.sorted()
        return whole if wanted == list(range(len(whole.columns))) or not wanted else plans.selected(whole, wanted)

    def _trim(self, plan: Plan, demand: Demand) -> _Trimmed:
        self.watch(plan, demand)
        found, excerpt = self.leaf(plan), plan.facts.get(Excerpt)
        if found is None and excerpt and demand.columns <= excerpt.at.keys():
            inner = self._step(excerpt.rows, Demand({excerpt.at[place] for place in demand.columns}, demand.ordered))
            return inner._replace(at={place: inner.at[excerpt.at[place]] for place in demand.columns})
        if found is None or isinstance(found, plans.Scan):
            return self._step(found or plan, demand)
        return _Trimmed(found, {place: place for place in demand.columns})

    def _step(self, plan: Plan, demand: Demand) -> _Trimmed:
        match plan:
            case plans.Scan():
                places = sorted(demand.columns) or [0]
                return _Trimmed(plan.narrowed(places, demand.ordered), {old: new for new, old in enumerate(places)})
            case plans.Filter():
                return self._filter(plan, demand)
            case plans.Project():
                return self._project(plan, demand)
            case plans.Sort() | plans.Reverse() if not demand.ordered:
                return self._trim(plan.inputs[0], demand)
            case plans.Sort():
                used = places_in(*(key for key, _ in plan.keys))
                source = self._trim(plan.inputs[0], demand._replace(columns=demand.columns | used))
                return source._replace(sort=[*((source.move(key), down) for key, down in plan.keys), *source.sort])
            case plans.Reverse():
                source = self._trim(plan.inputs[0], demand)
                return _Trimmed(plans.Reverse(source.sorted()), source.at)
            case plans.Slice():
                source = self._trim(plan.inputs[0], Demand(demand.columns, plan.ordered))
                return _Trimmed(plans.Slice(source.sorted(), plan.offset, plan.limit, False, plan.ordered), source.at)
            case plans.Distinct():
                source = self._trim(plan.inputs[0], Demand(demand.columns | set(plan.keys), ordered=True))
                return _Trimmed(plans.Distinct(source.sorted(), [source.at[key] for key in plan.keys]), source.at)
            case plans.Aggregate():
                return self._aggregate(plan, demand)
            case plans.Numbered() | plans.Over() | plans.Explode():
                return self._widening(plan, demand)
            case plans.Lookup():
                return self._step(_as_window(plan) or _as_join(plan), demand)
            case plans.Join():
                return self._join(plan, demand)
            case plans.Append():
                places = sorted(demand.columns) or [0]
                parts = [self._exactly(part, places, demand.ordered) for part in plan.inputs]
                at = {old: new for new, old in enumerate(places)}
                return _Trimmed(plans.Append(*parts, ordered=demand.ordered), at)
        inputs = [self._exactly(each, range(len(each.columns)), ordered=True) for each in plan.inputs]
        return _Trimmed(rebuilt(plan, inputs), {place: place for place in demand.columns})

    def _exactly(self, plan: Plan, places: Sequence[int], ordered: bool) -> Plan:
        result = self._trim(plan, Demand(set(places), ordered))
        return plans.selected(result.sorted(), [result.at[place] for place in places])

    def _filter(self, plan: plans.Filter, demand: Demand) -> _Trimmed:
        below, conditions = plan.inputs[0], conjuncts(plan.condition)
        if isinstance(below, plans.Lookup) and not self.leaf(below):  # Fewer rows then have to look.
            rows, other = below.inputs
            early = [each for each in conditions if max(places_in(each), default=0) < len(rows.columns)]
            if early and len(early) < len(conditions):
                below = plans.Lookup(plans.Filter(rows, joined("and", early)), other, below.keys)
                conditions = [each for each in conditions if each not in early]
        condition = joined("and", conditions)
        source = self._trim(
            below,
            Demand(demand.columns | places_in(condition), demand.ordered, demand.present | required_by(condition)),
        )
        return source._replace(plan=plans.Filter(source.plan, source.move(condition)))

    def _project(self, plan: plans.Project, demand: Demand) -> _Trimmed:
        wanted = {place: plan.values[place] for place in sorted(demand.columns)}
        present = frozenset[int]().union(*(missing_with(plan.values[place]) for place in demand.present))
        source = self._trim(plan.inputs[0], Demand(places_in(*wanted.values()), demand.ordered, present))
        at = {place: source.at[value.place] for place, value in wanted.items() if isinstance(value, Ref)}
        if len(at) == len(wanted):
            return source._replace(at=at)
        carried = sorted(places_in(*(key for key, _ in source.sort)))
        values = [*map(source.move, wanted.values()), *map(source.plan.ref, carried)]
        after = {old: new for new, old in enumerate(carried, len(wanted))}
        return _Trimmed(
            plans.Project(source.plan, ["value"] * len(values), values),
            {old: new for new, old in enumerate(wanted)},
            [(moved(key, after), descending) for key, descending in source.sort],
        )

    def _aggregate(self, plan: plans.Aggregate, demand: Demand) -> _Trimmed:
        width = len(plan.keys)
        places = sorted(place for place in demand.columns if place >= width)
        measures = [plan.measures[place - width] for place in places]
        ordered = bool(plan.ordered and plan.keys and demand.ordered)
        used = {*plan.keys, *places_in(*(value for each in measures for value in each[1:]))}
        is_order_used = ordered or any(each.function in plans.IN_ORDER for each in measures)
        source = self._trim(plan.inputs[0], Demand(used, is_order_used))
        kept = [
            (plan.columns[place], measure_with(each, source.move)) for place, each in zip(places, measures, strict=True)
        ]
        kept = kept if kept or width else [(Column("rows", NUMBER), Measure("count_all"))]
        groups = plans.Aggregate(source.sorted(), [source.at[key] for key in plan.keys], kept, ordered)
        groups.costly = False
        return _Trimmed(groups, {old: new for new, old in enumerate([*range(width), *places])})

    def _widening(self, plan: plans.Numbered | plans.Over | plans.Explode, demand: Demand) -> _Trimmed:
        below = plan.inputs[0]
        width = len(below.columns)
        added, own = sorted(place for place in demand.columns if place >= width), demand.columns & set(range(width))
        if isinstance(plan, plans.Explode):
            source = self._trim(below, Demand(own | places_in(plan.items), demand.ordered))
            return source.adding(plans.Explode(source.sorted(), source.move(plan.items), demand.ordered), [width])
        if not added:
            return self._trim(below, demand)
        if isinstance(plan, plans.Numbered):
            source = self._trim(below, Demand(own, ordered=True))
            return source.adding(plans.Numbered(source.sorted()), added)
        measures = {place: plan.measures[place - width] for place in added}
        used = places_in(*plan.keys, *(value for each in measures.values() for value in each[1:]))
        source = self._trim(below, Demand(own | used, ordered=True))
        kept = [(plan.columns[place], measure_with(each, source.move)) for place, each in measures.items()]
        return source.adding(plans.Over(source.sorted(), list(map(source.move, plan.keys)), kept), added)

    def _join(self, plan: plans.Join, demand: Demand) -> _Trimmed:
        width, how = len(plan.inputs[0].columns), plan.how
        ours, theirs = _sides(demand.columns, width)
        ours_present, theirs_present = _sides(() if how == "full" else demand.present, width)
        if how == "left" and theirs_present:
            how = "inner"
        if how == "left" and plan.is_unique and not theirs:
            return self._trim(plan.inputs[0], demand)
        our_keys, their_keys = ({pair[side] for pair in plan.keys} for side in (0, 1))
        if how == "inner" and not plan.for_lookup:
            ours_present, theirs_present = ours_present | our_keys, theirs_present | their_keys
        is_right_ordered = demand.ordered and (how == "full" or not plan.is_unique)
        left = self._trim(plan.inputs[0], Demand(ours | our_keys, demand.ordered, frozenset(ours_present)))
        right = self._trim(plan.inputs[1], Demand(theirs | their_keys, is_right_ordered, frozenset(theirs_present)))
        if how == "full":
            left = _Trimmed(left.sorted(), left.at)
        keys = [(left.at[one], right.at[other]) for one, other in plan.keys]
        join = plans.Join(left.plan, right.sorted(), keys, how, plan.for_lookup, plan.is_unique)
        at = {**left.at, **{width + old: len(left.plan.columns) + new for old, new in right.at.items()}}
        return _Trimmed(join, at, left.sort)


def _sides(places: Iterable[int], width: int) -> tuple[set[int], set[int]]:
    return {each for each in places if each < width}, {each - width for each in places if each >= width}


def _as_window(lookup: plans.Lookup) -> Plan | None:
    """Rows that look up their own group would be found twice."""
    rows, groups = lookup.inputs
    if not (isinstance(groups, plans.Aggregate) and groups.inputs[0] is rows and not groups.held()):
        return None
    is_own_group = list(lookup.keys) == list(map(rows.ref, groups.keys))
    is_windowed = all(each.function in plans.IN_ANY_WINDOW for each in groups.measures)
    if not (is_own_group and is_windowed and groups.keys and groups.measures and is_filtered_join(rows)):
        return None
    width = len(rows.columns)
    over = plans.Over(rows, lookup.keys, list(zip(groups.columns[len(groups.keys) :], groups.measures, strict=True)))
    return plans.selected(over, [*range(width), *groups.keys, *range(width, len(over.columns))])


def _as_join(lookup: plans.Lookup) -> Plan:
    rows, other = lookup.inputs
    left, width = plans.extended(rows, lookup.keys), len(rows.columns)
    keys = [(width + place, place) for place in range(len(lookup.keys))]
    join = plans.Join(left, other, keys, "left", for_lookup=True, is_unique=True)
    return plans.selected(join, [*range(width), *range(len(left.columns), len(join.columns))])
