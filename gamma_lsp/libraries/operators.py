"""The operators, each as a member of its first operand."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

from gamma_lsp.libraries import numbers
from gamma_lsp.model.cells import order_key
from gamma_lsp.model.members import Call, Member, Parameter
from gamma_lsp.model.problems import GammaError
from gamma_lsp.model.types import ANY, BOOL, DATE, NUMBER, TEXT, Type

MAX_TEXT = 10_000_000

Rules = dict[tuple[Type, ...], Type]

_ARITHMETIC: Rules = {(NUMBER, NUMBER): NUMBER}
_ORDERED: Rules = {(each, each): BOOL for each in (NUMBER, TEXT, DATE)}
_EQUAL: Rules = _ORDERED | {(BOOL, BOOL): BOOL}
_ADVICE = {
    frozenset({TEXT, NUMBER}): ' Use .toNumber to read a text as a number, or .format("0") for the other way.',
    frozenset(
        {TEXT, DATE}
    ): ' Write a date as date.date(2020, 1, 31), or turn it into text with .format("yyyy-mm-dd").',
}


def _operator(sign: str, doc: str, rules: Rules, run: Callable[..., Any], **options: Any) -> Member:
    def result(call: Call) -> Type:
        operands = (call.receiver, *call.types.values())
        for accepted, outcome in rules.items():
            if all(actual is ANY or actual is expected for actual, expected in zip(operands, accepted, strict=True)):
                return outcome
        shown = "-" if sign == "negate" else sign
        message = f"“{shown}” does not work on {' and '.join(each.phrase for each in operands)}."
        advice = next(
            (text for kinds, text in _ADVICE.items() if list(kinds) in (list(operands), list(operands[::-1]))), ""
        )
        raise GammaError(message + advice, "wrong-type")

    parameters = (Parameter("right side", ANY),) * (len(next(iter(rules))) - 1)
    return Member(sign, doc, run, result, parameters, operation=sign, **options)


def check_text_length(length: int) -> None:
    if length > MAX_TEXT:
        raise GammaError(f"This would make a text of {length:,} characters; the limit is {MAX_TEXT:,}.", "limit")


def _add(left: Any, right: Any) -> Any:
    if isinstance(left, str):
        check_text_length(len(left) + len(right))
        return left + right
    if isinstance(left, datetime) or isinstance(right, datetime):
        date, days = (left, right) if isinstance(left, datetime) else (right, left)
        try:
            return date + timedelta(seconds=math.floor(float(days) * 86400 + 0.5))
        except OverflowError:
            return None
    return float(left) + right


def _subtract(left: Any, right: Any) -> Any:
    if isinstance(right, datetime):
        return float((left - right) // timedelta(microseconds=1)) / 86_400_000_000
    return _add(left, -right)


def _and(left: bool | None, right: bool | None) -> bool | None:
    return False if False in (left, right) else None if None in (left, right) else True


def _or(left: bool | None, right: bool | None) -> bool | None:
    return True if left or right else None if None in (left, right) else False


def _comparison(sign: str, words: str, compare: Callable[[Any, Any], bool]) -> Member:
    doc = f"Whether the left side is {words} the right. Texts compare as they sort."
    return _operator(sign, doc, _ORDERED, lambda left, right: compare(order_key(left), order_key(right)))


OPERATORS = {
    member.name: member
    for member in (
        _operator(
            "+",
            "Adds numbers, joins texts, or moves a date on by some days.",
            _ARITHMETIC | {(TEXT, TEXT): TEXT, (DATE, NUMBER): DATE, (NUMBER, DATE): DATE},
            _add,
        ),
        _operator(
            "-",
            "Subtracts numbers, moves a date back by some days, or gives the days between two dates.",
            _ARITHMETIC | {(DATE, NUMBER): DATE, (DATE, DATE): NUMBER},
            _subtract,
        ),
        _operator("*", "Multiplies.", _ARITHMETIC, numbers.multiply),
        _operator("/", "Divides. Dividing by zero gives missing.", _ARITHMETIC, numbers.divide),
        _operator(
            "%", "The remainder, with the divisor's sign.", _ARITHMETIC, lambda a, b: float(a) % b if b else None
        ),
        _operator("^", "Raises to a power.", _ARITHMETIC, numbers.power),
        _operator("negate", "Changes the sign.", {(NUMBER,): NUMBER}, operator.neg),
        _operator(
            "=", "Whether both sides are the same. Missing equals missing.", _EQUAL, operator.eq, takes_missing=True
        ),
        _operator("<>", "Whether the two sides differ.", _EQUAL, operator.ne, takes_missing=True),
        _comparison("<", "less than", operator.lt),
        _comparison("<=", "at most", operator.le),
        _comparison(">", "greater than", operator.gt),
        _comparison(">=", "at least", operator.ge),
        _operator("not", "Turns true into false, and false into true.", {(BOOL,): BOOL}, operator.not_),
        _operator("and", "Whether both are true.", {(BOOL, BOOL): BOOL}, _and, takes_missing=True, decided_by=False),
        _operator("or", "Whether either is true.", {(BOOL, BOOL): BOOL}, _or, takes_missing=True, decided_by=True),
    )
}
