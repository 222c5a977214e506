"""The members that every cell has."""

from __future__ import annotations

from typing import Any

from gamma_lsp.model.members import Library, Parameter, Provider
from gamma_lsp.model.types import BOOL, Type

NOTHING = Provider()
CELLS = Library("cell")


def example_of(cell: Type) -> str:
    """A value of this type, as a script writes it."""
    return {"text": '""', "bool": "false", "date": "date.date(2020, 1, 1)"}.get(cell.kind, "0")


@CELLS.member("isMissing", BOOL, takes_missing=True, operation="missing")
def is_missing(cell: Any) -> bool:
    """Whether there is no value here."""
    return cell is None


@CELLS.member(
    "orElse",
    lambda call: call.receiver,
    Parameter("value", lambda receiver: receiver, example_of),
    takes_missing=True,
    operation="or_else",
)
def or_else(cell: Any, value: Any) -> Any:
    """This, or `value` where this is missing."""
    return value if cell is None else cell
