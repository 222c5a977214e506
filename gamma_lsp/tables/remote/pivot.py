"""The Gamma's pivot service: a plan as a query such as `filter(and,Year eq '2016')$take(5)`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from gamma_lsp.model.cells import Cell, iso_or_text
from gamma_lsp.model.problems import GammaError
from gamma_lsp.model.types import BOOL, DATE, NUMBER, TEXT, Column, Columns
from gamma_lsp.model.values import Records
from gamma_lsp.model.work import current_work
from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.plan import Expr, Lit, Op, Plan, Ref, Unsupported
from gamma_lsp.tables.remote.engine import Remote
from gamma_lsp.tables.remote.json_cells import json_cell

_TYPES = {"string": TEXT, "number": NUMBER, "bool": BOOL, "date": DATE}
_COMPARISONS = {"same": "eq", "<": "lte", ">": "gte"}
"""The protocol's `lte` and `gte` are strict."""
_MEASURES = {"count_distinct": "count-dist", "concatenate": "concat-vals", "sum": "sum", "average": "mean"}


class _Query(NamedTuple):
    steps: tuple[str, ...]
    fields: list[str]
    """What the service calls each column of the plan."""
    last: str | None = None
    """`series` or `range`, which end a query and give no records."""


class Pivot(Remote):
    lists_values = True

    def __init__(self, title: str, ask: Callable[[str, bool], Any]) -> None:
        """`ask` takes a query and whether its first rows suffice, and gives the reply."""
        self.title, self._ask = title, ask

    def scan(self) -> plans.Scan:
        metadata = self._ask("metadata", False)
        if not (isinstance(metadata, dict) and metadata and all(isinstance(of, str) for of in metadata.values())):
            raise self._garbled("an object of column types")
        columns = Columns(Column(name, _TYPES.get(of, TEXT)) for name, of in metadata.items())
        return plans.Scan(columns, self, (), [plans.Field(name) for name in metadata], None, None)

    def query(self, plan: Plan) -> str:
        steps, fields, last = _translate(plan)
        return "$".join((*steps, _step(last, *map(_word, fields))) if last else steps)

    def rows(self, plan: Plan, most: int | None = None) -> Iterator[Sequence[Cell]]:
        return iter(self._fetch(plan, preview=False))

    def count(self, plan: Plan) -> int:
        """Not every service can count. Then the rows have to be fetched, with the first few on show meanwhile."""
        with suppress(GammaError, ValueError, TypeError, KeyError):
            [record] = self._ask("$".join((*_translate(plan).steps, "groupby(count-all)")), False)
            return int(record["count"])
        with suppress(GammaError):
            current_work().provisional = Records(plan.columns, self._fetch(plan, preview=True))
        raise Unsupported("counting")

    def _fetch(self, plan: Plan, preview: bool) -> list[list[Cell]]:
        _, fields, last = _translate(plan)
        reply = self._ask(self.query(plan), preview)
        if not isinstance(reply, list):
            raise self._garbled("a list")
        try:
            if not last and reply and (absent := [name for name in fields if all(name not in each for each in reply)]):
                raise ValueError(f"no “{absent[0]}”")
            rows = (
                [each] if last == "range" else each if last else [each.get(name) for name in fields] for each in reply
            )
            return [[json_cell(cell, of) for cell, (_, of) in zip(row, plan.columns, strict=True)] for row in rows]
        except (ValueError, TypeError, AttributeError) as error:
            raise self._garbled(f"rows of its own columns ({error})") from None

    def _garbled(self, expected: str) -> GammaError:
        current_work().forget_replies()
        return GammaError(f"{self.title} did not answer with {expected}.", "bad-reply")


def _word(cell: Cell) -> str:
    text = iso_or_text(cell)
    if re.search(r"['\\$]", text):  # Services do not agree on how these are escaped.
        raise Unsupported("a quote or a dollar sign")
    return text if re.fullmatch("[A-Za-z][A-Za-z0-9]*", text) else f"'{text}'"


def _step(name: str, *arguments: str) -> str:
    return f"{name}({','.join(arguments)})"


def _translate(plan: Plan) -> _Query:
    if isinstance(plan, plans.Scan):
        return _Query((), [field.name for field in plan.fields])
    if len(plan.inputs) != 1:
        raise Unsupported("several tables")
    steps, fields, _ = source = _translate(plan.inputs[0])
    if isinstance(plan, plans.Slice):
        paging = [f"skip({plan.offset})"] * bool(plan.offset) + [f"take({plan.limit})"] * (plan.limit is not None)
        return source._replace(steps=(*steps, *paging))
    if isinstance(plan, plans.Filter):
        word, conditions = _conditions(plan.condition, fields)
        return source._replace(steps=(*steps, _step("filter", word, *conditions)))
    if isinstance(plan, plans.Sort) and len(plan.keys) == 1 and not any(step.startswith("sort(") for step in steps):
        [(key, descending)] = plan.keys
        return source._replace(steps=(*steps, f"sort({_field(key, fields)} {'desc' if descending else 'asc'})"))
    if isinstance(plan, plans.Project):
        kept = [fields[value.place] for value in plan.values if isinstance(value, Ref)]
        if len(kept) < len(plan.values):
            raise Unsupported("a computed column")
        if plan.columns.names == ["key", "value"]:
            return _Query(steps, kept, "series")
        dropped = [_word(name) for name in dict.fromkeys(fields) if name not in kept]
        return _Query((*steps, _step("drop", *dropped)) if dropped else steps, kept)
    if isinstance(plan, plans.Aggregate) and plan.keys:
        return _grouping(plan, steps, fields)
    raise Unsupported("a step that the protocol lacks")


def _grouping(plan: plans.Aggregate, steps: tuple[str, ...], fields: list[str]) -> _Query:
    names = [fields[key] for key in plan.keys]
    if plan.facts.get("listing"):
        return _Query(steps, names, "range")
    arguments = [*(f"by {_word(name)}" for name in names), "key"]
    for function, value in plan.measures:
        if function == "count_all":
            arguments.append("count-all")
            names.append("count")
        elif function in _MEASURES and isinstance(value, Ref):
            arguments.append(f"{_MEASURES[function]} {_field(value, fields)}")
            names.append(fields[value.place])
        else:
            raise Unsupported(function)
    if len(set(names)) < len(names):
        raise Unsupported("two results of one name")
    return _Query((*steps, _step("groupby", *arguments)), names)


def _field(value: Expr, fields: list[str]) -> str:
    if not isinstance(value, Ref):
        raise Unsupported("a computed value")
    return _word(fields[value.place])


def _conditions(condition: Expr, fields: list[str], within: str | None = None) -> tuple[str, list[str]]:
    match condition:
        case Op("and", (Op(">=", (Ref() as one, Lit(low))), Op("<=", (other, Lit(high))))) if one == other:
            text = f"{_field(one, fields)} in {_word(f'{iso_or_text(low)},{iso_or_text(high)}')}"
        case Op("and" | "or" as word, sides) if within in (None, word):
            return word, [text for side in sides for text in _conditions(side, fields, word)[1]]
        case Op(name, (column, Lit(value))) if name in _COMPARISONS and value is not None:
            text = f"{_field(column, fields)} {_COMPARISONS[name]} {_word(value)}"
        case Op("not", (Op("same", (column, Lit(value))),)):
            text = f"{_field(column, fields)} neq {_word(value)}"
        case Op("contains", (Op("lower", (column,)), Lit(str(value)))) if value == value.lower():
            text = f"{_field(column, fields)} like {_word(value)}"
        case _:
            raise Unsupported("a condition that the protocol lacks")
    return "and", [text]
