"""Quick fixes: turns the `Fix` of a diagnostic into edits."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from gamma_lsp.features.cursor import Place, receiver_of
from gamma_lsp.features.diagnostics import Diagnostic
from gamma_lsp.graph.program import Program
from gamma_lsp.model.problems import Fix
from gamma_lsp.model.work import current_work
from gamma_lsp.syntax import tree
from gamma_lsp.syntax.lexer import quote, spell_member, spell_variable
from gamma_lsp.syntax.source import Edit, Span
from gamma_lsp.syntax.tree import Element

_LOAD, _MOST_LOADS = "Load with", 5
_TEXT_ARGUMENTS = ("path", "pattern", "unit", "step")
"""A fix for one of these is about its text, not its name."""
_MEANINGS = {
    "headerRows=1$": "the header is one row",
    "headerRows=([0-9]+)": r"join \1 rows as the header",
    "skipRows=0$": "skip nothing above",
    "skipRows=([0-9]+)": r"start after row \1",
    "skipFooter=0$": "keep every row below",
    "skipFooter=1$": "leave out the last row",
    "skipFooter=([0-9]+)": r"leave out the last \1 rows",
    "header=false": "the first row is data",
    "header=true": "the first row has the names",
    "missing=": "read that as no value",
    "text=": "keep that as written",
    'decimal=","': "1,5 is one and a half",
    r'decimal="\."': "1.5 is one and a half",
    'dates="dmy"': "day first",
    'dates="mdy"': "month first",
    'dates="ymd"': "year first",
    "footnotes=true": "drop the marks beside numbers",
}
"""Of a load's options, in everyday words."""


class Action(NamedTuple):
    title: str
    kind: str
    """An LSP code action kind."""
    edits: list[Edit]
    diagnostic: Diagnostic | None = None
    grant: tuple[str, Path] | None = None
    """A host to allow and the project to allow it for, in place of edits."""
    extra: str | None = None
    """One to install, in place of edits."""


def fewest(actions: Sequence[Action]) -> list[Action]:
    """Each once. Of a load's many, those for errors and warnings stay, and then the first for each note."""
    unique = list({(each.title, *each.edits): each for each in actions}.values())
    loads = [each for each in unique if each.title.startswith(_LOAD)]
    firsts = {id(each.diagnostic): each for each in reversed(loads)}

    def rank(action: Action) -> tuple[bool, bool]:
        is_note = not action.diagnostic or action.diagnostic.problem.severity == "information"
        return is_note, firsts[id(action.diagnostic)] is not action

    dropped = {each.title for each in sorted(loads, key=rank)[_MOST_LOADS:]}
    return [each for each in unique if each.title not in dropped]


def fixes_for(program: Program, found: Diagnostic) -> Iterator[Action]:
    start = program.script.starts[found.command]
    yield from (_allowing(fix, found, program) for fix in found.problem.fixes if fix.action == "allow")
    for extra in (fix.text for fix in found.problem.fixes if fix.action == "install"):
        yield Action(f"Install the extra “{extra}”", "quickfix", [], found, extra=extra)
    rewritten = [(f"Write {fix.text}", Edit(Span(*fix.span), fix.text)) for fix in found.problem.fixes if fix.span]
    mended = [
        _MENDERS[fix.action](fix, found.site, program)
        for fix in found.problem.fixes
        if found.site and fix.action in _MENDERS
    ]
    quotes = None if rewritten and found.problem.code == "syntax-quotes" else _quotes(found, program)
    for title, edit in filter(None, [*rewritten, *mended, quotes]):
        yield Action(title, "quickfix", [Edit(edit.span.shifted(start), edit.text)], found)


def _allowing(fix: Fix, found: Diagnostic, program: Program) -> Action:
    from gamma_lsp.features.outside import outside_reading

    project = current_work().context.scope(program.folder).project.current()
    caution = outside_reading(program, project)
    title = f"{caution} Allow it to reach {fix.label} anyway" if caution else f"Allow this project to reach {fix.label}"
    return Action(title, "quickfix", [], found, (fix.text, project.folder))


def _quotes(found: Diagnostic, program: Program) -> tuple[str, Edit] | None:
    """Quotes that are missing, or of the wrong kind."""
    place, code = Place.of(program, found.span.start), found.problem.code
    text = place.text(0, place.command.span.end)
    if code == "syntax-unclosed-quote":
        opened = text[place.offset : found.span.end - place.start]
        end = place.offset + len(re.split(r"""\.then\b|\.'|\)(?<!\d\))\s*(?=\.|$)|\s*//|\s*$""", opened, maxsplit=1)[0])
        return "Close the quote", Edit(Span(end, end), opened[0])
    if code in ("syntax-quotes", "syntax-incomplete"):
        dots = [token for token in place.command.tokens if token.type == "." and token.span.start <= place.offset]
        name = (
            re.compile(r"""\s*("[^"\n]*"|\w+(?: +\w+| +\(\w+\))*)""").match(text, dots[-1].span.end) if dots else None
        )
        if name and not name[1].isidentifier():
            meant = name[1].strip('"')
            return f"Write '{meant}'", Edit(Span(*name.span(1)), quote(meant, "'"))
    if code == "unknown-name" and found.site and found.site.parent:
        term = found.site.parent if isinstance(found.site.parent, tree.Chain) else found.site
        meant = term.meaning if isinstance(term, tree.Token) else text[slice(*term.span)]
        is_plain = isinstance(term, tree.Token) or re.fullmatch(r"\w+\.\w{3,7}", meant)
        if is_plain and not isinstance(term.parent, tree.Command):
            return f"Make it the text {quote(meant)}", Edit(term.span, quote(meant))
    return None


def _rename(fix: Fix, site: Element, program: Program) -> tuple[str, Edit] | None:
    title = f"Change to “{fix.text}”"
    if isinstance(site, tree.Step):
        # Without quotes, `Rio (2016)` reads as a call.
        is_whole = (
            site.call and site.arguments and "".join(each.value for each in tree.tokens_of(site.call)) in fix.text
        )
        return title, Edit(
            Span(site.name.span.start, site.span.end) if is_whole else site.name.span, spell_member(fix.text)
        )
    if isinstance(site, tree.Named):
        site = site.children[-1] if site.token(0).meaning in _TEXT_ARGUMENTS else site.token(0)
    if site.type in ("name", "text"):
        return title, Edit(site.span, quote(fix.text) if site.type == "text" else spell_variable(fix.text))
    return None


def _finish(fix: Fix, site: Element, program: Program) -> tuple[str, Edit] | None:
    unfinished = receiver_of(site) if isinstance(site, tree.Step) else tree.value_of(site)
    return f"Add “.{fix.text}”", Edit(Span(unfinished.span.end, unfinished.span.end), f".{fix.text}")


def _precede(fix: Fix, site: Element, program: Program) -> tuple[str, Edit] | None:
    steps = site.parent.steps if isinstance(site.parent, tree.Chain) else []
    found = [step for step in steps if step.name.meaning == fix.path and step.span.start <= site.span.start]
    return (fix.label, Edit(Span(found[-1].span.start, found[-1].span.start), fix.text)) if found else None


def _option(fix: Fix, site: Element, program: Program) -> tuple[str, Edit] | None:
    """Add an option to a call of `table.load`, or turn a member of `files` into such a call."""
    title = f"{_LOAD} {fix.text}{_meaning(fix.text)}"
    if not isinstance(site, tree.Step):
        return None
    if site.name.meaning == "load" and site.arguments:
        name, _, value = fix.text.partition("=")
        for argument in site.arguments:
            if isinstance(argument, tree.Named) and argument.token(0).meaning == name:
                old = argument.children[-1]
                if isinstance(old, tree.ListOf) and old.items:
                    return title, Edit(Span(old.items[-1].span.end, old.items[-1].span.end), f", {value[1:-1]}")
                return title, Edit(old.span, value)
        end = site.arguments[-1].span.end
        return title, Edit(Span(end, end), f", {fix.text}")
    if not fix.path or site.name.meaning not in (
        Path(fix.path).name,
        *Path(fix.path).name.split(".")[:1],
        Path(fix.path).stem,
    ):
        return None
    assert site.parent is not None
    path = Path(os.path.relpath(fix.path, program.folder)).as_posix()
    return title, Edit(Span(site.parent.span.start, site.span.end), f"table.load({quote(path)}, {fix.text})")


def _meaning(option: str) -> str:
    found = (each.expand(words) for pattern, words in _MEANINGS.items() if (each := re.match(pattern, option)))
    return next((f": {words}" for words in found), "")


_MENDERS = {"rename": _rename, "finish": _finish, "precede": _precede, "option": _option}
