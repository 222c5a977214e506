"""From a name in a script to a file. Nothing looks at a path that a project gave until it has passed here."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from gamma_lsp.libraries.access import shares
from gamma_lsp.libraries.services import services
from gamma_lsp.model.code import literal
from gamma_lsp.model.members import Parameter
from gamma_lsp.model.problems import GammaError
from gamma_lsp.model.types import TEXT
from gamma_lsp.model.work import current_work
from gamma_lsp.reading.disk import File, as_spelled_on_disk, ending_of, listing


def locate(folder: Path, name: str, written: str | None = None) -> File:
    """`written` is for a name that came from an environment variable, and stands for it in every message."""
    if not name.strip():
        raise GammaError("The name of a file should go between the quotes.", "missing-file", argument=0)
    if "://" in name:
        raise GammaError(
            "This should be the name of a file. Only table.load takes an address, and only http or https.",
            "bad-address",
            argument=0,
        )
    path = joined(folder, name)
    admitted(File.at(path, written or name, is_private=bool(written)), folder)
    current_work().watch(lambda: as_spelled_on_disk(path))
    return admitted(File.at(as_spelled_on_disk(path), written or name, is_private=bool(written)), folder)


def joined(folder: Path, name: str) -> Path:
    return Path(os.path.normpath(folder / os.path.expanduser(name)))


def admitted(file: File, folder: Path) -> File:
    """The file, unless `--confine` forbids it, or it is on a share whose host the user has not allowed."""
    confinement, work = services().confinement, current_work()
    if confinement.folder:
        work.watch(lambda: confinement.admits(file.path))
        confinement.require(file.path, file.name)
    if share := shares.foreign_share(file.path, work.folder or folder):
        if not share.host:
            raise GammaError(f"“{file.name}” is a device, not a file.", "unreadable-file")
        services().require_host(share.host, shares.PORT, f"the host in “{file.name}”" if file.is_private else None)
    return file


def may_look_at(path: Path, folder: Path) -> bool:
    """For completion and the like, which pass over what they may not see."""
    try:
        return bool(admitted(File.at(path, path.name), folder))
    except GammaError:
        return False


def existing_file(folder: Path, name: str) -> Path | None:
    """For “go to definition”."""
    try:
        path = locate(folder, name).path
    except GammaError:
        return None
    return path if os.path.isfile(path) else None


def path_parameter(folder: Path, endings: tuple[str, ...]) -> Parameter:
    def suggest(arguments: Mapping[str, Any]) -> Iterable[str]:
        start = "".join(str(arguments.get("path", "")).rpartition("/")[:2])
        inside = joined(folder, start)
        listed = listing(inside) if may_look_at(inside, folder) else []
        names = [name for name in listed if may_look_at(inside / name, folder)]
        yield from (start + name for name in names if ending_of(name) in endings)
        yield from (f"{start}{name}/" for name in names if (inside / name).is_dir())

    def example(_: object) -> str:
        return literal(next((name for name in suggest({}) if not name.endswith("/")), f"file{endings[0]}"))

    return Parameter("path", TEXT, example, suggest=suggest)
