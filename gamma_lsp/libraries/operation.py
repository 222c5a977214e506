"""An operation that is spelled as a chain of members, such as `'group data'.'by Team'.'sum Gold'.then`.

Its state is an immutable `Operation`, which serves twice: as the type, with None for each argument that only
evaluation knows, and within the value. So columns and rows come from the same `plan` method.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar, Literal

from gamma_lsp.model.code import cell_code
from gamma_lsp.model.members import MOST_OFFERS, Call, Member, Parameter, Provider, Site, is_match, member_text
from gamma_lsp.model.problems import Fix, GammaError, Problem, not_found
from gamma_lsp.model.spelling import nearest
from gamma_lsp.model.types import TABLE, Column, Columns, FunctionType, TableType, Type
from gamma_lsp.model.values import Table
from gamma_lsp.model.work import current_work
from gamma_lsp.tables.distinct import DistinctValues
from gamma_lsp.tables.execution import HEAD_ROWS
from gamma_lsp.tables.plan import Plan
from gamma_lsp.tables.table import PlanTable

THEN_DOC = "Ends this operation and gives its table, so that another operation can follow."


@dataclass(frozen=True)
class Choice:
    """A member, or with `{}` in its name one member for each column that suits."""

    name: str
    doc: str
    advance: Callable[..., Operation]
    """Called with the operation, the column's place if there is one, and the arguments."""
    kinds: tuple[str, ...] = ("number", "text", "bool", "date")
    without: Iterable[int] = ()
    """Columns that are used up."""
    parameters: Callable[[Any], tuple[Parameter, ...]] = lambda _: ()
    """From the column's type."""
    constant: bool = False
    """Whether the arguments decide the type."""
    by_type: bool = False
    """Whether their types do. Then those stand for them in a type, with None for one that is left out."""
    from_data: bool = False
    """Whether the rows do."""
    columns: Columns | None = None
    """The columns to choose from, where they are not the table's own."""
    offered: bool = True
    """Otherwise it is another spelling, which works but is not listed."""
    values_of: int | Literal["column"] | None = None
    """The column whose values complete its argument: one by its place, or the one that it names."""
    takes_cells: bool = False
    """Whether its arguments are like the cells of its column."""
    operation: str | None = None
    respell: Callable[[Any, int], Sequence[str]] | None = None
    """From a like operation and the column's place, where putting in the column's new name is not enough."""


@dataclass(frozen=True, eq=False)
class Operation(Provider):
    source: Columns

    title: ClassVar[str]
    may_surprise: ClassVar[bool] = False
    kind = "operation"
    unfinished = True

    def __str__(self) -> str:
        return f"unfinished “{self.title}”"

    def choices(self) -> Iterable[Choice]:
        """What may follow, the likeliest first."""
        return ()

    def plan(self, source: Plan) -> Plan:
        """The table so far."""
        return source

    @property
    def can_end(self) -> bool:
        return True

    @property
    def likely_ends(self) -> bool:
        """Whether `then` is the likeliest next member."""
        return self.can_end

    def next_type(self) -> Type:
        return self

    def next_value(self, table: PlanTable) -> Any:
        return Draft(table, self)

    def caution(self, table: PlanTable) -> str | None:
        """What surprises about the finished operation. It is asked only where something may."""
        return None

    def table_type(self) -> Type:
        return TableType(self.plan(Plan(self.source)).columns)

    def find(self, name: str, site: Site) -> Member | None:
        if name == "then" and self.can_end:
            return self._then()
        found = [(choice, place) for choice, _, place in self._readings(name) if self._suits(choice, place)]
        # The reading with the longer column wins, so “year of birth” is never taken for the year of “birth”.
        return self._member(name, *min(found, key=lambda each: len(each[0].name)), site) if found else None

    def offer(self, typed: str, site: Site) -> Iterable[Member]:
        if self.likely_ends:
            yield self._then()
        seen = set()
        for choice in filter(lambda each: each.offered, self.choices()):
            named = enumerate(self._columns(choice).names) if "{}" in choice.name else [(None, "")]
            for place, column in named:
                name = choice.name.replace("{}", column)
                if name not in seen and self._suits(choice, place) and (not typed or is_match(typed, name)):
                    seen.add(name)
                    yield self._member(name, choice, place, site)
        if self.can_end and not self.likely_ends:
            yield self._then()

    def explain(self, name: str, site: Site) -> GammaError:
        names = [member.name for member in self.offer("", site)]
        if name == "then":
            example = f", such as “{names[0]}”" if names else ", but no column suits it"
            return GammaError(
                f"“{self.title}” is not ready to end. It needs another member first{example}.", "unknown-member"
            )
        if self.can_end and current_work().context.provider(TABLE).find(name, site):
            message = f"“{self.title}” has not ended yet. Put “.then” before “{name}”."
            return GammaError(message, "missing-then", fixes=[Fix("finish", "then")])
        for further in (f"and {name}", f"and {name.removeprefix('by ')}"):  # By spelling alone, “or …” is nearer.
            if further in names:
                return not_found(f"“{self.title}” has no member “{name}” here.", "unknown-member", further)
        if (plain := re.sub(" asc(ending)?$", "", name)) in names or (
            plain := re.sub(" desc$", " descending", name)
        ) in names:
            return not_found(f"“{self.title}” has no member “{name}” here.", "unknown-member", plain)
        readings = sorted(self._readings(name), key=lambda each: (each[2] is None, -len(each[0].name)))
        for choice, column, place in readings[:1]:
            columns = self._columns(choice)
            if place is not None:
                reason = "is used already" if place in choice.without else f"holds {columns[place].type}"
                return GammaError(f"“{name}” is not possible, because “{column}” {reason}.", "unknown-member")
            suited = [each.name for number, each in enumerate(columns) if self._suits(choice, number)]
            meant = nearest(column, suited)
            if meant or not nearest(name, names):
                replacement = choice.name.replace("{}", meant or "")
                return not_found(f"There is no column “{column}”.", "unknown-member", meant, replacement)
        return not_found(f"“{self.title}” has no member “{name}” here.", "unknown-member", nearest(name, names))

    def _columns(self, choice: Choice) -> Columns:
        return self.source if choice.columns is None else choice.columns

    def _readings(self, name: str) -> Iterator[tuple[Choice, str, int | None]]:
        """Each choice whose shape the name has, with the column that it names and that column's place."""
        for choice in self.choices():
            before, hole, after = choice.name.partition("{}")
            if not hole and name == before:
                yield choice, "", None
            elif hole and name.startswith(before) and name.endswith(after) and len(name) >= len(before + after):
                column = name[len(before) : len(name) - len(after)]
                yield choice, column, self._columns(choice).places.get(column)

    def _suits(self, choice: Choice, place: int | None) -> bool:
        if place is None:
            return "{}" not in choice.name
        return self._columns(choice)[place].type.kind in choice.kinds and place not in choice.without

    def _member(self, name: str, choice: Choice, place: int | None, site: Site) -> Member:
        column = Column("", self) if place is None else self._columns(choice)[place]
        parameters, at = choice.parameters(column.type), () if place is None else (place,)

        def respell(other: Operation) -> Sequence[str]:
            assert place is not None
            if choice.respell:
                return choice.respell(other, place)
            [like, *_] = (each for each in other.choices() if each.name == choice.name)
            return [choice.name.replace("{}", other._columns(like)[place].name)]

        def result(call: Call) -> Type:
            types = call.types if choice.by_type else {}
            arguments = [call.constant(each.name) if choice.constant else types.get(each.name) for each in parameters]
            return choice.advance(self, *at, *arguments).next_type()

        def run(draft: Draft, *arguments: Any) -> Any:
            return choice.advance(draft.operation, *at, *arguments).next_value(draft.source)

        if place is not None and parameters and isinstance(parameters[0].type_for(self), FunctionType):
            parameters = (replace(parameters[0], example=f"fun row -> row.{member_text(column.name)}"),)
        return Member(
            name,
            choice.doc.replace("{}", column.name),
            run,
            None if choice.from_data else result,
            _with_examples(parameters, choice, place, site),
            operation=choice.operation,
            respell=None if place is None else respell,
            column=None if place is None else column.name,
        )

    def _then(self) -> Member:
        return Member("then", THEN_DOC, lambda draft: draft.finished(), lambda _: self.table_type())


def _with_examples(
    parameters: tuple[Parameter, ...], choice: Choice, place: int | None, site: Site
) -> tuple[Parameter, ...]:
    """Completion inserts and suggests arguments that come from the data."""
    if choice.takes_cells and place is not None:
        parameters = tuple(replace(each, example=partial(_example, choice, each, place, site)) for each in parameters)
    listed = place if choice.values_of == "column" else choice.values_of
    if isinstance(listed, int):
        parameters = (replace(parameters[0], suggest=partial(_values, parameters[0], listed, site)), *parameters[1:])
    return parameters


def _example(choice: Choice, parameter: Parameter, place: int, site: Site, receiver: Type) -> str:
    """From the first rows, so that a condition starts by keeping some."""
    draft = site.value()
    cells = [row[place] for row in (draft.source.page(0, HEAD_ROWS) if draft else ()) if row[place] is not None]
    if not cells:
        return parameter.example_for(receiver)
    cell = cells[0]
    if parameter.name == "high" or choice.name.endswith(("less than", "at most")):
        cell = max(cells)
    elif parameter.name == "low" or "than" in choice.name:
        cell = min(cells)
    return f"[{cell_code(cell)}]" if parameter.name == "list" else cell_code(cell)


def _values(parameter: Parameter, place: int, site: Site, given: Mapping[str, Any]) -> list[str]:
    draft, typed = site.value(), str(given.get(parameter.name, ""))
    return list(filter(None, DistinctValues(draft.source, place).matching(typed, MOST_OFFERS + 1))) if draft else []


class Draft(PlanTable):
    """An unfinished operation, which previews as the table that it would give so far."""

    def __init__(self, source: PlanTable, operation: Operation, plan: Plan | None = None) -> None:
        """`plan` is for an operation that needs a look at the rows to make its own."""
        super().__init__(plan or operation.plan(source.plan), source.executor)
        self.source, self.operation = source, operation

    def finished(self) -> Table:
        if self.operation.may_surprise:
            current_work().note(Problem("", later=self._caution))
        return self.then(self.plan)

    def _caution(self) -> Problem | None:
        message = self.operation.caution(self.source)
        return Problem(message, "caution", "information") if message else None

    @property
    def type(self) -> Type:
        return self.operation
