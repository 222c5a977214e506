"""Finds scripts on disk and evaluates them, with the same engine and reports as the editor."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path

from gamma_lsp.features.diagnostics import Diagnostic, diagnostics
from gamma_lsp.features.reports import make_report
from gamma_lsp.graph.program import Program
from gamma_lsp.libraries.access.confinement import Confinement, is_within
from gamma_lsp.libraries.walking import files_under
from gamma_lsp.model.problems import GammaError, Problem
from gamma_lsp.reading.disk import decode_text
from gamma_lsp.session.workspace import Workspace
from gamma_lsp.syntax.script import MAX_CHARACTERS, Script
from gamma_lsp.syntax.source import Span


@dataclass
class Checked:
    path: Path
    program: Program
    diagnostics: list[Diagnostic]

    def line_of(self, index: int) -> int:
        script = self.program.script
        return script.source.line_of(script.span(index).start) + 1

    def add(self, problem: Problem, index: int | None = None) -> None:
        span = Span(0, 0) if index is None else self.program.script.span(index)
        self.diagnostics.append(Diagnostic(span, problem, index or 0))

    def fails(self, strict: bool = False) -> bool:
        return any(each.problem.severity in ("error", "warning")[: 1 + strict] for each in self.diagnostics)


def find_scripts(paths: Iterable[Path], confinement: Confinement) -> Iterator[Path]:
    """The files named, and the scripts under the folders named, each once."""
    seen = set()
    for path in paths:
        for found in scripts_under(path, confinement):
            if (real := os.path.realpath(found) if confinement.admits(found) else found) not in seen:
                seen.add(real)
                yield found


def scripts_under(path: Path, confinement: Confinement) -> Iterable[Path]:
    """Only what `--confine` allows is searched. Any other folder is refused when it is read as a script."""
    if confinement.folder and not confinement.admits(path) and is_within(confinement.folder, path):
        path = confinement.folder
    if not (confinement.admits(path) and path.is_dir()):
        return [path]
    return files_under(path)


def read_script(path: Path, confinement: Confinement) -> str:
    confinement.require(path, path.name)
    try:
        if not path.is_file():
            raise GammaError("This is not a regular file.", "unreadable-script")
        if path.stat().st_size > 4 * MAX_CHARACTERS + 4:
            raise GammaError(f"A script can have at most {MAX_CHARACTERS:,} characters.", "syntax-size")
        return decode_text(path.read_bytes())
    except OSError as error:
        raise GammaError(f"This script cannot be read: {error.strerror}.", "unreadable-script") from error
    except UnicodeError as error:
        raise GammaError("This script is not UTF-8 or UTF-16 text. Save it as UTF-8.", "unreadable-script") from error


def check_script(workspace: Workspace, path: Path, evaluate: bool = True) -> Checked:
    """The script replaces the one checked before it, but finds what that one loaded still in the cache."""
    problem = None
    try:
        text = read_script(path, workspace.confinement)
    except GammaError as error:
        text, problem = "", error.problem
    program = workspace.bind("script", Script.parse(text), Path(os.path.abspath(path)).parent)
    with redirect_stdout(sys.stderr):  # A library's stray print must not get into the results.
        reports = workspace.run(
            lambda: {each: make_report(workspace.engine, each, evaluate) for each in program.bindings}
        )
    checked = Checked(path, program, diagnostics(program, reports))
    if problem:
        checked.add(problem)
    return checked
