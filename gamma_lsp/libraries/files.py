"""`files`: a folder's data files, images and folders as members."""

from __future__ import annotations

import os
import time
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from gamma_lsp.libraries.images import IMAGE_ENDINGS, load_image
from gamma_lsp.libraries.loading import TABLE_ENDINGS, load_table
from gamma_lsp.model.members import Member, Provider, Site
from gamma_lsp.model.problems import Fix, GammaError, nearest, not_found
from gamma_lsp.model.types import IMAGE
from gamma_lsp.model.work import current_work
from gamma_lsp.tables.readers.disk import fingerprint, listing
from gamma_lsp.tables.readers.request import Options, quoted

_SETTLED_NS = 2_000_000_000
"""A folder changed more recently may change again without its time stamp showing it."""


class Folder(Provider):
    def __init__(self, path: Path) -> None:
        self.path = path
        self._known: tuple[object, dict[str, list[str]]] = (None, {})

    def __str__(self) -> str:
        return f"folder “{self.path.name}”"

    def members(self) -> Iterable[Member]:
        names = listing(self.path)
        yield from (self._member(name, name) for name in names if _stem(name))
        yield from (self._member(name, name) for name in names if name != "__pycache__" and (self.path / name).is_dir())

    def find(self, name: str, site: Site) -> Member | None:
        current_work().watch(lambda: self._files_called(name))
        found = self._files_called(name)
        return self._member(name, found[0]) if len(found) == 1 else None

    def explain(self, name: str, site: Site) -> GammaError:
        current_work().watch(lambda: fingerprint(self.path))
        if found := self._files_called(name):
            message = f"Several files are called “{name}”: {quoted(found)}. Write the whole name."
            return GammaError(message, "unknown-member", fixes=[Fix("rename", each) for each in found])
        names = [member.name for member in self.members()]
        stems = {_stem(each): each for each in names} if "." not in name else {}
        meant = nearest(name, [*names, *stems])
        return not_found(f"There is no file “{name}” in the {self}.", "missing-file", stems.get(meant or "", meant))

    def _files_called(self, name: str) -> list[str]:
        stamp = fingerprint(self.path)
        if stamp is None or stamp != self._known[0]:
            names, by_name = listing(self.path), dict[str, list[str]]()
            for each in filter(_stem, names):
                by_name.setdefault(_stem(each), []).append(each)
            settled = stamp is not None and time.time_ns() - stamp[0] > _SETTLED_NS
            self._known = (stamp if settled else None, by_name | {each: [each] for each in names})
        by_name = self._known[1]  # macOS spells an accent as a character of its own.
        return by_name.get(name) or by_name.get(unicodedata.normalize("NFD", name), [])

    def _member(self, name: str, file: str) -> Member:
        is_image = file.lower().endswith(IMAGE_ENDINGS)
        doc = f"The picture in {file}." if is_image else f"The table in {file}." if _stem(file) else "A folder."
        return Member(
            name,
            doc,
            lambda _: open_path(self.path / file, file),
            IMAGE if is_image else None,
            location=self.path / file,
        )


def open_path(path: Path, name: str) -> Any:
    """A folder, a picture or a table."""
    current_work().watch(lambda: os.path.isdir(path))
    if os.path.isdir(path):
        return Folder(path)
    return load_image(path, name) if name.lower().endswith(IMAGE_ENDINGS) else load_table(path, name, Options())


def _stem(name: str) -> str:
    """A data file's or an image's name without its ending; nothing for any other."""
    stem, ending = os.path.splitext(name[:-3] if name.lower().endswith(".gz") else name)
    return stem if ending.lower() in TABLE_ENDINGS + IMAGE_ENDINGS else ""
