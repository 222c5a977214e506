"""Puts steps into a script in its own layout, keeping its comments."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from gamma_lsp.features.clicking.spot import Spot
from gamma_lsp.features.layout import INDENT, laid_out
from gamma_lsp.graph.nodes import Node
from gamma_lsp.syntax import tree
from gamma_lsp.syntax.lexer import spell_member, spell_variable
from gamma_lsp.syntax.script import Script
from gamma_lsp.syntax.source import Edit, Span
from gamma_lsp.syntax.tree import Element

_LINE = 80
"""A longer line would push its hint out of an editor that shares the screen."""


class Code(NamedTuple):
    """One operation."""

    text: str
    select: tuple[int, int] | None = None
    """The part that the user will want to type over."""
    select_next: tuple[int, int] | None = None


class Change(NamedTuple):
    edits: Sequence[Edit]
    """In order."""
    cursor: int
    """After the edits, as is `select`."""
    select: Span | None = None
    select_next: Span | None = None
    rename: int | None = None
    """Where there is a new name that the user should choose."""
    is_new_command: bool = False


def member(name: str, *arguments: str) -> str:
    return f".{spell_member(name)}" + (f"({', '.join(arguments)})" if arguments else "")


def operation(title: str, *members: str) -> Code:
    return Code(member(title) + "".join(members) + ".then")


def selecting(code: Code, part: str) -> Code:
    """Its last occurrence, without a text's quotes. If the code has a selection already, this is the next."""
    start, quotes = code.text.rindex(part), part.startswith('"')
    span = (start + quotes, start + len(part) - quotes)
    return code._replace(select_next=span) if code.select else code._replace(select=span)


def growth(edits: Sequence[Edit]) -> int:
    return sum(len(each.text) - (each.span.end - each.span.start) for each in edits)


def _written(before: Sequence[Edit], span: Span, lead: str, codes: Sequence[Code], joint: str) -> Change:
    """`before` are edits earlier in the text."""
    start = span.start + growth(before)
    text, blanks = lead, list[Span]()
    for place, code in enumerate(codes):
        text += joint * bool(place)
        blanks += [Span(*each).shifted(start + len(text)) for each in (code.select, code.select_next) if each]
        text += code.text
    select, select_next, *_ = *blanks, None, None
    return Change([*before, Edit(span, text)], start + len(text), select, select_next)


def _line_start(spot: Spot, offset: int) -> str:
    source = spot.program.script.source
    return source.text[source.line_starts[source.line_of(offset)] : offset].lstrip("\ufeff")


def _rest_of_line(spot: Spot, offset: int) -> Span:
    source = spot.program.script.source
    return Span(offset, source.line_span(source.line_of(offset)).end)


def _ending(spot: Spot) -> Edit:
    """Takes away what cannot be ended, and adds the `then`."""
    last = spot.stretches[spot.step].last
    span = Span(spot.span(0, spot.end).end, spot.span(0, last).end)
    source = spot.program.script.source
    comments = [each for link in spot.links[spot.end + 1 : last + 1] for each in _comments(link)]
    return Edit(span, ".then" * spot.is_open + "".join(f" {each}{source.newline}{INDENT}" for each in comments))


def _comments(element: Element) -> list[str]:
    return [each.rstrip() for token in tree.tokens_of(element) for each in re.findall(r"//[^\r\n]*", token.prefix)]


def appended(spot: Spot, codes: Sequence[Code]) -> Change:
    """After the step: on a line of its own, unless the chain is a short one on one line."""
    source, ending, head = spot.program.script.source, _ending(spot), spot.span(0, 0)
    rest = _rest_of_line(spot, ending.span.end)
    starts = (_line_start(spot, spot.span(at, at).start) for at in range(1, len(spot.links)))
    indent = next((each for each in starts if each.isspace() or not each), None)
    ends_line = re.fullmatch(r"\s*(//.*)?", source.text[slice(*rest)], re.DOTALL)
    lead, before = _line_start(spot, head.start), [ending] * bool(ending.text or ending.span.start < ending.span.end)
    if indent is None and ends_line and spot.ends_command:
        length = len(_line_start(spot, ending.span.start)) + sum(len(each.text) for each in codes)
        if spot.step == 0 or length > _LINE:
            indent = lead[: len(lead) - len(lead.lstrip())] + INDENT
            if lead.strip() and spot.binding.command.defines and lead.rstrip().endswith("=") and ";" not in lead:
                before.insert(
                    0, Edit(Span(head.start - len(lead) + len(lead.rstrip()), head.start), source.newline + indent)
                )
                indent += INDENT
            gaps = (spot.span(first, first).start for first, _ in spot.stretches[1:] if first <= spot.end)
            before[len(before) - (ending in before) :] = [
                *(Edit(Span(at, at), source.newline + indent) for at in gaps),
                *[ending] * (ending in before),
            ]
    if indent is None or not ends_line:
        return _written([], ending.span, ending.text, codes, "")
    joint = source.newline + indent
    if rest.end == ending.span.end and ending in before:
        return _written(before[:-1], ending.span, ending.text + joint, codes, joint)
    return _written(before, Span(rest.end, rest.end), joint, codes, joint)


def extended(spot: Spot, code: Code) -> Change:
    """Within the step's operation, before its `then`."""
    if spot.is_open:
        ending = _ending(spot)
        return _written([], ending.span, "", [code._replace(text=code.text + ending.text)], "")
    at = spot.span(0, spot.end - 1).end
    change = _written([], Span(at, at), "", [code], "")
    return change._replace(cursor=spot.span(0, spot.end).end + len(code.text))


def replaced(spot: Spot, code: Code) -> Change | None:
    """The whole step, unless it has a comment in it."""
    first, last = spot.stretches[spot.step]
    if any(map(_comments, spot.links[first + 1 : last + 1])):
        return None
    return _written([], spot.span(first, last), "", [code], "")


def removed(spot: Spot, step: int) -> Change:
    """With its line, if nothing else is on it. Its comments stay."""
    first, last = spot.stretches[step]
    span, source, end = spot.span(first, last), spot.program.script.source, spot.span(0, first - 1).end
    lead, rest = _line_start(spot, span.start), source.text[slice(*_rest_of_line(spot, span.end))]
    comments = [each for link in spot.links[first + 1 : last + 1] for each in _comments(link)]
    if not lead.strip() and not rest.strip() and not comments:
        span = Span(source.line_span(source.line_of(span.start) - 1).end, span.end + len(rest))
    indent = lead if lead.isspace() else INDENT
    text = "".join(f"{' ' * bool(lead.strip())}{each}{source.newline}{indent}" for each in comments)
    if not lead.strip() and rest.lstrip().startswith("//"):
        span = Span(span.start, span.end + len(rest) - len(rest.lstrip()))
    return Change([Edit(span, text)], end)


def spelled(spot: Spot, node: Node, below: int) -> str | None:
    """The node as a term that could stand after the command `below`: its variable, or else a copy of its chain."""
    program = spot.program
    for name, value in reversed(program.variables_at(below + 1).items()):
        if value is node:
            return spell_variable(name)
    for binding, index, _ in reversed(program.runs):
        element = next((each for each, own in binding.nodes.items() if own is node), None) if index <= below else None
        if element is not None and not (isinstance(element, tree.Token) and element.type != "name"):
            chain = element.parent.children if isinstance(element, tree.Step) and element.parent else [element]
            parts = chain[: chain.index(element) + 1]
            text = " ".join(token.value for part in parts for token in tree.tokens_of(part))
            return f"({text})" if isinstance(element, tree.If) else text
    return None


def new_command(spot: Spot, start: str, codes: Sequence[Code]) -> Change:
    """Below the spot's own, after an empty line."""
    script = spot.program.script
    source, at = script.source, _rest_of_line(spot, script.span(spot.index).end).end
    lead = _line_start(spot, script.span(spot.index).start)
    indent = lead[: len(lead) - len(lead.lstrip())]
    command = Script.parse(f"{start}\n{INDENT}.take(0)" if codes else start).commands[0]
    lines = laid_out(command, indent)
    head = source.newline.join(lines[:-1] if codes and lines[1:] else lines).removesuffix(".take(0)" * bool(codes))
    is_short = len(codes) == 1 and start.isidentifier() and len(head + codes[0].text) <= _LINE
    joint = "" if is_short else source.newline + indent + INDENT
    change = _written([], Span(at, at), source.newline * 2 + head + joint * bool(codes), codes, joint)
    return change._replace(is_new_command=True)


def aside(spot: Spot, codes: Sequence[Code]) -> Change | None:
    """A side question, which leaves a table that is in use as it is."""
    if not spot.is_used:
        return appended(spot, codes)
    start = spelled(spot, spot.node(spot.end), spot.index)
    return new_command(spot, start + ".then" * spot.is_open, codes) if start else None
