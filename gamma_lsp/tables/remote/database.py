"""A database that runs plans as SQL, read-only."""

from __future__ import annotations

import re
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, ClassVar

from sqlglot import exp

from gamma_lsp.model.cells import Cell, number
from gamma_lsp.model.problems import GammaError, Problem, counted
from gamma_lsp.model.types import BOOL, DATE, NUMBER, TEXT, Column, Columns, Type
from gamma_lsp.model.work import current_work
from gamma_lsp.tables.dialects.base import Dialect
from gamma_lsp.tables.plan import Field, Plan, Scan, Slice
from gamma_lsp.tables.remote.engine import Remote
from gamma_lsp.tables.remote.waiting import OnStop, streamed
from gamma_lsp.tables.rewrites.passes import for_database
from gamma_lsp.tables.sql.queries import QueryBuilder

CONNECT_SECONDS = 5
_DATE_SAMPLE = 100_000

Row = Sequence[Any]
Relation = tuple[str, str]
"""A schema and a table."""

_KINDS: dict[str, tuple[Type, str | None]] = {
    "whole": (NUMBER, None),
    "long": (NUMBER, None),
    "decimal": (NUMBER, "as_number"),
    "money": (NUMBER, None),
    "float": (NUMBER, "read_float"),
    "double": (NUMBER, "finite"),
    "bool": (BOOL, None),
    "date": (DATE, "as_date"),
    "string": (TEXT, None),
    "other": (TEXT, "as_text"),
}


def kind_of(declared: str, kinds: Mapping[str, str]) -> str:
    """The kind of a column, from a table of regular expressions for an engine's types."""
    return next((kind for pattern, kind in kinds.items() if re.fullmatch(pattern, declared)), "other")


@dataclass(frozen=True)
class Connection:
    title: str
    seconds: float
    """How long a query may take."""
    cause: Callable[[BaseException], str]
    """What a message may say of a driver's error."""
    idle: list[Any]
    """Open connections to this address, which outlive a refresh."""
    is_confined: bool = False
    """Whether the driver has to do without the user's password files and certificates."""


class Database(Remote):
    dialect: Dialect
    advice: ClassVar[Mapping[str, str]] = {}
    """What to do about an error that has these words."""

    def __init__(self, connection: Connection) -> None:
        self.title, self.connection = connection.title, connection

    def hosts(self) -> list[tuple[str, str]]:
        """Every host that the address can lead to, with its port."""
        return []

    @abstractmethod
    def execute(self, sql: str, on_stop: OnStop) -> Iterable[Row]:
        """Runs on a thread of its own."""

    @abstractmethod
    def relations(self) -> tuple[str, list[Relation]]:
        """The default schema, and every table and view."""

    @abstractmethod
    def describe(self, relation: Relation) -> tuple[list[tuple[str, str]], str | None]:
        """Each column's name and kind (a key of `_KINDS`), and the hidden column that gives rows an order."""

    def run(self, sql: str) -> Iterator[Row]:
        def batches(on_stop: OnStop) -> Iterator[list[Row]]:
            try:
                rows = iter(self.execute(sql, on_stop))
                while batch := list(islice(rows, 5_000)):
                    yield batch
            except GammaError:
                raise
            except Exception as error:
                reason = self.connection.cause(error)
                advice = "".join(f". {text}" for words, text in self.advice.items() if words in reason)
                raise GammaError(f"{self.title} reports: {reason}{advice}", "database") from None

        current_work().progress(f"Querying {self.title}")
        for batch in streamed(batches, self.connection.seconds, self.title):
            yield from batch

    def name(self, *parts: str) -> str:
        return ".".join(self.dialect.text(exp.to_identifier(part, quoted=True)) for part in parts)

    def text(self, value: str) -> str:
        return self.dialect.text(exp.Literal.string(value))

    def scan(self, relation: Relation) -> Scan:
        described, order = self.describe(relation)
        if not described:
            raise GammaError(f"The table “{relation[1]}” has no columns that can be read.", "database")
        kinds = dict(described)
        if long := [name for name, kind in described if kind in ("long", "decimal")]:
            # Ids of over 15 digits would not survive as numbers. One that this misses is refused when it is fetched.
            names = ", ".join(map(self.name, long))
            rows = list(self.run(f"SELECT {names} FROM {self.name(*relation)} LIMIT 1000"))
            kinds |= {
                name: "other"
                for place, name in enumerate(long)
                if any(abs(float(row[place] or 0)) >= 1e15 for row in rows)
            }
        if order:  # Looking through a view could take as long as the query itself.
            self._note_far_dates(relation, [name for name, kind in described if kind == "date"])
        columns = Columns(Column(name, _KINDS[kind][0]) for name, kind in kinds.items())
        fields = [
            Field(name, f"read_{kind}" if self.dialect.has(f"read_{kind}") else _KINDS[kind][1])
            for name, kind in kinds.items()
        ]
        return Scan(
            columns, self, relation, fields, None if any(name.lower() == order for name in kinds) else order, None
        )

    def _note_far_dates(self, relation: Relation, names: list[str]) -> None:
        if not (names and self.dialect.has("read_date")):
            return
        columns = [exp.column(name, quoted=True) for name in names]
        kept = (self.dialect.text(self.dialect.apply("read_date", [column])) for column in columns)
        lost = ", ".join(f"COUNT({self.name(name)}) - COUNT({date})" for name, date in zip(names, kept, strict=True))
        sample = f"SELECT {', '.join(map(self.name, names))} FROM {self.name(*relation)} LIMIT {_DATE_SAMPLE}"
        [counts] = self.run(f"SELECT {lost} FROM ({sample}) AS sample")
        for name, count in zip(names, counts, strict=True):
            if count:
                message = (
                    f"“{name}” has at least {counted(count, 'date')} outside the years 1 to 9999, read as missing."
                )
                current_work().note(Problem(message, "far-date", "information"))

    def query(self, plan: Plan) -> str:
        return self.dialect.text(QueryBuilder(self.dialect).rows(for_database(plan, self.dialect)))

    def rows(self, plan: Plan, most: int | None = None) -> Iterator[Sequence[Cell]]:
        for row in self.run(self.query(plan if most is None else Slice(plan, 0, most))):
            yield [
                None if cell is None else self.cell(cell, column)
                for cell, column in zip(row, plan.columns, strict=True)
            ]

    def count(self, plan: Plan) -> int:
        plan = for_database(plan, self.dialect, is_count=True)
        [(count,)] = self.run(self.dialect.text(QueryBuilder(self.dialect).count(plan)))
        return int(count)

    def cell(self, value: Any, column: Column) -> Cell:
        if column.type is NUMBER:
            if isinstance(value, int) and float(value) != value:
                message = f"“{column.name}” holds {value}, which has too many digits for a number."
                raise GammaError(f"{message} Make a view that casts it to text.", "database")
            return number(float(value))
        cell: Cell = bool(value) if column.type is BOOL else value
        return cell
