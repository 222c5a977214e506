"""A script as a page for readers. The page gets results, and nothing of what they were made from."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from gamma_lsp.engine.engine import Engine
from gamma_lsp.features.choices import Chooser, Version, hint_names
from gamma_lsp.features.diagnostics import diagnostics
from gamma_lsp.features.exporting import refuse_inputs
from gamma_lsp.features.reports import explained, make_report
from gamma_lsp.features.story import Run, code_of, parts
from gamma_lsp.graph.nodes import Kind, Node
from gamma_lsp.graph.program import Program
from gamma_lsp.libraries.services import services
from gamma_lsp.model.problems import Failure, GammaError
from gamma_lsp.model.types import Type
from gamma_lsp.model.work import current_work
from gamma_lsp.render.export.files import write_whole
from gamma_lsp.render.page.figures import Figure, Figures
from gamma_lsp.render.page.page import Choices, Result, page
from gamma_lsp.syntax import tree
from gamma_lsp.syntax.lexer import quote
from gamma_lsp.syntax.script import Script
from gamma_lsp.syntax.source import Edit
from gamma_lsp.tables.lineage import has_source_rows
from gamma_lsp.tables.table import PlanTable

_ROOTED = re.compile(r"(?i)~?[/\\]\w.*[/\\]|~[/\\]|[a-z]:[/\\]|\.\.?[/\\]|\\\\\w|file:")
_IN_FOLDER = re.compile(r"(?i)(?!https?:).*[/\\].*\.[a-z]\w{1,7}\Z")
_MOST_NOTES = 10


def publish(
    engine: Engine,
    bind: Callable[[Script], Program],
    script: Script,
    source: Path | None,
    target: Path,
    warns: bool = True,
) -> list[str]:
    """Gives what the author should know. If it `warns`, that includes the script's warnings."""
    if target.suffix.lower() not in (".html", ".htm"):
        raise GammaError(f"A page's name should end in .html, unlike “{target.name}”.", "export")
    program = bind(script)
    found = diagnostics(program, {each: make_report(engine, each) for each in program.bindings})
    if error := next((each for each in found if each.problem.severity == "error"), None):
        line = script.source.line_of(error.span.start) + 1
        raise GammaError(f"Nothing was written, because line {line} has an error: {error.problem.message}", "export")
    refuse_inputs(engine, program, source, target)
    publisher = _Publisher(engine, Chooser(engine, bind).versions(program), hint_names(script))
    text = publisher.page(source.stem if source else "Untitled")
    write_whole(target, text.encode(errors="replace"), is_named=True)
    warnings = [
        f"Line {script.source.line_of(each.span.start) + 1} has a warning: {each.problem.message}"
        for each in found
        if warns and each.problem.severity == "warning"
    ]
    notes = list(dict.fromkeys([*publisher.notes, *warnings]))
    return notes[:_MOST_NOTES] + [f"… and {len(notes) - _MOST_NOTES} more like these."] * (len(notes) > _MOST_NOTES)


class _Publisher:
    def __init__(self, engine: Engine, versions: Sequence[Version], names: Sequence[str]) -> None:
        self.engine, self.versions, self.names = engine, versions, names
        self.figures, self.notes = Figures(), list[str]()
        self._with_rows: list[int] = []
        """The lines whose results are not totals."""

    def page(self, name: str) -> str:
        stories = [list(parts(version.program)) for version in self.versions]
        content: list[Sequence[str] | Result] = []
        for place, part in enumerate(stories[0]):
            if not isinstance(part, Run):
                content.append([line for line in part if not line.startswith("→")])
            elif part.binding.command.defines is None and not isinstance(self.engine.value(part.binding.node), Type):
                content.append(self._result(stories, place))
        if not any(isinstance(each, Result) for each in content):
            self.notes.append("The page shows no results. A let is private: put its name on a line of its own.")
        if lines := ", ".join(map(str, self._with_rows)):
            shows = f"Lines {lines} show" if self._with_rows[1:] else f"Line {lines} shows"
            advice = "To keep a result off the page, name it with let."
            self.notes.insert(0, f"{shows} rows of your data, not totals, and readers can download them. {advice}")
        return page(name, content, Choices(self.names, [each.labels for each in self.versions]), self.figures)

    def _result(self, stories: Sequence[Sequence[Any]], place: int) -> Result:
        known: dict[Node, int] = {}
        figures: list[Figure] = []
        for version, story in zip(self.versions, stories, strict=True):
            current_work().check()
            if (node := story[place].binding.node) not in known:
                known[node] = len(figures)
                services().chores.work(only_pressing=True)  # The choices are one value after another.
                current_work().progress("Publishing", len(figures) / len(stories))
                figures.append(
                    self._figure(version, [each for each in story[: place + 1] if isinstance(each, Run)], figures)
                )
        return Result(figures, [known[story[place].binding.node] for story in stories])

    def _figure(self, version: Version, runs: Sequence[Run], earlier: Sequence[Figure]) -> Figure:
        run, program = runs[-1], version.program
        code = "\n\n".join(code_of(program, each.command, list(_without_folders(each))) for each in _needed(runs))
        node = run.binding.node
        is_check = node.kind is Kind.MEMBER and node.deps[0].kind is Kind.GLOBAL and node.deps[0].label == "expect"
        line = program.script.source.line_of(program.script.span(run.place).start) + 1
        try:
            if isinstance(value := self.engine.value(node), Failure):
                raise GammaError(explained(self.engine, value).message, value.problem.code)
            if version is self.versions[0] and isinstance(value, PlanTable) and has_source_rows(value.plan):
                self._with_rows.append(line)
            return self.figures.check(code, holds=True) if is_check else self.figures.of(value, code, earlier)
        except GammaError as error:
            if version is self.versions[0] or error.problem.code == "page-limit":
                raise GammaError(
                    f"Nothing was written, because of line {line}: {error.problem.message}", "export"
                ) from error
            self.notes.append(f"Line {line} fails for {', '.join(version.labels)}: {error.problem.message}")
            return self.figures.check(code, holds=False) if is_check else self.figures.nothing(code)


def _needed(runs: Sequence[Run]) -> list[Run]:
    """The last, after the `let`s that it builds on."""
    needed, wanted = [runs[-1]], set(runs[-1].binding.command.mentions)
    for run in reversed(runs[:-1]):
        if (name := run.binding.command.defines) in wanted:
            needed.append(run)
            wanted = (wanted - {name}) | set(run.binding.command.mentions)
    return needed[::-1]


def _without_folders(run: Run) -> Iterator[Edit]:
    """Of a local path, only the file's name stays."""
    for token in run.binding.command.tokens:
        if (
            token.type == "text"
            and re.search(r"[/\\]", token.meaning)
            and not re.match(r"(?i)https?://", token.meaning)
        ):
            calls = (each for each in tree.ancestors(token) if isinstance(each, tree.Step))
            is_loaded = (call := next(calls, None)) is not None and call.name.meaning in ("load", "shapes")
            is_option = any(
                isinstance(each, tree.Named) and each.token(0).meaning != "path" for each in tree.ancestors(token)
            )
            if (is_loaded and not is_option) or _ROOTED.match(token.meaning) or _IN_FOLDER.match(token.meaning):
                name = re.split(r"[/\\]", token.meaning)[-1]
                yield Edit(token.span, quote(f"…/{name if '.' in name else ''}"))
