"""Files packed with gzip or zip."""

from __future__ import annotations

import gzip
import lzma
import re
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

from gamma_lsp.model.code import literal
from gamma_lsp.model.problems import Fix, GammaError, quoted
from gamma_lsp.model.spelling import nearest
from gamma_lsp.model.work import current_work
from gamma_lsp.reading.disk import TABLE_ENDINGS, composed, ending_of
from gamma_lsp.reading.request import Request

MAX_UNPACKED = 20_000_000_000
MAX_RATIO = 200
"""Real data shrinks about tenfold. This applies once more than `_FREE` bytes have come out."""
_FREE = 250_000_000
_CUT_OFF = "is cut off or damaged. It may still be being written or downloaded."


class SeveralFiles(GammaError):
    def __init__(self, names: list[str], request: Request) -> None:
        """The largest comes first."""
        advice = " Choose one after a dot, or with file=." if names else ""
        message = f"“{request.name}” is an archive of {quoted(names) or 'nothing'}, not one table.{advice}"
        super().__init__(
            message, "unreadable-file", fixes=[Fix("option", f"file={literal(name)}") for name in names[:3]]
        )
        self.names = names


def _check_size(size: int, packed: int, request: Request) -> None:
    if size > MAX_UNPACKED or (size > _FREE and size > packed * MAX_RATIO):
        limits = f"{MAX_UNPACKED // 10**9} GB, or {MAX_RATIO} times its size"
        raise request.error(f"unpacks to more than the limit of {limits}. If it is sound, unpack it yourself.")


def opened(path: Path, request: Request) -> zipfile.ZipFile:
    try:
        archive = request.cleanup.enter_context(zipfile.ZipFile(path))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise request.error(_CUT_OFF) from None
    _check_size(sum(member.file_size for member in archive.infolist()), path.stat().st_size, request)
    return archive


def unpacked(path: Path, archive: zipfile.ZipFile | None, request: Request) -> tuple[Path, str]:
    """A copy of the file within, and its ending."""
    work, copy = current_work(), request.scratch()
    member = _chosen(archive, request) if archive else None
    if member is None and request.options.file is not None:
        raise request.error("holds just one file. Leave file= out.")
    request.about.append(f"“{member.filename}” in a zip" if member else "gzip")
    size = max(member.file_size if member else path.stat().st_size, 1)
    try:
        with (
            path.open("rb") as file,
            copy.open("wb") as target,
            archive.open(member) if archive and member else gzip.open(file) as source,
        ):
            while block := source.read(1 << 22):
                work.check()
                work.progress(f"Unpacking {request.name}", (target if member else file).tell() / size)
                _check_size(target.tell(), member.compress_size if member else file.tell(), request)
                target.write(block)
    except NotImplementedError:
        raise request.error("is packed by a method that cannot be read here. Unpack it first.") from None
    except (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile, ValueError, lzma.LZMAError):
        raise request.error(_CUT_OFF) from None
    return copy, ending_of(member.filename) if member else request.file.ending


def file_names(path: Path) -> list[str]:
    with suppress(OSError, zipfile.BadZipFile, ValueError, NotImplementedError):
        if path.is_file():
            with zipfile.ZipFile(path) as archive:
                return list(_members(archive))
    return []


def _members(archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    return {
        composed(each.filename.replace("\\", "/")): each
        for each in archive.infolist()
        if each.filename[-1:] != "/" and not re.search(r"(?:^|/)(?:__MACOSX|\.[^./]|~\$)", each.filename)
    }


def _chosen(archive: zipfile.ZipFile, request: Request) -> zipfile.ZipInfo:
    members = _members(archive)
    if "[Content_Types].xml" in members:
        raise request.error("is an Office document, but not a workbook.")
    wanted = request.options.file
    if wanted is None:
        tables = [name for name in members if ending_of(name) in TABLE_ENDINGS] or list(members)
        names = [name for name in tables if ending_of(name) != ".txt"] or tables
        if len(names) != 1:
            raise SeveralFiles(sorted(tables, key=lambda name: -members[name].file_size), request)
        if others := [name for name in members if name not in names]:
            request.note("information", "archive", f"Read “{names[0]}”. For {quoted(others)}, use file=.")
    else:
        wanted = composed(wanted.replace("\\", "/"))
        names = [wanted] if wanted in members else [name for name in members if name.endswith(f"/{wanted}")]
        if len(names) != 1:
            meant = names or [each for each in [nearest(wanted, members)] if each] or list(members)
            message = f"has no single file “{wanted}”. Did you mean {quoted(meant)}?"
            raise request.error(message, *(f"file={literal(name)}" for name in meant[:3]))
    if members[names[0]].flag_bits & 1:
        raise request.error("is protected by a password. Save a copy without one.")
    return members[names[0]]
