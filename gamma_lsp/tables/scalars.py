"""Every operation on cells, by the name that its member gives."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from gamma_lsp.model.types import BOOL, TEXT
from gamma_lsp.tables.cells import dates, numbers, texts
from gamma_lsp.tables.cells.expressions import (
    Operations,
    as_text,
    choose,
    equal,
    op,
)
from gamma_lsp.tables.plan import Expr, Op, Unsupported

_HEAVY = 40
_LINEAR = ("+", "-", "*", "negate", "and", "or", "not", "or_else", "=", "<>")
"""These spell each operand out once."""
_REPEATS = {
    "mod": 5,
    "finite": 2,
    "sqrt": 2,
    "ln": 2,
    "log10": 2,
    "nonzero": 2,
    "add_days": 2,
    "whole_between": 3,
    "truncate": 3,
    "title_case": 3,
}


def build(operation: str, arguments: Sequence[Expr]) -> Expr:
    """Most operations spell an operand out several times, so a long one is given a name first."""
    if operation not in _OPERATIONS:
        raise Unsupported(operation)
    heavy = [] if operation in _LINEAR else [n for n, each in enumerate(arguments) if spelled_size(each) > _HEAVY]
    named = [op(f"named{place}", each.type) if place in heavy else each for place, each in enumerate(arguments)]
    result = _OPERATIONS[operation](*named)
    for place in heavy:
        result = op(f"let{place}", result.type, arguments[place], result)
    return result


def spelled_size(expression: Expr) -> int:
    """Roughly how many operations its SQL has."""
    if not isinstance(expression, Op):
        return 1
    if expression.name == "in":  # Its constants are a flat list.
        return 1 + spelled_size(expression.arguments[0])
    return 1 + _REPEATS.get(expression.name, 1) * sum(map(spelled_size, expression.arguments))


def _compare(sign: str, left: Expr, right: Expr) -> Expr:
    if left.type != TEXT:
        return op(sign, BOOL, left, right)
    one, other = op("fold", TEXT, left), op("fold", TEXT, right)
    return choose(op("=", BOOL, one, other), op(sign, BOOL, op("exact", TEXT, left), right), op(sign, BOOL, one, other))


_OPERATIONS: Operations = {
    **numbers.OPERATIONS,
    **texts.OPERATIONS,
    **dates.OPERATIONS,
    "=": equal,
    "<>": lambda left, right: op("not", BOOL, equal(left, right)),
    **{sign: partial(_compare, sign) for sign in ("<", "<=", ">", ">=")},
    **{name: partial(op, name, BOOL) for name in ("and", "or", "not", "missing")},
    "or_else": lambda value, default: op("coalesce", value.type, value, default),
    "to_text": as_text,
}
