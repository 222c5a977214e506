"""'add missing rows': a row for each step that has none, so that a gap shows as one."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, NamedTuple

from gamma_lsp.libraries.operation import Choice, Draft, Operation
from gamma_lsp.model import periods
from gamma_lsp.model.cells import cell_text
from gamma_lsp.model.members import Parameter
from gamma_lsp.model.problems import GammaError
from gamma_lsp.model.types import (
    BOOL,
    DATE,
    NUMBER,
    TEXT,
    Type,
)
from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.cells.expressions import choose, lit, op
from gamma_lsp.tables.cells.numbers import tidied
from gamma_lsp.tables.plan import Expr, Lit, Measure, Plan
from gamma_lsp.tables.scalars import build
from gamma_lsp.tables.table import PlanTable

MAX_ROWS = 50_000_000
_SLACK = 1e-9
"""How far from a step a number may lie and still be on it."""


class _Steps(NamedTuple):
    length: int
    at: Callable[[Expr], Expr]
    """The value for a step's number, from 0."""
    of: Callable[[Expr], Expr]
    """The value of the step that a cell is on, if any."""


@dataclass(frozen=True, eq=False)
class Completing(Operation):
    place: int | None = None
    step: Any = None
    keys: tuple[int, ...] = ()
    title = "add missing rows"

    @property
    def can_end(self) -> bool:
        return self.place is not None

    def choices(self) -> Iterable[Choice]:
        if self.place is None:
            doc = "Adds a row for each step, from the least {} to the greatest, that has none."
            doc += ' For a date, the step is "day", "week", "month", "quarter" or "year".'
            yield Choice(
                "for {}",
                doc,
                lambda state, place, step: replace(state, place=place, step=step),
                ("number", "date"),
                parameters=_step,
            )
        else:
            doc = "Does that for each value of {}."
            yield Choice(
                "and {}",
                doc,
                lambda state, place: replace(state, keys=(*state.keys, place)),
                without=(self.place, *self.keys),
            )

    def next_value(self, table: PlanTable) -> Any:
        assert self.place is not None
        source, cell = table.plan, table.plan.ref(self.place)
        [[low, high]] = table.executor.once(plans.grouped(source, [], [Measure("min", cell), Measure("max", cell)]))
        steps = _periods(low, high, self.step) if cell.type is DATE else _numbers(low, high, self.step)
        keys, width = [source.ref(key) for key in self.keys], len(self.source)
        groups = plans.Numbered(plans.grouped(source, keys, [], ordered=True)) if keys else None
        if (count := steps.length * (table.executor.count(groups) if groups else 1)) > MAX_ROWS:
            raise GammaError(f"This would make {count:,} rows; the limit is {MAX_ROWS:,}. Take a larger step.", "limit")
        plan: Plan = plans.Append(source, self._new_rows(source, steps, groups))
        order = [(cell, False)]
        if groups:
            plan = plans.Lookup(plan, groups, keys)
            order.insert(0, (plan.ref(len(plan.columns) - 1), False))
        return Draft(table, self, plans.selected(plans.Sort(plan, order), range(width)))

    def _new_rows(self, source: Plan, steps: _Steps, groups: Plan | None) -> Plan:
        assert self.place is not None
        numbers, count = plans.Numbers(steps.length), len(self.keys)
        grid: Plan = plans.Project(numbers, ["step"], [steps.at(numbers.ref(0))])
        grid = plans.Join(grid, groups, [], "inner") if groups else grid
        places = [self.place, *self.keys]
        keys = [steps.of(source.ref(self.place)), *map(source.ref, self.keys)]
        taken = plans.Project(source, ["taken"] * (count + 2), [*keys, lit(True)])
        # A step with several rows is found several times, but only those with none are kept.
        found = plans.Join(grid, taken, [(place, place) for place in range(count + 1)], "left", for_lookup=True)
        values = [grid.ref(places.index(n)) if n in places else Lit(None, of) for n, (_, of) in enumerate(self.source)]
        absent = plans.Filter(found, op("missing", BOOL, found.refs()[-1]))
        return plans.Project(plans.Slice(absent, 0, None, ordered=False), self.source.names, values, costly=True)


def _step(of: Type) -> tuple[Parameter, ...]:
    if of is DATE:
        return (Parameter("step", TEXT, '"month"', suggest=lambda _: periods.UNITS, check=periods.check_unit),)
    return (Parameter("step", NUMBER, "1", check=_check_step),)


def _check_step(step: float) -> None:
    if step <= 0:
        raise GammaError(f"“step” should be more than 0, but it is {cell_text(step)}.", "bad-argument", argument=0)


def _numbers(low: Any, high: Any, step: float) -> _Steps:
    _check_step(step)
    start = lit(low or 0)
    is_whole = isinstance(start.value, int) and isinstance(step, int)

    def at(number: Expr) -> Expr:
        value = build("+", [start, build("*", [number, lit(step)])])
        return value if is_whole else tidied(value, lit(min(step, 0.5)))

    def of(cell: Expr) -> Expr:
        if is_whole:
            return cell
        place = build("/", [build("-", [cell, start]), lit(step)])
        nearest = build("round", [place, lit(0)])
        return choose(build("<", [build("abs", [build("-", [place, nearest])]), lit(_SLACK)]), at(nearest))

    return _Steps(0 if low is None else math.floor(min((high - low) / step, 1e18) + _SLACK) + 1, at, of)


def _periods(low: Any, high: Any, unit: str) -> _Steps:
    """A period that has any row is not missing. A new row gets its first day."""
    first, last = (periods.start_of(each or datetime(2000, 1, 1), unit) for each in (low, high))
    if unit in periods.MONTHS_IN:
        size, span, operation = (
            periods.MONTHS_IN[unit],
            (last.year - first.year) * 12 + last.month - first.month,
            "add_months",
        )
    else:
        size, span, operation = periods.DAYS_IN[unit], (last - first).days, "+"
    return _Steps(
        0 if low is None else span // size + 1,
        lambda number: build(operation, [lit(first), build("*", [number, lit(size)])]),
        lambda cell: build("start_of", [cell, lit(unit)]),
    )
