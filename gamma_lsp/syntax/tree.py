"""The lossless tree of one command, on parso's classes. Offsets are relative to the command.

Chains and runs of operators are flat, so a tree is only as deep as its brackets.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from parso.tree import BaseNode, Leaf

from gamma_lsp.syntax.source import Span


class Token(Leaf):
    """`type` is name, number, text, junk, missing or end; for a keyword or a sign it is its usual spelling."""

    __slots__ = ("closed", "meaning", "span", "type")
    parent: Branch | None

    def __init__(self, kind: str, value: str, offset: int, place: tuple[int, int], prefix: str = "") -> None:
        super().__init__(value, place, prefix)
        self.type = kind
        self.span = Span(offset, offset + len(value))
        self.meaning = value
        """A name or text without its quotes and escapes."""
        self.closed = True


class Branch(BaseNode):
    __slots__ = ("span",)
    children: list[Element]
    parent: Branch | None

    def __init__(self, children: list[Element]) -> None:
        super().__init__(children)
        self.span: Span = Span(children[0].span.start, children[-1].span.end)

    def token(self, index: int) -> Token:
        child = self.children[index]
        assert isinstance(child, Token)
        return child


Element: TypeAlias = Token | Branch


class Chain(Branch):
    """`head.step.step`"""

    type = "chain"

    @property
    def head(self) -> Element:
        return self.children[0]

    @property
    def steps(self) -> list[Step]:
        return [child for child in self.children[1:] if isinstance(child, Step)]


class Step(Branch):
    """`.name(arguments)`, or one name of `.[hint:'a'.'b']` with the signs around it."""

    type = "step"

    def __init__(self, children: list[Element], name: Token) -> None:
        super().__init__(children)
        self.name = name
        self.call = children[-1] if isinstance(children[-1], Arguments) else None

    @property
    def arguments(self) -> list[Element]:
        return self.call.items if self.call else []


class Bracketed(Branch):
    """Items between brackets, with commas."""

    @property
    def items(self) -> list[Element]:
        return [child for child in self.children[1:-1] if child.type not in (",", "skipped")]


class Arguments(Bracketed):
    type = "arguments"


class ListOf(Bracketed):
    type = "list"


class Group(Bracketed):
    """`(term)`"""

    type = "group"


class Named(Branch):
    """`name=value`"""

    type = "named"


class Function(Branch):
    """`fun name -> body`"""

    type = "function"


class If(Branch):
    """`if a then b else c`"""

    type = "conditional"


class Unary(Branch):
    type = "unary"


class Binary(Branch):
    """Operands with operators of one precedence between them, applied from the left."""

    type = "binary"


class Skipped(Branch):
    """Tokens that fit nowhere."""

    type = "skipped"


@dataclass(frozen=True)
class Mistake:
    span: Span
    code: str
    message: str


class Command(Branch):
    """`let name = term`, a term, `label:`, or nothing; then an optional `;` and the end token."""

    type = "command"

    def __init__(
        self, children: list[Element], name: Token | None, term: Element | None, mistake: Mistake | None
    ) -> None:
        super().__init__(children)
        self.name, self.term, self.mistake = name, term, mistake
        self.is_label = name is not None and term is None
        self.defines = name.meaning if name is not None and name.type == "name" and term is not None else None
        self.lone_name = term.meaning if name is None and isinstance(term, Token) and term.type == "name" else None
        """The name, where the command is nothing else and so may be the use of a block."""
        self.tokens = list(tokens_of(self))
        content = [token for token in self.tokens if token.value and token.type != ";"]
        self.span = Span(content[0].span.start, content[-1].span.end) if content else Span(0, 0)
        self.mentions = tuple({token.meaning: None for token in self.tokens if is_reference(token)})


def tokens_of(element: Element) -> Iterator[Token]:
    return (each for each in walk(element) if isinstance(each, Token))


def walk(element: Element) -> Iterator[Element]:
    """The element and all below it, in the order of the text."""
    stack = [element]
    while stack:
        each = stack.pop()
        yield each
        if isinstance(each, Branch):
            stack.extend(reversed(each.children))


def ancestors(element: Element) -> Iterator[Branch]:
    parent = element.parent
    while parent is not None:
        yield parent
        parent = parent.parent


def is_reference(token: Token) -> bool:
    """Whether the token is a name that stands for a value, rather than one being defined or a member."""
    parent = token.parent
    if token.type != "name" or isinstance(parent, Step | Skipped):
        return False
    if isinstance(parent, Command):
        return token is parent.term
    return token is parent.children[-1] if isinstance(parent, Named | Function) else True


def value_of(argument: Element) -> Element:
    return argument.children[-1] if isinstance(argument, Named) else argument
