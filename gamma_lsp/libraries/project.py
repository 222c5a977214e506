"""gamma.toml: a project's sources and limits."""

from __future__ import annotations

import os
import re
import tomllib
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from gamma_lsp.libraries.access.confinement import Confinement
from gamma_lsp.libraries.access.shares import foreign_share
from gamma_lsp.reading.disk import decode_text, fingerprint

FILE_NAME = "gamma.toml"
_INSTALLED = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") if hasattr(os, "sysconf") else 0
DEFAULT_MEMORY = max(_INSTALLED // 4, 2_000_000_000)

_SIZE = re.compile(r"\s*([0-9]{1,12}(?:\.[0-9]+)?)\s*([KMGT])(i?)B\s*", re.IGNORECASE)


@dataclass(frozen=True)
class Project:
    folder: Path
    sources: dict[str, Any] = field(default_factory=dict)
    memory: int = DEFAULT_MEMORY
    problem: str | None = None
    file: Path | None = None


class ProjectFinder:
    """The nearest gamma.toml at or above a folder, read again whenever it changes."""

    def __init__(self, folder: Path, confinement: Confinement) -> None:
        self._confinement = confinement
        self._candidates = [each / FILE_NAME for each in (folder, *folder.parents) if confinement.admits(each)]
        self._known: tuple[object, Project] = (None, Project(folder))
        self._empty = self._known[1]

    def current(self) -> Project:
        for path in self._candidates:
            if not self._confinement.admits(path) or foreign_share(path, path.parent):
                return Project(path.parent, problem=f"{FILE_NAME} is a link that may not be followed.")
            if found := fingerprint(path):
                try:
                    if self._known[0] != (path, found):
                        self._known = ((path, found), replace(_read(path), file=path))
                except OSError as error:  # Not remembered, since a lock may be released.
                    return Project(path.parent, problem=f"{FILE_NAME} cannot be read: {error.strerror or error}.")
                return self._known[1]
        return self._empty


def _read(path: Path) -> Project:
    try:
        if not path.is_file():
            raise OSError("it is not a regular file")
        settings = tomllib.loads(decode_text(path.read_bytes()))
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        return Project(
            path.parent, problem=f"{FILE_NAME} is not saved as UTF-8: see line {line}. Save it again as UTF-8."
        )
    except (ValueError, RecursionError) as error:
        advice = " In a path, write / for each backslash." if re.search("escape|hex value", str(error)) else ""
        return Project(path.parent, problem=f"{FILE_NAME} cannot be read: {error}.{advice}")
    sources, limits = settings.get("sources", {}), settings.get("limits", {})
    if not (isinstance(sources, dict) and isinstance(limits, dict)):
        return Project(path.parent, problem=f"In {FILE_NAME}, write [sources] and [limits] as headings.")
    unknown = [*(set(settings) - {"sources", "limits"}), *(set(limits) - {"memory"})]
    problem = (
        f"{FILE_NAME} has “{min(unknown)}”, but knows only [sources], and “memory” under [limits]." if unknown else None
    )
    size = _SIZE.fullmatch(str(limits.get("memory", f"{DEFAULT_MEMORY // 1000}KB")))
    if size is None:
        return Project(path.parent, sources, problem=f'In {FILE_NAME}, write the memory limit like "500MB" or "2GB".')
    memory = int(float(size[1]) * (1024 if size[3] else 1000) ** ("KMGT".index(size[2].upper()) + 1))
    return Project(path.parent, sources, memory, problem)
