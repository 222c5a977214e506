"""The preview of one node, given the previews of its dependencies (figure 8).

A closed node gives a value. An open one gives a `Term`: the paper's delayed preview.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from gamma_lsp.engine import calls
from gamma_lsp.engine.checker import Typing
from gamma_lsp.graph.nodes import Kind, Node
from gamma_lsp.model import terms
from gamma_lsp.model.members import Catalogue
from gamma_lsp.model.problems import Failure, Problem
from gamma_lsp.model.types import ANY, CELL_KINDS, SeriesType, Type
from gamma_lsp.model.values import Series, type_of


def next_dependency(node: Node, typing: Typing, values: Sequence[Any]) -> int | None:
    """Which dependency to evaluate after those that gave `values`. Only `if`, `and` and `or` skip any."""
    if node.kind is Kind.VARIABLE or typing.value:
        return None
    if values and not node.free:
        if node.kind is Kind.IF:
            return 2 - values[0] if len(values) == 1 and isinstance(values[0], bool) else None
        if typing.member and typing.member.decided_by is not None and values[0] is typing.member.decided_by:
            return None
    return len(values) if len(values) < len(node.deps) else None


def evaluate(catalogue: Catalogue, node: Node, typing: Typing, values: Sequence[Any], types: Sequence[Type]) -> Any:
    """`values` and `types` belong to the dependencies that `next_dependency` asked for."""
    if typing.value:
        return typing.value[0]
    if node.kind is Kind.LITERAL:
        return node.label
    if not node.free and node.kind is not Kind.FUNCTION:
        failure = next((value for value in values if isinstance(value, Failure)), None)
        if failure:
            return failure
    try:
        if not node.free and node.kind is Kind.IF:
            return None if _pick(node, typing.type, values[0]) is None else values[1]
        if node.kind is Kind.OPERATOR and len(values) < len(node.deps):
            return values[0]
        lifted = [
            value if isinstance(value, terms.Term) else terms.Constant(of, frozenset(), value)
            for value, of in zip(values, types, strict=True)
        ]
        term = _term(catalogue, node, typing, lifted)
        return term if node.free else term.run({})
    except Exception as error:
        return Failure.of(error, node)


def _term(catalogue: Catalogue, node: Node, typing: Typing, operands: list[terms.Term]) -> terms.Term:
    of, free, member = typing.type, node.free, typing.member
    if node.kind is Kind.VARIABLE:
        return terms.Variable(of, free, node)
    if node.kind is Kind.FUNCTION:
        return terms.Lambda(of, free, node.deps[0], operands[1])
    if node.kind is Kind.IF:
        return terms.Choice(of, free, operands[0], (operands[1], operands[2]), partial(_pick, node, of))
    if isinstance(of, SeriesType) and node.kind is Kind.LIST:
        return terms.Apply(of, free, None, tuple(operands), partial(Series.of, item=of.item))
    if member is None or typing.late:
        lazy = member if member and member.decided_by is not None else None
        return terms.Apply(of, free, lazy, tuple(operands), partial(calls.invoke_late, catalogue, node))
    arranged = calls.arrange(member, typing.slots, operands, lambda value: terms.Constant(ANY, frozenset(), value))
    return terms.Apply(of, free, member, tuple(arranged), partial(calls.invoke, node, member, typing.slots, of))


def _pick(node: Node, result: Type, condition: Any) -> int | None:
    if isinstance(condition, bool):
        return 0 if condition else 1
    if condition is None and (result.kind in CELL_KINDS or result is ANY):
        return None
    found = "missing" if condition is None else type_of(condition).phrase
    raise Failure(Problem(f"“if” needs true or false, but this is {found}.", "wrong-type", argument=0), node).error()
