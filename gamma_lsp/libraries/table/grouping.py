"""'group data'."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial

from gamma_lsp.libraries.table.operation import Choice, Operation
from gamma_lsp.model.types import NUMBER, TEXT, Column, Type, unique_name
from gamma_lsp.tables.plan import Aggregate, Expr, Measure, Plan, Ref
from gamma_lsp.tables.scalars import as_text

_ALL = ("number", "text", "bool", "date")
_AGGREGATES = [
    ("sum", "sum", ("number",), "Adds up {} in each group."),
    ("average", "average", ("number",), "The mean of {} in each group."),
    ("median", "median", ("number",), "The middle value of {} in each group."),
    ("minimum", "min", _ALL, "The smallest {} in each group."),
    ("maximum", "max", _ALL, "The largest {} in each group."),
    ("count distinct", "count_distinct", _ALL, "How many different values of {} each group has."),
    ("concatenate values of", "concatenate", _ALL, "Lists the different values of {} in each group, with commas."),
]


def measure_column(preferred: str, member: str, of: Type, taken: Iterable[str]) -> Column:
    """A result's column: named as preferred or, where that is taken, like its member."""
    names = set(taken)
    return Column(unique_name(member if preferred in names else preferred, names), of)


@dataclass(frozen=True, eq=False)
class Grouping(Operation):
    keys: tuple[int, ...] | None = None
    measures: tuple[tuple[Column, Measure], ...] = ()
    title = "group data"

    @property
    def can_end(self) -> bool:
        return bool(self.keys or self.measures)

    @property
    def likely_ends(self) -> bool:
        return bool(self.measures)

    def plan(self, source: Plan) -> Plan:
        return Aggregate(source, self.keys or (), self.measures) if self.can_end else source

    def choices(self) -> Iterable[Choice]:
        if self.keys is None:
            yield Choice("by {}", "Makes one row for each {}.", _add_key)
            yield Choice("all rows", "Makes one row for the whole table.", lambda state: replace(state, keys=()))
            return
        yield Choice("count all", "How many rows each group has, in the column “count”.", _count_all)
        for label, function, kinds, doc in _AGGREGATES:
            yield Choice(f"{label} {{}}", doc, partial(_add_measure, label, function), kinds)
            if label == "sum" and self.keys and not self.measures:
                yield Choice("and {}", "Splits the groups further by {}.", _add_key, without=self.keys)

    def adding(self, preferred: str, member: str, of: Type, measure: Measure) -> Grouping:
        taken = [*(self.source[key].name for key in self.keys or ()), *(column.name for column, _ in self.measures)]
        return replace(self, measures=(*self.measures, (measure_column(preferred, member, of, taken), measure)))


def _add_key(state: Grouping, place: int) -> Operation:
    return replace(state, keys=(*(state.keys or ()), place))


def _count_all(state: Grouping) -> Operation:
    return state.adding("count", "count all", NUMBER, Measure("count_all"))


def _add_measure(label: str, function: str, state: Grouping, place: int) -> Operation:
    name, of = state.source[place]
    argument: Expr = Ref(place, of)
    if function == "concatenate":
        argument, of = as_text(argument), TEXT
    return state.adding(
        name, f"{label} {name}", NUMBER if function == "count_distinct" else of, Measure(function, argument)
    )
