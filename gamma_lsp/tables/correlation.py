"""A query for each row, as one query for all.

A lookup's plan has `Outer` values of the row that is looking. Each becomes a column: the one that it is compared with
where there is one, or else one joined in from its distinct values. The result is grouped by those columns, and
joined back to the rows.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from gamma_lsp.model.problems import GammaError
from gamma_lsp.model.types import (
    NUMBER,
)
from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.cells.expressions import joined, op
from gamma_lsp.tables.joins import Runner, firsts, has_unique_keys, most_alike
from gamma_lsp.tables.plan import Expr, Measure, Op, Outer, Plan, Unsupported
from gamma_lsp.tables.rewrites.extents import most_rows
from gamma_lsp.tables.rewrites.formulas import conjuncts, spine
from gamma_lsp.tables.scalars import build

_NARROW = 16
"""Storing more columns takes longer than finding the rows again for the few that are needed."""
MAX_COMPARISONS = 5_000_000_000
"""How many pairs of rows a lookup may have to compare where `=` does not narrow them down."""


class _Flat(NamedTuple):
    plan: Plan
    """The columns of the plan that it stands for, then one for each of `outers`."""
    outers: tuple[Outer, ...]

    @property
    def width(self) -> int:
        return len(self.plan.columns) - len(self.outers)

    @property
    def keys(self) -> list[Expr]:
        return self.plan.refs()[self.width :]

    def filled(self, value: Expr) -> Expr:
        if isinstance(value, Op):
            return replace(value, arguments=tuple(map(self.filled, value.arguments)))
        return self.keys[self.outers.index(value)] if isinstance(value, Outer) else value

    def widened(self, plan: Plan) -> _Flat:
        """After a step that added columns at the end, which belong before those of the outer values."""
        before = len(self.plan.columns)
        places = [*range(self.width), *range(before, len(plan.columns)), *range(self.width, before)]
        return _Flat(plans.selected(plan, places), self.outers)


def look_up(runner: Runner, rows: Plan, inner: Plan, measure: Measure) -> tuple[Plan, Expr, Expr]:
    """`rows` with more columns; each row's measure of `inner`; and how many rows that has, or missing for none."""
    flat = _Flattening(runner, rows).flatten(inner)
    groups: Plan = plans.grouped(flat.plan, flat.keys, [measure, Measure("count_all")])
    if measure.argument and measure.function in ("first", "last"):
        places = range(flat.width, len(flat.plan.columns))
        groups = firsts(runner, flat.plan, places, measure.argument, measure.function)
    plan = plans.Lookup(rows, groups, [each.value for each in flat.outers])
    value, count = plan.refs()[-2:]
    return plan, value, count if flat.outers else op("nonzero", NUMBER, count)


def outers_in(*values: Expr | None) -> list[Outer]:
    found = (outers_in(*each.arguments) if isinstance(each, Op) else [each] for each in values)
    return list(dict.fromkeys(each for group in found for each in group if isinstance(each, Outer)))


def outers_of(plan: Plan) -> list[Outer]:
    if Outer not in plan.facts:
        inherited = [each for source in plan.inputs for each in outers_of(source)]
        plan.facts[Outer] = outers_in(*inherited, *_formulas(plan))
    found: list[Outer] = plan.facts[Outer]
    return found


def _formulas(plan: Plan) -> Sequence[Expr | None]:
    match plan:
        case plans.Filter():
            return [plan.condition]
        case plans.Project():
            return plan.values
        case plans.Sort():
            return [key for key, _ in plan.keys]
        case plans.Lookup():
            return plan.keys
    return ()


@dataclass(frozen=True)
class _Flattening:
    runner: Runner
    rows: Plan

    def flatten(self, plan: Plan) -> _Flat:
        if not outers_of(plan):
            return _Flat(plan, ())
        if any(map(outers_of, plan.inputs[1:])):
            raise Unsupported("a lookup on both sides of a join")
        flat = self.flatten(plan.inputs[0])
        if isinstance(plan, plans.Filter):
            return self._filter(flat, conjuncts(plan.condition))
        flat = self._with(flat, outers_in(*_formulas(plan)))
        source, extras = flat.plan, range(flat.width, len(flat.plan.columns))
        match plan:
            case plans.Project():
                names = [*plan.columns.names, *source.columns.names[flat.width :]]
                return flat._replace(plan=plans.Project(source, names, [*map(flat.filled, plan.values), *flat.keys]))
            case plans.Sort():
                return flat._replace(plan=plans.Sort(source, [(flat.filled(key), down) for key, down in plan.keys]))
            case plans.Reverse():
                return flat._replace(plan=plans.Reverse(source))
            case plans.Distinct():
                return flat._replace(plan=plans.Distinct(source, [*plan.keys, *extras]))
            case plans.Slice():
                return flat._replace(plan=plans.sliced_within(source, flat.keys, plan.offset, plan.limit))
            case plans.Lookup():
                return flat.widened(plans.Lookup(source, plan.inputs[1], list(map(flat.filled, plan.keys))))
            case plans.Join() if plan.how != "full":
                return flat.widened(plans.Join(source, plan.inputs[1], plan.keys, plan.how))
            case plans.Aggregate() if plan.keys:
                measures = list(zip(plan.columns[len(plan.keys) :], plan.measures, strict=True))
                keys = plans.selected(source, [*plan.keys, *extras])
                return _Flat(keys, flat.outers).widened(plans.Aggregate(source, [*plan.keys, *extras], measures))
        raise Unsupported("a step that cannot be done for all rows at once")

    def _filter(self, flat: _Flat, conditions: list[Expr]) -> _Flat:
        rest = []
        for condition in conditions:
            sides = condition.arguments if isinstance(condition, Op) and condition.name == "same" else ()
            own = [side for side in sides if not outers_in(side)]
            outer = next((side for side in sides if isinstance(side, Outer) and side not in flat.outers), None)
            if own and outer:
                flat = _Flat(plans.extended(flat.plan, own), (*flat.outers, outer))
            elif outers_in(condition):
                rest.append(condition)
            else:
                flat = flat._replace(plan=plans.Filter(flat.plan, condition))
        flat = self._with(flat, outers_in(*rest))
        return flat._replace(plan=plans.Filter(flat.plan, flat.filled(joined("and", rest)))) if rest else flat

    def _with(self, flat: _Flat, wanted: list[Outer]) -> _Flat:
        """With a column for each of these outer values too."""
        outers = (*flat.outers, *(each for each in wanted if each not in flat.outers))
        if outers == flat.outers:
            return flat
        values = plans.grouped(self.rows, [each.value for each in outers], [])
        if outers_of(values):
            raise Unsupported("a lookup that compares with two rows")
        known, width = len(flat.outers), len(flat.plan.columns)
        if len(self.rows.columns) <= _NARROW:
            self.runner.keep_if_few(self.rows)
        self._check_size(flat, values)
        pairs = plans.Join(flat.plan, values, [(flat.width + n, n) for n in range(known)], "inner", for_lookup=True)
        return _Flat(plans.selected(pairs, [*range(width), *range(width + known, len(pairs.columns))]), outers)

    def _check_size(self, flat: _Flat, values: Plan) -> None:
        if flat.plan.scale * self.rows.scale <= MAX_COMPARISONS:
            return
        for step in reversed(list(spine(self.rows))):  # Once its joins are known to add no rows, the bound is close.
            if isinstance(step, plans.Join):
                has_unique_keys(self.runner, step)
        places = range(flat.width, len(flat.plan.columns))
        if places and most_alike(self.runner, flat.plan, places) * most_rows(self.rows) <= MAX_COMPARISONS:
            return
        count, known = [Measure("count_all")], len(flat.outers)
        ours = plans.grouped(values, values.refs()[:known], count)
        both = plans.Lookup(ours, plans.grouped(flat.plan, flat.keys, count), ours.refs()[:known])
        product = build("*", [both.ref(known), both.refs()[-1]])
        [[pairs]] = self.runner.once(plans.grouped(both, [], [Measure("sum", product)]))
        if isinstance(pairs, int | float) and pairs > MAX_COMPARISONS:
            message = f"This lookup would compare {pairs:,.0f} pairs of rows; the limit is {MAX_COMPARISONS:,}."
            raise GammaError(f"{message} Add a condition with =, or use 'within groups'.", "limit")
