"""`expect`: facts about the data that a check should hold a script to."""

from __future__ import annotations

from typing import Any

from gamma_lsp.model.cells import cell_text
from gamma_lsp.model.members import Library, Parameter
from gamma_lsp.model.problems import GammaError, counted
from gamma_lsp.model.types import ANY, BOOL, CELL_KINDS, TEXT
from gamma_lsp.model.values import Picture, Row, Series, Table, type_of

EXPECT = Library("expect")


@EXPECT.member(
    "that",
    BOOL,
    Parameter("condition", BOOL, "true"),
    Parameter("message", TEXT, '"What went wrong"'),
    takes_missing=True,
)
def that(_: object, condition: bool | None, message: str | None) -> bool:
    """True, or a failure with the message unless the condition is true."""
    if not condition:
        raise GammaError(message or "An expectation failed.", "expectation")
    return True


@EXPECT.member("equal", BOOL, Parameter("actual", ANY, "1"), Parameter("expected", ANY, "1"), takes_missing=True)
def equal(_: object, actual: Any, expected: Any) -> bool:
    """True, or a failure that shows the first difference. Numbers must agree to 15 digits."""
    if difference := _difference(actual, expected):
        raise GammaError(f"Expected {difference}.", "expectation")
    return True


def _shown(value: Any) -> str:
    if value is None:
        return "missing"
    return (
        f'"{value}"'
        if isinstance(value, str)
        else cell_text(value)
        if type_of(value).kind in CELL_KINDS
        else type_of(value).phrase
    )


def _difference(actual: Any, expected: Any, where: str = "") -> str | None:
    if _shown(actual) != _shown(expected) and not (isinstance(actual, Series) and isinstance(expected, Series)):
        return f"{_shown(expected)}{where}, but found {_shown(actual)}"
    parts: Any = ()
    if isinstance(actual, Table | Row) and actual.columns.names != expected.columns.names:
        return f"the columns {', '.join(expected.columns.names)}{where}, but found {', '.join(actual.columns.names)}"
    if isinstance(actual, Table | Series) and actual.count() != expected.count():
        size = counted(expected.count(), "row" if isinstance(actual, Table) else "value")
        return f"{size}{where}, but found {actual.count():,}"
    if isinstance(actual, Row):
        parts = zip(
            actual.cells, expected.cells, (f" in “{name}”{where}" for name in actual.columns.names), strict=True
        )
    elif isinstance(actual, Table):
        rows = enumerate(zip(actual.rows(), expected.rows(), strict=True), 1)
        parts = (
            (Row(actual.columns, one), Row(actual.columns, other), f" of row {number:,}{where}")
            for number, (one, other) in rows
            if repr(one) != repr(other)
        )
    elif isinstance(actual, Series):
        sides = zip(("key", "value"), actual.whole(), expected.whole(), strict=True)
        parts = (
            (one, other, f" as {name} {number:,}{where}")
            for name, ours, theirs in sides
            for number, (one, other) in enumerate(zip(ours, theirs, strict=True), 1)
        )
    elif isinstance(actual, Picture):
        return (
            None
            if (actual.image.size, actual.image.tobytes()) == (expected.image.size, expected.image.tobytes())
            else f"the same picture{where}, but they differ"
        )
    elif type_of(actual).kind not in (*CELL_KINDS, "any") and actual is not expected:
        raise GammaError(f"There is no way to compare {type_of(actual).phrase}.", "wrong-type")
    return next(filter(None, (_difference(*part) for part in parts)), None)
