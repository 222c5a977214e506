"""The global names of a script: its project's sources, and the libraries."""

from __future__ import annotations

import os
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import Any

from gamma_lsp.libraries.project import FILE_NAME, Project, ProjectFinder
from gamma_lsp.model.members import Member, Provider, Site
from gamma_lsp.model.problems import GammaError, Problem, nearest, not_found
from gamma_lsp.model.work import current_work

LIBRARIES = {
    "files": ("files:Folder", "The data files, images and folders beside the script."),
    "table": ("loading:table_library", "Loads a table from a file, or makes one of a series."),
    "chart": ("charts.making:CHART_LIBRARY", "Draws a list or a series."),
    "image": ("images:image_library", "Loads pictures."),
    "list": ("series.making:LIST", "Makes lists."),
    "series": ("series.making:SERIES_LIBRARY", "Makes series: values with keys."),
    "math": ("numbers:MATH", "Arithmetic."),
    "date": ("dates:DATE_LIBRARY", "Makes dates."),
    "expect": ("expect:EXPECT", "States facts about the data, for “gamma-lsp check” to hold it to."),
    "compost": ("charts.making:COMPOST", "Another name for the charts, which scripts for The Gamma use."),
}
"""Where each is: a provider, or a function from the script's folder to one."""


class Scope(Provider):
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.project = ProjectFinder(folder)

    def members(self) -> Iterable[Member]:
        project = self.project.current()
        yield from (_source(name, project) for name in project.sources)
        yield from (self._library(name) for name in LIBRARIES if name not in project.sources)

    def find(self, name: str, site: Site) -> Member | None:
        def setting() -> object:
            project = self.project.current()
            return project.problem, name in project.sources and (project.folder, project.sources[name])

        current_work().watch(setting, self.project.current().folder / FILE_NAME)
        project = self.project.current()
        if project.problem and (name in project.sources or name in LIBRARIES):
            current_work().note(Problem(project.problem, "settings", "warning"))
        if name in project.sources:
            return _source(name, project)
        return self._library(name) if name in LIBRARIES else None

    def explain(self, name: str, site: Site) -> GammaError:
        message = f"There is nothing called “{name}”."
        if problem := self.project.current().problem:
            return GammaError(f"{message} {problem}", "unknown-name")
        return not_found(message, "unknown-name", nearest(name, (member.name for member in self.members())))

    def _library(self, name: str) -> Member:
        def load(_: object) -> Any:
            module, _, attribute = place.partition(":")
            library = getattr(import_module(f"gamma_lsp.libraries.{module}"), attribute)
            return library if isinstance(library, Provider) else library(self.folder)

        place, doc = LIBRARIES[name]
        return Member(name, doc, load)


def _source(name: str, project: Project) -> Member:
    def load(_: object) -> Any:
        from gamma_lsp.libraries.sources import open_source

        return open_source(name, project.sources[name], project.folder)

    setting = project.sources[name]
    path = project.folder / str(setting.get("path", "") if isinstance(setting, dict) else setting)
    return Member(
        name, f"A source from {FILE_NAME}.", load, location=path if os.path.isfile(path) else project.folder / FILE_NAME
    )
