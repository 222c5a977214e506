"""`windowing`: moving and running aggregates."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial

from gamma_lsp.libraries.arguments import whole
from gamma_lsp.libraries.table.grouping import measure_column
from gamma_lsp.libraries.table.operation import Choice, Operation
from gamma_lsp.model.members import Parameter
from gamma_lsp.model.types import NUMBER, Column
from gamma_lsp.tables.plan import Measure, Plan, Ref, Sort, Window

_AGGREGATES = [
    ("mean", "average", ("number",), "The mean of {} in each window."),
    ("sum", "sum", ("number",), "Adds up {} in each window."),
    ("min", "min", ("number", "date"), "The smallest {} in each window."),
    ("max", "max", ("number", "date"), "The largest {} in each window."),
]
_POSITIONS = {
    "last": "The {} of each window's last row.",
    "first": "The {} of each window's first row.",
    "middle": "The {} of each window's middle row; of two, the earlier.",
}


@dataclass(frozen=True, eq=False)
class Windowing(Operation):
    key: int | None = None
    size: int | None = None
    measures: tuple[tuple[Column, Measure], ...] = ()
    title = "windowing"

    @property
    def can_end(self) -> bool:
        return bool(self.measures)

    @property
    def likely_ends(self) -> bool:
        return len(self.measures) > 1

    def plan(self, source: Plan) -> Plan:
        if self.key is None:
            return source
        ordered = Sort(source, [(source.ref(self.key), False)])
        return Window(ordered, self.size, self.measures) if self.measures else ordered

    def choices(self) -> Iterable[Choice]:
        if self.key is None:
            size = (Parameter("size", NUMBER, "3"),)
            for kinds in (("date", "number"), ("text", "bool")):
                yield Choice(
                    "window by {}",
                    "One row for each run of so many rows, in order of {}.",
                    _moving,
                    kinds,
                    parameters=lambda _: size,
                )
                yield Choice(
                    "expanding by {}", "One row for each row and all before it, in order of {}.", _expanding, kinds
                )
            return
        for label, function, suited, doc in _AGGREGATES:
            yield Choice(f"{label} {{}}", doc, partial(_add, label, function), suited)
        for label, doc in _POSITIONS.items():
            yield Choice(f"{label} {{}}", doc, partial(_add, label, label))


def _moving(state: Windowing, place: int, size: float | None) -> Operation:
    return replace(state, key=place, size=1 if size is None else whole(size, "size", 1, 10**9))


def _expanding(state: Windowing, place: int) -> Operation:
    return _add("last", "last", replace(state, key=place), place)


def _add(label: str, function: str, state: Windowing, place: int) -> Operation:
    name, of = state.source[place]
    member, measure = f"{label} {name}", Measure(function, Ref(place, of))
    if label in _POSITIONS and any(measure == known for _, known in state.measures):
        return state
    column = measure_column(
        member if label in _POSITIONS else name, member, of, (each.name for each, _ in state.measures)
    )
    return replace(state, measures=(*state.measures, (column, measure)))
