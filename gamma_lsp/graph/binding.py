"""Binds one command's tree to the graph (figure 5), and remembers which text gave which node."""

from __future__ import annotations

import math
from collections.abc import Mapping
from pathlib import Path

from gamma_lsp.graph.nodes import Graph, Kind, Node
from gamma_lsp.syntax import tree
from gamma_lsp.syntax.tree import Element, Token

_EXACT = 2**53


def key_of(command: tree.Command, variables: Mapping[str | None, Node]) -> tuple[object, ...]:
    """All that the command's binding depends on."""
    return (command, *map(variables.get, command.mentions))


class Binding:
    """A command under the variables in force where it runs."""

    __slots__ = ("command", "key", "node", "nodes", "sites")

    def __init__(self, command: tree.Command, graph: Graph, variables: Mapping[str | None, Node], folder: Path) -> None:
        self.command = command
        self.key = key_of(command, variables)
        self.nodes: dict[Element, Node] = {}
        """The node of each term. A step, or an operator's token, has the node of everything up to it."""
        self.sites: dict[Node, Element] = {}
        """The nodes that this command spells out, rather than takes from a `let`, each with its first place."""
        node = _Binder(self, graph, variables, folder).term(command.term) if command.term else None
        if node is None or command.mistake:
            node = graph.node(Kind.BROKEN, deps=(node,) if node else ())
        self.node = node


class _Binder:
    def __init__(self, binding: Binding, graph: Graph, variables: Mapping[str | None, Node], folder: Path) -> None:
        self.binding, self.graph, self.variables, self.folder = binding, graph, variables, folder
        self.parameters: dict[str, Node] = {}

    def term(self, element: Element) -> Node:
        node = self.binding.nodes[element] = self._term(element)
        return node

    def _term(self, element: Element) -> Node:
        match element:
            case Token(type="name", meaning=name):
                known = self.parameters.get(name) or self.variables.get(name)
                return known or self.make(element, Kind.GLOBAL, name, details=(self.folder,))
            case Token(type="number") if math.isfinite(number := float(element.value)):
                return self.make(element, Kind.LITERAL, int(number) if number % 1 == 0 and number < _EXACT else number)
            case Token(type="text", closed=True):
                return self.make(element, Kind.LITERAL, element.meaning)
            case Token(type="true" | "false"):
                return self.make(element, Kind.LITERAL, element.type == "true")
            case tree.Chain():
                node = self.term(element.head)
                for step in element.steps:
                    node = self.binding.nodes[step] = self.step(node, step)
                return node
            case tree.Binary(children=children):
                node = self.term(children[0])
                for sign, operand in zip(children[1::2], children[2::2], strict=True):
                    node = self.make(sign, Kind.OPERATOR, sign.type, (node, self.term(operand)))
                    self.binding.nodes[sign] = node
                return node
            case tree.Unary(children=[sign, operand]):
                return self.make(sign, Kind.OPERATOR, "negate" if sign.type == "-" else "not", (self.term(operand),))
            case tree.Group(items=[inner]):
                return self.term(inner)
            case tree.ListOf():
                return self.make(element, Kind.LIST, None, tuple(self.term(item) for item in element.items))
            case tree.If():
                return self.make(element, Kind.IF, None, tuple(self.term(part) for part in element.children[1::2]))
        return self.graph.node(Kind.BROKEN)

    def step(self, receiver: Node, step: tree.Step) -> Node:
        if step.name.type == "missing":
            return self.graph.node(Kind.BROKEN)
        member = step.name.meaning
        names, deps = [], [receiver]
        for place, argument in enumerate(step.arguments):
            name = argument.token(0).meaning if isinstance(argument, tree.Named) else None
            value = tree.value_of(argument)
            names.append(name)
            if isinstance(value, tree.Function):
                deps.append(self.function(value, receiver, (member, place if name is None else name)))
            else:
                deps.append(self.term(value))
        return self.make(step, Kind.MEMBER, member, tuple(deps), tuple(names))

    def function(self, function: tree.Function, receiver: Node, call_site: tuple[str, str | int]) -> Node:
        name = function.token(1)
        variable = self.binding.nodes[name] = self.make(name, Kind.VARIABLE, name.meaning, (receiver,), call_site)
        outer, self.parameters = self.parameters, {**self.parameters, name.meaning: variable}
        body = self.term(function.children[-1])
        self.parameters = outer
        node = self.binding.nodes[function] = self.make(function, Kind.FUNCTION, None, (variable, body))
        return node

    def make(
        self, site: Element, kind: Kind, label: object, deps: tuple[Node, ...] = (), details: tuple[object, ...] = ()
    ) -> Node:
        node = self.graph.node(kind, label, deps, details)
        self.binding.sites.setdefault(node, site)
        return node
