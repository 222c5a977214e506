"""Types. A type that a provider makes up also says which members it has."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple


class Type:
    kind: str = "object"
    unfinished = False
    """Whether this is the middle of an operation that takes several members to spell."""

    def __str__(self) -> str:
        return self.kind

    @property
    def phrase(self) -> str:
        """The type within a sentence: “a number”."""
        name = str(self)
        return f"{'an' if name[:1] in 'aeiou' else 'a'} {name}"


@dataclass(frozen=True)
class Plain(Type):
    """A type that its kind describes in full. As a parameter's type, it accepts everything of that kind."""

    kind: str

    @property
    def phrase(self) -> str:
        return _PHRASES.get(self.kind) or super().phrase


_PHRASES = {"bool": "true or false", "cell": "a number, text, date, true or false", "any": "a value"}

NUMBER, TEXT, BOOL, DATE = Plain("number"), Plain("text"), Plain("bool"), Plain("date")
IMAGE, CHART, TABLE = Plain("image"), Plain("chart"), Plain("table")
CELL = Plain("cell")
ANY = Plain("any")
"""Known only once there is a value, like an item of a mixed list."""
FAILED = Plain("error")
CELL_KINDS = frozenset({"number", "text", "bool", "date"})


class Column(NamedTuple):
    name: str
    type: Type


class Columns(tuple[Column, ...]):
    @cached_property
    def places(self) -> dict[str, int]:
        return {column.name: place for place, column in enumerate(self)}

    @cached_property
    def memo(self) -> dict[object, Any]:
        """For what others work out from them, which on a wide table takes a while."""
        return {}

    @property
    def names(self) -> list[str]:
        return [column.name for column in self]


@dataclass(frozen=True)
class TableType(Type):
    columns: Columns
    extras: tuple[Any, ...] = ()
    """Members that only this table has, such as the other sheets of its workbook."""
    kind = "table"


@dataclass(frozen=True)
class RowType(Type):
    columns: Columns
    kind = "row"


@dataclass(frozen=True)
class SeriesType(Type):
    """A series, or with no `key` a list, which serves as a series keyed 0, 1, 2…"""

    item: Type
    key: Type | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "kind", "list" if self.key is None else "series")

    def __str__(self) -> str:
        if self.item == ANY:
            return self.kind
        items = "series" if self.item.kind == "series" else f"{self.item.kind}s"
        return f"{self.kind} of {items}" + (f" by {self.key}" if self.key not in (None, ANY) else "")

    @property
    def phrase(self) -> str:
        return "a list or series" if self == SERIES else super().phrase


SERIES = SeriesType(ANY)
"""As a parameter's type: any list or series."""


@dataclass(frozen=True)
class FunctionType(Type):
    parameter: Type
    result: Type = ANY
    kind = "function"

    @property
    def phrase(self) -> str:
        return "a function" if self.result == ANY else f"a function that gives {self.result.phrase}"


def fits(actual: Type, expected: Type) -> bool:
    if actual.unfinished:
        return expected is ANY
    if expected is ANY or actual is ANY or actual is expected:
        return True
    if isinstance(expected, SeriesType):
        return isinstance(actual, SeriesType) and fits(actual.item, expected.item)
    if isinstance(expected, FunctionType):
        return isinstance(actual, FunctionType) and fits(actual.result, expected.result)
    if expected is CELL:
        return actual.kind in CELL_KINDS
    return actual.kind == expected.kind if isinstance(expected, Plain) else actual == expected


def common_type(types: Iterable[Type]) -> Type:
    """The type that all of these have, or ANY."""
    first, *others = list(types) or [ANY]
    if all(other is first or other == first for other in others):
        return first
    if isinstance(first, TableType) and all(
        isinstance(each, TableType) and each.columns == first.columns for each in others
    ):
        return TableType(first.columns)
    series = [each for each in (first, *others) if isinstance(each, SeriesType)]
    if len(series) > len(others) and len({each.kind for each in series}) == 1:
        key = None if series[0].key is None else common_type(each.key or ANY for each in series)
        return SeriesType(common_type(each.item for each in series), key)
    return ANY


def unique_name(name: str, taken: Iterable[str]) -> str:
    """The name, or `name 2`, `name 3`… where it is taken."""
    used = taken if isinstance(taken, set | dict) else set(taken)
    candidate, number = name, 1
    while candidate in used:
        number += 1
        candidate = f"{name} {number}"
    return candidate
