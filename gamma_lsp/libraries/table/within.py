"""'within groups': columns that compare each row with the others of its group. The rows keep their order."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from gamma_lsp.libraries.arguments import whole
from gamma_lsp.libraries.operation import Choice, Operation
from gamma_lsp.libraries.table.summarising import Key, Summarising, key_choices, key_value, unused_name
from gamma_lsp.model.members import Parameter
from gamma_lsp.model.types import (
    DATE,
    NUMBER,
    Column,
    unique_name,
)
from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.cells.expressions import lit, op
from gamma_lsp.tables.execution import HEAD_ROWS
from gamma_lsp.tables.plan import Expr, Measure, Plan, Ref
from gamma_lsp.tables.scalars import build
from gamma_lsp.tables.table import PlanTable


class _Added(NamedTuple):
    name: str
    measure: Measure
    is_total: bool = False
    """Whether it is the same for the whole group."""
    finish: Callable[[Expr], Expr] = lambda value: value


class _Filled(NamedTuple):
    place: int


class _Taken(NamedTuple):
    limit: int


def _percent(part: Expr, whole_amount: Expr) -> Expr:
    return build("/", [build("*", [part, lit(100)]), whole_amount])


_ALL, _NUMBERS = ("number", "text", "bool", "date"), ("number",)
_BESIDE: list[tuple[str, str, tuple[str, ...], Callable[[Expr, Expr], Expr] | None, str]] = [
    (
        "rank by {} descending",
        "rank_descending",
        _ALL,
        None,
        "1 for the largest {} of its group. Ties share a rank: 1, 2, 2, 4.",
    ),
    ("percent of total {}", "sum", _NUMBERS, _percent, "The row's {} as a percentage of its group's sum."),
    (
        "change in {}",
        "previous",
        ("number", "date"),
        lambda cell, before: build("-", [cell, before]),
        "{} minus that of the group's row before. Between dates, in days.",
    ),
    (
        "percent change in {}",
        "previous",
        _NUMBERS,
        lambda cell, before: _percent(build("-", [cell, before]), before),
        "The change in {} as a percentage of the row before.",
    ),
    (
        "running sum {}",
        "running_sum",
        _NUMBERS,
        lambda _, total: op("finite", NUMBER, total),
        "Adds up {} from the group's first row to this one.",
    ),
    ("rank by {}", "rank", _ALL, None, "1 for the smallest {} of its group. Ties share a rank: 1, 2, 2, 4."),
    ("previous {}", "previous", _ALL, None, "The {} of the group's row before."),
    ("next {}", "next", _ALL, None, "The {} of the group's row after."),
]
"""Each member's name, measure and kinds of column, what it makes of the cell and the measure, and its doc."""
_LIKELIEST = 5
_IN_TIME = ("previous", "next", "running_sum", "moving_average")
_SORT = "Use 'sort data' first."


@dataclass(frozen=True, eq=False)
class Within(Summarising):
    keys: tuple[Key, ...] | None = None
    steps: tuple[_Added | _Filled | _Taken, ...] = ()
    title = "within groups"
    may_surprise = True

    @property
    def can_end(self) -> bool:
        return bool(self.steps) and not self.pending

    def choices(self) -> Iterable[Choice]:
        if self.pending:
            yield from self.partner_choices()
        elif self.keys is None:
            plain, *by_period = key_choices("by", "Compares each row with those of the same {}.", _add_key, ())
            whole_table = Choice(
                "all rows", "Compares each row with all the others.", lambda state: replace(state, keys=())
            )
            yield from (plain, whole_table, *by_period)
        else:
            yield from self._step_choices(can_split=bool(self.keys and not self.steps))

    def _step_choices(self, can_split: bool) -> Iterator[Choice]:
        count, size = Parameter("count", NUMBER, "3"), Parameter("n", NUMBER, "7")
        plain, *by_period = key_choices("and", "Splits the groups further by {}.", _add_key, self.keys or ())
        beside = [
            Choice(name, doc, partial(_add_beside, name, function, finish), kinds)
            for name, function, kinds, finish, doc in _BESIDE
        ]
        yield from [self.naming()] if self.steps and isinstance(self.steps[-1], _Added) else []
        yield Choice(
            "take",
            "Keeps each group's first so many rows. Sort first, for its largest.",
            _take,
            parameters=lambda _: (count,),
        )
        yield Choice("row number", "1 for the first row of its group, and so on.", _number_rows)
        yield from (*beside[:_LIKELIEST], *[plain] * can_split)
        doc = "The mean of {} over this row and those before it, n in all. Missing until there are n."
        yield Choice("moving average {}", doc, _add_moving, _NUMBERS, parameters=lambda _: (size,))
        doc = "Where {} is missing, repeats the last value above it in the group."
        yield Choice("fill down {}", doc, lambda state, place: state.followed_by(_Filled(place)))
        yield from (*beside[_LIKELIEST:], *self.result_choices(), *by_period * can_split)

    @property
    def _names(self) -> list[str]:
        return [*self.source.names, *(step.name for step in self.steps if isinstance(step, _Added))]

    def followed_by(self, step: _Added | _Filled | _Taken) -> Within:
        if isinstance(step, _Added):
            step = step._replace(name=unique_name(step.name, self._names))
        return replace(self, steps=(*self.steps, step))

    def adding(self, preferred: str, member: str, measure: Measure) -> Within:
        return self.followed_by(_Added(member, measure, is_total=True))

    def renamed(self, name: str) -> Operation:
        before, last = replace(self, steps=self.steps[:-1]), self.steps[-1]
        assert isinstance(last, _Added)
        return before.followed_by(last._replace(name=unused_name(name, before._names)))

    def caution(self, table: PlanTable) -> str | None:
        """Files often come newest first. Their first rows are enough to tell."""
        if not any(isinstance(step, _Added) and step.measure.function in _IN_TIME for step in self.steps):
            return None
        rows, keys = table.page(0, HEAD_ROWS), [place for place, unit in self.keys or () if not unit]
        for place, (name, of) in enumerate(self.source):
            if place not in keys and (of is DATE or (of is NUMBER and name.lower() == "year")):
                groups: dict[object, list[Any]] = {}
                for row in rows:
                    if row[place] is not None:
                        groups.setdefault(tuple(row[key] for key in keys), []).append(row[place])
                pairs = [pair for cells in groups.values() for pair in pairwise(cells) if pair[0] != pair[1]]
                if pairs and all(one > other for one, other in pairs):
                    return f"The rows run from the latest “{name}” back, so “the row before” is a later one. {_SORT}"
                break
        return None

    def plan(self, source: Plan) -> Plan:
        """Each step sees what those before it did. Added columns that follow one another share their passes."""
        keys, plan = [key_value(self.source, key) for key in self.keys or ()], source
        for kind, run in groupby(self.steps, type):
            steps: list[Any] = list(run)
            if kind is _Added:
                plan = _with_columns(plan, keys, steps)
            for step in steps if kind is not _Added else ():
                plan = (
                    plans.sliced_within(plan, keys, 0, step.limit)
                    if kind is _Taken
                    else _filled(plan, keys, step.place)
                )
        return plan


def _with_columns(source: Plan, keys: Sequence[Expr], added: Sequence[_Added]) -> Plan:
    beside, totals = (
        list(dict.fromkeys(each.measure for each in added if each.is_total is wanted)) for wanted in (False, True)
    )
    plan, cells = source, dict[Measure, Expr]()
    if beside:
        plan = plans.Over(plan, keys, [(Column("beside", plans.result_type(each)), each) for each in beside])
        cells.update(zip(beside, plan.refs()[-len(beside) :], strict=True))
    if totals:
        plan = plans.Lookup(plan, plans.grouped(source, keys, totals), keys)
        cells.update(zip(totals, plan.refs()[-len(totals) :], strict=True))
    values = [each.finish(cells[each.measure]) for each in added]
    return plans.Project(plan, [*source.columns.names, *(each.name for each in added)], [*source.refs(), *values])


def _filled(source: Plan, keys: Sequence[Expr], place: int) -> Plan:
    plan, values = (
        plans.Over(source, keys, [(source.columns[place], Measure("fill_down", source.ref(place)))]),
        source.refs(),
    )
    values[place] = plan.refs()[-1]
    return plans.Project(plan, source.columns.names, values)


def _add_key(unit: str | None, state: Within, place: int) -> Operation:
    return replace(state, keys=(*(state.keys or ()), (place, unit)))


def _take(state: Within, count: float | None) -> Operation:
    return state.followed_by(_Taken(whole(count or 0, "count")))


def _number_rows(state: Within) -> Operation:
    return state.followed_by(_Added("row number", Measure("row_number")))


def _add_beside(
    member: str, function: str, finish: Callable[[Expr, Expr], Expr] | None, state: Within, place: int
) -> Operation:
    name, of = state.source[place]
    added = _Added(member.replace("{}", name), Measure(function, Ref(place, of)), is_total=function == "sum")
    return state.followed_by(added._replace(finish=partial(finish, Ref(place, of))) if finish else added)


def _add_moving(state: Within, place: int, size: float | None) -> Operation:
    measure = Measure("moving_average", Ref(place, NUMBER), lit(1 if size is None else whole(size, "n", 1, 10**9)))
    return state.followed_by(
        _Added(f"moving average {state.source[place].name}", measure, finish=partial(op, "finite", NUMBER))
    )
