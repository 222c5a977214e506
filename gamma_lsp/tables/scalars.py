"""Gamma's operations on cells, built from the primitives that dialects spell.

Each gives exactly what the member of the same `operation` gives in Python, and none can fail.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial

from gamma_lsp.model import patterns
from gamma_lsp.model.cells import Cell
from gamma_lsp.model.types import BOOL, DATE, NUMBER, TEXT, Type
from gamma_lsp.model.values import type_of
from gamma_lsp.tables.plan import Expr, Lit, Op, Unsupported

NUDGE = 1 + 2**-51
"""Lifts a product such as 1.005 × 100, which falls just short of its half, onto it."""


_HEAVY = 40
_LINEAR = ("+", "-", "*", "negate", "and", "or", "not", "or_else", "=", "<>")
"""These spell each operand out once."""
_REPEATS = {"mod": 5, "finite": 2, "sqrt": 2, "ln": 2, "log10": 2, "nonzero": 2, "add_days": 2, "whole_between": 3}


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
    return 1 + _REPEATS.get(expression.name, 1) * sum(map(spelled_size, expression.arguments))


def lit(value: Cell) -> Lit:
    return Lit(value, type_of(value))


def op(name: str, result: Type, *arguments: Expr) -> Op:
    return Op(name, arguments, result)


def choose(condition: Expr, one: Expr, other: Expr | None = None) -> Expr:
    """`other`, or missing, unless the condition is true."""
    return op("case", one.type, condition, one, other or Lit(None, one.type))


def joined(word: str, conditions: Sequence[Expr]) -> Expr:
    """Conditions combined by `and` or `or`, as a shallow tree."""
    if len(conditions) == 1:
        return conditions[0]
    middle = len(conditions) // 2
    return op(word, BOOL, joined(word, conditions[:middle]), joined(word, conditions[middle:]))


def sort_keys(value: Expr) -> list[Expr]:
    return [op("fold", TEXT, value), op("exact", TEXT, value)] if value.type == TEXT else [value]


def as_text(value: Expr) -> Expr:
    return value if value.type == TEXT else op(f"{value.type.kind}_text", TEXT, value)


def equal(left: Expr, right: Expr) -> Expr:
    if isinstance(right, Lit) and right.value is None:
        return op("missing", BOOL, left)
    return op("same", BOOL, left, right)


def _real(value: Expr) -> Expr:
    return value if isinstance(value, Op) and value.name in ("finite", "real") else op("real", NUMBER, value)


def _unguarded(value: Expr) -> Expr:
    """For an operand that passes infinity on, so that one check at the end does for a whole sum."""
    return value.arguments[0] if isinstance(value, Op) and value.name == "finite" else _real(value)


def _finite(name: str, *arguments: Expr) -> Expr:
    return op("finite", NUMBER, op(name, NUMBER, *arguments))


def _nonzero(value: Expr) -> Expr:
    return _real(value) if isinstance(value, Lit) and value.value else op("nonzero", NUMBER, _real(value))


def _add(left: Expr, right: Expr) -> Expr:
    if left.type == TEXT:
        return op("concat", TEXT, left, right)
    if DATE in (left.type, right.type):
        date, days = (left, right) if left.type == DATE else (right, left)
        return op("add_days", DATE, date, _real(days))
    return _finite("+", _unguarded(left), _unguarded(right))


def _subtract(left: Expr, right: Expr) -> Expr:
    if left.type == DATE:
        return op("days_between", NUMBER, left, right) if right.type == DATE else _add(left, _negate(right))
    return _finite("-", _unguarded(left), _unguarded(right))


def _negate(value: Expr) -> Expr:
    return op("negate", NUMBER, _real(value))


def _divide(left: Expr, right: Expr) -> Expr:
    return _finite("/", _unguarded(left), _nonzero(right))


def _log(value: Expr, base: Expr) -> Expr:
    natural = op("ln", NUMBER, _real(value))
    if base == lit(10):
        return op("log10", NUMBER, _real(value))
    if not isinstance(base, Lit):
        raise Unsupported("a base that varies")
    return natural if base.value == math.e else _divide(natural, op("ln", NUMBER, _real(base)))


def _compare(sign: str, left: Expr, right: Expr) -> Expr:
    if left.type != TEXT:
        return op(sign, BOOL, left, right)
    one, other = op("fold", TEXT, left), op("fold", TEXT, right)
    return choose(op("=", BOOL, one, other), op(sign, BOOL, op("exact", TEXT, left), right), op(sign, BOOL, one, other))


def _extreme(sign: str, left: Expr, right: Expr) -> Expr:
    return op("if", NUMBER, op(sign, BOOL, left, right), _real(left), _real(right))


def _round(value: Expr, decimals: Expr) -> Expr:
    if not (isinstance(decimals, Lit) and isinstance(decimals.value, int) and abs(decimals.value) <= 22):
        raise Unsupported("decimals that vary")
    value = _real(value)
    if not decimals.value:
        return op("round", NUMBER, value)
    up, down = ("*", "/") if decimals.value > 0 else ("/", "*")
    scale = lit(10.0 ** abs(decimals.value))
    scaled = op(up, NUMBER, value, scale)
    rounded = op(down, NUMBER, op("round", NUMBER, op("*", NUMBER, scaled, lit(NUDGE))), scale)
    large = op(down, NUMBER, op("round", NUMBER, scaled), scale)
    size = op("abs", NUMBER, scaled)
    return choose(op("<", BOOL, size, lit(1e13)), rounded, choose(op("<", BOOL, size, lit(1e15)), large, value))


def _constant_text(pattern: Expr) -> str:
    if not (isinstance(pattern, Lit) and isinstance(pattern.value, str) and pattern.value):
        raise Unsupported("a pattern that varies")
    return pattern.value


def _format_date(date: Expr, pattern: Expr) -> Expr:
    pieces = patterns.date_pieces(_constant_text(pattern))
    if not pieces:
        raise Unsupported("an empty pattern")
    return op("strftime", TEXT, date, lit(patterns.strftime_text(pieces)))


def _to_date(text: Expr, pattern: Expr) -> Expr:
    pieces = patterns.date_pieces(_constant_text(pattern))
    letters = [piece[-1].lower().replace("b", "m").replace("i", "h") for piece in pieces if len(piece) > 1]
    if sorted(letters) not in (list("dmy"), list("dhmmy"), list("dhmmsy")) or {"%I", "%-I"} & set(pieces):
        raise Unsupported("an unusual pattern")
    text = _trim(text)
    matches = op("matches", BOOL, text, lit(patterns.date_regex(pieces)))
    return choose(matches, op("strptime", DATE, text, lit(patterns.strftime_text(pieces))))


def _format_number(value: Expr, pattern: Expr) -> Expr:
    shape = patterns.number_pattern(_constant_text(pattern))
    if shape.grouped and shape.whole_digits > 1:
        raise Unsupported("padding with separators")
    scaled = _finite("*", _real(value), lit(float(shape.scale)))
    rounded = _round(scaled, lit(shape.decimals))
    width = "," if shape.grouped else f"0{shape.whole_digits + shape.decimals + bool(shape.decimals)}"
    digits: Expr = op("format", TEXT, lit(f"{{:{width}.{shape.decimals}f}}"), op("abs", NUMBER, rounded))
    if shape.optional_decimals:
        for unwanted in (f"0{{1,{shape.optional_decimals}}}$", r"\.$"):
            digits = op("remove", TEXT, digits, lit(unwanted))
    sign = choose(op("<", BOOL, rounded, lit(0)), lit("-" + shape.prefix), lit(shape.prefix))
    concat = partial(op, "concat", TEXT)
    is_huge = op(">=", BOOL, op("abs", NUMBER, scaled), lit(patterns.LONGEST_FORMATTED))
    return concat(choose(is_huge, concat(lit(shape.prefix), as_text(scaled)), concat(sign, digits)), lit(shape.suffix))


def _trim(text: Expr) -> Expr:
    return op("trim", TEXT, text, lit(patterns.SPACES))


def _to_number(text: Expr) -> Expr:
    text = _trim(text)
    parsed = _finite("parse_number", op("replace", TEXT, text, lit(","), lit("")))
    return choose(op("matches", BOOL, text, lit(patterns.NUMBER_TEXT)), parsed)


def _make_date(*parts: Expr) -> Expr:
    parts += (lit(0),) * (6 - len(parts))
    limits = ((1, 9999), (1, 12), (1, 31), (0, 23), (0, 59), (0, 59))
    sound = [
        op("whole_between", BOOL, part, lit(low), lit(high)) for part, (low, high) in zip(parts, limits, strict=True)
    ]
    return choose(joined("and", sound), op("make_date", DATE, *parts))


_OPERATIONS: dict[str, Callable[..., Expr]] = {
    "+": _add,
    "-": _subtract,
    "*": lambda left, right: _finite("*", _unguarded(left), _unguarded(right)),
    "/": _divide,
    "%": lambda left, right: op("mod", NUMBER, _real(left), _nonzero(right)),
    "^": lambda left, right: _finite("pow", _real(left), _real(right)),
    "negate": _negate,
    "=": equal,
    "<>": lambda left, right: op("not", BOOL, equal(left, right)),
    **{sign: partial(_compare, sign) for sign in ("<", "<=", ">", ">=")},
    **{name: partial(op, name, BOOL) for name in ("and", "or", "not", "missing", "contains", "starts", "ends")},
    **{name: lambda value, name=name: op(name, NUMBER, _real(value)) for name in ("sqrt", "abs", "floor", "ceil")},
    **{name: partial(op, name, NUMBER) for name in ("length", "year", "month", "day", "weekday")},
    **{name: partial(op, name, TEXT) for name in ("upper", "lower", "replace")},
    "log": _log,
    "min": partial(_extreme, "<"),
    "max": partial(_extreme, ">"),
    "round": _round,
    "trim": _trim,
    "or_else": lambda value, default: op("coalesce", value.type, value, default),
    "format_date": _format_date,
    "format_number": _format_number,
    "to_date": _to_date,
    "to_number": _to_number,
    "make_date": _make_date,
}
