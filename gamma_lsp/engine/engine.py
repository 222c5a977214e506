"""Types and previews over the graph, each cached by node. Any thread may ask for any node."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Generator, Hashable
from typing import Any, TypeAlias, TypeVar

from gamma_lsp.engine.cache import Cache, Entry, Task
from gamma_lsp.engine.checker import UNFINISHED, Checker, Typing
from gamma_lsp.engine.evaluator import evaluate, next_dependency
from gamma_lsp.graph.nodes import Kind, Node
from gamma_lsp.model.members import Catalogue
from gamma_lsp.model.problems import Failure
from gamma_lsp.model.types import Type
from gamma_lsp.model.values import size_of
from gamma_lsp.model.work import current_work

T = TypeVar("T")
Rule: TypeAlias = Generator[Node, Entry[Any], Entry[Any]]
"""Yields each dependency that it needs, is sent that one's entry, and returns its own."""


class Engine:
    def __init__(self, catalogue: Catalogue, budget: int) -> None:
        self.catalogue = catalogue
        self.cache = Cache(budget, catalogue)
        self.operations: Counter[str] = Counter()
        """How many nodes were evaluated, by the member's name."""
        self.checker = Checker(catalogue, self.require, self._count)

    def typing(self, node: Node) -> Typing:
        return self.typed(node).result

    def known_type(self, node: Node) -> Type | None:
        """The node's type if it has been worked out, without waiting for any data."""
        entry = self.cache.get(("type", node))
        return entry.result.type if entry and not entry.result.failure else None

    def value(self, node: Node) -> Any:
        """A value, a `Failure`, or for an open node a `Term`."""
        return self.evaluated(node).result

    def require(self, node: Node) -> Any:
        value = self.value(node)
        if isinstance(value, Failure):
            raise value.error()
        return value

    def typed(self, node: Node) -> Entry[Typing]:
        return self._force("type", node, self._type_rule)

    def evaluated(self, node: Node) -> Entry[Any]:
        return self._force("value", node, self._value_rule)

    def derived(
        self, node: Node, key: Hashable, compute: Callable[[], T], weigh: Callable[[T], int] = size_of
    ) -> T | Failure:
        """Something worked out from a node's type or value, such as its summary, cached beside them."""

        def guarded() -> T | Failure:
            try:
                return compute()
            except Exception as error:
                return Failure.of(error, node)

        entry: Entry[T | Failure] = self.cache.get((key, node)) or self.cache.compute(
            (key, node), node, guarded, weigh=lambda result: 0 if isinstance(result, Failure) else weigh(result)
        )
        return _used(entry).result

    def _force(self, table: str, node: Node, rule: Callable[[Node], Rule]) -> Entry[Any]:
        """Run rules with a stack of our own, since chains can be thousands of nodes deep."""
        entry = self.cache.get((table, node))
        stack = [] if entry else [rule(node)]
        while stack:
            try:
                wanted = stack[-1].send(entry) if entry else next(stack[-1])
            except StopIteration as finished:
                entry = finished.value
                stack.pop()
            else:
                entry = self.cache.get((table, wanted))
                if entry is None:
                    stack.append(rule(wanted))
        assert entry is not None
        return _used(entry)

    def _type_rule(self, node: Node) -> Rule:
        basis = []
        for dep in node.deps:
            basis.append((yield dep))
        return self.cache.compute(
            ("type", node),
            node,
            lambda: self.checker.check(node, [entry.result for entry in basis]),
            basis,
            weigh=lambda typing: sum(map(size_of, typing.value)),
        )

    def _value_rule(self, node: Node) -> Rule:
        typed = self.typed(node)
        typing = typed.result
        failure = typing.failure or (Failure(UNFINISHED, None) if node.broken else None)
        basis, needed, values = [typed], [], list[Any]()
        while not failure and (place := next_dependency(node, typing, values)) is not None:
            needed.append(node.deps[place])
            basis.append(entry := (yield node.deps[place]))
            values.append(entry.result)

        def compute() -> Any:
            if failure:
                return failure
            if not node.free and not typing.value and not any(isinstance(value, Failure) for value in values):
                self._count(node)
            return evaluate(self.catalogue, node, typing, values, [self.typing(dep).type for dep in needed])

        return self.cache.compute(("value", node), node, compute, basis, tuple(needed))

    def _count(self, node: Node) -> None:
        if node.kind in (Kind.MEMBER, Kind.OPERATOR):
            self.operations[node.label] += 1


def _used(entry: Entry[T]) -> Entry[T]:
    """Whatever is being computed now depends on all that this entry does."""
    work = current_work()
    if entry.inputs and isinstance(work, Task):
        work.depend(entry.inputs)
    return entry
