"""`files`: a folder's data files, images and folders as members."""

from __future__ import annotations

import os
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from gamma_lsp.libraries.images import IMAGE_ENDINGS, load_image
from gamma_lsp.libraries.loading import load_table
from gamma_lsp.libraries.locating import admitted, may_look_at
from gamma_lsp.model.cells import order_key
from gamma_lsp.model.members import Member, Provider, Site
from gamma_lsp.model.problems import Fix, GammaError, not_found, quoted
from gamma_lsp.model.spelling import nearest
from gamma_lsp.model.types import IMAGE
from gamma_lsp.model.work import current_work
from gamma_lsp.reading.disk import PAGE_ENDINGS, TABLE_ENDINGS, File, composed, ending_of, fingerprint, listing
from gamma_lsp.reading.request import Options

ALL_FILES = "all files"

_SETTLED_NS = 2_000_000_000
"""A folder changed more recently may change again without its time stamp showing it."""


class Folder(Provider):
    def __init__(self, path: Path, private_name: str | None = None) -> None:
        """A folder that an environment variable names goes by the variable's name."""
        self.path, self._private_name = path, private_name
        self._known: tuple[object, dict[str, list[str]]] = (None, {})

    def __str__(self) -> str:
        return f"folder “{self._private_name or self.path.name}”"

    def members(self) -> Iterable[Member]:
        names = [name for name in self._names() if may_look_at(self.path / name, self.path)]
        yield from (self._member(name, name) for name in names if _is_loadable(name))
        yield from (self._member(name, name) for name in names if name != "__pycache__" and (self.path / name).is_dir())
        if sum(ending_of(name) in TABLE_ENDINGS for name in names) > 1 and not self.files_called(ALL_FILES):
            yield self._all_files()

    def find(self, name: str, site: Site) -> Member | None:
        self._admit()
        current_work().watch(lambda: self.files_called(name))
        found = self.files_called(name)
        if name == ALL_FILES and not found:
            return self._all_files()
        return self._member(name, found[0]) if len(found) == 1 else None

    def explain(self, name: str, site: Site) -> GammaError:
        current_work().watch(lambda: fingerprint(self.path))
        if found := self.files_called(name):
            message = f"Several files are called “{name}”: {quoted(found)}. Write the whole name."
            return GammaError(message, "unknown-member", fixes=[Fix("rename", each) for each in found])
        names = [member.name for member in self.members()]
        stems = {_stem(each): each for each in names} if "." not in name else {}
        meant = nearest(name, [*names, *stems])
        return not_found(f"There is no file “{name}” in the {self}.", "missing-file", stems.get(meant or "", meant))

    def _all_files(self) -> Member:
        def load(_: object) -> Any:
            from gamma_lsp.libraries.all_files import all_files

            current_work().watch(self._data_files)
            files = [admitted(self._file(name), self.path) for name in self._data_files()]
            if not files:
                raise GammaError(f"The {self} has no data files.", "missing-file")
            return all_files(files)

        return Member(
            ALL_FILES, "Every data file here, one below the other in order of name, with a first column “file”.", load
        )

    def _data_files(self) -> list[str]:
        names = sorted((name for name in listing(self.path) if ending_of(name) in TABLE_ENDINGS), key=order_key)
        return [name for name in names if os.path.islink(self.path / name) or not os.path.isdir(self.path / name)]

    def _file(self, name: str) -> File:
        return File.at(self.path / name, name, is_private=bool(self._private_name))

    def _admit(self) -> None:
        admitted(File.at(self.path, self._private_name or self.path.name, bool(self._private_name)), self.path)

    def _names(self) -> list[str]:
        return listing(self.path) if may_look_at(self.path, self.path) else []

    def files_called(self, name: str) -> list[str]:
        stamp = fingerprint(self.path)
        if stamp is None or stamp != self._known[0]:
            names, by_name = listing(self.path), dict[str, list[str]]()
            for each in filter(_stem, names):
                by_name.setdefault(composed(_stem(each)), []).append(each)
            settled = stamp is not None and time.time_ns() - stamp[0] > _SETTLED_NS
            self._known = (
                stamp if settled else None,
                by_name | {composed(each): [each] for each in names} | {each: [each] for each in names},
            )
        by_name = self._known[1]
        return by_name.get(name) or by_name.get(composed(name), [])

    def _member(self, name: str, file: str) -> Member:
        source = self._file(file)
        is_image = file.lower().endswith(IMAGE_ENDINGS)
        doc = f"The {'picture' if is_image else 'table'} in {file}." if _is_loadable(file) else "A folder."
        return Member(
            name,
            doc,
            lambda _: open_file(admitted(source, self.path)),
            IMAGE if is_image else None,
            location=None if self._private_name else source.path,
        )


def open_file(file: File) -> Any:
    """A folder, a picture or a table."""
    current_work().watch(lambda: os.path.isdir(file.path))
    if os.path.isdir(file.path):
        return Folder(file.path, file.name if file.is_private else None)
    return load_image(file) if file.ending in IMAGE_ENDINGS else load_table(file, Options())


def shortest_name(path: Path) -> str | None:
    """As a member of its folder, if it is one."""
    stem = _stem(path.name)
    rivals = (name for name in listing(path.parent) if name != path.name and stem in (name, _stem(name)))
    return (path.name if any(rivals) else stem) if stem else None


def _is_loadable(name: str) -> bool:
    return bool(_stem(name)) or ending_of(name) in PAGE_ENDINGS


def _stem(name: str) -> str:
    """A data file's or an image's name without its ending; nothing for any other."""
    stem, ending = os.path.splitext(name[:-3] if name.lower().endswith(".gz") else name)
    return stem if ending.lower() in TABLE_ENDINGS + IMAGE_ENDINGS else ""
