"""Whether a project reads files outside its folder, which a host that it may reach could then be sent.

It goes by the text of all the project's scripts, not by what has run: the rest may run only once a host has answered.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from gamma_lsp.graph.nodes import Graph, Kind, Node
from gamma_lsp.graph.program import Program
from gamma_lsp.libraries.access.addresses import is_url
from gamma_lsp.libraries.access.confinement import is_within
from gamma_lsp.libraries.locating import joined, may_look_at
from gamma_lsp.libraries.project import Project
from gamma_lsp.libraries.remote.databases import file_name_in
from gamma_lsp.model.work import current_work
from gamma_lsp.reading.disk import TABLE_ENDINGS, composed, decode_text, ending_of
from gamma_lsp.syntax.script import MAX_CHARACTERS, Script

_MOST_FILES = 20_000


def outside_reading(program: Program, project: Project) -> str | None:
    """A sentence for the user, or None if all that the project reads is its own."""
    files = list(islice(_scripts_and_links(project.folder), _MOST_FILES))
    programs = [program, *_programs(files, project.folder)]
    nodes = [node for each in programs for binding in each.bindings for node in binding.sites]
    loads = [(path, node.folder) for node in nodes if (path := _loaded_by(node))]
    written = [(path.label, folder) for path, folder in loads if path.kind is Kind.LITERAL]
    for name, folder in (*written, *_sources(project), *_links(files, nodes, project.folder)):
        if not (isinstance(name, str) and folder):
            continue
        # A script's paths have no variables, and those of gamma.toml may: either reading counts.
        if any(
            not is_url(each) and not is_within(joined(folder, each), project.folder)
            for each in (name, os.path.expandvars(name))
        ):
            return f"This project reads files outside its folder, such as “{name}”."
    if len(files) == _MOST_FILES or any(path.kind is not Kind.LITERAL and not _is_address(path) for path, _ in loads):
        return "This project may read files outside its folder: it works out their names as it runs."
    return None


def _scripts_and_links(folder: Path) -> Iterator[Path]:
    """In hidden folders too, since a source can name one."""
    for parent, folders, names in os.walk(folder):
        current_work().check()
        paths = (os.path.join(parent, name) for name in sorted(folders + names))
        yield from (Path(path) for path in paths if path.endswith(".gamma") or os.path.islink(path))


def _programs(files: list[Path], home: Path) -> Iterator[Program]:
    for path in files:
        current_work().check()
        with suppress(OSError, UnicodeError):
            is_script = path.suffix == ".gamma" and may_look_at(path, home) and path.is_file()
            if is_script and path.stat().st_size <= 4 * MAX_CHARACTERS + 4:
                yield Program(Script.parse(decode_text(path.read_bytes())), Graph(), path.parent)


def _loaded_by(node: Node) -> Node | None:
    """The path, if this is a call of `table.load` or `image.load`, by whatever name it knows the library."""
    if node.kind is not Kind.MEMBER or node.label != "load":
        return None
    arguments = list(zip(node.details, node.deps[1:], strict=True))
    return next((value for name, value in arguments if name in (None, "path")), None)


def _is_address(path: Node) -> bool:
    while path.kind is Kind.OPERATOR and path.label == "+":
        path = path.deps[0]
    return path.kind is Kind.LITERAL and is_url(str(path.label))


def _sources(project: Project) -> Iterator[tuple[str, Path]]:
    for setting in project.sources.values():
        settings = setting if isinstance(setting, dict) else {"path": setting}
        if name := settings.get("path") or file_name_in(str(settings.get("database"))):
            yield name, project.folder


def _links(files: list[Path], nodes: list[Node], home: Path) -> Iterator[tuple[str, Path]]:
    """Those that `files` could open. Others, such as a virtual environment's, do not count."""
    members = {composed(node.label).partition(".")[0] for node in nodes if node.kind is Kind.MEMBER}
    for path in filter(os.path.islink, files):
        if ending_of(path.name) in TABLE_ENDINGS or composed(path.name).partition(".")[0] in members:
            yield path.relative_to(home).as_posix(), home
