"""What there is to say about one command: its problems and its hints."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from gamma_lsp.engine.cache import Task
from gamma_lsp.engine.engine import Engine
from gamma_lsp.engine.inputs import Stamp
from gamma_lsp.features.foreign import translated, translated_mistake
from gamma_lsp.graph.binding import Binding
from gamma_lsp.graph.nodes import Kind, Node
from gamma_lsp.model.problems import Failure, Problem
from gamma_lsp.model.types import Type
from gamma_lsp.model.values import Series, Table
from gamma_lsp.model.work import current_work
from gamma_lsp.render.summary import summary
from gamma_lsp.syntax import tree
from gamma_lsp.syntax.source import Span
from gamma_lsp.syntax.tree import Element


class Finding(NamedTuple):
    span: Span
    problem: Problem
    site: Element | None = None
    cause: object = None
    """Findings with the same cause are reported once in a script."""


@dataclass(frozen=True)
class Report:
    """Spans and offsets are relative to the command, so a report outlives edits elsewhere."""

    findings: tuple[Finding, ...]
    hints: tuple[tuple[int, str], ...]
    inputs: frozenset[Stamp]


def make_report(
    engine: Engine, binding: Binding, evaluate: bool = True, hints: bool = False, pause: Callable[[], object] = tuple
) -> Report:
    """`pause` is called before each hint of a sound command, to give way to more urgent work."""
    job = current_work()
    assert isinstance(job, Task)
    earlier, job.inputs = job.inputs, frozenset()
    try:
        findings = tuple(_findings(engine, binding, evaluate, rows=not hints))
        return Report(findings, tuple(_hints(engine, binding, findings, pause)) if hints else (), job.inputs)
    finally:
        job.depend(earlier)


def summary_of(engine: Engine, node: Node) -> str | Failure:
    return engine.derived(node, "summary", lambda: summary(engine.require(node)))


def explained(engine: Engine, failure: Failure) -> Problem:
    """The failure's problem, with the nearest name where a name is unknown."""
    node = failure.origin
    if isinstance(node, Node) and engine.typing(node).explain:

        def explain() -> Problem:
            lookup = engine.typing(node).explain
            return lookup().problem if lookup else failure.problem

        better = engine.derived(node, "explanation", explain, lambda _: 500)
        return better if isinstance(better, Problem) else failure.problem
    return failure.problem


def _findings(engine: Engine, binding: Binding, evaluate: bool, rows: bool) -> Iterator[Finding]:
    if mistake := binding.command.mistake:
        yield Finding(mistake.span, translated_mistake(binding, mistake.span, Problem(mistake.message, mistake.code)))
        return
    engine.typed(binding.node)
    failures: dict[object, Failure] = {}
    notes: list[tuple[Node, Problem]] = []
    for node in binding.sites:
        typed = engine.typed(node)
        notes += [(node, note) for note in typed.notes]
        if (failure := typed.result.failure) and failure.origin in binding.sites:
            failures.setdefault(failure.origin, failure)
    if evaluate and not failures:
        _evaluate(engine, binding, failures, notes)
    resolved = list(_resolved(engine, [each for each in notes if not _is_superseded(engine, binding, *each)]))
    noted = [note for _, note in resolved]
    for origin, failure in failures.items():
        assert isinstance(origin, Node)
        if not origin.broken and failure.problem.code != "syntax" and failure.problem not in noted:
            site = binding.sites[origin]
            yield _finding(site, translated(engine, binding, site, explained(engine, failure)))
    for node, note in resolved:
        cause = note if note.code == "settings" else (node, note)
        yield _finding(binding.sites[node], note)._replace(cause=cause)
    if evaluate and not failures and not isinstance(engine.value(binding.node), Failure):
        # A lazy table fails only when it is queried, and then so do all that build on it.
        late = summary_of(engine, binding.node)
        if rows and not isinstance(late, Failure):
            late = engine.derived(binding.node, "first rows", lambda: _fetch_first_rows(engine.require(binding.node)))
        if isinstance(late, Failure) and binding.command.term and late.problem not in noted:
            yield Finding(binding.command.term.span, late.problem, binding.command.term, cause=late.problem)


def _is_superseded(engine: Engine, binding: Binding, node: Node, note: Problem) -> bool:
    following = (each for each in binding.sites if each.kind is Kind.MEMBER and each.deps[0] is node)
    return note.if_last and any(
        (typing := engine.typing(each)).failure or type(typing.type) is type(engine.typing(node).type)
        for each in following
    )


def _resolved(engine: Engine, notes: list[tuple[Node, Problem]]) -> Iterator[tuple[Node, Problem]]:
    for node, note in notes:
        found = engine.derived(node, note.later, note.later, lambda _: 500) if note.later else note
        if isinstance(found, Problem):
            yield node, found


def _fetch_first_rows(value: object) -> str:
    """Counting rows can succeed where fetching them fails. An editor's preview shows that; a check has to look."""
    if isinstance(value, Table | Series):
        value.page(0, 1)
    return ""


def _evaluate(
    engine: Engine, binding: Binding, failures: dict[object, Failure], notes: list[tuple[Node, Problem]]
) -> None:
    """Follow what the command's value needed. A failure inside a function counts only if a call reached it."""
    stack, seen = [(binding.node, False)], set()
    while stack:
        node, in_function = item = stack.pop()
        if node in binding.sites and item not in seen:
            seen.add(item)
            entry = engine.evaluated(node)
            notes += [(node, note) for note in entry.notes]
            if isinstance(entry.result, Failure) and entry.result.origin in binding.sites and not in_function:
                failures.setdefault(entry.result.origin, entry.result)
            if isinstance(entry.result, Failure) or entry.noted:
                stack += [(dep, in_function or node.kind is Kind.FUNCTION) for dep in entry.needed]


def _finding(site: Element, problem: Problem) -> Finding:
    arguments: list[Element] = []
    if isinstance(site, tree.Step):
        arguments = site.arguments
    elif isinstance(site, tree.ListOf):
        arguments = site.items
    elif isinstance(site, tree.If | tree.Function):
        arguments = site.children[1::2]
    if problem.argument is not None and problem.argument < len(arguments):
        site = arguments[problem.argument]
        return Finding(site.span, problem, site)
    return Finding(site.name.span if isinstance(site, tree.Step) else site.span, problem, site)


def _hints(
    engine: Engine, binding: Binding, findings: Sequence[Finding], pause: Callable[[], object]
) -> Iterator[tuple[int, str]]:
    command = binding.command
    places = {} if command.mistake else {command.span.end: binding.node}
    line_ends = {token.span.end for token, after in pairwise(command.tokens) if after.line > token.line}
    for element, node in binding.nodes.items() if line_ends else ():
        if isinstance(element.parent, tree.Chain) and element.span.end in line_ends and not node.free:
            places.setdefault(element.span.end, node)
    for offset, node in places.items():
        if not findings:
            pause()
        if not isinstance(engine.value(node), Failure | Type) and isinstance(label := summary_of(engine, node), str):
            start = max((each for each in places if each < offset), default=0) if findings else 0
            remarks = (each.problem.remark for each in findings if start < each.span.end <= offset)
            yield offset, "; ".join((label, *dict.fromkeys(each for each in remarks if each not in label)))
