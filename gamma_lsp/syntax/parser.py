"""Recursive descent over one command. Any text parses; only the first mistake is reported."""

from __future__ import annotations

import math
from collections.abc import Callable

from gamma_lsp.syntax import tree
from gamma_lsp.syntax.lexer import KEYWORDS, tokenize
from gamma_lsp.syntax.source import Span
from gamma_lsp.syntax.tree import Element, Mistake, Token

MAX_NESTING = 200
PRECEDENCE = {"or": 1, "and": 2, "+": 5, "-": 5, "*": 6, "/": 6, "%": 6, "^": 8} | dict.fromkeys(
    ("=", "<>", "<", "<=", ">", ">="), 4
)
PREFIX_PRECEDENCE = {"not": 3, "-": 7}

_ENDS = frozenset({"end", ";"})
_ATOMS = frozenset({"name", "number", "text", "true", "false"})
_STARTS = _ATOMS | {"(", "[", "if", "fun", "not", "-"}
_JUNK_ADVICE = {
    **dict.fromkeys("“”„", 'Use straight double quotes (") around a text.'),
    **dict.fromkeys("‘’`´", "Use straight single quotes (') around a name."),
    "#": "A comment starts with //.",
    "&": "Write “and” to combine conditions, or + to join texts.",
    "|": "Write “or” to combine conditions.",
    "!": "Write “not” to turn a condition round.",
}


def parse_command(text: str) -> tree.Command:
    return _Parser(tokenize(text)).command()


class _Parser:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.index = 0
        self.depth = 0
        self.mistake: Mistake | None = None

    def command(self) -> tree.Command:
        children: list[Element] = []
        name = term = None
        if self.next.type == "name" and self.peek(1).type == ":":
            name = self.take()
            children += [name, self.take()]
        elif self.next.type == "let":
            children.append(self.take())
            name = self.new_name("“let” needs a name, as in: let total = 1 + 2")
            children += [name, self.expect("=", "An “=” and a value should follow this name.")]
            children.append(term := self.term())
        elif self.next.type not in _ENDS:
            children.append(term := self.term())
        children += self.skip_until(_ENDS)
        children += self.tokens[self.index :]
        return tree.Command(children, name, term, self.mistake)

    def term(self, tightness: int = 0) -> Element:
        if self.depth >= MAX_NESTING:
            self.complain(self.next.span, "nesting", f"This is nested more than {MAX_NESTING} levels deep.")
            return next(iter(self.skip_until(_ENDS)), self.missing())
        self.depth += 1
        left = self.operand()
        while (level := PRECEDENCE.get(self.next.type, 0)) > tightness:
            children = [left]
            while PRECEDENCE.get(self.next.type) == level:
                operator = self.take()
                children += [operator, self.term(level - 1 if operator.type == "^" else level)]
            left = tree.Binary(children)
        self.depth -= 1
        return left

    def operand(self) -> Element:
        kind = self.next.type
        if kind in PREFIX_PRECEDENCE:
            return tree.Unary([self.take(), self.term(PREFIX_PRECEDENCE[kind])])
        if kind == "if":
            advice = "An “if” is written: if condition then one else other"
            start: list[Element] = [self.take(), self.term(), self.expect("then", advice), self.term()]
            return tree.If([*start, self.expect("else", advice), self.term()])
        if kind == "fun":
            advice = "A function can only be an argument, as in: .map(fun x -> x + 1)"
            self.complain(self.next.span, "function", advice)
            return self.function()
        children = [self.atom()]
        while self.next.type == ".":
            children += self.hinted_steps() if self.peek(1).type == "[" else [self.step([self.take()])]
        return tree.Chain(children) if len(children) > 1 else children[0]

    def atom(self) -> Element:
        token = self.next
        if token.type in _ATOMS:
            if token.type == "number" and math.isinf(float(token.value)):
                self.complain(token.span, "number", "This number is too large.")
            return self.take()
        if token.type == "(":
            children = [self.take(), self.term(), *self.skip_until(_ENDS | {")", "]"})]
            return tree.Group([*children, self.closer(children[0], ")")])
        if token.type == "[":
            return tree.ListOf(self.items("]", self.term))
        if token.type == "junk" or not self.index:
            self.unexpected()
        else:
            before = self.tokens[self.index - 1]
            self.complain(before.span, "missing-value", f"A value should follow “{before.value}”.")
        return self.missing()

    def step(self, children: list[Element]) -> tree.Step:
        if self.next.type == "number":
            advice = f"A name that starts with a digit needs single quotes: '{self.next.value}'"
            self.complain(self.next.span, "quotes", advice)
        name = self.expect("name", "Choose a member after the dot.")
        children.append(name)
        if self.next.type == "(":
            children.append(tree.Arguments(self.items(")", self.argument)))
        return tree.Step(children, name)

    def hinted_steps(self) -> list[Element]:
        """`.[hint:'a'.'b']`, which means `.'a'.'b'`."""
        advice = "This is written: .[hint:'first'.'second']"
        opening: list[Element] = [self.take(), self.take(), self.expect("name", advice), self.expect(":", advice)]
        steps = [self.step(opening)]
        while self.next.type == ".":
            steps.append(self.step([self.take()]))
        last = steps.pop()
        closed = tree.Step([*last.children, self.closer(opening[1], "]")], last.name)
        closed.call = last.call
        return [*steps, closed]

    def items(self, closer: str, item: Callable[[], Element]) -> list[Element]:
        children: list[Element] = [self.take()]
        stops = _ENDS | {")", "]"}
        while self.next.type not in stops:
            children.append(item())
            if self.next.type in _STARTS:
                self.unexpected("A comma may be missing before it.")
            children += self.skip_until(stops | {","})
            if self.next.type == ",":
                children.append(self.take())
        return [*children, self.closer(children[0], closer)]

    def argument(self) -> Element:
        if self.next.type == "name" and self.peek(1).value == "=" and not self.is_comparison():
            return tree.Named([self.take(), self.take(), self.function() if self.next.type == "fun" else self.term()])
        return self.function() if self.next.type == "fun" else self.term()

    def is_comparison(self) -> bool:
        """Whether `name = …` comes before an argument with no name, as in `expect.that(n = 2, "why")`."""
        depth = 0
        for ahead in range(len(self.tokens) - self.index):
            kind = self.peek(ahead).type
            depth += (kind in ("(", "[")) - (kind in (")", "]"))
            if depth < 0:
                break
            if kind == "," and not depth:
                first, second = self.peek(ahead + 1), self.peek(ahead + 2)
                if first.type == "name":  # It may be the start of a name that is still being typed.
                    return second.value != "=" and bool(self.peek(1).prefix)
                return first.type in _STARTS
        return False

    def function(self) -> Element:
        advice = "A function is written: fun x -> x + 1"
        return tree.Function([self.take(), self.new_name(advice), self.expect("->", advice), self.term()])

    def new_name(self, advice: str) -> Token:
        if self.next.value in KEYWORDS:
            self.complain(
                self.next.span, "keyword", f"“{self.next.value}” is a word of the language. Pick another name."
            )
        return self.expect("name", advice)

    @property
    def next(self) -> Token:
        return self.tokens[self.index]

    def peek(self, ahead: int) -> Token:
        return self.tokens[min(self.index + ahead, len(self.tokens) - 1)]

    def take(self) -> Token:
        token = self.next
        if not token.closed:
            self.complain(token.span, "unclosed-quote", f"The closing {token.value[0]} is missing on this line.")
        self.index += 1
        return token

    def missing(self) -> Token:
        if not self.index:
            return Token("missing", "", self.next.span.start, self.next.start_pos)
        before = self.tokens[self.index - 1]
        return Token("missing", "", before.span.end, before.end_pos)

    def expect(self, kind: str, advice: str) -> Token:
        if self.next.type == kind:
            return self.take()
        if self.next.type == "junk":
            self.unexpected()
        self.complain(self.tokens[self.index - 1].span, "incomplete", advice)
        return self.missing()

    def closer(self, opener: Element, kind: str) -> Token:
        if self.next.type == kind:
            return self.take()
        self.complain(opener.span, "unclosed-bracket", f"This bracket is never closed: a “{kind}” is missing.")
        return self.missing()

    def skip_until(self, stops: frozenset[str]) -> list[Element]:
        """Pass over what fits nowhere, and over whole brackets within it."""
        skipped: list[Element] = []
        depth = 0
        while self.next.type not in (_ENDS if depth > 0 else stops):
            if not skipped and self.next.closed:
                self.unexpected()
            depth += (self.next.type in ("(", "[")) - (self.next.type in (")", "]"))
            skipped.append(self.take())
        return [tree.Skipped(skipped)] if skipped else []

    def unexpected(self, advice: str = "") -> None:
        token = self.next
        before = self.tokens[self.index - 1] if self.index else None
        code = "unexpected"
        if token.type == "junk":
            advice = _JUNK_ADVICE.get(token.value, "")
        elif token.type in (")", "]"):
            advice = "No bracket is open."
        elif before is None:
            advice = "A line that continues a command must be indented."
        elif token.line > before.line:
            advice = "An indented line continues the command above; start a new command further left."
        elif token.type == "(" and before.type == "name":
            advice = "Only a member takes arguments, as in: math.round(2.5)"
        elif before.value.isidentifier() and token.value.isalnum() and self.peek(-2).type == ".":
            code, advice = "quotes", "A name with spaces needs single quotes around it."
        self.complain(token.span, code, f"“{token.value[:40]}” does not fit here. {advice}".strip())

    def complain(self, span: Span, code: str, message: str) -> None:
        self.mistake = self.mistake or Mistake(span, f"syntax-{code}", message)
